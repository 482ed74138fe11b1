% The sorting predicates and their errors.

:- initialization(main).

main :-
    forall(( cases(Goals), member(Goal, Goals) ), show(Goal)).

:- include(bindings).

cases([
    sort([], _), sort([c, 1, f(a), b, 2.0, 1, g(a, b), [x], b], _), msort([b, a, b], _), sort([b, a], [a|_]),
    sort(_, _), sort([a|_], _), sort([a|b], _), sort([a], b), msort(a, _),
    keysort([b-1, a-2, b-0, a-1], _), keysort([a-1|_], _), keysort([_], _), keysort([a], _), keysort([a-1], [b]),
    keysort([a-1], b), keysort([a-1], [_]),
    sort(0, @>=, [1, 3, 2, 3], _), sort(0, @>, [1, 3, 2, 3], _), sort(1, @<, [f(2, a), f(1, b), f(2, c)], _),
    sort(1, @>, [f(2, a), f(1, b), f(2, c)], _), sort(1, @>=, [f(2, a), f(1, b), f(2, c)], _),
    sort([1, 2], @=<, [f(g(1, b)), f(g(2, a))], _), sort(2, @<, [f(a)], _), sort(1, @<, [a], _),
    sort(-1, @<, [], _), sort(a, @<, [], _), sort(0, up, [], _), sort(0, _, [], _)
]).
