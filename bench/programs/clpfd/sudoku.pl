% Finds every completion of sudoku grids, with all_distinct/1 on rows, columns and boxes.

:- use_module(library(clpfd)).
:- include('../driver.pl').
:- include('../random.pl').

answer(Results) :-
    numlist(1, 12, Seeds),
    maplist(completions, Seeds, Results).

completions(Seed, Count-Digest) :-
    puzzle(Seed, Rows),
    append(Rows, Cells),
    findall(Cells, ( sudoku(Rows), labeling([ff], Cells) ), Grids),
    length(Grids, Count),
    max_member(Last, Grids),
    checksum(Last, Digest).

sudoku(Rows) :-
    append(Rows, Cells),
    Cells ins 1..9,
    maplist(all_distinct, Rows),
    transpose(Rows, Columns),
    maplist(all_distinct, Columns),
    bands(Rows).

bands([]).
bands([Top, Middle, Bottom|Rows]) :-
    boxes(Top, Middle, Bottom),
    bands(Rows).

boxes([], [], []).
boxes([A, B, C|Top], [D, E, F|Middle], [G, H, I|Bottom]) :-
    all_distinct([A, B, C, D, E, F, G, H, I]),
    boxes(Top, Middle, Bottom).

% The clues are cells of one full grid, kept at random.
puzzle(Seed, Rows) :-
    random_list(81, Seed, 100, Draws),
    numlist(0, 80, Places),
    maplist(clue, Places, Draws, Cells),
    length(Rows, 9),
    maplist(same_length(Rows), Rows),
    append(Rows, Cells).

clue(Place, Draw, Cell) :-
    (   Draw < 42
    ->  Row is Place // 9,
        Cell is (Place + 3 * Row + Row // 3) mod 9 + 1
    ;   true
    ).
