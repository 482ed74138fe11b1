% One findall/3 with 90,000 compound solutions, then 20,000 small ones.

:- include('../driver.pl').

answer(solutions(Large, Small)) :-
    findall(cell(X, Y, [X, Y|_]), ( between(1, 300, X), between(1, 300, Y) ), Cells),
    length(Cells, Large),
    findall(Colours, ( between(1, 20000, _), findall(C, colour(C), Colours) ), Palettes),
    length(Palettes, Small).

colour(red).
colour(green).
colour(blue).
