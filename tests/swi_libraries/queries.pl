% Included by each of the other files: prints every answer of each query/1 fact, or its error.
% Variables are numbered and attributes are left out, so that two systems can be compared.

:- initialization(main).

main :-
    forall(query(Goal), show_answers(Goal)).

show_answers(Goal) :-
    catch(findall(Plain, (Goal, copy_term_nat(Goal, Plain)), Answers), error(Formal, _), Answers = [Formal]),
    (   Answers == []
    ->  show_term(no(Goal))
    ;   maplist(show_term, Answers)
    ).

show_term(Term) :-
    \+ \+ ( numbervars(Term, 0, _),
            writeq(Term),
            nl
          ).
