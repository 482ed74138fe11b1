% Counts the ways to fit rectangles into a box, with disjoint2/1.

:- use_module(library(clpfd)).
:- include('../driver.pl').

answer(Count) :-
    maplist(place(7, 6), [4-3, 3-4, 2-3, 3-1, 2-2, 1-2], Rectangles, Corners),
    disjoint2(Rectangles),
    append(Corners, Coordinates),
    aggregate_all(count, label(Coordinates), Count).

place(BoxWidth, BoxHeight, Width-Height, rectangle(X, Width, Y, Height), [X, Y]) :-
    [X, Y] ins 0..sup,
    X + Width #=< BoxWidth,
    Y + Height #=< BoxHeight.
