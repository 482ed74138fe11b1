% Each kind of key sorts as an insertion sort by compare/3 does.
% skip: gc-stress (the terms are large)

:- include(cases).

case(integers) :- agrees(integer).
case(floats) :- agrees(float).
case(atoms) :- agrees(atom).
case(strings) :- agrees(string).
case(compounds) :- agrees(compound).
case(wide_compounds) :- agrees(wide).
case(mixed) :- agrees(mixed).
case(cyclic_keys) :-
    findall(Key, ( between(1, 40, N), Side is N mod 3, Key = f(g(Key, Side), N) ), Keys),
    msort(Keys, Sorted),
    length(Sorted, 40).
case(many_groups) :-
    findall(Bag, bagof(N, numbered(N, _), Bag), Bags),
    length(Bags, 10000).

numbered(N, f(Key, _)) :-
    between(1, 30000, N),
    Key is N mod 10000.

key(integer, Key) :-
    Key is (random(41) - 20) << (random(2) * 55).
key(float, Key) :-
    Key is (random(21) - 10) / (random(2) * 8 - 4.0).
key(atom, Key) :-
    A is random(3),
    B is random(12),
    sub_atom('é_a_long_stem', 0, B, _, Stem),
    atomic_list_concat([shared, Stem, A], Key).
key(string, Key) :-
    key(atom, Atom),
    atom_string(Atom, Key).
key(compound, f(A, B, C)) :-
    A is random(2),
    key(atom, B),
    key(mixed, C).
key(wide, f(0, a, 0, 0, 0, 0, A, 0, 0, B)) :-
    A is random(2),
    B is random(9).
key(mixed, Key) :-
    N is random(4) + 1,
    arg(N, kinds(integer, float, atom, compound), Kind),
    key(Kind, Key).

agrees(Kind) :-
    set_random(seed(1)),
    forall(member(Length, [2, 7, 8, 9, 300]), agrees(Kind, Length)).

agrees(Kind, Length) :-
    findall(Key-N, ( between(1, Length, N), key(Kind, Key) ), Pairs),
    insert_all(Pairs, Expected),
    keysort(Pairs, Expected),
    msort(Pairs, Expected),
    first_of_each(Expected, Distinct),
    sort(1, @<, Pairs, Distinct),
    reverse(Distinct, Descending),
    sort(1, @>, Pairs, Descending).

insert_all([], []).
insert_all([Pair|Pairs], Sorted) :-
    insert_all(Pairs, Rest),
    insert(Rest, Pair, Sorted).

insert([Other-M|Pairs], Key-N, [Other-M|Sorted]) :-
    Other @< Key,
    !,
    insert(Pairs, Key-N, Sorted).
insert(Pairs, Pair, [Pair|Pairs]).

first_of_each([], []).
first_of_each([Key-N, Key-_|Pairs], Distinct) :-
    !,
    first_of_each([Key-N|Pairs], Distinct).
first_of_each([Pair|Pairs], [Pair|Distinct]) :-
    first_of_each(Pairs, Distinct).
