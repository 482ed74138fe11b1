% The transitive closure of a ring with chords, by right recursion: 700 tables that depend on each other.

:- include('../driver.pl').
:- table path/2.

path(From, To) :- edge(From, To).
path(From, To) :- edge(From, Via), path(Via, To).

edge(From, To) :- To is (From + 1) mod 700.
edge(From, To) :- To is (From * 7 + 3) mod 700.

answer(Count) :-
    abolish_all_tables,
    aggregate_all(count, ( between(0, 699, From), path(From, _) ), Count).
