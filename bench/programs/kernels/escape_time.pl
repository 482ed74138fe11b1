% Sums the escape times of a grid of points over the Mandelbrot set.

:- include('../driver.pl').

answer(Sum) :-
    points(0, 300, 0, Sum).

points(Index, Size, Sum0, Sum) :-
    (   Index >= Size * Size
    ->  Sum = Sum0
    ;   Re is 3.0 * (Index mod Size) / Size - 2.0,
        Im is 2.0 * (Index // Size) / Size - 1.0,
        escape(0.0, 0.0, Re, Im, 0, Steps),
        Sum1 is Sum0 + Steps,
        Next is Index + 1,
        points(Next, Size, Sum1, Sum)
    ).

escape(X, Y, Re, Im, Steps0, Steps) :-
    (   Steps0 < 200,
        X * X + Y * Y =< 4.0
    ->  X1 is X * X - Y * Y + Re,
        Y1 is 2.0 * X * Y + Im,
        Steps1 is Steps0 + 1,
        escape(X1, Y1, Re, Im, Steps1, Steps)
    ;   Steps = Steps0
    ).
