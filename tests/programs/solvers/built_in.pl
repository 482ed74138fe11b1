% The predicates that reach every solver, on the three that are built in.

:- include(cases).

each(Goal) :-
    forall(member(Solver, [clpr, clpq, clpfd]), (select_clp_solver(Solver), Goal)).

linear(Goal) :-
    forall(member(Solver, [clpr, clpq]), (select_clp_solver(Solver), Goal)).

fd(Goal) :-
    select_clp_solver(clpfd),
    Goal.

rivals(One, Other) :-
    member(One, [clpr, clpq, clpfd]),
    member(Other, [clpr, clpq, clpfd]),
    One \== Other.

blames(Goal, Predicate) :-
    catch((Goal, fail), error(_, context(Found, _)), Found == Predicate).

case(default) :-
    select_clp_solver(1),
    select_clp_solver,
    clp_constraint([2 * X =:= 3]),
    X == 1.5.
case(configuration) :-
    (select_clp_solver(clpq), fail ; true),
    findall(N-Name-S, query_clp_config(N, Name, _, [selected(S), debug(0)]), All),
    All == [0-clpr-false, 1-clpq-true, 2-clpfd-false],
    call_cleanup(query_clp_config(_, clpr, Text, _), Done = true),
    Done == true,
    atom(Text),
    \+ query_clp_config(_, other, _, _).
case(threads_inherit_the_selection) :-
    select_clp_solver(clpfd),
    thread_create((query_clp_config(2, _, _, [selected(true)|_]), select_clp_solver), Thread),
    thread_join(Thread, true),
    query_clp_config(2, _, _, [selected(true)|_]).
case(posting) :-
    each(( clp_constraint([]),
           clp_constraint([X + Y =:= 10, X >= 0, Y >= 0, X > 2, X =\= 5]),
           \+ clp_constraint([X < 1]),
           \+ X = 5,
           X = 4,
           Y =:= 6 )).
case(types) :-
    each(( clp_constraint([A >= 1, B =< 2, C >= 1, C =< 3]),
           clp_type(A, lobound, [Low, sup]), Low =:= 1,
           clp_type(B, upbound, [inf, High]), High =:= 2,
           clp_type(2 * C + 1, bounded, [From, To]), From =:= 3, To =:= 7,
           clp_type(A + B, free, [inf, sup]),
           clp_type(_, free),
           clp_type(3 + 4, fixed, [Seven, Seven]), Seven =:= 7 )),
    linear(\+ clp_type(1 / 0, _)).
case(optima) :-
    each(( clp_constraint([X >= 0, Y >= 0, X + 2 * Y =< 14, 3 * X - Y >= 0, X - Y =< 2]),
           clp_max(3 * X + 4 * Y, Most, [X, Y, X + Y], [A, B, C]),
           abs(Most - 34) + abs(A - 6) + abs(B - 4) + abs(C - 10) < 1.0e-9,
           clp_min(X + Y, Least), Least =:= 0 )).
case(unbounded) :-
    each(( clp_constraint([X >= 3]),
           clp_min(X, Least), Least =:= 3,
           \+ clp_max(X, _),
           \+ clp_min(_, _) )).
case(values_are_one_solution) :-
    each(( clp_constraint([X > 0, Y > X, X + Y < 10, X =\= 1, 2 * X =\= 5, Z < -4, W =\= 0]),
           clp_value([X, Y, X + Y, Z, W], [A, B, Sum, C, D]),
           abs(A + B - Sum) < 1.0e-9,
           [X, Y, Z, W] = [A, B, C, D],
           clp_value([], []),
           clp_value(2 + 3, Five), Five =:= 5 )).
case(questions_change_nothing) :-
    each(( clp_constraint([X >= 1, X =< 5, Y >= X, Y =< 7]),
           copy_term(X-Y, Copy, Before),
           clp_value([X, Y, New], _), clp_min(X, _), clp_max(Y, _, [New], _), clp_type(X + New, _),
           \+ attvar(New),
           copy_term(X-Y, Again, After),
           Copy-Before =@= Again-After )).
case(an_error_changes_nothing) :-
    each(( clp_constraint([X >= 1, X =< 5]),
           raises(clp_constraint([X >= 3, New =:= X + 1, X =< a]), _),
           \+ attvar(New),
           X = 1 )).
case(copies_are_asked) :-
    each(( findall(X, clp_constraint([X >= 2, X =< 4]), [Copy]),
           constrained_var(Copy),
           clp_max(Copy, Most), Most =:= 4,
           clp_value(Copy, Value), Value >= 2 )).
case(rationals_are_exact) :-
    select_clp_solver(clpq),
    clp_constraint([3 * X > 1]),
    clp_min(X, Least),
    Least =:= 1 rdiv 3.
