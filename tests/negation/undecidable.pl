% $ hornlift check undecidable.pl --strict
:- initialization(main).

main :-
    read(Clause),
    assertz(Clause),
    read(Name),
    atom_concat(do_, Name, Goal),
    run(Goal),
    \+ setting(_).

run(Goal) :- call(Goal).
do_list.
