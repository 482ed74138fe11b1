:- module(geometry, [distance/3, point_x/2, loaded_into/1]).
:- use_module(records).
:- use_module(parts(units)).
:- initialization(announce).
:- struct point(x, y).

goal_expansion(square(X, S), S is X * X).
term_expansion(marker, loaded_into(Module)) :- prolog_load_context(module, Module).

marker.
announce :- write('geometry is ready'), nl.

distance(P, Q, Distance) :-
    point_x(P, X1), point_x(Q, X2), point_y(P, Y1), point_y(Q, Y2),
    square(X2 - X1, A), square(Y2 - Y1, B),
    Length is sqrt(A + B),
    with_unit(Length, Distance).
