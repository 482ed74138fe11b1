% What library(clpr) and library(clpq) have in common.

%! '$clam_entailed'(+Solver, +Constraints)
%  The opposite of Constraints has no solution.
'$clam_entailed'(Solver, Constraints) :-
    (   acyclic_term(Constraints)
    ->  clam_opposite(Constraints, Solver, Opposite)
    ;   throw(error(type_error(acyclic_term, Constraints), context(entailed/1, _)))
    ),
    \+ '$clam_post'(Solver, Opposite).

clam_opposite(Constraints, Solver, Opposite) :-
    (   var(Constraints)
    ->  throw(error(instantiation_error, context(entailed/1, _)))
    ;   clam_opposite_form(Constraints, Solver, Found)
    ->  Opposite = Found
    ;   atom_concat(Solver, '_constraint', Type),
        throw(error(type_error(Type, Constraints), context(entailed/1, _)))
    ).

clam_opposite_form((A, B), Solver, (NotA ; NotB)) :-
    clam_opposite(A, Solver, NotA),
    clam_opposite(B, Solver, NotB).
clam_opposite_form((A ; B), Solver, (NotA, NotB)) :-
    clam_opposite(A, Solver, NotA),
    clam_opposite(B, Solver, NotB).
clam_opposite_form(A = B, _, A =\= B).
clam_opposite_form(A =:= B, _, A =\= B).
clam_opposite_form(A =\= B, _, A = B).
clam_opposite_form(A < B, _, A >= B).
clam_opposite_form(A > B, _, A =< B).
clam_opposite_form(A =< B, _, A > B).
clam_opposite_form(<=(A, B), _, A > B).
clam_opposite_form(A >= B, _, A < B).

%! '$clam_once_linear'(+Solver, +Expression, +Predicate, +Goal)
%  Calls Goal, on behalf of Predicate, as soon as Expression is linear.
'$clam_once_linear'(Solver, Expression, Predicate, Goal) :-
    (   '$clam_blaming'(Predicate, '$clam_linear'(Solver, Expression))
    ->  '$clam_blaming'(Predicate, Goal)
    ;   term_variables(Expression, [Variable|Variables]),
        clam_any_bound(Variables, Variable, Condition),
        when(Condition, '$clam_once_linear'(Solver, Expression, Predicate, Goal))
    ).

clam_any_bound([], Variable, nonvar(Variable)).
clam_any_bound([Next|Variables], Variable, (nonvar(Variable) ; Others)) :-
    clam_any_bound(Variables, Next, Others).

%! '$clam_blaming'(+Predicate, +Goal)
%  Calls a built-in, and names Predicate in its errors.
'$clam_blaming'(Predicate, Goal) :-
    catch(Goal, error(Formal, context(_, Detail)), throw(error(Formal, context(Predicate, Detail)))).

%! '$clam_ordering'(+Solver, +Order)
%  As ordering/1.
'$clam_ordering'(Solver, Order) :-
    (   subsumes_term(_ < _, Order)
    ->  Order = (First < Second),
        Variables = [First, Second]
    ;   subsumes_term(_ > _, Order)
    ->  Order = (Second > First),
        Variables = [First, Second]
    ;   Variables = Order
    ),
    '$clam_blaming'(ordering/1, '$clam_order'(Solver, Variables)).
