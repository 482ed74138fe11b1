% A predicate that runs as a native function gives the same answers when that has to give up.
% options: --stack-limit 64m
% skip: gc-stress (too many calls)

:- initialization(main).

fib(N, F) :- N < 2, !, F = N.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is G + H.

% Each of these is called until it is hot, and then meets one thing that it cannot do.
product(0, 1) :- !.
product(N, P) :- M is N - 1, product(M, Q), P is N * Q.

sum([], 0).
sum([X|Xs], S) :- sum(Xs, T), S is T + X.

depth(0, 0) :- !.
depth(N, D) :- M is N - 1, depth(M, E), D is E + 1.

balanced(leaf, 0).
balanced(node(L, R), H) :- balanced(L, A), balanced(R, B), A =:= B, H is A + 1.

quotient(0, _, 1000) :- !.
quotient(N, D, Q) :- M is N - 1, quotient(M, D, R), Q is R // D.

both(0, 0, 1) :- !.
both(N, X, Y) :- M is N - 1, both(M, A, B), X = B, Y is A + B.

endless(N, N) :- N < 0, !.
endless(N, R) :- M is N + 1, endless(M, Q), R is Q + 1.

warm(Goal) :- forall(between(1, 600, _), Goal).

show(Term) :- writeq(Term), nl.

main :-
    fib(24, F), show(F),
    warm(product(10, _)), product(25, P), show(P),
    warm(sum([1, 2, 3], _)), sum([1, 2.5, 3], S), show(S),
    warm(depth(5, _)), depth(500000, D), show(D),
    warm(balanced(node(leaf, leaf), _)),
    ( balanced(node(leaf, node(leaf, leaf)), H) -> show(H) ; show(unbalanced) ),
    warm(quotient(2, 3, _)), catch((quotient(2, 0, Q), show(Q)), error(Error, _), show(Error)),
    warm(both(5, _, _)), both(100, X, Y), show(X-Y),
    catch((endless(0, R), show(R)), error(resource_error(_), _), show(overflow)),
    catch(call_with_time_limit(0.05, (fib(90, Never), show(Never))), Ball, show(Ball)).
