% The file of a predicate has its absolute name.
:- initialization(main).

main :-
    predicate_property(main, file(File)),
    is_absolute_file_name(File),
    source_file(File),
    file_base_name(File, Base),
    write(Base),
    nl.
