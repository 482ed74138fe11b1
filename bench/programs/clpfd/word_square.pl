% Counts the squares whose rows and columns are all words of a random lexicon, with tuples_in/2.

:- use_module(library(clpfd)).
:- include('../driver.pl').
:- include('../random.pl').

answer(Count) :-
    lexicon(Words),
    length(Rows, 4),
    maplist(same_length(Rows), Rows),
    transpose(Rows, Columns),
    tuples_in(Rows, Words),
    tuples_in(Columns, Words),
    append(Rows, Letters),
    aggregate_all(count, labeling([ff], Letters), Count).

lexicon(Words) :-
    random_list(135, 5, 4096, Numbers),
    maplist(word, Numbers, Words0),
    sort(Words0, Words).

word(Number, [A, B, C, D]) :-
    A is Number mod 8,
    B is Number // 8 mod 8,
    C is Number // 64 mod 8,
    D is Number // 512.
