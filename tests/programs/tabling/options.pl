% Options that Hornlift lacks are named, and listing/1 shows what is declared.

:- initialization(main).

:- table common/1 as shared.
:- table general/1 as subsumptive.
:- table best(_, lattice(join/3)) as incremental.

common(1).
general(2).
best(a, 3).
join(X, _, X).

main :-
    common(X),
    general(Y),
    write(X-Y),
    nl,
    listing([common/1, best/2]).
