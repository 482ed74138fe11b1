%% library(heaps)
% Priority queues as pairing heaps: heap(Tree, Size), where Tree is nil or t(Key, Priority, Trees).
% The least priority in the standard order of terms comes first.

%! empty_heap(?Heap)
%  Heap has no entries.
empty_heap(heap(nil, 0)).

%! singleton_heap(?Heap, ?Priority, ?Key)
%  Heap has just this entry.
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

%! add_to_heap(+Heap, +Priority, ?Key, -New)
%  New is Heap with one more entry.
add_to_heap(heap(Tree0, Size0), Priority, Key, heap(Tree, Size)) :-
    heap_link(Tree0, t(Key, Priority, []), Tree),
    Size is Size0 + 1.

%! get_from_heap(+Heap, ?Priority, ?Key, -New)
%  Takes out the entry with the least priority.
get_from_heap(heap(t(Key, Priority, Trees), Size0), Priority, Key, heap(Tree, Size)) :-
    heap_pair_up(Trees, Tree),
    Size is Size0 - 1.

%! merge_heaps(+Heap, +Other, -Merged)
%  Merged has the entries of both.
merge_heaps(heap(Left, LeftSize), heap(Right, RightSize), heap(Tree, Size)) :-
    heap_link(Left, Right, Tree),
    Size is LeftSize + RightSize.

heap_link(nil, Tree, Tree).
heap_link(t(K1, P1, Trees1), Other, Tree) :-
    (   Other = t(K2, P2, Trees2)
    ->  (   P1 @< P2
        ->  Tree = t(K1, P1, [Other|Trees1])
        ;   Tree = t(K2, P2, [t(K1, P1, Trees1)|Trees2])
        )
    ;   Tree = t(K1, P1, Trees1)
    ).

heap_pair_up([], nil).
heap_pair_up([First|Trees], Tree) :-
    (   Trees = [Second|Others]
    ->  heap_link(First, Second, Pair),
        heap_pair_up(Others, Rest),
        heap_link(Pair, Rest, Tree)
    ;   Tree = First
    ).

%! delete_from_heap(+Heap, ?Priority, +Key, -New)
%  Takes out the first entry for Key, in time that grows with the entries before it.
delete_from_heap(Heap, Priority, Key, New) :-
    get_from_heap(Heap, P, K, Rest),
    (   P-K = Priority-Key
    ->  New = Rest
    ;   delete_from_heap(Rest, Priority, Key, Without),
        add_to_heap(Without, P, K, New)
    ).

%! heap_size(+Heap, ?Size)
%  Heap has Size entries.
heap_size(heap(_, Size), Size).

%! min_of_heap(+Heap, ?Priority, ?Key)
%  The entry with the least priority.
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

%! min_of_heap(+Heap, ?Priority, ?Key, ?NextPriority, ?NextKey)
%  The two entries with the least priorities.
min_of_heap(Heap, Priority, Key, NextPriority, NextKey) :-
    get_from_heap(Heap, Priority, Key, Rest),
    min_of_heap(Rest, NextPriority, NextKey).

%! list_to_heap(+Pairs, -Heap)
%  Heap has an entry for each Priority-Key.
list_to_heap(Pairs, Heap) :-
    must_be(list(pair), Pairs),
    heap_add_all(Pairs, heap(nil, 0), Heap).

heap_add_all([], Heap, Heap).
heap_add_all([Priority-Key|Pairs], Heap0, Heap) :-
    add_to_heap(Heap0, Priority, Key, Heap1),
    heap_add_all(Pairs, Heap1, Heap).

%! heap_to_list(+Heap, ?Pairs)
%  Pairs holds each Priority-Key, least first.
heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest)
    ->  Pairs = [Priority-Key|More],
        heap_to_list(Rest, More)
    ;   empty_heap(Heap),
        Pairs = []
    ).

%! is_heap(@Term)
%  Term is a heap whose entries are in order.
is_heap(Term) :-
    subsumes_term(heap(_, _), Term),
    acyclic_term(Term),
    Term = heap(Tree, Size),
    (   Tree == nil
    ->  Size == 0
    ;   subsumes_term(t(_, _, _), Tree),
        arg(2, Tree, Least),
        heap_count([Tree], Least, 0, Count),
        Size == Count
    ).

heap_count([], _, Count, Count).
heap_count([Tree|Trees], Least, Count0, Count) :-
    nonvar(Tree),
    Tree = t(_, Priority, Below),
    Least @=< Priority,
    is_list(Below),
    Count1 is Count0 + 1,
    heap_count(Below, Priority, Count1, Count2),
    heap_count(Trees, Least, Count2, Count).
