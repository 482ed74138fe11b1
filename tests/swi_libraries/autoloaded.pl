% Imports nothing: the predicates come through the library's INDEX.pl.
:- include(queries).

distinct_count(Items, Count) :- empty_nb_set(S), forall(member(X, Items), add_nb_set(X, S)), size_nb_set(S, Count).
bytes(Codes, Bytes) :- phrase(utf8_codes(Codes), Bytes).

query(distinct_count([a, b, a], _)).
query(bytes([0x3bb], _)).
query(comma_list((a, b, c), _)).
query(base64(horn, _)).
