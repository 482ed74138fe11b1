% Predicates that call a goal on the elements of lists, and lists of pairs.

case(maplist(atom, [a, b])).
case(maplist(succ, _, [1, 2])).
case(maplist(member, _, [[a, b], [c]])).
case(maplist(plus, [1], [2], _)).
case(maplist(tuple, [1], [2], [3], _)).
case(maplist(tuple, [1], [2], [3], [4], _)).
case(maplist(tuple, [1], [2], [3], [4], [5], _)).
case(foldl(plus, [1, 2, 3], 0, _)).
case(foldl(tuple, [a, b], [c, d], s, _)).
case(foldl(tuple, [a], [b], [c], s, _)).
case(foldl(tuple, [a], [b], [c], [d], s, _)).
case(scanl(plus, [1, 2], 0, _)).
case(scanl(tuple, [a], [b], s, _)).
case(scanl(tuple, [a], [b], [c], s, _)).
case(include(atom, [a, 1, b], _)).
case(exclude(atom, [a, 1, b], _)).
case(partition(atom, [a, 1, b], _, _)).
case(partition(against(2), [1, 2, 3], _, _, _)).
case(convlist(atom_number, ['1', a, '2'], _)).
case(predsort(by_key, [b-1, a-2, b-3, c-4, a-5], _)).
case(predsort(by_key, [], _)).
case(predsort(by_key, [a, b], _)).
case(pairs_keys_values(_, [a, b], [1, 2])).
case(pairs_keys([a-1], _)).
case(pairs_values([a-1], _)).
case(group_pairs_by_key([a-1, a-2, b-3], _)).
case(transpose_pairs([a-2, b-1], _)).
case(map_list_to_pairs(atom_length, [ab, c], _)).

tuple(A, B, C, t(A, B, C)).
tuple(A, B, C, D, t(A, B, C, D)).
tuple(A, B, C, D, E, t(A, B, C, D, E)).

against(Pivot, Element, Order) :-
    compare(Order, Element, Pivot).

by_key(Order, A-_, B-_) :-
    compare(Order, A, B).

:- initialization(forall(case(Goal), show(Goal))).

:- include(solutions).
