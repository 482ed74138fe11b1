% A memo table that grows while it is read: paths through a 200 by 200 grid.

:- include('../driver.pl').

:- dynamic(known/2).

answer(paths(Paths)) :-
    retractall(known(_, _)),
    paths(200, 200, Paths).

paths(X, Y, Paths) :-
    Key is X * 1000 + Y,
    (   X * Y =:= 0
    ->  Paths = 1
    ;   known(Key, Known)
    ->  Paths = Known
    ;   X1 is X - 1,
        Y1 is Y - 1,
        paths(X1, Y, Across),
        paths(X, Y1, Down),
        Paths is (Across + Down) mod 1000000007,
        assertz(known(Key, Paths))
    ).
