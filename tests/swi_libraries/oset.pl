:- use_module(library(oset)).
:- include(queries).

query(oset_union([a, c], [b, c, d], _)).
query(oset_int([a, c], [b, c, d], _)).
query(oset_dunion([[1, 5], [2], [5, 7]], _)).
query(oset_power([a, b, c], _)).
