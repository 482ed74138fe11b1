% Finds the shortest schedule of tasks that share five workers, with cumulative/2.

:- use_module(library(clpfd)).
:- include('../driver.pl').

% job(Name, Duration, Workers, Predecessors)
job(survey, 2, 2, []).
job(dig, 4, 3, [survey]).
job(order, 3, 1, []).
job(drains, 3, 2, [survey]).
job(walls, 5, 3, [dig, order]).
job(fence, 4, 2, [order]).
job(roof, 2, 4, [walls]).
job(drive, 3, 3, [drains]).
job(garden, 2, 3, [fence]).
job(wiring, 3, 2, [order]).
job(shed, 4, 2, [survey]).
job(paint, 3, 1, [walls]).
job(pond, 2, 3, []).

answer(End) :-
    findall(Name-task(_, Duration, _, Workers, Name), job(Name, Duration, Workers, _), Named),
    pairs_values(Named, Tasks),
    maplist(arg(1), Tasks, Starts),
    Starts ins 0..26,
    cumulative(Tasks, [limit(5)]),
    maplist(follows(Named), Tasks),
    foldl(later, Tasks, 0, End),
    labeling([ff, min(End)], Starts).

follows(Named, task(Start, _, _, _, Name)) :-
    job(Name, _, _, Predecessors),
    maplist(ends_by(Named, Start), Predecessors).

ends_by(Named, Start, Name) :-
    memberchk(Name-task(_, _, End, _, _), Named),
    End #=< Start.

later(task(_, _, End, _, _), Latest0, Latest) :-
    Latest #= max(Latest0, End).
