% Finds right triangles and sums of two cubes, with products and powers over wide domains.

:- use_module(library(clpfd)).
:- include('../driver.pl').

answer(Triangles-Taxicabs) :-
    aggregate_all(count, triangle(130), Triangles),
    findall(Sum, taxicab(25, Sum), Sums),
    msort(Sums, Taxicabs).

triangle(Limit) :-
    [A, B, C] ins 1..Limit,
    A #< B,
    A * A + B * B #= C * C,
    label([A, B, C]).

taxicab(Limit, Sum) :-
    [A, B, C, D] ins 1..Limit,
    Sum #= A ^ 3 + B ^ 3,
    Sum #= C ^ 3 + D ^ 3,
    chain([A, C, D, B], #<),
    label([A, B, C, D]).
