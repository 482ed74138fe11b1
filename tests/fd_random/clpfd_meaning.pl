% What each constraint of library(clpfd) says of integers, in plain arithmetic.

:- include(arithmetic).

holds(Constraint) :-
    \+ \+ true_of(Constraint).

true_of(1).
true_of(A #= B) :- compares(=:=, A, B).
true_of(A #\= B) :- compares(=\=, A, B).
true_of(A #< B) :- compares(<, A, B).
true_of(A #=< B) :- compares(=<, A, B).
true_of(A #> B) :- compares(>, A, B).
true_of(A #>= B) :- compares(>=, A, B).
true_of(#\ P) :- \+ holds(P).
true_of(P #/\ Q) :- holds(P), holds(Q).
true_of(P #\/ Q) :- ( holds(P) ; holds(Q) ).
true_of(P #\ Q) :- \+ holds(P #<==> Q).
true_of(P #==> Q) :- holds(#\ P #\/ Q).
true_of(P #<== Q) :- holds(Q #==> P).
true_of(P #<==> Q) :- truth(P, Truth), truth(Q, Truth).
true_of(X in Domain) :- within(Domain, X).
true_of(Xs ins Domain) :- maplist(within(Domain), Xs).
true_of(dif(X, Y)) :- X \== Y.
true_of(freeze(_, Constraint)) :- holds(Constraint).
true_of(all_different(Xs)) :- are_distinct(Xs).
true_of(all_distinct(Xs)) :- are_distinct(Xs).
true_of(sum(Xs, Relation, Total)) :-
    sum_list(Xs, Sum),
    relates(Relation, Sum, Total).
true_of(scalar_product(Coefficients, Xs, Relation, Total)) :-
    foldl(add_product, Coefficients, Xs, 0, Sum),
    relates(Relation, Sum, Total).
true_of(element(Index, Xs, X)) :-
    Index >= 1,
    nth1(Index, Xs, X).
true_of(global_cardinality(Xs, Pairs)) :-
    pairs_keys_values(Pairs, Keys, Counts),
    subtract(Xs, Keys, []),
    maplist(occurrences(Xs), Keys, Counts).
true_of(global_cardinality(Xs, Pairs, Options)) :-
    holds(global_cardinality(Xs, Pairs)),
    forall(member(cost(Cost, Matrix), Options),
           ( maplist(cost(Pairs), Xs, Matrix, Costs), sum_list(Costs, Cost) )).
true_of(tuples_in(Tuples, Relation)) :-
    subtract(Tuples, Relation, []).
true_of(circuit(Successors)) :-
    foldl(visit(Successors), Successors, Visited, 1, 1),
    are_distinct(Visited).
true_of(cumulative(Tasks)) :-
    holds(cumulative(Tasks, [limit(1)])).
true_of(cumulative(Tasks, [limit(Limit)])) :-
    forall(member(task(Time, _, _, _, _), Tasks),
           (   findall(Use, ( member(task(S, D, _, Use, _), Tasks), S =< Time, Time < S + D ), Uses),
               sum_list(Uses, Load),
               Load =< Limit
           )).
true_of(serialized(Starts, Durations)) :-
    pairs_keys_values(Spans, Starts, Durations),
    forall(two_of(Spans, A, B), are_apart(A, B)).
true_of(disjoint2(Boxes)) :-
    forall(two_of(Boxes, box(X1, W1, Y1, H1), box(X2, W2, Y2, H2)),
           ( are_apart(X1-W1, X2-W2) ; are_apart(Y1-H1, Y2-H2) )).
true_of(automaton(Xs, Nodes, Arcs)) :-
    holds(automaton(Xs, _, Xs, Nodes, Arcs, [_], [0], [0])).
true_of(automaton(Xs, X, Signature, Nodes, Arcs, [Counter], [Initial], [Final])) :-
    member(source(Source), Nodes),
    foldl(transition(X-Counter-Arcs), Xs, Signature, Source-Initial, Sink-Final),
    memberchk(sink(Sink), Nodes).
true_of(lex_chain(Lists)) :-
    msort(Lists, Lists).
true_of(chain(Xs, Relation)) :-
    forall(nextto(A, B, Xs), relates(Relation, A, B)).
true_of(zcompare(Order, X, Y)) :-
    compare(Order, X, Y).

relates(Relation, A, B) :-
    Constraint =.. [Relation, A, B],
    holds(Constraint).

within(Low..High, X) :-
    !,
    ( Low == inf -> true ; Low =< X ),
    ( High == sup -> true ; X =< High ).
within(A \/ B, X) :-
    !,
    ( within(A, X) -> true ; within(B, X) ).
within(X, X).

cost(Pairs, X, Row, Cost) :-
    nth1(Index, Pairs, X-_),
    nth1(Index, Row, Cost).

visit(Successors, _, Node, Node, Next) :-
    Node >= 1,
    nth1(Node, Successors, Next).

two_of(List, A, B) :-
    append(_, [A|Later], List),
    member(B, Later).

are_apart(Start1-Length1, Start2-Length2) :-
    (   Start1 + Length1 =< Start2
    ;   Start2 + Length2 =< Start1
    ).

transition(Automaton, X, Label, From-Count0, To-Count) :-
    copy_term(Automaton, X-Count0-Arcs),
    (   member(arc(From, Label, To), Arcs),
        Count = Count0
    ;   member(arc(From, Label, To, [Expression]), Arcs),
        value(Expression, Count)
    ).
