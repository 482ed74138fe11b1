% A variable in a shared subterm is written twice, so it needs a name, however much else is shared.

:- expects_dialect(swi).
:- initialization(main).

main :-
    forall(member(Depth, [1, 17]), show_end(Depth)).

show_end(Depth) :-
    doubled(Depth, Large),
    Shared = g(_),
    Term = t(Large, Shared, Shared, _),
    with_output_to(string(Text), write_canonical(Term)),
    sub_string(Text, _, 13, 0, End),
    term_singletons(Term, Singletons),
    length(Singletons, Count),
    writeln(End-Count).

doubled(0, a) :- !.
doubled(Depth, f(Half, Half)) :-
    Less is Depth - 1,
    doubled(Less, Half).
