% Finds the length of the shortest ruler of eight marks whose distances all differ.

:- use_module(library(clpfd)).
:- include('../driver.pl').

answer(Length) :-
    ruler(8, Marks),
    last(Marks, Length),
    labeling([min(Length)], Marks).

ruler(N, Marks) :-
    length(Marks, N),
    Limit is N * N,
    Marks ins 0..Limit,
    Marks = [0|_],
    chain(Marks, #<),
    phrase(distances(Marks), Distances),
    all_different(Distances),
    Distances = [First|_],
    last(Distances, Last),
    First #< Last.

distances([]) --> [].
distances([Mark|Marks]) --> from(Marks, Mark), distances(Marks).

from([], _) --> [].
from([Mark|Marks], Origin) --> { Distance #= Mark - Origin }, [Distance], from(Marks, Origin).
