%% library(rbtrees)
% Red-black trees: t(Nil, Node), where a node is red(Left, Key, Value, Right), black(Left, Key,
% Value, Right) or Nil, which is black('', _, _, ''). This file makes, searches and changes them.

%! rb_new(-Tree)
%! rb_empty(?Tree)
%  Tree has no keys.
rb_new(t(Nil, Nil)) :-
    Nil = black('', _, _, '').
rb_empty(Tree) :-
    rb_new(Tree).

%! '$rb_node'(+Node, -Left, -Key, -Value, -Right)
%  The parts of a node of either colour; fails for Nil.
'$rb_node'(red(Left, Key, Value, Right), Left, Key, Value, Right).
'$rb_node'(black(Left, Key, Value, Right), Left, Key, Value, Right) :-
    Left \== ''.

%! '$rb_like'(+Node, ?Left, ?Key, ?Value, ?Right, -New)
%  New is a node of the colour of Node.
'$rb_like'(red(_, _, _, _), Left, Key, Value, Right, red(Left, Key, Value, Right)).
'$rb_like'(black(_, _, _, _), Left, Key, Value, Right, black(Left, Key, Value, Right)).

%! '$rb_root'(@Tree, -Nil, -Root)
%  The parts of a tree; throws for any other term.
'$rb_root'(Tree, Nil, Root) :-
    (   nonvar(Tree),
        Tree = t(Nil, Root)
    ->  true
    ;   throw(error(existence_error(matching_rule, Tree), context(_, 'expected a red-black tree')))
    ).

%! rb_lookup(+Key, ?Value, +Tree)
%  Tree maps Key to Value.
rb_lookup(Key, Value, Tree) :-
    '$rb_root'(Tree, _, Root),
    rb_find(Root, Key, Value).

rb_find(Node, Key, Value) :-
    '$rb_node'(Node, Left, K, V, Right),
    compare(Order, Key, K),
    (   Order == (<)
    ->  rb_find(Left, Key, Value)
    ;   Order == (>)
    ->  rb_find(Right, Key, Value)
    ;   Value = V
    ).

%! rb_insert(+Tree, +Key, ?Value, -New)
%  New is Tree with Key mapped to Value.
rb_insert(Tree, Key, Value, t(Nil, Root)) :-
    '$rb_root'(Tree, Nil, Root0),
    rb_put(Root0, Key, Value, replace, Root1),
    rb_blacken(Root1, Root).

%! rb_insert_new(+Tree, +Key, ?Value, -New)
%  As rb_insert/4, but fails if Tree has Key.
rb_insert_new(Tree, Key, Value, t(Nil, Root)) :-
    '$rb_root'(Tree, Nil, Root0),
    rb_put(Root0, Key, Value, refuse, Root1),
    rb_blacken(Root1, Root).

rb_blacken(red(L, K, V, R), black(L, K, V, R)).
rb_blacken(black(L, K, V, R), black(L, K, V, R)).

rb_put(red(L, K, V, R), Key, Value, IfPresent, New) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  New = red(L1, K, V, R),
        rb_put(L, Key, Value, IfPresent, L1)
    ;   Order == (>)
    ->  New = red(L, K, V, R1),
        rb_put(R, Key, Value, IfPresent, R1)
    ;   IfPresent == replace,
        New = red(L, K, Value, R)
    ).
rb_put(black(L, K, V, R), Key, Value, IfPresent, New) :-
    (   L == ''
    ->  Nil = black(L, K, V, R),
        New = red(Nil, Key, Value, Nil)
    ;   compare(Order, Key, K),
        (   Order == (<)
        ->  rb_put(L, Key, Value, IfPresent, L1),
            rb_settle_left(L1, K, V, R, New)
        ;   Order == (>)
        ->  rb_put(R, Key, Value, IfPresent, R1),
            rb_settle_right(L, K, V, R1, New)
        ;   IfPresent == replace,
            New = black(L, K, Value, R)
        )
    ).

% A black node, unless that would leave two red ones in a row on the left.
rb_settle_left(L, K, V, R, New) :-
    (   L = red(red(A, K1, V1, B), K2, V2, C)
    ->  New = red(black(A, K1, V1, B), K2, V2, black(C, K, V, R))
    ;   L = red(A, K1, V1, red(B, K2, V2, C))
    ->  New = red(black(A, K1, V1, B), K2, V2, black(C, K, V, R))
    ;   New = black(L, K, V, R)
    ).

rb_settle_right(L, K, V, R, New) :-
    (   R = red(red(A, K1, V1, B), K2, V2, C)
    ->  New = red(black(L, K, V, A), K1, V1, black(B, K2, V2, C))
    ;   R = red(A, K1, V1, red(B, K2, V2, C))
    ->  New = red(black(L, K, V, A), K1, V1, black(B, K2, V2, C))
    ;   New = black(L, K, V, R)
    ).

%! rb_update(+Tree, +Key, ?Value, -New)
%! rb_update(+Tree, +Key, ?Old, ?Value, -New)
%  Tree maps Key to Old, and New is the same but maps it to Value.
rb_update(Tree, Key, Value, New) :-
    rb_update(Tree, Key, _, Value, New).
rb_update(Tree, Key, Old, Value, t(Nil, Root)) :-
    '$rb_root'(Tree, Nil, Root0),
    rb_replace(Root0, Key, Old, Value, Root).

