% Trees and heaps against sorted lists, under a seeded series of changes.
:- use_module(library(assoc)).
:- use_module(library(rbtrees)).
:- use_module(library(heaps)).
:- initialization(main).

main :-
    forall(( member(Kind, [assoc, rbtree, heap]), member(Seed, [1, 77]) ), trial(Kind, Seed)).

trial(Kind, Seed) :-
    empty(Kind, Empty),
    steps(300, Seed, Kind, Empty, [], Model),
    length(Model, Size),
    format('~w, seed ~d: agreed, and ended with ~d entries~n', [Kind, Seed, Size]).

steps(0, _, _, _, Model, Model) :- !.
steps(Left, Seed0, Kind, Store0, Model0, Model) :-
    Seed is (Seed0 * 1103515245 + 12345) mod 2147483648,
    Key is (Seed >> 8) mod 60,
    Choice is (Seed >> 20) mod 10,
    nth0(Choice, [put, put, put, put, put, put, delete, delete, least, greatest], Action),
    (   expected(Action, Kind, Key, Left, Model0, Entry, Model1)
    ->  required(actual(Kind, Action, Key, Store0, Entry, Store)),
        required(holds(Kind, Store, Model1))
    ;   required(\+ actual(Kind, Action, Key, Store0, _, _)),
        Store-Model1 = Store0-Model0
    ),
    Fewer is Left - 1,
    steps(Fewer, Seed, Kind, Store, Model1, Model).

required(Goal) :-
    ( call(Goal) -> true ; throw(disagreement(Goal)) ).

% A heap keeps equal priorities, so its values repeat the keys.
expected(put, heap, Key, _, Old, Key-Key, New) :- !, msort([Key-Key|Old], New).
expected(put, _, Key, Value, Old, Key-Value, New) :- sort(1, @<, [Key-Value|Old], New).
expected(delete, _, Key, _, Old, Key-Value, New) :- selectchk(Key-Value, Old, New).
expected(least, _, _, _, [Entry|New], Entry, New).
expected(greatest, Kind, _, _, Old, Entry, New) :- Kind \== heap, append(New, [Entry], Old).

empty(assoc, Store) :- empty_assoc(Store).
empty(rbtree, Store) :- rb_new(Store).
empty(heap, Store) :- empty_heap(Store).

actual(assoc, put, _, Old, K-V, New) :- put_assoc(K, Old, V, New).
actual(assoc, delete, K, Old, K-V, New) :- del_assoc(K, Old, V, New).
actual(assoc, least, _, Old, K-V, New) :- min_assoc(Old, K, V), del_min_assoc(Old, K, V, New).
actual(assoc, greatest, _, Old, K-V, New) :- max_assoc(Old, K, V), del_max_assoc(Old, K, V, New).
actual(rbtree, put, _, Old, K-V, New) :- rb_insert(Old, K, V, New).
actual(rbtree, delete, K, Old, K-V, New) :- rb_delete(Old, K, V, New).
actual(rbtree, least, _, Old, K-V, New) :- rb_min(Old, K, V), rb_del_min(Old, K, V, New).
actual(rbtree, greatest, _, Old, K-V, New) :- rb_max(Old, K, V), rb_del_max(Old, K, V, New).
actual(heap, put, _, Old, K-V, New) :- add_to_heap(Old, K, V, New).
actual(heap, delete, K, Old, K-K, New) :- delete_from_heap(Old, K, K, New).
actual(heap, least, _, Old, K-V, New) :- min_of_heap(Old, K, V), get_from_heap(Old, K, V, New).

holds(assoc, Store, Model) :-
    is_assoc(Store),
    assoc_to_list(Store, Model),
    forall(member(K-V, Model), get_assoc(K, Store, V)).
holds(rbtree, Store, Model) :-
    is_rbtree(Store),
    rb_visit(Store, Model),
    forall(member(K-V, Model), rb_lookup(K, V, Store)).
holds(heap, Store, Model) :-
    is_heap(Store),
    heap_to_list(Store, Model).
