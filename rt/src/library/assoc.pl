%% library(assoc)
% AVL trees: t, or t(Key, Value, Balance, Left, Right), where Balance is < if Left is deeper, > if
% Right is, and - otherwise. This file has what most programs need.

%! empty_assoc(?Assoc)
%  Assoc has no keys.
empty_assoc(t).

%! get_assoc(+Key, +Assoc, ?Value)
%  Assoc maps Key to Value.
get_assoc(Key, Assoc, Value) :-
    (   var(Assoc)
    ->  instantiation_error(Assoc)
    ;   Assoc = t(Here, Found, _, Left, Right)
    ->  compare(Order, Key, Here),
        (   Order == (<)
        ->  get_assoc(Key, Left, Value)
        ;   Order == (>)
        ->  get_assoc(Key, Right, Value)
        ;   Value = Found
        )
    ;   Assoc \== t,
        type_error(assoc, Assoc)
    ).

%! put_assoc(+Key, +Assoc, ?Value, -New)
%  New is Assoc with Key mapped to Value.
put_assoc(Key, Assoc, Value, New) :-
    '$assoc_check'(Assoc),
    avl_put(Assoc, Key, Value, New, _).

%! '$assoc_check'(@Term)
%  Throws unless Term looks like an AVL tree.
'$assoc_check'(Term) :-
    (   var(Term)
    ->  instantiation_error(Term)
    ;   Term = t(_, _, _, _, _)
    ->  true
    ;   Term == t
    ->  true
    ;   type_error(assoc, Term)
    ).

avl_put(t, Key, Value, t(Key, Value, -, t, t), true).
avl_put(t(K, V, Balance, Left, Right), Key, Value, New, Grew) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  avl_put(Left, Key, Value, Left1, Deeper),
        (   Deeper == true
        ->  '$avl_lean_left'(Balance, K, V, Left1, Right, New, Grew, _)
        ;   New = t(K, V, Balance, Left1, Right),
            Grew = false
        )
    ;   Order == (>)
    ->  avl_put(Right, Key, Value, Right1, Deeper),
        (   Deeper == true
        ->  '$avl_lean_right'(Balance, K, V, Left, Right1, New, Grew, _)
        ;   New = t(K, V, Balance, Left, Right1),
            Grew = false
        )
    ;   New = t(Key, Value, Balance, Left, Right),
        Grew = false
    ).

%! '$avl_lean_left'(+Balance, ?Key, ?Value, +Left, +Right, -Tree, -Grew, -Shrank)
%  Tree is a node whose left side has gained a level on the right. Grew tells of its depth if the left
%  side grew, and Shrank if the right side shrank.
'$avl_lean_left'(>, K, V, L, R, t(K, V, -, L, R), false, true).
'$avl_lean_left'(-, K, V, L, R, t(K, V, <, L, R), true, false).
'$avl_lean_left'(<, K, V, t(LK, LV, Balance, LL, LR), R, Tree, false, Shrank) :-
    (   Balance == (<)
    ->  Tree = t(LK, LV, -, LL, t(K, V, -, LR, R)),
        Shrank = true
    ;   Balance == (-)
    ->  Tree = t(LK, LV, >, LL, t(K, V, <, LR, R)),
        Shrank = false
    ;   LR = t(MK, MV, Middle, ML, MR),
        avl_halves(Middle, First, Second),
        Tree = t(MK, MV, -, t(LK, LV, First, LL, ML), t(K, V, Second, MR, R)),
        Shrank = true
    ).

%! '$avl_lean_right'(+Balance, ?Key, ?Value, +Left, +Right, -Tree, -Grew, -Shrank)
%  The mirror image of '$avl_lean_left'/8.
'$avl_lean_right'(<, K, V, L, R, t(K, V, -, L, R), false, true).
'$avl_lean_right'(-, K, V, L, R, t(K, V, >, L, R), true, false).
'$avl_lean_right'(>, K, V, L, t(RK, RV, Balance, RL, RR), Tree, false, Shrank) :-
    (   Balance == (>)
    ->  Tree = t(RK, RV, -, t(K, V, -, L, RL), RR),
        Shrank = true
    ;   Balance == (-)
    ->  Tree = t(RK, RV, <, t(K, V, >, L, RL), RR),
        Shrank = false
    ;   RL = t(MK, MV, Middle, ML, MR),
        avl_halves(Middle, First, Second),
        Tree = t(MK, MV, -, t(K, V, First, L, ML), t(RK, RV, Second, MR, RR)),
        Shrank = true
    ).

% The balances of the two children after a double rotation.
avl_halves(<, -, >).
avl_halves(-, -, -).
avl_halves(>, <, -).

%! list_to_assoc(+Pairs, -Assoc)
%  Assoc holds the Key-Value pairs, whose keys must differ.
list_to_assoc(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    (   avl_from_sorted(Sorted, Tree)
    ->  Assoc = Tree
    ;   domain_error(unique_key_pairs, Pairs)
    ).

%! ord_list_to_assoc(+Pairs, -Assoc)
%  As list_to_assoc/2, for pairs in ascending order of key.
ord_list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs),
    (   avl_from_sorted(Pairs, Tree)
    ->  Assoc = Tree
    ;   domain_error(key_ordered_pairs, Pairs)
    ).

avl_from_sorted([], t).
avl_from_sorted([Key-Value|Pairs], Tree) :-
    avl_count_ascending(Pairs, Key, 1, Count),
    avl_build(Count, [Key-Value|Pairs], _, _, Tree).

avl_count_ascending([], _, Count, Count).
avl_count_ascending([Key-_|Pairs], Previous, Count0, Count) :-
    Previous @< Key,
    Count1 is Count0 + 1,
    avl_count_ascending(Pairs, Key, Count1, Count).

avl_build(Count, Pairs, Rest, Depth, Tree) :-
    (   Count =:= 0
    ->  Rest = Pairs,
        Depth = 0,
        Tree = t
    ;   Before is Count >> 1,
        After is Count - Before - 1,
        avl_build(Before, Pairs, [Key-Value|Later], LeftDepth, Left),
        avl_build(After, Later, Rest, RightDepth, Right),
        Depth is LeftDepth + 1,
        (   LeftDepth =:= RightDepth
        ->  Tree = t(Key, Value, -, Left, Right)
        ;   Tree = t(Key, Value, <, Left, Right)
        )
    ).

%! assoc_to_list(+Assoc, ?Pairs)
%  Pairs holds each Key-Value, in ascending order of key.
assoc_to_list(Assoc, Pairs) :-
    '$assoc_check'(Assoc),
    avl_pairs(Assoc, Pairs, []).

avl_pairs(t, Pairs, Pairs).
avl_pairs(t(Key, Value, _, Left, Right), Pairs, Rest) :-
    avl_pairs(Left, Pairs, [Key-Value|Later]),
    avl_pairs(Right, Later, Rest).

%! assoc_to_keys(+Assoc, ?Keys)
%  Keys holds the keys in ascending order.
assoc_to_keys(Assoc, Keys) :-
    assoc_to_list(Assoc, Pairs),
    pairs_keys(Pairs, Keys).

%! assoc_to_values(+Assoc, ?Values)
%  Values holds the values in ascending order of key.
assoc_to_values(Assoc, Values) :-
    assoc_to_list(Assoc, Pairs),
    pairs_values(Pairs, Values).
