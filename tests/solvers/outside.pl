% An outside solver under backtracking, unification, copying, threads and the collector.

:- include('../cases').
:- use_module(library(clpfd)).
:- use_module(library(clpq)).
:- select_clp_solver(difference).

between_bounds(X, Low, High) :-
    clp_type(X, _, [Low, High]).

chain(0, X, X) :-
    !.
chain(N, X, Last) :-
    clp_constraint([Y >= X + 1]),
    numlist(1, 50, _),
    garbage_collect,
    M is N - 1,
    chain(M, Y, Last).

first_above(X, first) :-
    X = 0,
    !.
first_above(_, second).

rivals(One, Other) :-
    member(Outside, [difference, probe]),
    member(Any, [clpr, clpq, clpfd, difference, probe]),
    Outside \== Any,
    member(One-Other, [Outside-Any, Any-Outside]).

% Small random systems, whose answers library(clpq) knows, as their vertices are integers.
random_constraints(Variables, Constraints) :-
    length(Constraints, 6),
    maplist(random_constraint([0|Variables]), Constraints).

random_constraint(Terms, X - Y =< C) :-
    random_member(X, Terms),
    random_member(Y, Terms),
    random_between(-3, 9, C).

bounds_in(Solver, Variables, Constraints, Bounds) :-
    Variables = [A, B, C],
    select_clp_solver(Solver),
    findall(Found, ( clp_constraint(Constraints),
                     findall(T-Pair, (member(E, [A, B, C, A - B]), clp_type(E, T, Pair)), Found) ), Bounds),
    select_clp_solver(difference).

case(configuration) :-
    query_clp_config(3, difference, 'Differences', [selected(true), debug(0)]).
case(backtracking) :-
    clp_constraint([X >= 0, X =< 10]),
    findall(L-H, (member(C, [X > 3, X > 20, X < 5]), clp_constraint([C]), between_bounds(X, L, H)), All),
    All == [4-10, 0-4],
    between_bounds(X, 0, 10).
case(fixing_binds_and_wakes) :-
    freeze(Y, Woken = Y),
    clp_constraint([Y = X + 2, X >= 1]),
    constrained_var(Y),
    clp_constraint([X =< 1]),
    Woken == 3.
case(unifying_with_numbers) :-
    clp_constraint([Y = X + 2, X >= 1]),
    \+ X = 0,
    first_above(X, second),
    \+ f(X, Y) = f(1, 4),
    \+ \+ f(X, Y) = f(2, 4),
    raises(X = a, type_error(difference_expression, a)),
    X = 5,
    Y == 7.
case(unifying_variables) :-
    clp_constraint([X >= 1, Y =< 1, Z > X]),
    \+ X = Z,
    X = Y,
    X == 1.
case(unifying_with_coroutines) :-
    freeze(Older, true),
    clp_constraint([X >= 1, Y >= 2]),
    freeze(Newer, true),
    X = Older,
    Y = Newer,
    between_bounds(Older, 1, sup),
    between_bounds(Newer, 2, sup),
    \+ Older = 0,
    \+ Newer = 1.
case(questions) :-
    clp_constraint([X >= 1, Y >= X + 2, Y =< 9]),
    clp_max(X, 7, [Y], [9]),
    clp_min(Y - X, 2),
    \+ clp_max(New, _),
    \+ attvar(New),
    clp_type(Y, bounded, [3, 9]),
    clp_value([X, Y], [A, B]),
    X-Y = A-B.
case(an_error_changes_nothing) :-
    clp_constraint([X >= 1]),
    raises(clp_constraint([X >= 5, New = X, X + X > 0]), domain_error(difference, _)),
    \+ attvar(New),
    X = 1.
case(residual_goals) :-
    clp_constraint([X >= Hidden, Hidden >= 4]),
    copy_term(X, Copy, Goals),
    Goals == [clp_constraint(difference, [Copy >= 4])],
    maplist(call, Goals),
    \+ Copy = 3.
case(copies_are_independent) :-
    clp_constraint([X >= 1, Y = X + 1]),
    copy_term(X-Y, A-B),
    copy_term(A-B, C-D),
    \+ A = 0,
    A = 5,
    B == 6,
    between_bounds(D, 2, sup),
    \+ C = D,
    C = Y,
    X = 2,
    D == 4.
case(copies_outlive_the_store) :-
    findall(X, (member(Low, [1, 2]), clp_constraint([X >= Low])), [A, B]),
    catch((clp_constraint([Y =< 2]), throw(ball(Y))), ball(C), true),
    between_bounds(A, 1, sup),
    B = C,
    B == 2.
case(an_unconstrained_copy_keeps_its_type) :-
    clp_constraint([X >= X]),
    copy_term(X, Copy),
    raises(Copy = a, type_error(_, a)).
case(threads_have_their_own_stores) :-
    clp_constraint([X >= 1, X =< 3]),
    thread_create((between_bounds(X, 1, 3), X = 2), Thread),
    thread_join(Thread, true),
    X = 3.
case(collection) :-
    chain(20, First, Last),
    Last = 20,
    clp_constraint([First >= 0]),
    First == 0.
case(solvers_do_not_mix) :-
    forall(rivals(One, Other),
           ( clp_constraint(One, [X >= 1]),
             clp_constraint(Other, [Y >= 1]),
             atom_concat(One, '_variable', Type),
             raises(clp_constraint(One, [X >= Y]), type_error(Type, _)),
             raises(X = Y, type_error(_, _)),
             raises(Y = X, type_error(_, _)),
             copy_term(X, Copy),
             raises(Copy = Y, type_error(_, _)),
             raises(clp_constraint(Other, [Copy >= 1]), type_error(_, _)) )).
case(libraries_refuse_its_variables) :-
    clp_constraint([X >= 1]),
    raises(X #> 3, type_error(clpfd_variable, _)),
    raises(X in 1..3, type_error(clpfd_variable, _)),
    raises(all_different([X, _]), type_error(clpfd_variable, _)),
    raises({X > 3}, type_error(clpq_variable, _)).
case(random_systems_agree_with_clpq) :-
    set_random(seed(7)),
    forall(between(1, 30, _),
           ( length(Variables, 3),
             random_constraints(Variables, Constraints),
             bounds_in(difference, Variables, Constraints, Bounds),
             bounds_in(clpq, Variables, Constraints, Bounds) )).
