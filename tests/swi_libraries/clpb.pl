:- use_module(library(clp/clpb)).
:- include(queries).

residue(Formula, Goals) :- sat(Formula), copy_term(Formula, Formula, Goals).
choices(N, K, Count) :- length(Vs, N), sat_count(card([K], Vs), Count).

query((sat(X + Y), sat(X # Z), labeling([X, Y, Z]))).
query(taut(X + ~X, _)).
query(taut((X =< Y) * (Y =< Z) =< (X =< Z), _)).
query(sat(X * ~X)).
query(sat(X * (X =:= ~_))).
query(choices(16, 5, _)).
query((sat(card([2], [A, B, C])), weighted_maximum([3, 7, 5], [A, B, C], _))).
query(residue(_ =< _, _)).
query(sat(foo(_))).
