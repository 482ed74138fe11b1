% options: --dialect swi
% args: one two
% In the SWI dialect, the argv flag does not hold the program's name.
:- initialization(start, main).

start :-
    current_prolog_flag(argv, Given),
    writeq(Given),
    nl,
    set_prolog_flag(argv, [other]),
    main.

main(Arguments) :-
    writeq(Arguments),
    nl.
