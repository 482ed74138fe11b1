:- use_module(library(hashtable)).
:- include(queries).

square(T, N) :- S is N * N, ht_put(T, N, S).
table(N, T) :- ht_new(T), numlist(1, N, Ns), maplist(square(T), Ns).
big(Size, Value) :- table(300, T), ht_del(T, 7, _), \+ ht_get(T, 7, _), ht_size(T, Size), ht_get(T, 299, Value).
undone(Pairs) :- table(3, T), \+ \+ ht_put(T, x, y), ht_update(T, 2, _, two), ht_pairs(T, Pairs).
keys(Keys) :- ht_pairs(T, [f(x)-1, "s"-2, a-3]), ht_keys(T, Found), msort(Found, Keys).
unbound :- ht_new(T), ht_put(T, _, 1).

query(big(_, _)).
query(undone(_)).
query(keys(_)).
query(unbound).
