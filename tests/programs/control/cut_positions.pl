% A cut commits its clause from any transparent position, and only there.

:- initialization(main).

main :-
    show(neck(_)),
    show(last(_)),
    show(middle(_)),
    show(twice(_)),
    show(then_fail(_)),
    show(left_branch(_)),
    show(right_branch(_)),
    show(in_then(_)),
    show(in_else(_)),
    show(in_condition(_)),
    show(in_negation(_)),
    show(in_call(_)),
    show(in_variable(_)),
    show(in_findall(_)),
    show(in_catch(_)).

n(1).
n(2).
n(3).

neck(X) :- !, n(X).
neck(next_clause).

last(X) :- n(X), !.
last(next_clause).

middle(X) :- n(A), !, n(B), X = A-B.
middle(next_clause).

twice(X) :- n(A), !, n(B), B > A, !, X = A-B.
twice(next_clause).

then_fail(X) :- n(X), !, X > 1.
then_fail(next_clause).

left_branch(X) :- ( n(X), ! ; X = 9 ).
left_branch(next_clause).

right_branch(X) :- ( X = 0 ; n(X), ! ; X = 9 ).
right_branch(next_clause).

in_then(X) :- n(X), ( X > 1 -> ! ; true ).
in_then(next_clause).

in_else(X) :- n(X), ( X < 2 -> true ; ! ).
in_else(next_clause).

in_condition(X) :- n(X), ( n(Y), !, Y > 1 -> fail ; true ).
in_condition(next_clause).

in_negation(X) :- n(X), \+ ( n(Y), !, Y > 1 ).
in_negation(next_clause).

in_call(X) :- n(X), call(!).
in_call(next_clause).

in_variable(X) :- G = !, n(X), G.
in_variable(next_clause).

in_findall(X) :- findall(Y, ( n(Y), ! ), X).
in_findall(next_clause).

in_catch(X) :- catch(( n(X), ! ), _, true).
in_catch(next_clause).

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
