% Guards choose clauses without losing solutions or raising errors out of order.

:- initialization(main).

main :-
    show(sign_of(-1, _)),
    show(sign_of(0.0, _)),
    show(sign_of(2 - 1, _)),
    show(sign_of(a, _)),
    show(sign_of(_, zero)),
    show(sign_of(a, other)),
    show(overlap(1, 1.0, _)),
    show(late(a, _)),
    show(typed(a, _)),
    show(typed(10, small)),
    show(typed(_, small)),
    show(typed(_, _)).

sign_of(X, negative) :- X < 0.
sign_of(X, zero) :- X =:= 0.
sign_of(X, positive) :- X > 0.

overlap(X, Y, at_most) :- X =< Y.
overlap(X, Y, at_least) :- X >= Y.

late(_, first).
late(X, second) :- X > 0.

typed(X, atom) :- atom(X), !.
typed(X, big) :- X > 9, !.
typed(_, small).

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
