% Counts the magic squares of order four with a 1 in a corner, with sum/3 and all_different/1.

:- use_module(library(clpfd)).
:- include('../driver.pl').

answer(Count) :-
    Rows = [[A, _, _, B], [_, C, D, _], [_, E, F, _], [G, _, _, H]],
    append(Rows, Cells),
    Cells ins 1..16,
    all_different(Cells),
    transpose(Rows, Columns),
    append([[[A, C, F, H], [B, D, E, G]], Rows, Columns], Lines),
    maplist(adds_up, Lines),
    A #= 1,
    B #< G,
    aggregate_all(count, labeling([ff], Cells), Count).

adds_up(Line) :-
    sum(Line, #=, 34).
