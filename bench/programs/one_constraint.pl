% The time to load the finite-domain solver and use it once.

:- use_module(library(clpfd)).
:- initialization(main).

main :-
    X + 2 #= 5,
    write(X),
    nl.
