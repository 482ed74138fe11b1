% The steady temperature of a square plate with one hot edge: each of 9 x 9 inner points is the
% mean of its neighbours. On a plate much larger, SWI-Prolog's floats give wrong answers.

:- include('../driver.pl').

answer(Diagonal) :-
    Size = 9,
    length(Inner, Size),
    maplist(inner_row(Size), Inner),
    edge(Size, 100, Top),
    edge(Size, 0, Bottom),
    append([Top|Inner], [Bottom], Plate),
    rows(Plate),
    findall(Hundredths, (nth1(I, Inner, Row), nth0(I, Row, T), Hundredths is round(T * 100)), Diagonal).

edge(Size, Temperature, Row) :-
    Width is Size + 2,
    length(Row, Width),
    maplist(=(Temperature), Row).

inner_row(Size, [0|Row]) :-
    length(Points, Size),
    append(Points, [0], Row).

rows([_, _]).
rows([Above, Row, Below|Rows]) :-
    points(Above, Row, Below),
    rows([Row, Below|Rows]).

points([_, _], _, _).
points([_, Up, NextUp|Above], [Left, Here, Right|Row], [_, Down, NextDown|Below]) :-
    { 4 * Here = Up + Down + Left + Right },
    points([Up, NextUp|Above], [Here, Right|Row], [Down, NextDown|Below]).
