% Each module has its own clauses, which several files may add to.

:- use_module(library(rose)).
:- use_module(adder).
:- use_module(implications).

n(X) + n(Y) <- Z is X * Y, n(Z).

:- rose(n(2) + n(5), Rest), writeq(Rest), nl.

:- ensure_loaded(more).
:- initialization(main).

combine(_, _, wrong).

main :-
    rose(n(3) + n(4) + show, Product),
    total(Sum),
    rose(adder:(n(1) + n(1)), Two),
    implied(Fact),
    writeq([Product, Sum, Two, Fact]),
    nl.
