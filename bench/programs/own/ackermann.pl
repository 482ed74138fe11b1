% Deep recursion, with clauses told apart by cuts.

:- include('../driver.pl').

answer(ackermann(3, 8, A)) :-
    ackermann(3, 8, A).

ackermann(0, N, A) :-
    !,
    A is N + 1.
ackermann(M, 0, A) :-
    !,
    M1 is M - 1,
    ackermann(M1, 1, A).
ackermann(M, N, A) :-
    M1 is M - 1,
    N1 is N - 1,
    ackermann(M, N1, Inner),
    ackermann(M1, Inner, A).
