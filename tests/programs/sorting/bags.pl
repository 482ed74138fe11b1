% bagof/3 and setof/3: free variables, variant witnesses and errors.

:- initialization(main).

main :-
    forall(( cases(Goals), member(Goal, Goals) ), show(Goal)).

:- include(bindings).

cases([
    bagof(X, member(X, [b, a, b]), _), setof(X, member(X, [b, a, b]), _), bagof(X, fail, _),
    bagof(X, member(X-_, [1-b, 2-a, 3-b]), _), bagof(X, Y^member(X-Y, [1-b, 2-a]), _),
    setof(X, Y^member(f(X, Y, _), [f(2, a, p), f(1, b, p), f(3, c, q)]), _),
    bagof(X, user:(Y^member(X-Y, [1-b, 2-a])), _), bagof(X, Y^(user:member(X-Y, [1-b, 2-a])), _),
    setof(Y-Xs, setof(X, member(X-Y, [2-a, 1-b, 1-a]), Xs), _),
    bagof(X, ( X = Y ; X = Z ), _), bagof(X, ( member(X, [1, 2, 3]), functor(_, f, 2) ), _),
    bagof(X, ( X = 1, Y = f(Z, Z) ; X = 2, Y = f(Z, _) ; X = 3, Y = f(Z, Z) ), _),
    bagof(X, ( member(X, [1, 2]), ! ), _), setof(X, member(X, [2, 1]), [2, 1]), X^member(X, [1]),
    bagof(X, _, _), bagof(X, Y^_, _), setof(X, 1, _), bagof(X, fail, a), setof(X, true, [a|b])
]).
