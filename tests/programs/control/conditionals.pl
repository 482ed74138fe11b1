% If-then-else, soft cut and negation keep the right choices and undo the right bindings.

:- initialization(main).

main :-
    show(commits(_)),
    show(then_backtracks(_)),
    show(no_else(_)),
    show(undone(_)),
    show(chain(_)),
    show(nested(_)),
    show(soft(_)),
    show(soft_else(_)),
    show(soft_then_fails(_)),
    show(soft_then_cuts(_)),
    show(double_negation(_)),
    show(not_unifiable(_)).

n(1).
n(2).
n(3).

commits(X) :- ( n(X) -> true ; X = none ).
commits(next_clause).

then_backtracks(X) :- ( n(_) -> n(X) ; X = none ).
then_backtracks(next_clause).

no_else(X) :- n(X), ( X > 2 -> true ).
no_else(next_clause).

undone(X) :- ( X = f(Y), n(Y), Y > 3 -> true ; true ).
undone(next_clause).

chain(X) :- n(Y), ( Y =:= 1 -> X = one ; Y =:= 2 -> X = two ; X = many ).
chain(next_clause).

nested(X) :- ( ( n(X) -> X > 1 ; true ) -> true ; X = none ).
nested(next_clause).

soft(X) :- ( n(X) *-> true ; X = none ).
soft(next_clause).

soft_else(X) :- ( n(4) *-> X = some ; n(X) ).
soft_else(next_clause).

soft_then_fails(X) :- ( n(X) *-> X > 3 ; X = none ).
soft_then_fails(next_clause).

soft_then_cuts(X) :- ( n(X) *-> X > 1, ! ; X = none ).
soft_then_cuts(next_clause).

double_negation(X) :- \+ \+ X = 1.
double_negation(next_clause).

not_unifiable(X) :- f(X, a) \= f(1, b).
not_unifiable(next_clause).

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
