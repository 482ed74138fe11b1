% Grammar rules with cuts, conditionals, negation, push-back and call//N.

:- initialization(main).

main :-
    show(phrase(as(_), [a, a, b], _)),
    show(phrase(as(_), [a, b])),
    show(phrase(peek(_), [x, y], _)),
    show(phrase(sign(_), [-, 1], _)),
    show(phrase(sign(_), [1], _)),
    show(phrase(not_b(_), [b])),
    show(phrase(twice(not_b, _), [c, c])).

as([a|As]) --> [a], !, as(As).
as([]) --> [].

peek(X), [X] --> [X].

sign(S) --> ( [-] -> { S = minus } ; { S = plus } ).

not_b(X) --> \+ [b], [X].

twice(G, X) --> call(G, X), call(G, X).

% Prints every solution of the goal, and then the exception that ends it, if any.
show(Goal) :-
    catch(forall(Goal, line(Goal)), Ball, ( formal(Ball, Formal), line(raised(Formal)) )),
    line(end).

formal(Ball, Formal) :-
    (   Ball = error(Formal, _)
    ->  true
    ;   Formal = Ball
    ).

line(Term) :-
    \+ \+ ( numbervars(Term, 0, _), writeq(Term), nl ).
