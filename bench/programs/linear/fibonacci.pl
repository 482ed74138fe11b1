% Finds which Fibonacci number 377 is, by running the doubly recursive definition backwards.

:- include('../driver.pl').

fibonacci(N, F) :-
    { N = 0, F = 1 }.
fibonacci(N, F) :-
    { N = 1, F = 1 }.
fibonacci(N, F) :-
    { N > 1, N1 = N - 1, N2 = N - 2, F = F1 + F2 },
    fibonacci(N1, F1),
    fibonacci(N2, F2).

answer(Position) :-
    fibonacci(N, 377),
    Position is round(N).
