% Doubly recursive calls, with clauses told apart by guards.

:- include('../driver.pl').

answer(fibonacci(27, F)) :-
    fibonacci(27, F).

fibonacci(N, N) :-
    N < 2.
fibonacci(N, F) :-
    N >= 2,
    N1 is N - 1,
    N2 is N - 2,
    fibonacci(N1, F1),
    fibonacci(N2, F2),
    F is F1 + F2.
