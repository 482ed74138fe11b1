% Finds every series whose Ith number says how often I occurs in it, with reified equalities.

:- use_module(library(clpfd)).
:- include('../driver.pl').

answer(All) :-
    findall(Series, ( magic(100, Series), labeling([ff], Series) ), Found),
    sort(Found, All).

magic(N, Series) :-
    length(Series, N),
    Last is N - 1,
    Series ins 0..Last,
    numlist(0, Last, Values),
    maplist(occurrences(Series), Values, Series),
    sum(Series, #=, N),
    scalar_product(Values, Series, #=, N).

occurrences(Series, Value, Count) :-
    maplist(is_value(Value), Series, Flags),
    sum(Flags, #=, Count).

is_value(Value, X, Flag) :-
    X #= Value #<==> Flag.
