% Work for the collector: a large persistent map with a window of old versions, a queue, and short-lived trees.

:- use_module(library(rbtrees)).
:- use_module(library(lists)).
:- use_module(library(apply)).
:- include('../driver.pl').
:- include('../random.pl').

answer(versions(Size, Digest, Nodes, Kept)) :-
    tree(17, LongLived),
    rb_empty(Empty),
    edit(60000, 5, Empty, Latest, queue(0, [], []), History),
    rb_size(Latest, Size),
    queue_list(History, Snapshots),
    maplist(weight, Snapshots, Weights),
    checksum(Weights, Digest),
    foldl(churn, [4, 8, 12, 16], 0, Nodes),
    count(LongLived, Kept).

edit(0, _, Map, Map, History, History) :- !.
edit(Step, Seed0, Map0, Map, History0, History) :-
    next_random(Seed0, Seed),
    Key is Seed mod 40000,
    revise(Key, Step, Map0, Map1),
    (   Step mod 1000 =:= 0
    ->  remember(Map1, History0, History1)
    ;   History1 = History0
    ),
    Left is Step - 1,
    edit(Left, Seed, Map1, Map, History1, History).

revise(Key, Step, Map0, Map) :-
    (   rb_lookup(Key, document(Revision0, Lines0), Map0)
    ->  (   Revision0 >= 3
        ->  rb_delete(Map0, Key, Map)
        ;   Revision is Revision0 + 1,
            reverse([line(Step)|Lines0], Lines),
            rb_update(Map0, Key, document(Revision, Lines), Map)
        )
    ;   numlist(1, 8, Numbers),
        maplist(line, Numbers, Lines),
        rb_insert_new(Map0, Key, document(1, Lines), Map)
    ).

line(N, line(N)).

remember(Map, Queue0, Queue) :-
    enqueue(Map, Queue0, Queue1),
    (   Queue1 = queue(Length, _, _), Length > 5
    ->  dequeue(Queue1, _, Queue)
    ;   Queue = Queue1
    ).

enqueue(X, queue(N0, Front, Back), queue(N, Front, [X|Back])) :- N is N0 + 1.

dequeue(queue(N0, [X|Front], Back), X, queue(N, Front, Back)) :- !, N is N0 - 1.
dequeue(queue(N, [], Back), X, Queue) :-
    Back \== [],
    reverse(Back, Front),
    dequeue(queue(N, Front, []), X, Queue).

queue_list(queue(_, Front, Back), List) :-
    reverse(Back, Rest),
    append(Front, Rest, List).

weight(Map, Weight) :-
    rb_visit(Map, Pairs),
    foldl(add_weight, Pairs, 0, Weight).

add_weight(Key-document(Revision, [line(First)|_]), Sum0, Sum) :-
    Sum is Sum0 + Key * Revision + First.

churn(Depth, Nodes0, Nodes) :-
    Rounds is 1 << (17 - Depth),
    numlist(1, Rounds, Numbers),
    foldl(grow_and_count(Depth), Numbers, Nodes0, Nodes).

grow_and_count(Depth, _, Nodes0, Nodes) :-
    tree(Depth, Tree),
    count(Tree, Count),
    Nodes is Nodes0 + Count.

tree(0, leaf) :- !.
tree(Depth, node(Left, Right)) :- Below is Depth - 1, tree(Below, Left), tree(Below, Right).

count(leaf, 1).
count(node(Left, Right), Count) :- count(Left, A), count(Right, B), Count is A + B + 1.
