% Making terms and taking them apart.

:- initialization(main).

main :-
    forall(( cases(Goals), member(Goal, Goals) ), show(Goal)).

:- include(bindings).

cases([
    functor(f(a, b), _, _), functor([a], _, _), functor(1.5, _, _), functor(_, f, 2), functor(_, '.', 2),
    functor(_, 1.5, 0), functor(_, 1.5, 1), functor(_, f(a), 1), functor(_, _, 1), functor(_, f, _), functor(_, f, a),
    functor(_, f, -1), functor(_, f, 100000000000000000000), functor(f(a), f, 2)
]).

cases([
    arg(1, f(a, b), _), arg(2, [a|b], _), arg(0, f(a), _), arg(2, f(a), _), arg(-1, f(a), _), arg(_, f(a), _),
    arg(a, f(a), _), arg(1, _, _), arg(1, a, _), arg(100000000000000000000, f(a), _), '$arg_nondet'(_, f(a, b), _)
]).

cases([
    f(a, _) =.. _, 1 =.. _, [a] =.. _, _ =.. [f, a, _], _ =.. ['.', a, []], _ =.. [1.5], _ =.. [], _ =.. _,
    _ =.. [f|_], _ =.. [_, a], _ =.. [f|a], _ =.. [1, a], _ =.. [f(a)], _ =.. [f(a), b], f(a) =.. g,
    compound_name_arguments(f(a), _, _), compound_name_arguments(_, f, [a]), compound_name_arguments(a, _, _),
    compound_name_arguments(_, f, []), compound_name_arity(_, f, 2), compound_name_arity(a, _, _)
]).

cases([
    copy_term(f(A, _, A), _), copy_term(A + _, a + A), term_variables(f(B, g(_, B), A), _),
    term_variables(f(_), a), term_variables(f(A, B), _, _), numbervars(f(A, B, A), 23, _), numbervars(_, a, _),
    '$skip_list'(_, [a, b|_], _), '$skip_list'(_, a, _), term_hash(f(_), _)
]).

cases([
    ( duplicate_term(f(a, b), T), setarg(1, T, c) ),
    ( duplicate_term(f(a), T), ( setarg(1, T, b) ; true ) ),
    ( functor(T, f, 1), setarg(1, T, a), setarg(1, T, b) ),
    ( A = a, T =.. [f, A], setarg(1, T, b) ),
    setarg(2, f(a), b), setarg(_, f(a), b), setarg(1, a, b)
]).
