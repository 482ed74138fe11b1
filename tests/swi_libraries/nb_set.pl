:- use_module(library(nb_set)).
:- include(queries).

set_of(Goal, Item, Set) :- empty_nb_set(Set), forall(Goal, add_nb_set(Item, Set)).
squares(Size, List) :- set_of((between(1, 500, N), M is N * N mod 37), M, S), size_nb_set(S, Size), nb_set_to_list(S, List).
news(News) :- empty_nb_set(S), findall(New, (member(X, [a, f(_), a, f(_), "s", 1.0, 1, "s"]), add_nb_set(X, S, New)), News).
members(X) :- set_of(member(Y, [c, a, b, a]), Y, S), gen_nb_set(S, X).

query(squares(_, _)).
query(news(_)).
query(members(_)).
