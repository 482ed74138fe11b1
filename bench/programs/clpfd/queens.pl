% Counts the ways to place eleven queens, with three disequalities for each pair.

:- use_module(library(clpfd)).
:- include('../driver.pl').

answer(Count) :-
    aggregate_all(count, ( queens(11, Queens), labeling([ff], Queens) ), Count).

queens(N, Queens) :-
    length(Queens, N),
    Queens ins 1..N,
    safe(Queens).

safe([]).
safe([Queen|Queens]) :-
    foldl(apart(Queen), Queens, 1, _),
    safe(Queens).

apart(Queen, Other, Distance, Next) :-
    Queen #\= Other,
    abs(Queen - Other) #\= Distance,
    Next #= Distance + 1.
