% Floats inside structures: moves four planets round a fixed star for 10,000 steps.

:- include('../driver.pl').

answer(positions(Positions)) :-
    Planets0 = [planet(1.0, 0.0, 0.0, 1.0), planet(0.0, 2.0, -0.6, 0.0),
                planet(-3.0, 0.0, 0.1, -0.5), planet(0.0, -5.0, 0.4, 0.1)],
    simulate(10000, Planets0, Planets),
    positions(Planets, Positions).

simulate(0, Planets, Planets) :-
    !.
simulate(Steps, Planets0, Planets) :-
    advance(Planets0, 0.01, Planets1),
    Left is Steps - 1,
    simulate(Left, Planets1, Planets).

advance([], _, []).
advance([planet(X0, Y0, U0, V0)|Planets0], Dt, [planet(X, Y, U, V)|Planets]) :-
    Square is X0 * X0 + Y0 * Y0,
    Pull is Dt / (Square * sqrt(Square)),
    U is U0 - X0 * Pull,
    V is V0 - Y0 * Pull,
    X is X0 + U * Dt,
    Y is Y0 + V * Dt,
    advance(Planets0, Dt, Planets).

% In thousandths, because systems print floats differently.
positions([], []).
positions([planet(X, Y, _, _)|Planets], [at(I, J)|Positions]) :-
    I is truncate(X * 1000),
    J is truncate(Y * 1000),
    positions(Planets, Positions).
