% Does next to nothing, so that its time is the time to start and stop.

:- initialization(main).

main :-
    write(hello),
    nl.
