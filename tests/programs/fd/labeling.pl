% The order in which labeling/2 gives solutions.

:- use_module(library(clpfd)).
:- include(cases).

order(Options, Domains, Expected) :-
    maplist(in, Xs, Domains),
    findall(Xs, labeling(Options, Xs), Found),
    ( Found == Expected -> true ; throw(found(Found)) ).

case(leftmost) :- order([], [1..2, 5 \/ 7], [[1, 5], [1, 7], [2, 5], [2, 7]]).
case(down) :- order([down], [1..2, 5 \/ 7], [[2, 7], [2, 5], [1, 7], [1, 5]]).
case(first_fail) :- order([ff], [1..3, 1..2], [[1, 1], [2, 1], [3, 1], [1, 2], [2, 2], [3, 2]]).
case(least_bound) :- order([min], [1..2, 0..1], [[1, 0], [2, 0], [1, 1], [2, 1]]).
case(greatest_bound) :- order([max, down], [1..2, 1..3], [[2, 3], [1, 3], [2, 2], [2, 1], [1, 2], [1, 1]]).
case(step_selects_again) :- order([min, step], [1..3, 1..2], [[1, 1], [1, 2], [2, 1], [3, 1], [2, 2], [3, 2]]).
case(enum_stays) :- order([min, enum], [1..3, 1..2], [[1, 1], [1, 2], [2, 1], [2, 2], [3, 1], [3, 2]]).
case(bisect) :- order([bisect], [-3..0], [[-3], [-2], [-1], [0]]), order([bisect, down], [-1..1], [[1], [0], [-1]]).
case(most_constrained) :-
    [X, Y, Z] ins 1..2, Y #\= Z,
    findall([X, Y, Z], labeling([ffc], [X, Y, Z]), [[1, 1, 2], [2, 1, 2], [1, 2, 1], [2, 2, 1]]).
case(objectives) :- [X, Y] ins 1..2, findall(X-Y, labeling([max(X), min(Y)], [X, Y]), [2-1, 2-2, 1-1, 1-2]).
case(objective_expression) :-
    [X, Y] ins 1..3,
    findall(X-Y, labeling([min(abs(X - Y))], [X, Y]), [1-1, 2-2, 3-3, 1-2, 2-1, 2-3, 3-2, 1-3, 3-1]).
case(constant_objective) :- order([min(3)], [1..2], [[1], [2]]).
case(no_optimum) :- Xs = [X, _, _], Xs ins 1..2, all_different(Xs), \+ labeling([min(X)], Xs).
case(nothing_to_label) :- label([]), label([1, 2]), indomain(3).
case(wide_domain) :- X in 0..1000000000000, X * X #> 1000000, once(labeling([bisect], [X])), X == 1001.
case(cut) :- X in 1..9, findall(X, ( indomain(X), X > 3, ! ), [4]).
case(nested) :- X in 1..2, findall(X-Ys, ( indomain(X), findall(Y, ( Y in X..3, indomain(Y) ), Ys) ), [1-[1, 2, 3], 2-[2, 3]]).
