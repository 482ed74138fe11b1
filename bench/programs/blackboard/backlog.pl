% One thread tells 100,000 terms, and then gets them all.

:- include(channels).

answer(sum(Sum)) :-
    produce(100000),
    consume(100000, 0, Sum).
