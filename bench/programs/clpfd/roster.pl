% Counts the rosters of four nurses, with global_cardinality/2 on each day and each nurse.

:- use_module(library(clpfd)).
:- include('../driver.pl').

% The shifts are 0 (free), 1 (early), 2 (late) and 3 (night).
answer(Count) :-
    length(Nurses, 4),
    maplist(nurse(7), Nurses),
    transpose(Nurses, Days),
    maplist(covered, Days),
    lex_chain(Nurses),
    append(Days, Shifts),
    aggregate_all(count, label(Shifts), Count).

nurse(Days, Shifts) :-
    length(Shifts, Days),
    [Free, Early, Late, Nights] ins 1..2,
    global_cardinality(Shifts, [0-Free, 1-Early, 2-Late, 3-Nights]),
    rested(Shifts).

rested([_]).
rested([Today, Tomorrow|Later]) :-
    Today #= 3 #==> Tomorrow #= 0 #\/ Tomorrow #= 3,
    Today #= 2 #==> Tomorrow #\= 1,
    rested([Tomorrow|Later]).

covered(Day) :-
    global_cardinality(Day, [0-1, 1-1, 2-1, 3-1]).
