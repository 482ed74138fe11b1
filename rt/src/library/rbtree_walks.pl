%% library(rbtrees)
% Walking red-black trees in the order of their keys.

%! rb_visit(+Tree, ?Pairs)
%  Pairs holds each Key-Value, in ascending order of key.
rb_visit(Tree, Pairs) :-
    '$rb_root'(Tree, _, Root),
    rb_pairs(Root, Pairs, []).

rb_pairs(Node, Pairs, Rest) :-
    (   '$rb_node'(Node, Left, Key, Value, Right)
    ->  rb_pairs(Left, Pairs, [Key-Value|Later]),
        rb_pairs(Right, Later, Rest)
    ;   Pairs = Rest
    ).

%! rb_keys(+Tree, ?Keys)
%  Keys holds the keys in ascending order.
rb_keys(Tree, Keys) :-
    rb_visit(Tree, Pairs),
    pairs_keys(Pairs, Keys).

%! rb_size(+Tree, ?Size)
%  Tree has Size keys.
rb_size(Tree, Size) :-
    rb_visit(Tree, Pairs),
    length(Pairs, Size).

%! rb_in(?Key, ?Value, +Tree)
%  Tree maps Key to Value; keys come in ascending order.
rb_in(Key, Value, Tree) :-
    '$rb_root'(Tree, _, Root),
    rb_member(Root, Key, Value).

rb_member(Node, Key, Value) :-
    '$rb_node'(Node, Left, K, V, Right),
    (   rb_member(Left, Key, Value)
    ;   Key = K,
        Value = V
    ;   rb_member(Right, Key, Value)
    ).

%! rb_min(+Tree, ?Key, ?Value)
%  Key is the least key.
rb_min(Tree, Key, Value) :-
    '$rb_root'(Tree, _, Root),
    rb_beyond(Root, >, any, none, Key-Value).

%! rb_max(+Tree, ?Key, ?Value)
%  Key is the greatest key.
rb_max(Tree, Key, Value) :-
    '$rb_root'(Tree, _, Root),
    rb_beyond(Root, <, any, none, Key-Value).

%! rb_next(+Tree, +Key, ?Next, ?Value)
%  Tree has Key, and Next, with Value, comes after it.
rb_next(Tree, Key, Next, Value) :-
    rb_lookup(Key, _, Tree),
    Tree = t(_, Root),
    rb_beyond(Root, >, key(Key), none, Next-Value).

%! rb_previous(+Tree, +Key, ?Previous, ?Value)
%  Tree has Key, and Previous, with Value, comes before it.
rb_previous(Tree, Key, Previous, Value) :-
    rb_lookup(Key, _, Tree),
    Tree = t(_, Root),
    rb_beyond(Root, <, key(Key), none, Previous-Value).

% The nearest pair on one Side of a bound.
rb_beyond(Node, Side, Bound, Best, Pair) :-
    (   '$rb_node'(Node, Left, K, V, Right)
    ->  (   Side == (>)
        ->  Near-Far = Left-Right
        ;   Near-Far = Right-Left
        ),
        (   Bound = key(Key),
            \+ compare(Side, K, Key)
        ->  rb_beyond(Far, Side, Bound, Best, Pair)
        ;   rb_beyond(Near, Side, Bound, K-V, Pair)
        )
    ;   Pair = Best
    ).

%! rb_map(+Tree, :Goal)
%  Goal holds for each value.
rb_map(Tree, Goal) :-
    rb_visit(Tree, Pairs),
    pairs_values(Pairs, Values),
    maplist(Goal, Values).

%! rb_map(+Tree, :Goal, -New)
%  New has the same keys, and Goal relates the values.
rb_map(Tree, Goal, New) :-
    rb_visit(Tree, Pairs),
    rb_clone(Tree, New, NewPairs),
    rb_map_pairs(Pairs, NewPairs, Goal).

rb_map_pairs([], [], _).
rb_map_pairs([_-Old|Olds], [_-New|News], Goal) :-
    call(Goal, Old, New),
    rb_map_pairs(Olds, News, Goal).

%! rb_partial_map(+Tree, +Keys, :Goal, -New)
%  As rb_map/3, but only for Keys. Fails unless those are an ordered set of keys of Tree.
rb_partial_map(Tree, Keys, Goal, New) :-
    '$rb_root'(Tree, _, _),
    must_be(list, Keys),
    is_ordset(Keys),
    foldl(system:rb_map_key(Goal), Keys, Tree, New).

rb_map_key(Goal, Key, Tree, New) :-
    rb_update(Tree, Key, Old, Value, New),
    call(Goal, Old, Value).

%! rb_fold(:Goal, +Tree, +Start, -End)
%  Calls Goal with each Key-Value, the state so far and the next state.
rb_fold(Goal, Tree, Start, End) :-
    rb_visit(Tree, Pairs),
    foldl(Goal, Pairs, Start, End).

%! rb_clone(+Tree, -New, -Pairs)
%  New has the same keys with unbound values, and Pairs lists them.
rb_clone(Tree, t(Nil, New), Pairs) :-
    '$rb_root'(Tree, Nil, Root),
    rb_blank(Root, New, Pairs, []).

rb_blank(Node, New, Pairs, Rest) :-
    (   '$rb_node'(Node, Left0, Key, _, Right0)
    ->  '$rb_like'(Node, Left, Key, Value, Right, New),
        rb_blank(Left0, Left, Pairs, [Key-Value|Later]),
        rb_blank(Right0, Right, Later, Rest)
    ;   New = Node,
        Pairs = Rest
    ).

%! is_rbtree(@Term)
%  Term is a balanced red-black tree with its keys in order.
is_rbtree(Term) :-
    subsumes_term(t(_, _), Term),
    acyclic_term(Term),
    Term = t(_, Root),
    rb_black_depth(Root, black, _),
    rb_keys(Term, Keys),
    is_ordset(Keys).

rb_black_depth(Node, Above, Depth) :-
    nonvar(Node),
    Node =.. [Colour, Left, _, _, Right],
    (   Left == ''
    ->  Colour == black,
        Depth = 0
    ;   rb_black_depth(Left, Colour, Below),
        rb_black_depth(Right, Colour, Below),
        (   Colour == black
        ->  Depth is Below + 1
        ;   Colour-Above == red-black,
            Depth = Below
        )
    ).
