% Counts the pictures that have the same runs as a random one, with an automaton for each line.

:- use_module(library(clpfd)).
:- include('../driver.pl').
:- include('../random.pl').

answer(Count) :-
    picture(20, Picture),
    maplist(same_length, Picture, Rows),
    maplist(same_runs, Picture, Rows),
    transpose(Picture, Turned),
    transpose(Rows, Columns),
    maplist(same_runs, Turned, Columns),
    append(Rows, Cells),
    aggregate_all(count, label(Cells), Count).

picture(Size, Picture) :-
    length(Picture, Size),
    maplist(same_length(Picture), Picture),
    append(Picture, Cells),
    Area is Size * Size,
    random_list(Area, 11, 100, Draws),
    maplist(shade, Draws, Cells).

shade(Draw, Cell) :-
    Cell #<==> Draw #< 45.

same_runs(Given, Line) :-
    clumped(Given, Clumps),
    findall(Run, member(1-Run, Clumps), Runs),
    phrase(arcs(Runs, 0, Last), Arcs),
    automaton(Line, [source(0), sink(Last)], Arcs).

arcs([], State, State) --> [arc(State, 0, State)].
arcs([Run|Runs], State0, State) -->
    [arc(State0, 0, State0)],
    filled(Run, State0, State1),
    gap(Runs, State1, State2),
    arcs(Runs, State2, State).

filled(0, State, State) --> !.
filled(Run, State0, State) -->
    { State1 is State0 + 1, Left is Run - 1 },
    [arc(State0, 1, State1)],
    filled(Left, State1, State).

gap([], State, State) --> [].
gap([_|_], State0, State) --> { State is State0 + 1 }, [arc(State0, 0, State)].
