% Variables that only some branches bind, or mention, are sound after the branches join.

:- initialization(main).

main :-
    show(one_side(_)),
    show(each_side(_)),
    show(condition(_)),
    show(negated(_)),
    show(computed(_)),
    show(aliased(_)),
    show(older(_)).

n(1).
n(2).
n(3).

one_side(X) :- ( n(Y) ; true ), X = f(Y).
one_side(next_clause).

each_side(X) :- ( A = 1 ; B = 2 ), n(1), X = A-B.
each_side(next_clause).

condition(X) :- ( n(Y), Y > 5 -> Z = Y ; true ), X = Y-Z.
condition(next_clause).

negated(X) :- \+ ( n(Y), Y > 5 ), X = f(Y).
negated(next_clause).

computed(X) :- n(N), ( N > 1 -> Y is N * 2 ; true ), n(1), X = f(Y).
computed(next_clause).

aliased(X) :- ( A = B ; A = f(B) ; true ), B = 1, X = A.
aliased(next_clause).

older(X) :- fresh(Y), ( Y = 1, n(4) ; X = f(Y) ).
older(next_clause).

fresh(_).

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
