% The errors of ISO 8.8 and 8.9, and what a program may define.
:- initialization(main).

fixed(1).

main :-
    check([
        x-asserta(_), x-assertz((_ :- true)), x-assertz(3), x-assertz((3 :- true)),
        x-assertz((a :- 4)), x-assertz((a :- b, 4)), x-assertz((atom(_) :- true)),
        x-assertz(((a, b) :- true)), x-assertz(fixed(2)), x-assertz([a]), x-assertz(_:a),
        x-assertz(3:a), x-assertz(a, bound),
        x-clause(_, _), x-clause(4, _), x-clause(f(_), 5), x-clause(atom(_), _),
        x-clause(fixed(_), _), x-clause(unknown, _), X-'$clause'(fixed(X), true),
        x-retract(_), x-retract((_ :- a)), x-retract((4 :- _)), x-retract((atom(_) :- _)),
        x-retract(fixed(_)), x-retract(unknown),
        x-retractall(_), x-retractall(3), x-retractall(fixed(_)), x-retractall(retractall(_)),
        x-(retractall(fresh(_)), \+ fresh(_)),
        x-abolish(_), x-abolish(a/_), x-abolish(_/1), x-abolish(a), x-abolish(a/b), x-abolish(5/2),
        x-abolish(a/(-1)), x-abolish(a/100000000), x-abolish(abolish/1), x-abolish(fixed/1),
        x-abolish(unknown/3), x-(assertz(gone), abolish(gone/0), gone),
        x-current_predicate(4), x-current_predicate(a), x-current_predicate(0/0),
        x-current_predicate(a/b), x-current_predicate(a/(-1)), x-current_predicate(atom/_),
        X-current_predicate(fixed/X), X-current_predicate(fixed, X), X-current_predicate(X:fixed/1),
        x-dynamic(_), x-dynamic(a), x-dynamic([a/1|_]), x-dynamic(atom/1), x-multifile(atom/1),
        X-(dynamic(([d/1, d//1], other:d/4)), current_predicate(d/X)), X-current_predicate(other:d/X),
        X-(assertz(other:e(1)), assertz(e(2)), other:e(X)),
        X-(assertz((other:g(Y) :- e(Y))), other:g(X)),
        X-(assertz((v(Y) :- Y, a)), clause(v(1), X)),
        X-(assertz(append(my, own, one)), append(X, _, _)),
        X-predicate_property(fixed(_), number_of_clauses(X)),
        X-predicate_property(fixed(_), line_count(X)),
        x-predicate_property(atom(_), built_in), x-predicate_property(d(_), dynamic),
        x-predicate_property(d(_), static), x-predicate_property(unknown, _),
        x-predicate_property(length(_, _), defined)
    ]).

% Writes every answer of each goal, or its error.
:- include(checks).
