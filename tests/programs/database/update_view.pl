% A call sees the clauses that were there when it began, whether they are stored or compiled.
:- initialization(main).
:- dynamic((p/1, q/2, rule/2)).

reset :-
    retractall(p(_)),
    forall(between(1, 3, N), assertz(p(N))).

often(Goal) :-
    \+ ( between(1, 3000, _), \+ Goal ).

is_last(Goal, Last) :-
    call_cleanup(Goal, Done = true),
    ( Done == true -> Last = last ; Last = more ).

rule(N, small) :- N < 10, !.
rule(N, Kind) :- ( N mod 2 =:= 0 -> Kind = even ; Kind = odd ).

main :-
    check([
        X-(reset, p(X), assertz(p(4)), asserta(p(0))), X-p(X),
        X-(reset, p(X), retractall(p(_))), X-p(X),
        X-(reset, retract(p(X)), ignore(retract(p(2)))), X-p(X),
        X-(reset, clause(p(X), true), abolish(p/1)),
        X-(reset, often(p(_)), p(X), assertz(p(9))), X-p(X),
        X-(reset, often(p(_)), retract(p(2)), p(X)),
        X-(often(rule(11, _)), member(Y, [1, 12, 13]), rule(Y, X)),
        X-(often((assertz(rule(a, b), R), erase(R), rule(12, _))), member(Y, [1, 12, 13]), rule(Y, X)),
        X-(often((assertz((q(N, M) :- succ_of(N, M)), R), erase(R))), q(_, X)),
        X-(reset, is_last(p(_), X)), X-is_last(p(1), X), X-is_last(retract(p(2)), X),
        X-(assertz(q(f(g(1)), 1.5)), assertz(q(f(g(2)), 2.5)), is_last(q(f(g(1)), _), X)),
        X-is_last(q(_, 1.5), X),
        X-(assertz(q(same(Y, Y), _)), q(same(1, X), _)),
        X-(assertz(q(t([a, _|b], 100000000000000000000, u(2.0, v)), w)), q(t(X, _, u(_, v)), w)),
        X-q(t([a, b|_], X, _), _),
        X-(assertz(p(named), R), clause(X, true, R)),
        X-(clause(p(named), true, R), erase(R), \+ clause(_, _, R), p(X)),
        x-erase(_), x-erase(foo),
        X-(recordz(k, 1), recordz(k, f(_)), recorda(k, 0), recordz(j(1), 5), recorded(k, X)),
        X-recorded(j(2), X), X-recorded(X, 5),
        X-(recorded(k, 1, R), instance(R, 1), erase(R), recorded(k, X)), x-recordz(_, 1), x-recordz(1.0, 1),
        X-(flag(n, Y, Y + 2), flag(n, Z, Z * 1.5), flag(n, X, done)), X-flag(n, X, X), x-flag(_, _, 1)
    ]).

% Writes every answer of each goal, or its error.
:- include(checks).
