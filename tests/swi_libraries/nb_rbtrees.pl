:- use_module(library(nb_rbtrees)).
:- include(queries).

:- use_module(library(rbtrees)).

count(T, Key) :-
    (   nb_rb_get_node(T, Key, Node)
    ->  nb_rb_node_value(Node, Old), New is Old + 1, nb_rb_set_node_value(Node, New)
    ;   nb_rb_insert(T, Key, 1)
    ).
letters(Text, Pairs) :- rb_new(T), forall(sub_atom(Text, _, 1, _, C), count(T, C)), rb_visit(T, Pairs).
residues(Size, Min) :- rb_new(T), forall((between(1, 400, N), K is N * N mod 101), count(T, K)), rb_size(T, Size), rb_min(T, Min, _).

query(letters(mississippi, _)).
query(letters('a quick brown fox', _)).
query(residues(_, _)).
