% Backtracking search: the knight's tours of a 5 by 5 board that start in a corner.

:- include('../driver.pl').

answer(tours(Count)) :-
    functor(Board, board, 25),
    arg(1, Board, 1),
    findall(x, tour(1, 0, 0, Board), Tours),
    length(Tours, Count).

% A square of the board is bound to the number of the move that visits it.
tour(25, _, _, _) :-
    !.
tour(Move, Row, Column, Board) :-
    Next is Move + 1,
    jump(Down, Right),
    Row1 is Row + Down,
    Row1 >= 0,
    Row1 < 5,
    Column1 is Column + Right,
    Column1 >= 0,
    Column1 < 5,
    Square is Row1 * 5 + Column1 + 1,
    arg(Square, Board, Next),
    tour(Next, Row1, Column1, Board).

jump(1, 2).
jump(2, 1).
jump(2, -1).
jump(1, -2).
jump(-1, -2).
jump(-2, -1).
jump(-2, 1).
jump(-1, 2).
