% The basic list predicates, written out, and what a cut does to them.

:- initialization(main).

element(X, [X|_]).
element(X, [_|Xs]) :-
    element(X, Xs).

% The cut discards the other solutions, once there is one.
first_element(X, Xs) :-
    element(X, Xs),
    !.

% Negation as failure: if the goal succeeds, cut away the second clause and fail.
absent(X, Xs) :-
    element(X, Xs),
    !,
    fail.
absent(_, _).

joined([], Ys, Ys).
joined([X|Xs], Ys, [X|Zs]) :-
    joined(Xs, Ys, Zs).

removed(X, [X|Xs], Xs).
removed(X, [Y|Xs], [Y|Ys]) :-
    removed(X, Xs, Ys).

reversed([], []).
reversed([X|Xs], Reversed) :-
    reversed(Xs, Front),
    joined(Front, [X], Reversed).

main :-
    show(element(_, [a, b, c])),
    show(first_element(_, [a, b, c])),
    show(absent(z, [a, b, c])),
    show(joined(_, _, [a, b])),
    show(removed(a, [a, b, a], _)),
    show(reversed([a, b, c], _)).

% Prints the goal once for each of its solutions.
show(Goal) :-
    forall(Goal, format("~w~n", [Goal])).
