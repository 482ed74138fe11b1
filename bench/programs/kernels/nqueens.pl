% Counts the placements of ten queens by backtracking, with the placed queens in a list.

:- include('../driver.pl').

answer(Count) :-
    findall(x, place(10, 10, []), Solutions),
    length(Solutions, Count).

place(0, _, _) :-
    !.
place(Left, Size, Placed) :-
    between(1, Size, Column),
    safe(Placed, Column, 1),
    Left1 is Left - 1,
    place(Left1, Size, [Column|Placed]).

safe([], _, _).
safe([Queen|Queens], Column, Distance) :-
    Queen =\= Column,
    Queen =\= Column + Distance,
    Queen =\= Column - Distance,
    Further is Distance + 1,
    safe(Queens, Column, Further).
