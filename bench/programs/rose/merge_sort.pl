% Merge sort: chains of equal length are merged, until each number has an arrow to the next.

:- include('../driver.pl').

:- if(\+ current_prolog_flag(dialect, swi)).
:- use_module(library(rose)).

arrow(A, B) + arrow(A, C) <- B < C | arrow(A, B) + arrow(B, C).
chain(N, A) + chain(N, B) <- A < B | M is N + 1, chain(M, A) + arrow(A, B).
numbers(0) <- true.
numbers(I) <- I > 0 | X is I * 7919 mod 10007, J is I - 1, chain(0, X) + numbers(J).

answer(Sum) :-
    rose(numbers(8192), Atoms),
    aggregate_all(sum(A * B), member(arrow(A, B), Atoms), Sum).

:- else.
:- use_module(library(chr)).
:- chr_option(debug, off).
:- chr_option(optimize, full).
:- chr_constraint arrow(+int, +int), chain(+int, +int), numbers(+int).

arrow(A, B) \ arrow(A, C) <=> B < C | arrow(B, C).
chain(N, A), chain(N, B) <=> A < B | M is N + 1, chain(M, A), arrow(A, B).
numbers(0) <=> true.
numbers(I) <=> I > 0 | X is I * 7919 mod 10007, J is I - 1, chain(0, X), numbers(J).

answer(Sum) :-
    numbers(8192),
    aggregate_all(sum(A * B), find_chr_constraint(arrow(A, B)), Sum).

:- endif.
