% Unification, type tests and the standard order, called as terms.

:- initialization(main).

main :-
    forall(( cases(Goals), member(Goal, Goals) ), show(Goal)).

:- include(bindings).

cases([
    f(A, b) = f(a, _), f(A, b) \= f(a, c), f(A) \= f(a), 1 \= 1.0, unify_with_occurs_check(A, f(A)),
    unify_with_occurs_check(f(A, B), f(B, g(_))), unify_with_occurs_check(f(A, B), f(g(B), g(A))),
    subsumes_term(f(_, _), f(A, A)), subsumes_term(f(A, A), f(_, _)), subsumes_term(A, f(A)),
    subsumes_term(g(A), g(A)), subsumes_term(f(A, B), f(B, A)), subsumes_term(a, _)
]).

cases([
    atom([]), atom(1), atomic(1.5), atomic(f(a)), number(1r2), integer(100000000000000000000), integer(1.0),
    float(1), compound([a]), compound([]), callable(3), callable(a), var(_), nonvar(_), string(a),
    is_list([a]), is_list([a|_]), ground(f(a, [b])), ground(f(a, [_])), acyclic_term(f(_)), cyclic_term(f(_))
]).

cases([
    compare(_, 1, 1.0), compare(_, 2.0, 1), compare(_, a, 1), compare(_, f(b), g(a)), compare(_, g(a), f(a, a)),
    compare(_, A, A), compare(<, _, a), compare(>, a, b), compare(1, a, b), compare(less, a, b), 0.0 == -0.0,
    a @< b, a @=< a, a @> b, b @>= a, A \== B, 100000000000000000000 == 100000000000000000000,
    f(A, B) =@= f(B, A), f(A, A) =@= f(A, B), f(A, B) =@= f(B, B), f(1.5, _) =@= f(1.5, _), a \=@= _,
    ?=(a, b), ?=(A, A), ?=(A, a), ?=(f(A, a), f(b, b))
]).
