% Integers past what a domain holds, and goals that are very long, very deep or cyclic.

:- use_module(library(clpfd)).
:- include(cases).

factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).

nested(0, Term, _, Term) :- !.
nested(Depth, Term, Wrap, Whole) :-
    call(Wrap, Term, Outer),
    Less is Depth - 1,
    nested(Less, Outer, Wrap, Whole).

plus_right(Term, 1 + Term).
plus_left(Term, Term + 1).
greatest(Term, max(0, Term)).
halved(Term, Term // 1).
negated(Term, #\ Term).
alternated(Term, (Term #\/ 0) #/\ 1).
same(Term, Term #<==> 1).

case(factorial_forward) :- factorial(25, F), F =:= 15511210043330985984000000.
case(factorial_backward) :- once(factorial(N, 15511210043330985984000000)), N == 25.
case(product_outgrows) :- Z #= X * Y, X = 4000000000, Y = 5000000000, Z == 20000000000000000000.
case(labeling_bounds_a_widened_variable) :-
    X in 1..2, Y #= X * 10^20, findall(Y, label([Y, X]), [100000000000000000000, 200000000000000000000]).
case(big_bound_is_kept) :- X in 0..100000000000000000000, \+ X = 100000000000000000001, X = 100000000000000000000.
case(big_disequality) :- X #\= 10^20, \+ X = 100000000000000000000, X = 100000000000000000001.
case(big_values_differ) :- all_different([X, Y]), X is 10^20, \+ Y is 10^20, Y is 10^21.
case(big_reified) :- X #> 10^20 #<==> B, X is 10^21, B == 1.
case(big_value_outside_a_finite_domain) :- X in 0..5, \+ X is 10^20.
case(big_domain_cannot_be_labeled) :- raises((X in 0..100000000000000000000, label([X])), representation_error(_)).
case(big_element) :- raises(element(_, [100000000000000000000], _), representation_error(_)).
case(hole_at_the_edge) :- X #>= 2^60 - 8, X #\= 2^60 - 4, fd_size(X, sup).
case(endless_bounds_come_to_rest) :- X #> 0, X #< Y, Y #< X, \+ X = 1000000.
case(endless_doubling) :- X #> 0, X #> 2 * Y, Y #> X, \+ X = 7.
case(time_limit_stops_propagation) :-
    raises(call_with_time_limit(0.05, ([X, Y] ins 0..1000000000000000, X #< Y, Y #< X)), time_limit_exceeded).
case(time_limit_stops_search) :-
    length(Xs, 30), Xs ins 1..29, all_different(Xs),
    raises(call_with_time_limit(0.05, label(Xs)), time_limit_exceeded).
case(long_sums) :-
    forall(member(Wrap, [plus_left, plus_right]), (nested(30000, X, Wrap, Sum), Sum #= 30005, X == 5)).
case(deep_functions) :- nested(500, X, greatest, Term), Term #= Y, X = 7, Y == 7.
case(deep_formulas) :-
    forall(member(Wrap, [negated, alternated, same]), (nested(500, X #= 3, Wrap, Formula), B #<==> Formula, X = 3, B == 1)).
case(deep_reified_division) :- nested(100, _, halved, Term), raises(Term #= 1 #<==> _, resource_error(_)).
case(cyclic_expression) :- Term = 1 + Term, raises(_ #= Term, type_error(acyclic_term, _)).
case(cyclic_function) :- Term = abs(Term), raises(_ #= Term, type_error(acyclic_term, _)).
case(cyclic_formula) :- Term = (_ #\/ Term), raises(Term #<==> _, type_error(acyclic_term, _)).
case(cyclic_range) :- Range = 1 \/ Range, raises(_ in Range, domain_error(clpfd_domain, _)).
case(cyclic_list) :- List = [_|List], raises(all_different(List), type_error(list, _)).
case(multiplied_infinite_range) :- X in 0..9, X in (0..sup) * 2, findall(X, indomain(X), [0, 2, 4, 6, 8]).
case(multiplied_range_waits_for_bounds) :- X in (0..sup) * 2, copy_term(X, _, [_, _]), \+ X = 7, X in 3..5, X == 4.
case(multiplied_range_is_checked_in_the_end) :- Y in 1..5, X in (inf..max(Y)) * 3, \+ (X in 1..2, label([X, Y])).
case(complement_of_multiples) :- X in \ ((0..sup) * 2), X in 3..6, findall(X, indomain(X), [3, 5]).
case(endless_sets_come_to_rest) :- X #> 0, X in dom(Y) + 1, Y in dom(X), \+ X = 1000000.
case(nondeterministic_counters) :-
    Arcs = [arc(a, 0, c, [N + 1]), arc(b, 0, d, [N + 10]), arc(c, 0, e, [N + 1]), arc(d, 0, e, [N + 10])],
    findall(Sum, (automaton(_, _, [0, 0], [source(a), source(b), sink(e)], Arcs, [N], [0], [Sum]), label([Sum])), [2, 20]).
case(ambiguous_range) :- N = 5, raises(_ in 1..N-1, domain_error(clpfd_domain, _)).
case(union_that_changes_nothing) :- [X, Y] ins 1..3, 1 #= abs(X - Y), X = 2, fd_dom(Y, 1\/3).
