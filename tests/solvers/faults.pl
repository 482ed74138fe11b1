% An outside solver that raises, panics or breaks its side of the interface.

:- include('../cases').
:- select_clp_solver(probe).

fault(Goal, Text) :-
    catch((Goal, Found = nothing), error(system_error, context(_, Found)), true),
    (   atom_concat('the solver probe ', Text, Found)
    ->  true
    ;   throw(raised(Found))
    ).

nested(0, Term, Term) :-
    !.
nested(N, Inner, Term) :-
    M is N - 1,
    nested(M, f(Inner, Inner), Term).

case(errors_name_the_predicate) :-
    catch(clp_constraint([raise(odd(1, X, X))]), Ball, true),
    Ball =@= error(odd(1, Y, Y), context(clp_constraint/1, 'as told')).
case(nothing_is_left_of_a_bad_call) :-
    clp_constraint([kept]),
    raises(clp_constraint([a(X), raise(e)]), e),
    fault(clp_constraint([b(X), panic]), 'panicked: as told'),
    \+ clp_constraint([c(X), fail]),
    fault(clp_min(panic, _), 'panicked: as told'),
    fault(clp_type(panic, _), 'panicked: as told'),
    \+ attvar(X),
    clp_value([log, count], [[kept], 0]).
case(questions_are_undone) :-
    clp_type(a, fixed, [1, 1]),
    clp_value(log, []),
    clp_min(fix(X, 1), 1),
    var(X),
    clp_value([log, count], [[], 0]).
case(unification_is_posted) :-
    clp_constraint([a(X)]),
    X = g(Y),
    constrained_var(Y).
case(terms_come_back_whole) :-
    Big is -(7 ^ 60),
    Ratio is Big rdiv 3,
    Wide is 1 << 62,
    atom_string(é, String),
    Term = t(Big, Ratio, Wide, -0.0, String, 'a b', [], [1|x], {y}),
    clp_value(Term, Found),
    Found == Term.
case(deep_and_shared_terms) :-
    numlist(1, 50000, Deep),
    nested(40, leaf, Shared),
    Term = Deep-Shared,
    clp_value(Term, Found),
    Found == Term.
case(wrong_replies) :-
    fault(clp_constraint([fix_stranger]), 'named variable 0, which it does not have'),
    fault(clp_constraint([blame_stranger]), 'named variable 0, which it does not have'),
    fault(clp_constraint([fix(X, f(X))]), 'fixed a variable to a term with variables'),
    fault(clp_value([1, skip], _), 'gave 1 values where 2 were due'),
    fault(clp_min(a, _, [b], _), 'gave 1 values where 2 were due'),
    fault(clp_value(f(_), _), 'gave a value with variables').
case(a_lost_store_is_an_error_until_it_is_empty) :-
    \+ \+ ( clp_constraint([a(X)]),
            \+ clp_constraint([break(undo), break(drop), fail]),
            fault(X = 1, 'panicked in undo: broken undo'),
            fault(clp_value(log, _), 'panicked in undo: broken undo') ),
    clp_value(log, []).
case(a_panic_in_checkpoint) :-
    fault(clp_constraint([break(checkpoint), a]), 'panicked in checkpoint: broken checkpoint'),
    clp_value(log, []).
case(a_panic_in_recover) :-
    clp_constraint([break(recover)]),
    raises(clp_constraint([raise(e)]), e),
    fault(clp_constraint([a]), 'panicked in recover: broken recover').
case(a_panic_in_the_constructor) :-
    catch(clp_constraint(unmade, [a]), error(system_error, context(_, Text)), true),
    Text == 'the solver unmade panicked in its constructor: no licence'.
case(a_panic_while_copying) :-
    clp_constraint([a(X), break(constraints)]),
    copy_term(X, Copy),
    fault(Copy = 1, 'panicked: broken constraints'),
    fault(copy_term(X, _, _), 'panicked: broken constraints'),
    X = 1.
case(a_panic_at_the_end_of_a_thread) :-
    thread_create(clp_constraint([break(drop)]), Thread),
    thread_join(Thread, true).
case(a_time_limit_counts_though_ignored) :-
    raises(call_with_time_limit(0.05, clp_constraint([spin])), time_limit_exceeded),
    clp_value(log, []).
case(cyclic_terms) :-
    clp_constraint([a(X)]),
    raises(X = f(X), type_error(acyclic_term, _)).
case(forged_attributes) :-
    forall(member(Attribute, [a, 0-0, 4-0, 4-a, 99-0]),
           ( put_attr(X, '$solver', Attribute),
             raises(X = 1, existence_error(constraint_store, _)),
             raises(clp_constraint([a(X)]), existence_error(constraint_store, _)) )).
case(flags) :-
    clp_debug_mode(6),
    clp_value(flags, 6),
    clp_debug_mode(0).
