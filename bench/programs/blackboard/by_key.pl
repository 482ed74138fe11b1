% Gets by first argument, with 1,000 terms waiting.

:- include(channels).

answer(sum(Sum)) :-
    produce(1000),
    forall(between(1, 10000, Turn), renew(Turn)),
    consume(1000, 0, Sum).

renew(Turn) :-
    Key is Turn * Turn mod 997 + 1,
    receive(there, job(Key, Action, Size)),
    send(there, job(Key, Action, Size)).
