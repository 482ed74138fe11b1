% How many tables and shelves a workshop should make: a linear program in exact fractions, and then
% in whole pieces.

:- use_module(library(clpq)).
:- initialization(main).

plan(Tables, Shelves, Profit) :-
    { Tables >= 0, Shelves >= 0 },
    { 7 * Tables + 4 * Shelves =< 60 },     % hours
    { 3 * Tables + 5 * Shelves =< 41 },     % boards
    { Profit = 90 * Tables + 70 * Shelves }.

main :-
    plan(Tables, Shelves, Profit),
    sup(Profit, Most, [Tables, Shelves], Mix),
    format("at most ~w, from ~w~n", [Most, Mix]),
    bb_inf([Tables, Shelves], -Profit, Least, Pieces),
    Whole is -Least,
    format("in whole pieces ~w, from ~w~n", [Whole, Pieces]),
    { Profit >= 800 },
    dump([Tables], [tables], Range),
    format("for 800 or more: ~w~n", [Range]).
