% Binding one argument may bind another, after clause selection has looked at it.

:- initialization(main).

main :-
    show(p(A, A)),
    show(p(f(B, B), f(B, 2))),
    show(same(C, 1, f(C))),
    show(same(_, _, _)),
    show(same(1, _, f(2))),
    show(guarded(D, D)),
    show(rotate(4, a, b, c, _)).

p(a, b).
p(a, a).
p(f(1, Y), f(Y, _)).

same(X, X, f(X)).

guarded(1, Y) :- var(Y).
guarded(2, Y) :- integer(Y).

rotate(0, A, B, C, A-B-C) :- !.
rotate(N, A, B, C, R) :- M is N - 1, rotate(M, B, C, A, R).

% Prints every solution of the goal, and then the exception that ends it, if any.
show(Goal) :-
    catch(forall(Goal, line(Goal)), Ball, ( formal(Ball, Formal), line(raised(Formal)) )),
    line(end).

formal(Ball, Formal) :-
    (   Ball = error(Formal, _)
    ->  true
    ;   Formal = Ball
    ).

line(Term) :-
    \+ \+ ( numbervars(Term, 0, _), writeq(Term), nl ).
