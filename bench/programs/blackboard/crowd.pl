% Eight threads tell while eight others get.

:- include(channels).

answer(sum(Sum)) :-
    findall(Thread, ( between(1, 8, _), member(Goal, [consumer, produce(12500)]), thread_create(Goal, Thread) ), Threads),
    maplist(thread_join, Threads),
    findall(Part, ( between(1, 8, _), receive(back, part(Part)) ), Parts),
    sum_list(Parts, Sum).

consumer :-
    consume(12500, 0, Part),
    send(back, part(Part)).