rb_replace(Node, Key, Old, Value, New) :-
    '$rb_node'(Node, L, K, V, R),
    compare(Order, Key, K),
    (   Order == (<)
    ->  '$rb_like'(Node, L1, K, V, R, New),
        rb_replace(L, Key, Old, Value, L1)
    ;   Order == (>)
    ->  '$rb_like'(Node, L, K, V, R1, New),
        rb_replace(R, Key, Old, Value, R1)
    ;   Old = V,
        '$rb_like'(Node, L, K, Value, R, New)
    ).

%! rb_apply(+Tree, +Key, :Goal, -New)
%  As rb_update/5, with Goal relating the old value to the new.
rb_apply(Tree, Key, Goal, New) :-
    rb_update(Tree, Key, Old, Value, New),
    call(Goal, Old, Value).

%! rb_delete(+Tree, +Key, -New)
%! rb_delete(+Tree, +Key, ?Value, -New)
%  Tree maps Key to Value, and New is Tree without Key.
rb_delete(Tree, Key, New) :-
    rb_delete(Tree, Key, _, New).
rb_delete(Tree, Key, Value, t(Nil, Root)) :-
    '$rb_root'(Tree, Nil, Root0),
    rb_remove(Root0, Key, Value, Root1, _),
    rb_blacken(Root1, Root).

%! rb_del_min(+Tree, ?Key, ?Value, -New)
%  New is Tree without its least key.
rb_del_min(Tree, Key, Value, t(Nil, Root)) :-
    '$rb_root'(Tree, Nil, Root0),
    rb_remove_min(Root0, Key, Value, Root1, _),
    rb_blacken(Root1, Root).

%! rb_del_max(+Tree, ?Key, ?Value, -New)
%  New is Tree without its greatest key.
rb_del_max(Tree, Key, Value, New) :-
    rb_max(Tree, Key, Value),
    rb_delete(Tree, Key, New).

% Short says whether the paths of New have one black node fewer.
rb_remove(Node, Key, Value, New, Short) :-
    '$rb_node'(Node, L, K, V, R),
    compare(Order, Key, K),
    (   Order == (<)
    ->  rb_remove(L, Key, Value, L1, Lost),
        rb_mend_left(Lost, Node, L1, K, V, R, New, Short)
    ;   Order == (>)
    ->  rb_remove(R, Key, Value, R1, Lost),
        rb_mend_right(Lost, Node, L, K, V, R1, New, Short)
    ;   Value = V,
        (   R = black('', _, _, _)
        ->  rb_promote(Node, L, New, Short)
        ;   rb_remove_min(R, K1, V1, R1, Lost),
            rb_mend_right(Lost, Node, L, K1, V1, R1, New, Short)
        )
    ).

rb_remove_min(Node, Key, Value, New, Short) :-
    '$rb_node'(Node, L, K, V, R),
    (   L = black('', _, _, _)
    ->  Key-Value = K-V,
        rb_promote(Node, R, New, Short)
    ;   rb_remove_min(L, Key, Value, L1, Lost),
        rb_mend_left(Lost, Node, L1, K, V, R, New, Short)
    ).

% Puts a subtree in the place of a node, and makes up for the node's colour if it can.
rb_promote(red(_, _, _, _), Child, Child, false).
rb_promote(black(_, _, _, _), Child, New, Short) :-
    (   Child = red(L, K, V, R)
    ->  New = black(L, K, V, R),
        Short = false
    ;   New = Child,
        Short = true
    ).

rb_mend_left(false, Node, L, K, V, R, New, false) :-
    '$rb_like'(Node, L, K, V, R, New).
rb_mend_left(true, Node, L, K, V, R, New, Short) :-
    (   R = black(A, RK, RV, B)
    ->  rb_settle_right(L, K, V, red(A, RK, RV, B), Settled),
        rb_promote(Node, Settled, New, Short)
    ;   R = red(black(A, MK, MV, B), RK, RV, C),
        rb_settle_right(L, K, V, red(A, MK, MV, B), Settled),
        New = black(Settled, RK, RV, C),
        Short = false
    ).

rb_mend_right(false, Node, L, K, V, R, New, false) :-
    '$rb_like'(Node, L, K, V, R, New).
rb_mend_right(true, Node, L, K, V, R, New, Short) :-
    (   L = black(A, LK, LV, B)
    ->  rb_settle_left(red(A, LK, LV, B), K, V, R, Settled),
        rb_promote(Node, Settled, New, Short)
    ;   L = red(A, LK, LV, black(B, MK, MV, C)),
        rb_settle_left(red(B, MK, MV, C), K, V, R, Settled),
        New = black(A, LK, LV, Settled),
        Short = false
    ).

%! list_to_rbtree(+Pairs, -Tree)
%! ord_list_to_rbtree(+Pairs, -Tree)
%  Tree holds the Key-Value pairs; of those with one key, the last counts.
list_to_rbtree(Pairs, Tree) :-
    must_be(list(pair), Pairs),
    rb_new(Empty),
    keysort(Pairs, Sorted),
    rb_insert_all(Sorted, Empty, Tree).
ord_list_to_rbtree(Pairs, Tree) :-
    list_to_rbtree(Pairs, Tree).

rb_insert_all([], Tree, Tree).
rb_insert_all([Key-Value|Pairs], Tree0, Tree) :-
    rb_insert(Tree0, Key, Value, Tree1),
    rb_insert_all(Pairs, Tree1, Tree).
