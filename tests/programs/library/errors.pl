% must_be/2 and the predicates that throw errors.

case(must_be(integer, 1)).
case(must_be(integer, a)).
case(must_be(integer, _)).
case(must_be(positive_integer, 0)).
case(must_be(nonneg, -1)).
case(must_be(boolean, maybe)).
case(must_be(callable, 1)).
case(must_be(var, a)).
case(must_be(ground, f(_))).
case(must_be(list, [a|_])).
case(must_be(list, a)).
case(must_be(list(integer), [1, a])).
case(must_be(list_or_partial_list, [a|_])).
case(must_be(oneof([a, b]), c)).
case(must_be(between(1, 3), 4)).
case(must_be(between(1, 3), 2.0)).
case(must_be(between(1, inf), 9)).
case(must_be(pair, a)).
case(must_be(colour, red)).
case(is_of_type(chars, [a, b])).
case(is_of_type(codes, [a])).
case(is_of_type(text, abc)).
case(type_error(integer, a)).
case(domain_error(order, a)).
case(existence_error(file, a)).
case(permission_error(open, file, a)).
case(instantiation_error(_)).
case(uninstantiation_error(a)).
case(representation_error(size)).
case(resource_error(time)).
case(syntax_error(bad)).

:- initialization(forall(case(Goal), show(Goal))).

:- include(solutions).
