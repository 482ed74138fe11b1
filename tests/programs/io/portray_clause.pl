% The layout of clauses. Each must read back as itself.
:- initialization(main).

main :-
    forall(sample(Clause), check(Clause)),
    portray_clause((fact :- true)),
    X = f(X, _),
    portray_clause(X).

check(Clause) :-
    with_output_to(atom(Text), portray_clause(Clause)),
    write(Text),
    open_string(Text, S),
    read(S, Back),
    ( Back =@= Clause -> true ; write('% differs'), nl ).

sample(p(X, _, 'A b', "a", [X|_], '$VAR'(1), - 1, -(-(1)), (a :- b), (a, b))).
sample((p(X, Y) :- q(X), \+ r, \+ (s, t), \+ \+ (u ; v), Y is X + 1, !, Y)).
sample((p :- ( a, b -> c ; d *-> e, f ; g ), h)).
sample((p :- ((a ; b) ; c), ((d, e), f), ((g -> h) -> i), (j -> (k ; l)))).
sample((p :- (a :- b), (dynamic c), (dynamic), \+ (-), (+))).
sample((s --> [a], {b}, (t | u))).
sample((:- dynamic(a/1), b)).
sample(((a :- b) :- true)).
sample((+) = (*)).
sample(#).
sample(p(Vars, Vars)) :- length(Vars, 28).
