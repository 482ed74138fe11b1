% Trees, heaps, ordered sets and graphs, down to the terms that stand for them.
:- set_prolog_flag(double_quotes, codes).
:- use_module(library(assoc)).
:- use_module(library(rbtrees)).
:- use_module(library(heaps)).
:- use_module(library(ordsets)).
:- use_module(library(ugraphs)).
:- initialization(main).

main :-
    forall(case(Answer, Goal), show(Answer, Goal)).

:- include(answers).

case(A, (list_to_assoc([d-4, a-1, c-3, b-2, f-6, e-5], A))).
case(A, (list_to_assoc([a-1, a-2], A))).
case(A, (foldl(put_key, [5, 3, 8, 1, 2, 9, 7, 6, 4], t, A))).
case(V-B, (foldl(put_key, [5, 3, 8, 1, 2, 9, 7, 6, 4], t, A), member(K, [5, 2, 8, 0]), del_assoc(K, A, V, B))).
case(K-V, (list_to_assoc([b-2, a-1], A), gen_assoc(K, A, V))).
case(Ks-Vs, (list_to_assoc([b-2, a-1], A), map_assoc(succ, A, B), get_assoc(a, B, 2, C, 9), assoc_to_keys(C, Ks), assoc_to_values(C, Vs))).
case(V, (get_assoc(a, _, V))).
case(T, (list_to_rbtree([b-2, a-1], T))).
case(K-V, (sample_tree(T), ( rb_next(T, b, K, V) ; rb_previous(T, b, K, V) ; rb_next(T, c, K, V) ; rb_in(K, V, T) ))).
case(L, (sample_tree(T), ( rb_map(T, succ, U) ; rb_apply(T, b, succ, U) ; rb_partial_map(T, [a, c], succ, U) ; rb_update(T, a, 0, U) ; rb_insert_new(T, a, 0, U) ), rb_visit(U, L))).
case(N-S, (sample_tree(T), rb_size(T, N), rb_fold(add_value, T, 0, S))).
case(L, (list_to_heap([2-a, 1-b, 1-c, 3-d, 2-e, 1-f, 2-g, 3-h, 2-i], H), heap_to_list(H, L))).
case(P-Q-N, (list_to_heap([2-a], H), singleton_heap(G, 1, b), merge_heaps(H, G, M), min_of_heap(M, P, _, Q, _), heap_size(M, N))).
case(S, (member(Op, [ord_union, ord_intersection, ord_subtract, ord_symdiff]), call(Op, [a, c, d], [b, c, e], S))).
case(S, (ord_add_element([a, c], b, S) ; ord_del_element([a, c], c, S) ; ord_union([[b], [a, c], []], S) ; ord_intersection([[a, b], [b, c]], S))).
case(U-N, (ord_union([a, b], [b, c], U, N) ; ord_intersection([a, b], [b, c], U, N))).
case(N, (nth1(N, [ord_subset([a], [a, b]), ord_subset([c], [a, b]), ord_disjoint([a], [b]), ord_memberchk(b, [a, b]), is_ordset([b, a])], G), G)).
case(R, (sample_graph(G), member(Op, [vertices, edges, transpose_ugraph, transitive_closure, complement, top_sort]), call(Op, G, R))).
case(R, (sample_graph(G), ( reachable(b, G, R) ; neighbours(a, G, R) ; add_edges(G, [d-z], R) ; del_edges(G, [a-b], R) ; del_vertices(G, [c], R) ; compose(G, G, R) ))).
case(R, (top_sort([a-[b], b-[a]], R))).

put_key(Key, Old, New) :- put_assoc(Key, Old, v, New).
add_value(_-Value, Old, New) :- New is Old + Value.
sample_tree(Tree) :- list_to_rbtree([c-3, a-1, b-2], Tree).
sample_graph(Graph) :- vertices_edges_to_ugraph([e], [a-b, a-c, b-d, c-d], Graph).
