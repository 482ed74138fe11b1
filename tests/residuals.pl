% Writes the name, then each answer with its residual goals, or the error.
show(Name, Template, Goal) :-
    write(Name), write(': '),
    catch(( Goal, answer(Template), fail ; true ), error(Formal, _), answer(Formal)),
    nl.

answer(Term) :-
    copy_term(Term, Copy, Goals),
    numbervars(Copy-Goals, 0, _),
    write_term(Copy-Goals, [quoted(true), numbervars(true)]),
    write(' ').
