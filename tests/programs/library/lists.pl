% The list predicates in each of their modes.

case(append(_, _, [a])).
case(append([a], [b], _)).
case(append([[a], [], [b, c]], _)).
case(append(_, _)).
case(member(_, [a, b])).
case(memberchk(b, [a, b, b])).
case(memberchk(a, _)).
case(memberchk(c, [a, b])).
case(reverse([a, b, c], _)).
case(reverse(_, [a, b])).
case(select(_, [a, b], _)).
case(select(a, _, [b])).
case(select(b, [a, b], x, _)).
case(selectchk(b, [a, b, b], _)).
case(selectchk(b, [a, b, b], x, _)).
case(last([a, b], _)).
case(last([], _)).
case(length([a, b], _)).
case(length(_, 2)).
case(length([a|_], 0)).
case(once(length([a|_], _))).
case(length(_, a)).
case(length([a|b], _)).
case(length(_, -1)).
case(length(L, L)).
case(nth0(1, [a, b], _)).
case(nth0(_, [a, b], _)).
case(nth1(0, [a], _)).
case(nth1(3, [a], _)).
case(nth1(2, _, x)).
case(nth1(a, [a], _)).
case(nth0(1, _, x, [a, b])).
case(nth1(_, [a, b], _, _)).
case(nth(2, [a, b], _)).
case(prefix(_, [a])).
case(suffix(_, [a])).
case(sublist(_, [a, b, c])).
case(subseq([a, b], _, _)).
case(nextto(_, _, [a, b, c])).
case(same_length([a, b], _)).
case(proper_length([a, b], _)).
case(proper_length([a|_], _)).
case(flatten([a, [b, [_, []]], c], _)).
case(flatten(a, _)).
case(clumped([a, a, b, a], _)).
case(delete([f(1), g, f(2)], f(_), _)).
case(permutation([a, b, c], _)).
case(permutation(_, [a, b])).
case(permutation(a, _)).
case(is_set([a, _, _])).
case(is_set([a, a])).
case(list_to_set([b, X, a, b, X, 1, 1.0, _], _)).
case(list_to_set([a|_], _)).
case(intersection([a, b, c], [c, a], _)).
case(union([a, b], [c, a], _)).
case(subtract([a, b, c], [b], _)).
case(subset([a], [b, a])).
case(subset([c], [b, a])).
case(sum_list([1, 2.5], _)).
case(sumlist([], _)).
case(max_list([1, 3, 2], _)).
case(min_list([2, 1, 3], _)).
case(max_list([], _)).
case(max_member(_, [1, f(x), a])).
case(min_member(_, [a, 1, f(x)])).
case(max_member(=<, _, [1, 3, 2])).
case(min_member(=<, _, [2, 1, 3])).
case(numlist(1, 3, _)).
case(numlist(2, 1, _)).
case(numlist(1, a, _)).
case(between(1, 3, _)).
case(between(1, 3, 3)).
case(between(3, 1, _)).
case(between(1, inf, 7)).
case(once(between(4, infinite, _))).
case(between(9223372036854775807, 9223372036854775808, _)).
case(between(_, 1, _)).
case(between(1, 2, a)).
case(for(_, 1, 2)).
case(once(repeat)).

:- initialization(forall(case(Goal), show(Goal))).

:- include(solutions).
