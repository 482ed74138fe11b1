% Float arithmetic in a loop: the iterations spent on a 100 by 100 Mandelbrot picture.

:- include('../driver.pl').

answer(iterations(Total)) :-
    pixels(0, 0, Total).

pixels(10000, Total, Total) :-
    !.
pixels(Pixel, Total0, Total) :-
    Re is (Pixel mod 100) * 0.025 - 2.0,
    Im is (Pixel // 100) * 0.025 - 1.25,
    escape(0, 0.0, 0.0, Re, Im, Iterations),
    Total1 is Total0 + Iterations,
    Next is Pixel + 1,
    pixels(Next, Total1, Total).

escape(N, X, Y, Re, Im, Iterations) :-
    N < 100,
    X * X + Y * Y =< 4.0,
    !,
    X1 is X * X - Y * Y + Re,
    Y1 is 2.0 * X * Y + Im,
    N1 is N + 1,
    escape(N1, X1, Y1, Re, Im, Iterations).
escape(N, _, _, _, _, N).
