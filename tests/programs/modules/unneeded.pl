% A fault in an autoloaded file that is never called stops neither `run` nor `build`.
:- autoload(faulty, [rare/0]).
:- initialization(main).

main :-
    (   argument_list([_])
    ->  rare
    ;   writeln(common)
    ).
