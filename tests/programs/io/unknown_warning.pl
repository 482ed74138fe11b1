% The warning of the flag `unknown` goes to user_error, wherever that leads.

:- initialization(main).

main :-
    set_prolog_flag(unknown, warning),
    set_stream(user_output, alias(user_error)),
    write(before),
    nl,
    atom_concat(miss, ing, Goal),
    \+ call(Goal),
    write(after),
    nl.
