% One thread tells a small term and gets it again.

:- include(channels).

answer(sum(Sum)) :-
    turns(100000, 0, Sum).

turns(0, Sum, Sum) :-
    !.
turns(Count, Sum0, Sum) :-
    send(there, job(Count, resize, 640)),
    receive(there, job(N, _, _)),
    Sum1 is Sum0 + N,
    Left is Count - 1,
    turns(Left, Sum1, Sum).
