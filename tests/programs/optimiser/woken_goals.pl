% Goals that a binding wakes run before a call of a small predicate, even one that will fail.
% The copy that a lambda makes of a variable has no attributes.

:- initialization(main).

is_b(b).

bind_then_fail(a, Key) :- is_b(Key).

positive(a, N) :- N > 0.
positive(_, _).

first(X) :- X = 1, !.

main :-
    (   freeze(X, (write(woken(X)), nl)), bind_then_fail(X, c) -> true ; write(failed), nl ),
    catch((freeze(Y, throw(ball)), bind_then_fail(Y, c)), Ball, (write(Ball), nl)),
    catch((freeze(U, throw(guard)), positive(U, 0)), Late, (write(Late), nl)),
    findall(Z, (freeze(V, member(Z, [p, q])), first(V)), Zs),
    write(Zs), nl,
    freeze(W, throw(woken)),
    maplist([N]>>(W = N), [1, 2]),
    (   var(W) -> write(unbound) ; write(W) ), nl.
