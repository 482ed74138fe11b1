:- use_module(library(lazy_lists)).
:- include(queries).

upto(Max, N, M, M) :- N < Max, M is N + 1.
naturals(Front) :- lazy_list(upto(1000), 0, L), length(Front, 5), append(Front, _, L).
whole(L) :- lazy_list(upto(4), 0, L), lazy_list_materialize(L).
size(N) :- lazy_list(upto(50), 0, L), lazy_list_length(L, N).
terms(L) :- open_string("a. b(1). \"c\".", In), lazy_list(lazy_read_terms(In, [chunk(2)]), L), lazy_list_materialize(L).
lines(L) :- open_string("one\ntwo\n", In), lazy_list(lazy_read_lines(In, [as(atom)]), L), lazy_list_materialize(L).

query(naturals(_)).
query(whole(_)).
query(size(_)).
query(terms(_)).
query(lines(_)).
