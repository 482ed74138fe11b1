% GNU Prolog's finite-domain predicates, with no import.

:- include(cases).

has(X, Values) :- fd_dom(X, Found), ( Found == Values -> true ; throw(domain(Found)) ).
order(Values, Method, Expected) :- fd_domain(X, Values), findall(X, fd_labeling(X, [value_method(Method)]), Expected).
second_first(First, Second, Method) :-
    fd_domain(X, First), fd_domain(Y, Second),
    findall(X-Y, fd_labeling([X, Y], [variable_method(Method)]), [_-Same, _-Same|_]).

case(from_zero_upward) :- X #< 3, has(X, [0, 1, 2]), \+ _ + 2 #= 1, \+ _ #= 2 - 3, Y #= _ - 3, fd_min(Y, 0).
case(operations) :-
    maplist(#=, Values, [6 / 2, 7 // 2, 7 rem 2, 2 ** 10, dist(3, 10), min(3, 4) + max(3, 4)]),
    Values == [3, 3, 1, 1024, 7, 7], \+ _ #= 7 / 2, \+ _ #= 1 // 0.
case(inverse_powers) :- X ** 2 #= 49, X == 7, 2 ** Y #= 64, Y == 6.
case(full_propagation) :-
    fd_domain(Y, [1, 3, 5]), A #=# Y + 2, has(A, [3, 5, 7]), B #=# 2 * Y, has(B, [2, 6, 10]), C #=# Y * Y, has(C, [1, 9, 25]).
case(domains) :-
    fd_domain([X, 3], 1, 3), has(X, [1, 2, 3]), \+ fd_domain(7, 1, 5), \+ fd_domain(_, 5, 1), \+ fd_domain(_, []),
    fd_domain(Y, [5, 1, 3]), has(Y, [1, 3, 5]), fd_domain_bool([B, 1]), has(B, [0, 1]), \+ fd_domain_bool(2).
case(other_terms_do_not_unify) :- fd_domain(X, 1, 3), X \= a, X \= 2.0, X \= f(_), X = 2.
case(type_tests) :-
    fd_domain(X, 1, 3), fd_var(X), \+ fd_var(_), \+ fd_var(1), non_fd_var(_), \+ non_fd_var(X),
    generic_var(X), generic_var(_), non_generic_var(1), \+ non_generic_var(X).
case(reflection) :- fd_domain(X, [1, 3, 7]), fd_min(X, 1), fd_max(X, 7), fd_size(X, 3), fd_min(3, 3), fd_size(3, 1), has(3, [3]).
case(default_bound) :- fd_max_integer(Max), X #> 3, fd_max(X, Max).
case(vectors) :- fd_set_vector_max(127), fd_vector_max(Max), Max >= 127, fd_domain(X, 1, 3), fd_use_vector(X), \+ fd_has_extra_cstr(X).
case(primes) :- fd_prime(X), X #< 12, has(X, [2, 3, 5, 7, 11]), fd_not_prime(Y), Y #< 9, has(Y, [0, 1, 4, 6, 8]).
case(connectives) :-
    A #\==> B, B ## C, C #\<=> D, D #\/ E, E #\/\ F, G #\\/ F, A #==> H, #\ I #<=> H #/\ A,
    [A, B, C, D, E, F, G, H, I] == [1, 0, 1, 0, 1, 0, 0, 1, 0].
case(reified) :- X #= 3 #<=> B, X #> 3, B == 0, fd_reified_in(Y, 2, 4, 0), Y #< 7, has(Y, [0, 1, 5, 6]).
case(cardinality) :-
    fd_cardinality([X #= 1, Y #= 2, 1], Count), X = 1, Y = 0, Count == 2, fd_cardinality(2, [A, B], 2), A-B == 1-1,
    fd_only_one([C, 1]), C == 0, fd_at_least_one([D, 0]), D == 1, fd_at_most_one([]), \+ fd_only_one([]).
case(elements) :-
    fd_element(I, [10, 20, 10], V), has(V, [10, 20]), V = 10, has(I, [1, 3]), fd_element_var(2, [_, B], 7), B == 7.
case(counts) :- fd_domain(X, 2, 4), fd_atmost(1, [X, 3], 3), has(X, [2, 4]), fd_atleast(1, [Y], 3), fd_exactly(1, [Z, 2], 3), Y-Z == 3-3.
case(tables) :-
    fd_relation([[1, 2], [3, 4]], [X, Y]), has(X, [1, 3]), Y = 4, X == 3, fd_relationc([[1, 3], [2, 4]], [1, Z]), Z == 2.

case(descending) :- order([1, 2, 3], max, [3, 2, 1]).
case(from_the_middle) :- order([1, 2, 3, 4, 5], middle, [2, 3, 1, 4, 5]), order([1, 2, 3, 50, 90, 91], middle, [3, 2, 50, 1, 90, 91]).
case(from_the_limits) :- order([1, 2, 3, 4, 5, 6], limits, [1, 6, 2, 5, 3, 4]).
case(halving) :- order([1, 2, 3, 7], bisect, [1, 2, 3, 7]).
case(selection) :-
    second_first([1, 2, 3], [1, 2], first_fail), second_first([1, 2], [0, 1], smallest),
    second_first([1, 2], [1, 3], largest), second_first([1, 2], [1, 5], max_regret).
case(backtracks) :- fd_domain([X, Y], 1, 2), findall(B, fd_labeling([X, Y], [backtracks(B)]), [0, 1, 2, 3]).
case(default_domain_is_infinite) :- X #> 3, raises(fd_labeling(X), instantiation_error).
case(every_optimum) :-
    fd_domain([X, Y], 1, 3), Sum #= X + Y, Sum #< 5, findall(X-Y, fd_maximize(fd_labeling([X, Y]), Sum), [1-3, 2-2, 3-1]).
case(any_goal_is_optimised) :- fd_minimize(member(X, [5, 2, 7]), X), X == 2, \+ fd_minimize(fail, _).
case(cost_left_open) :- fd_domain([X, Y], 2, 5), fd_minimize(true, X), fd_maximize(true, Y), X-Y == 2-5.

case(unbound) :-
    forall(member(Goal, [fd_domain(_, _, 3), fd_domain([_|_], 1, 3), fd_domain(_, [_]), fd_min(_, _), fd_all_different(_),
                         fd_element(_, [_], _), fd_exactly(_, [3], 3), fd_labeling(_), fd_labeling([], [_]),
                         fd_minimize(_, _), fd_set_vector_max(_)]),
           raises(Goal, instantiation_error)).
case(not_integers) :-
    forall(member(Goal, [fd_domain(_, a, 3), fd_domain(_, [a]), fd_element(_, [a], _), fd_atmost(a, [3], 3), fd_set_vector_max(a)]),
           raises(Goal, type_error(integer, a))).
case(not_variables) :-
    forall(member(Goal, [fd_domain([a], 1, 3), fd_min(a, _), fd_all_different([a]), fd_labeling([a]), fd_prime(a)]),
           raises(Goal, type_error(fd_variable, a))).
case(not_evaluable) :-
    raises(_ #= foo(_), type_error(fd_evaluable, foo/1)), raises(a #\/ _, type_error(fd_bool_evaluable, a/0)).
case(options) :-
    forall(member(Bad, [foo, variable_method(foo), value_method(foo)]),
           raises(fd_labeling([], [Bad]), domain_error(fd_labeling_option, Bad))).

% GNU Prolog loses these solutions.
case(past_vector_max) :- X #\= 5, X #> 1000, X #< 1002, X == 1001.
case(no_overflow) :- X * Y #= 110, X + Y #= 21, X #< Y, findall(X-Y, fd_labeling([X, Y]), [10-11]).
