% Building structures: sorts 50,000 numbers through a red-black tree.

:- include('../driver.pl').
:- include('../random.pl').

answer(keys(Count, Sum)) :-
    random_list(50000, 1, 1000000, Numbers),
    insert_all(Numbers, leaf, Tree),
    in_order(Tree, Keys, []),
    length(Keys, Count),
    checksum(Keys, Sum).

insert_all([], Tree, Tree).
insert_all([Key|Keys], Tree0, Tree) :-
    insert(Tree0, Key, node(_, Left, Root, Right)),
    insert_all(Keys, node(black, Left, Root, Right), Tree).

insert(leaf, Key, node(red, leaf, Key, leaf)).
insert(node(Colour, Left, Root, Right), Key, Tree) :-
    compare(Order, Key, Root),
    insert(Order, Key, Colour, Left, Root, Right, Tree).

insert(=, _, Colour, Left, Root, Right, node(Colour, Left, Root, Right)).
insert(<, Key, Colour, Left0, Root, Right, Tree) :-
    insert(Left0, Key, Left),
    balance(Colour, Left, Root, Right, Tree).
insert(>, Key, Colour, Left, Root, Right0, Tree) :-
    insert(Right0, Key, Right),
    balance(Colour, Left, Root, Right, Tree).

balance(black, Left, Root, Right, Tree) :-
    two_reds(Left, Root, Right, A, X, B, Y, C, Z, D),
    !,
    Tree = node(red, node(black, A, X, B), Y, node(black, C, Z, D)).
balance(Colour, Left, Root, Right, node(Colour, Left, Root, Right)).

two_reds(node(red, node(red, A, X, B), Y, C), Z, D, A, X, B, Y, C, Z, D).
two_reds(node(red, A, X, node(red, B, Y, C)), Z, D, A, X, B, Y, C, Z, D).
two_reds(A, X, node(red, node(red, B, Y, C), Z, D), A, X, B, Y, C, Z, D).
two_reds(A, X, node(red, B, Y, node(red, C, Z, D)), A, X, B, Y, C, Z, D).

in_order(leaf, Keys, Keys).
in_order(node(_, Left, Key, Right), Keys0, Keys) :-
    in_order(Left, Keys0, [Key|Keys1]),
    in_order(Right, Keys1, Keys).
