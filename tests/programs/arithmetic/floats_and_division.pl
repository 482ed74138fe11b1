% Mixed arithmetic, rounding directions and evaluation errors, on operands known only at run time.

:- initialization(main).

main :-
    show(mixed(1, 0.5, _)),
    show(mixed(-2.25, 2, _)),
    show(mixed(3, 4, _)),
    show(divide(-7, 2, _)),
    show(divide(7, -2, _)),
    show(divide(1, 0, _)),
    show(divide(1.5, 2, _)),
    show(equal(1, 1.0, _)),
    show(equal(2.5, 2.5, _)).

mixed(X, Y, [Sum, Product, Floor]) :- Sum is X + Y, Product is X * Y, Floor is floor(Sum * 1.0).

divide(X, Y, [Q, M, R]) :- Q is X // Y, M is X mod Y, R is X rem Y.

equal(X, Y, by_value) :- X =:= Y.
equal(X, X, by_unification).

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
