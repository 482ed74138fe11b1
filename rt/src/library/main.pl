% The entry point of a script.

%! main
%  Calls main/1 of the calling module with the list of the program's arguments.
main :-
    '$caller_module'(Module),
    (   predicate_property(Module:main(_), defined)
    ->  argument_list(Arguments),
        call(Module:main, Arguments)
    ;   throw(error(existence_error(procedure, main/0), context(main/0, _)))
    ).
