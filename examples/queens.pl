% Eight queens on a chess board, none attacking another: search by backtracking.
% A board is a list that gives, for each column, the row of its queen.

:- initialization(main).

main :-
    findall(Board, queens([1, 2, 3, 4, 5, 6, 7, 8], [], Board), Boards),
    length(Boards, Count),
    Boards = [First|_],
    format("~d solutions. The first is ~w.~n", [Count, First]).

% queens(+FreeRows, +Placed, -Board): when safe/3 fails, select/3 offers another row.
queens([], Board, Board).
queens(Rows, Placed, Board) :-
    select(Row, Rows, Rest),
    safe(Placed, Row, 1),
    queens(Rest, [Row|Placed], Board).

% safe(+Placed, +Row, +Distance): no placed queen shares a diagonal with the new one.
safe([], _, _).
safe([Other|Placed], Row, Distance) :-
    abs(Row - Other) =\= Distance,
    Further is Distance + 1,
    safe(Placed, Row, Further).
