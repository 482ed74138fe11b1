% The transitive closure of a chain of 1,500 edges, by left recursion: one table of 1,125,750 answers.

:- include('../driver.pl').
:- dynamic(edge/2).
:- table path/2.

path(From, To) :- edge(From, To).
path(From, To) :- path(From, Via), edge(Via, To).

answer(Count) :-
    abolish_all_tables,
    retractall(edge(_, _)),
    forall(between(1, 1500, From), ( To is From + 1, assertz(edge(From, To)) )),
    aggregate_all(count, path(_, _), Count).
