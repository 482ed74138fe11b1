% The entry point of a script.

%! main
%  Calls the program's main/1 with the list of its arguments.
main :-
    (   current_predicate(user:main/1)
    ->  argument_list(Arguments),
        call(user:main, Arguments)
    ;   throw(error(existence_error(procedure, main/0), context(main/0, _)))
    ).
