% Terms that hold a list of 200 pairs.

:- include(channels).

answer(last(Last)) :-
    findall(N-point(N, 0.5), between(1, 200, N), Pairs),
    forall(between(1, 2000, N), ( send(there, shape(N, Pairs)), receive(there, shape(N, _)) )),
    send(there, shape(0, Pairs)),
    receive(there, shape(0, Copy)),
    last(Copy, Last-_).
