% A* search on the eight puzzle, with a heap for the frontier and an assoc for the best known costs.

:- use_module(library(assoc)).
:- use_module(library(heaps)).
:- use_module(library(lists)).
:- use_module(library(apply)).
:- include('../driver.pl').

answer(Results) :-
    findall(Board, scrambled(Board), Boards),
    maplist(summary, Boards, Results).

scrambled([8,6,7,2,5,4,3,0,1]).
scrambled([0,8,7,6,5,4,3,2,1]).
scrambled([7,2,4,5,0,6,8,3,1]).

goal([1,2,3,4,5,6,7,8,0]).

summary(Board, solved(Length, Checked)) :-
    solve(Board, Moves),
    length(Moves, Length),
    foldl(move, Moves, Board, Final),
    (   goal(Final)
    ->  Checked = true
    ;   Checked = false
    ).

solve(Start, Moves) :-
    estimate(Start, Estimate),
    singleton_heap(Frontier, Estimate-Start, 0),
    list_to_assoc([Start-seen(0, start)], Seen0),
    search(Frontier, Seen0, Goal, Seen),
    path(Goal, Seen, [], Moves).

search(Frontier0, Seen0, Goal, Seen) :-
    get_from_heap(Frontier0, _-Board, Cost, Frontier1),
    (   goal(Board)
    ->  Goal = Board,
        Seen = Seen0
    ;   get_assoc(Board, Seen0, seen(Best, _)),
        Best < Cost
    ->  search(Frontier1, Seen0, Goal, Seen)
    ;   findall(Move-Next, move(Move, Board, Next), Successors),
        NextCost is Cost + 1,
        foldl(relax(Board, NextCost), Successors, Frontier1-Seen0, Frontier2-Seen1),
        search(Frontier2, Seen1, Goal, Seen)
    ).

relax(_, Cost, _-Board, Frontier-Seen, Frontier-Seen) :-
    get_assoc(Board, Seen, seen(Best, _)),
    Best =< Cost,
    !.
relax(Parent, Cost, Move-Board, Frontier0-Seen0, Frontier-Seen) :-
    put_assoc(Board, Seen0, seen(Cost, from(Parent, Move)), Seen),
    estimate(Board, Estimate),
    Priority is Cost + Estimate,
    add_to_heap(Frontier0, Priority-Board, Cost, Frontier).

path(Board, Seen, Moves0, Moves) :-
    get_assoc(Board, Seen, seen(_, Origin)),
    (   Origin = from(Parent, Move)
    ->  path(Parent, Seen, [Move|Moves0], Moves)
    ;   Moves = Moves0
    ).

move(Move, Board, Next) :-
    once(nth0(Blank, Board, 0)),
    neighbour(Move, Blank, Place),
    nth0(Place, Board, Tile),
    maplist(swap(Tile), Board, Next).

neighbour(up, From, To) :- From >= 3, To is From - 3.
neighbour(down, From, To) :- From < 6, To is From + 3.
neighbour(left, From, To) :- From mod 3 > 0, To is From - 1.
neighbour(right, From, To) :- From mod 3 < 2, To is From + 1.

swap(Tile, 0, Tile) :- !.
swap(Tile, Tile, 0) :- !.
swap(_, Other, Other).

estimate(Board, Estimate) :-
    foldl(add_distance, Board, 0-0, _-Estimate).

add_distance(Tile, Place-Sum0, Next-Sum) :-
    Next is Place + 1,
    (   Tile =:= 0
    ->  Sum = Sum0
    ;   Home is Tile - 1,
        Sum is Sum0 + abs(Home // 3 - Place // 3) + abs(Home mod 3 - Place mod 3)
    ).
