% Finds the greatest value that fits limits of weight and volume, with scalar_product/4.

:- use_module(library(clpfd)).
:- include('../driver.pl').
:- include('../random.pl').

answer(Value) :-
    Items = 11,
    length(Counts, Items),
    Counts ins 0..2,
    measures(Items, 1, Weights),
    measures(Items, 2, Volumes),
    measures(Items, 3, Values),
    scalar_product(Weights, Counts, #=<, 260),
    scalar_product(Volumes, Counts, #=<, 240),
    scalar_product(Values, Counts, #=, Value),
    labeling([down, max(Value)], Counts).

measures(Items, Seed, Measures) :-
    random_list(Items, Seed, 40, Draws),
    maplist(plus(10), Draws, Measures).
