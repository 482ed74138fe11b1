:- use_module(library(ordered)).
:- include(cases).

:- object(closed_world).
-path(_, _).
-edge(_, _).
-cut_off(_).
:- end_object.

:- object(graph, [closed_world]).
edge(a, b).
edge(b, c).
path(X, Y) :- edge(X, Y).
path(X, Z) :- path(X, Y), edge(Y, Z).
cut_off(X) :- -path(a, X).
:- end_object.

:- object(numbers, []).
rate(2.5).
rate(0).
rate(high).
known(0).
known(2.5).
inverse(Y) :- rate(X), known(X), X =\= 0, Y is 1 / X.
huge(X) :- X is 2 ^ 100.
digit(X) :- between(1, 3, X).
small(X) :- X < 1.
either(X) :- ( known(X), X > 1 ; X = none ).
early(X) :- rate(X), X @> 100, X \== low.
:- end_object.

:- object(ill_typed, [numbers]).
bad :- rate(X), X > 1.
:- end_object.

:- object(orphan, [nobody]).
:- end_object.

:- object(counter, []).
count(0).
count(Y) :- count(X), Y is X + 1.
:- end_object.

% Nothing derives z, yet it is not false, so assuming p does not give q. Then r is not unfounded.
:- object(doubter, []).
-r.
:- end_object.

:- object(literal_reading, [doubter]).
p.
-p :- q.
q :- p.
-q :- z.
r :- p.
:- end_object.

p(outside).

case(rules_are_not_clauses) :-
    findall(X, p(X), [outside]),
    \+ current_predicate(edge/2).
case(closed_world) :-
    findall(X-Y, ol_holds(graph, path(X, Y)), [a-b, a-c, b-c]),
    findall(X, ol_holds(graph, cut_off(X)), [a]),
    findall(X, ol_holds(graph, -path(X, c)), [c]).
case(arithmetic_is_prologs) :-
    findall(X, ol_holds(numbers, inverse(X)), [0.4]),
    ol_holds(numbers, huge(1267650600228229401496703205376)),
    findall(X, ol_holds(numbers, digit(X)), [1, 2, 3]).
case(a_free_variable_ranges_over_the_constants) :-
    findall(X, ol_holds(numbers, small(X)), [0]).
case(disjunction_and_term_order) :-
    findall(X, ol_holds(numbers, either(X)), [2.5, none]),
    findall(X, ol_holds(numbers, early(X)), [high]).
case(underivable_is_not_false) :-
    ol_model(literal_reading, []).
case(objects_are_enumerated) :-
    once(ol_holds(Object, edge(a, _))),
    Object == graph,
    ol_object(graph, [closed_world]).
case(errors) :-
    raises(ol_model(nowhere, _), existence_error(object, nowhere)),
    raises(ol_model(f(x), _), type_error(atom, f(x))),
    raises(ol_holds(orphan, _), existence_error(object, nobody)),
    raises(ol_holds(ill_typed, _), type_error(evaluable, high/0)),
    raises(object(late, []), permission_error(call, directive, _)).
case(a_time_limit_leaves_no_model) :-
    raises(call_with_time_limit(0.05, ol_model(counter, _)), time_limit_exceeded),
    raises(call_with_time_limit(0.05, ol_holds(counter, _)), time_limit_exceeded).
case(threads) :-
    concurrent_forall(between(1, 3, _), ol_why(graph, -path(a, c), overruled(_, _))).
