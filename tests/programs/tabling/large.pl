% Sizes at which answers go in batches and facts are read from copies.
% skip: gc-stress (too slow)

:- include(cases).

:- dynamic(edge/2).
:- dynamic(label/3).
:- table path/2, both/2, loops/1, down/1, labelled/2, changing/1, late/1.
path(X, Y) :- edge(X, Y).
path(X, Y) :- path(X, Z), edge(Z, Y).
both(X, Y) :- between(1, 150, X), between(1, 150, Y).
both(X, Y) :- both(Y, X).
both(f(X), Y) :- both(X, Y), X == 150.
down(0).
down(N) :- N > 0, M is N - 1, down(M).

loops(X) :- between(1, 600, _), edge(X, X).
labelled(Key, Y) :- between(1, 600, _), dif(Y, odd), label(Key, 7, Y).
changing(Y) :- between(1, 1200, N), ( N == 900 -> assertz(edge(1, new)) ; true ), edge(1, Y).
late(X) :- between(1, 20000, X).
late(_) :- throw(late).

case(closure) :-
    forall(between(1, 220, X), ( Y is X mod 220 + 1, assertz(edge(X, Y)) )),
    aggregate_all(count, path(_, _), 48400).
case(duplicates) :- aggregate_all(count, both(_, _), 22801).
case(repeated_variable) :- assertz(edge(5, 5)), findall(X, loops(X), [5]).
case(order_and_constraints) :-
    forall(between(1, 300, N), ( Key is 300 - N, M is N mod 100, assertz(label(Key, M, even)), assertz(label(Key, M, odd)) )),
    findall(Key-Y, labelled(Key, Y), [293-even, 193-even, 93-even]).
case(change_is_seen) :- findall(Y, changing(Y), [2, new]).
case(deep_recursion) :- down(20000).
case(abandoned_batch) :- abolish_all_tables, raises(late(_), late), statistics(table_space_used, 0).
