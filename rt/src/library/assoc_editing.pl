%% library(assoc)
% Walking AVL trees, and taking keys out of them.

%! is_assoc(@Term)
%  Term is a balanced tree with its keys in order.
is_assoc(Term) :-
    acyclic_term(Term),
    avl_depth(Term, _),
    assoc_to_keys(Term, Keys),
    is_ordset(Keys).

avl_depth(Tree, Depth) :-
    nonvar(Tree),
    (   Tree == t
    ->  Depth = 0
    ;   Tree = t(_, _, Balance, Left, Right),
        avl_depth(Left, LeftDepth),
        avl_depth(Right, RightDepth),
        Lean is RightDepth - LeftDepth,
        avl_balance(Lean, Expected),
        Balance == Expected,
        Depth is max(LeftDepth, RightDepth) + 1
    ).

avl_balance(-1, <).
avl_balance(0, -).
avl_balance(1, >).

%! gen_assoc(?Key, +Assoc, ?Value)
%  Assoc maps Key to Value; keys come in ascending order.
gen_assoc(Key, Assoc, Value) :-
    '$assoc_check'(Assoc),
    (   ground(Key)
    ->  get_assoc(Key, Assoc, Value)
    ;   avl_member(Assoc, Key, Value)
    ).

avl_member(t(K, V, _, Left, Right), Key, Value) :-
    (   avl_member(Left, Key, Value)
    ;   Key = K,
        Value = V
    ;   avl_member(Right, Key, Value)
    ).

%! get_assoc(+Key, +Assoc, ?Old, -New, ?Value)
%  Assoc maps Key to Old, and New is the same but maps it to Value.
get_assoc(Key, Assoc, Old, New, Value) :-
    get_assoc(Key, Assoc, Old),
    put_assoc(Key, Assoc, Value, New).

%! map_assoc(:Goal, +Assoc)
%  Goal holds for each value.
map_assoc(Goal, Assoc) :-
    assoc_to_values(Assoc, Values),
    maplist(Goal, Values).

%! map_assoc(:Goal, +Assoc, ?New)
%  New has the same keys, and Goal relates the values.
map_assoc(Goal, Assoc, New) :-
    '$assoc_check'(Assoc),
    avl_map(Assoc, Goal, New).

avl_map(t, _, t).
avl_map(t(Key, Old, Balance, Left0, Right0), Goal, t(Key, New, Balance, Left, Right)) :-
    avl_map(Left0, Goal, Left),
    call(Goal, Old, New),
    avl_map(Right0, Goal, Right).

%! min_assoc(+Assoc, ?Key, ?Value)
%  Key is the least key.
min_assoc(Assoc, Key, Value) :-
    '$assoc_check'(Assoc),
    Assoc = t(K, V, _, Left, _),
    (   Left == t
    ->  Key-Value = K-V
    ;   min_assoc(Left, Key, Value)
    ).

%! max_assoc(+Assoc, ?Key, ?Value)
%  Key is the greatest key.
max_assoc(Assoc, Key, Value) :-
    '$assoc_check'(Assoc),
    Assoc = t(K, V, _, _, Right),
    (   Right == t
    ->  Key-Value = K-V
    ;   max_assoc(Right, Key, Value)
    ).

%! del_min_assoc(+Assoc, ?Key, ?Value, -New)
%  New is Assoc without its least key.
del_min_assoc(Assoc, Key, Value, New) :-
    must_be(nonvar, Assoc),
    avl_delete_min(Assoc, Key, Value, New, _).

%! del_max_assoc(+Assoc, ?Key, ?Value, -New)
%  New is Assoc without its greatest key.
del_max_assoc(Assoc, Key, Value, New) :-
    must_be(nonvar, Assoc),
    avl_delete_max(Assoc, Key, Value, New, _).

%! del_assoc(+Key, +Assoc, ?Value, -New)
%  Assoc maps Key to Value, and New is Assoc without Key.
del_assoc(Key, Assoc, Value, New) :-
    '$assoc_check'(Assoc),
    avl_delete(Assoc, Key, Value, New, _).

avl_delete_min(t(K, V, Balance, Left, Right), Key, Value, New, Shrank) :-
    (   Left == t
    ->  Key-Value = K-V,
        New = Right,
        Shrank = true
    ;   avl_delete_min(Left, Key, Value, Left1, Shallower),
        avl_mend_left(Shallower, Balance, K, V, Left1, Right, New, Shrank)
    ).

avl_delete_max(t(K, V, Balance, Left, Right), Key, Value, New, Shrank) :-
    (   Right == t
    ->  Key-Value = K-V,
        New = Left,
        Shrank = true
    ;   avl_delete_max(Right, Key, Value, Right1, Shallower),
        avl_mend_right(Shallower, Balance, K, V, Left, Right1, New, Shrank)
    ).

avl_delete(t(K, V, Balance, Left, Right), Key, Value, New, Shrank) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  avl_delete(Left, Key, Value, Left1, Shallower),
        avl_mend_left(Shallower, Balance, K, V, Left1, Right, New, Shrank)
    ;   Order == (>)
    ->  avl_delete(Right, Key, Value, Right1, Shallower),
        avl_mend_right(Shallower, Balance, K, V, Left, Right1, New, Shrank)
    ;   Value = V,
        avl_delete_root(Balance, Left, Right, New, Shrank)
    ).

avl_delete_root(Balance, Left, Right, New, Shrank) :-
    (   Left == t
    ->  New = Right,
        Shrank = true
    ;   Right == t
    ->  New = Left,
        Shrank = true
    ;   Balance == (>)
    ->  avl_delete_min(Right, K, V, Right1, Shallower),
        avl_mend_right(Shallower, Balance, K, V, Left, Right1, New, Shrank)
    ;   avl_delete_max(Left, K, V, Left1, Shallower),
        avl_mend_left(Shallower, Balance, K, V, Left1, Right, New, Shrank)
    ).

avl_mend_left(false, Balance, K, V, Left, Right, t(K, V, Balance, Left, Right), false).
avl_mend_left(true, Balance, K, V, Left, Right, New, Shrank) :-
    '$avl_lean_right'(Balance, K, V, Left, Right, New, _, Shrank).

avl_mend_right(false, Balance, K, V, Left, Right, t(K, V, Balance, Left, Right), false).
avl_mend_right(true, Balance, K, V, Left, Right, New, Shrank) :-
    '$avl_lean_left'(Balance, K, V, Left, Right, New, _, Shrank).
