% The constraints that GNU Prolog's queens and bridge1 post with fd_tell/1, written with `X in R`.
% gplc compiles its versions from .fd files.

:- module(indexicals, [fd_tell/1]).
:- use_module(library(clpfd)).

fd_tell(diff(X, Y, I)) :-
    X in \ {val(Y), val(Y) + I, val(Y) - I},
    Y in \ {val(X), val(X) + I, val(X) - I}.
fd_tell(x_plus_c_lte_y(X, C, Y)) :-
    X in 0..(max(Y) - C),
    Y in (min(X) + C)..sup.
fd_tell(x_plus_c_gte_y(X, C, Y)) :-
    X in (min(Y) - C)..sup,
    Y in 0..(max(X) + C).
