:- use_module(library(dialect/hprolog)).
:- include(queries).

query(substitute_eq(X, [X, _, X], z, _)).
query(intersect_eq([X, Y, _], [Y, X], _)).
query(take(2, [a, b, c], _)).
query(drop(2, [a, b, c], _)).
query(split_at(1, [a, b, c], _, _)).
query(max_go_list([a, f(x), 3], _)).
query(or_list([1, 4, 8], _)).
query(sublist(_, [a, b, c])).
query(bounded_sublist(_, [a, b, c], 2)).
query(chr_delete([a, b, a], a, _)).
