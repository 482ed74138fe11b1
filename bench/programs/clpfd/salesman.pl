% Finds the length of the shortest round trip, with circuit/1 and element/3.

:- use_module(library(clpfd)).
:- include('../driver.pl').

towns([3-41, 27-8, 55-19, 62-60, 38-33, 14-70, 80-35, 45-77, 9-12, 70-5, 30-55, 58-42]).

answer(Length) :-
    towns(Towns),
    same_length(Towns, Successors),
    circuit(Successors),
    maplist(leg(Towns), Towns, Successors, Legs),
    sum(Legs, #=, Length),
    labeling([ff, min(Length)], Successors).

leg(Towns, Town, Successor, Leg) :-
    maplist(distance(Town), Towns, Distances),
    element(Successor, Distances, Leg).

distance(X1-Y1, X2-Y2, Distance) :-
    Distance is round(sqrt((X1 - X2) ** 2 + (Y1 - Y2) ** 2)).
