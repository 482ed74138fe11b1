% Indexing on any argument, and inside structures, keeps every match in clause order.

:- initialization(main).

main :-
    show(k(_, a, _)),
    show(k(_, 1, _)),
    show(k(_, 1.0, _)),
    show(k(_, [], _)),
    show(k(_, f(1), _)),
    show(k(_, other, _)),
    show(k(_, _, f(_))),
    show(k(_, _, f(g(_)))),
    show(k(_, _, f(g(2)))),
    show(k(_, _, [_])),
    show(k(_, _, [x|_])),
    show(k(_, _, f)),
    show(k(_, a, f(y))),
    show(k(0, _, _)).

k(1, a, f(x)).
k(2, _, f(y)).
k(3, 1, f(x, y)).
k(4, 1.0, [x]).
k(5, a, _).
k(6, [], [x, y|_]).
k(7, f(_), f(g(1))).
k(8, b, f(g(2))).
k(9, 1, []).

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