case(nonlinear) :-
    linear(( clp_constraint([X >= 2, Y >= 3]),
             raises(clp_min(X * Y, _), instantiation_error),
             raises(clp_type(X * Y, _), instantiation_error),
             clp_value([X, Y, X * Y], [A, B, Product]),
             Product =:= A * B )).
case(integers_are_searched) :-
    fd(( clp_constraint([ins([X, Y, Z], '..'(1, 3)), all_different([X, Y, Z]), '#\\/'('#='(X, 2), '#='(Y, 2))]),
         clp_type(X + Y + Z, bounded, [3, 9]),
         clp_min(X + Y + Z, 6),
         clp_max(10 * Z + X, 32, [Y], [1]) )).
case(an_optimum_beyond_any_domain) :-
    fd(( Big is 10 ^ 30,
         clp_constraint([X >= 1, X =< 9]),
         clp_max(X * Big, Most, [X], [9]),
         Most =:= 9 * Big )).
case(no_integer_solution) :-
    fd(( clp_constraint([ins([X, Y, Z], '..'(1, 2)), all_different([X, Y, Z])]),
         \+ clp_value(X, _),
         \+ clp_value(0 * X, _),
         \+ clp_min(X, _) )).
case(coroutines_bind_the_search) :-
    fd(( clp_constraint([X >= 1, X =< 3]), dif(X, 1), clp_min(X, 2) )).
case(an_endless_search_is_refused) :-
    fd(( clp_constraint([X >= 0]), freeze(X, X > 5000), raises(clp_value(X, _), instantiation_error) )).
case(term_tests) :-
    each(( clp_constraint([X >= 1]),
           freeze(Frozen, true),
           constrained_var(X), \+ constrained_var(_), \+ constrained_var(Frozen), \+ constrained_var(f(X)),
           \+ strict_nonvar(X), \+ strict_nonvar(_), strict_nonvar(f(X)),
           \+ strict_ground(f(X)),
           clp_constraint([X =< 1]),
           \+ constrained_var(X), strict_ground(f(X)) )).
case(solvers_do_not_mix) :-
    forall(rivals(One, Other),
           ( clp_constraint(One, [X >= 1]),
             clp_constraint(Other, [Y >= 1]),
             select_clp_solver(One),
             atom_concat(One, '_variable', Type),
             raises(clp_constraint([X >= Y]), type_error(Type, _)),
             raises(clp_constraint([_ = Y]), type_error(Type, _)),
             raises(clp_value([X, Y], _), type_error(Type, _)),
             raises(clp_min(X, _, [Y], _), type_error(Type, _)),
             raises(clp_type(Y, _), type_error(Type, _)),
             raises(X = Y, type_error(_, _)),
             raises(Y = X, type_error(_, _)),
             copy_term(X, Copy),
             raises(Copy = Y, type_error(_, _)) )).
case(bad_arguments) :-
    each(( raises(clp_constraint(_), instantiation_error),
           raises(clp_constraint([_]), instantiation_error),
           raises(clp_constraint([1 > 0|_]), instantiation_error),
           raises(clp_constraint(1 > 0), type_error(list, _)),
           raises(clp_constraint([a]), type_error(_, a)),
           raises(clp_value([_|_], _), instantiation_error),
           raises(clp_value([1], a), type_error(list, a)),
           raises(clp_min(1, _, a, _), type_error(list, a)),
           Cycle = 1 + Cycle,
           raises(clp_constraint([_ = Cycle]), type_error(acyclic_term, _)),
           raises(clp_max(Cycle, _), type_error(acyclic_term, _)),
           blames(clp_constraint([f(_)]), clp_constraint/1),
           blames(clp_type(a, _, _), clp_type/3),
           blames(clp_value(a, _), clp_value/2),
           blames(clp_min(a, _), clp_min/2),
           blames(clp_max(1, _, [a], _), clp_max/4) )).
case(bad_settings) :-
    raises(select_clp_solver(_), instantiation_error),
    raises(select_clp_solver(other), existence_error(clp_solver, other)),
    raises(select_clp_solver(3), existence_error(clp_solver, 3)),
    raises(select_clp_solver(1.0), type_error(clp_solver, 1.0)),
    raises(query_clp_config(a, _, _, _), type_error(integer, a)),
    raises(clp_debug_mode(-1), domain_error(not_less_than_zero, -1)),
    raises(clp_debug_mode(a), type_error(integer, a)).
case(debugging) :-
    select_clp_solver(clpq),
    clp_debug_mode(1),
    \+ clp_constraint([2 > 1, 1 > 2]),
    clp_constraint(clpr, [2 > 1]),
    clp_debug_mode(0).
