% Constraints of one's own, written with `X in Range` and compiled to native propagators.

:- use_module(library(clpfd)).

% Two queens that are Distance columns apart do not attack each other.
no_attack(X, Y, Distance) :-
    X in \ {val(Y), val(Y) + Distance, val(Y) - Distance},
    Y in \ {val(X), val(X) + Distance, val(X) - Distance}.

% X + Y = Z, on bounds.
sum_of(X, Y, Z) :-
    X in (min(Z) - max(Y))..(max(Z) - min(Y)),
    Y in (min(Z) - max(X))..(max(Z) - min(X)),
    Z in (min(X) + min(Y))..(max(X) + max(Y)).

queens(N, Queens) :-
    length(Queens, N),
    Queens ins 1..N,
    safe(Queens),
    labeling([ff], Queens).

safe([]).
safe([Queen|Others]) :-
    foldl(apart(Queen), Others, 1, _),
    safe(Others).

apart(Queen, Other, Distance, Next) :-
    no_attack(Queen, Other, Distance),
    Next is Distance + 1.

main :-
    aggregate_all(count, queens(8, _), Count),
    format("8 queens can be placed in ~d ways~n", [Count]),
    [X, Y] ins 1..9,
    sum_of(X, Y, 16),
    fd_dom(X, Domain),
    format("Two digits add up to 16 only if each is in ~w~n", [Domain]).

:- initialization(main).
