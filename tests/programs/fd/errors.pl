% library(clpfd) raises the errors that SWI-Prolog raises.

:- use_module(library(clpfd)).
:- include(cases).

unbound(Goals) :- forall(member(Goal, Goals), raises(Goal, instantiation_error)).

case(expressions) :-
    forall(member(Bad, [a, 1.5, 1.0, foo(_), [1], sqrt(4)]), raises(_ #= Bad, domain_error(clpfd_expression, Bad))),
    raises(_ #< _ + a, domain_error(clpfd_expression, a)),
    raises(_ #= a #<==> _, domain_error(clpfd_expression, a)).
case(formulas) :-
    forall(member(Bad, [2, a, foo(_), _ + _, all_different([_, _])]),
           raises(Bad #\/ _, domain_error(clpfd_reifiable_expression, Bad))).
case(binding) :- X #> 1, forall(member(Bad, [a, 2.0, f(_)]), raises(X = Bad, type_error(integer, Bad))).
case(domains) :-
    forall(member(Bad, [a, 1..a, 1.0..2, sup..inf]), raises(_ in Bad, domain_error(clpfd_domain, Bad))),
    unbound([_ in _, _ in 1.._, _ ins 1..3, [_|_] ins 1..3]),
    raises(a in 1..3, type_error(integer, a)), raises([1.5] ins 1..3, type_error(integer, 1.5)),
    raises(a ins 1..3, type_error(list, a)).
case(labeling) :-
    unbound([label(_), label([_]), label([1|_]), ( X #> 0, label([X]) ), indomain(_), labeling(_, []), labeling([_], [])]),
    raises(label([a]), type_error(integer, a)), raises(label(foo), type_error(list, foo)),
    raises(indomain(a), type_error(integer, a)).
case(labeling_options) :-
    raises(labeling([foo], []), domain_error(labeling_option, foo)), raises(labeling(foo, []), type_error(list, foo)),
    raises(labeling([ff, ff], []), domain_error(nonrepeating_labeling_options, [ff, ff])),
    forall(member(Clash, [[ff, ffc], [up, down], [step, enum]]),
           raises(labeling(Clash, []), domain_error(consistent_labeling_options, Clash))).
case(objectives) :-
    X in 1..3, unbound([labeling([min(_)], [X])]), raises(labeling([min(a)], [X]), domain_error(clpfd_expression, a)).
case(partial_lists) :-
    unbound([all_different(_), all_distinct([1|_]), sum(_, #=, 3), element(_, [1|_], _), circuit(_), disjoint2(_),
             tuples_in([[_]], _), tuples_in([_], [[1]]), transpose(_, _)]).
case(unknown_parameters) :-
    unbound([sum([_], _, 3), scalar_product([_], [_], #=, 3), tuples_in([[_]], [[_]]), chain([_, _], _),
             global_cardinality([_], [_-1]), serialized([_, _], [_, 2]), cumulative([task(0, 1, _, 1, _)], [limit(_)])]).
case(elements) :-
    forall(member(Goal, [all_different([a]), all_distinct([a]), sum([a], #=, 3), scalar_product([a], [_], #=, 3),
                         element(_, [a], _), element(a, [1], _), tuples_in([[_]], [[a]]), circuit([a]),
                         global_cardinality([_], [a-1]), serialized([_], [a]), chain([a], #<), zcompare(_, a, 2),
                         fd_inf(a, _), fd_sup(a, _), fd_dom(a, _), fd_size(a, _)]),
           raises(Goal, type_error(integer, a))).
case(relations) :-
    raises(sum([_], =, 3), domain_error(scalar_product_relation, =)),
    raises(chain([_, _], #\=), domain_error(chain_relation, #\=)).
case(cardinality) :-
    raises(global_cardinality([_], [1-1, 1-0]), domain_error(gcc_unique_key_pairs, [1-1, 1-0])),
    raises(global_cardinality([_], [foo]), domain_error(gcc_pair, foo)).
case(cumulative) :-
    raises(cumulative([task(0, 1, _, 1, _)], [foo]), domain_error(cumulative_options_empty_or_limit, [foo])).
case(nothing_is_left_behind) :- X in 1..3, catch(( X #> 1, X #= a ), _, true), fd_dom(X, 1..3), X #< 2, X == 1.
