:- module(adder, [total/1]).
:- use_module(library(rose)).

n(X) + n(Y) <- combine(X, Y, Z), n(Z).

combine(X, Y, Z) :-
    Z is X + Y.

total(Sum) :-
    rose(n(3) + n(4), [n(Sum)]).
