% Recognises a sentence of 200 words under a grammar as ambiguous as can be, over positions.

:- include('../driver.pl').
:- table sentence/2.

sentence(From, To) :- sentence(From, Middle), sentence(Middle, To).
sentence(From, To) :- From < 200, To is From + 1.

answer(Count) :-
    abolish_all_tables,
    aggregate_all(count, sentence(0, _), Count).
