:- include(cases).
:- op(450, xfx, ..).

models(Program, Models) :-
    models(Program, [], Models).

models(Program, Options, Models) :-
    findall(Model, stable_model(Program, Model, Options), Found),
    msort(Found, Models).

case(a_positive_loop_supports_nothing) :-
    Program = [(p :- p), (q :- \+ p)],
    models(Program, [[q]]),
    models(Program, [semantics(supported)], [[p], [q]]).
case(loops_through_negation) :-
    models([(a :- not(b)), (b :- tnot(a))], [[a], [b]]),
    models([(p :- \+ p)], []),
    models([], [[]]).
case(text_of_every_kind) :-
    models(text('a :- not b. b :- not a.'), [[a], [b]]),
    models("a. b :- a.", [[a, b]]),
    models('a. b :- a.', [[a, b]]).
case(files) :-
    models(file('choice.lp'), [[pick(1)], [pick(2)]]),
    models('choice.lp', [const(n = 1)], [[pick(1)]]),
    models(file(['choice.lp', 'choice.lp']), [_, _]).
case(terms_of_clingo) :-
    stable_model(text('p((1,a), -f(2), "s", #sup, -3). -q.'), [-q, p((1, a), -f(2), String, '#sup', -3)]),
    string(String).
case(choices) :-
    models([{a ; b}, (:- a, b)], [[], [a], [b]]),
    models([d(1..3), {p(X) : d(X), X > 1} = 1], [show([p/1])], [[p(2)], [p(3)]]),
    models([between(2, 3, {a ; b ; -c}), (false :- {a ; b} >= 2)], [[a, -c], [b, -c]]),
    models([d(1), {-p(X) : d(X)} > 0], [show([-p/1])], [[-p(1)]]).
case(classical_negation) :-
    models([p, -p], []),
    models([(-p :- \+ p)], [[-p]]).
case(arguments_are_plain_terms) :-
    models([e(a-b), w(1.5), (f(Y) :- e(_-Y)), (h(Z) :- w(X), Z is X * 2), l([1, 'A b'])],
           [[e(a-b), f(b), h(3.0), l([1, 'A b']), w(1.5)]]).
case(variables_under_negation) :-
    models([e(1, 2), n(1), n(2), (sink(X) :- n(X), \+ e(X, _)), (top(X) :- n(X), \+ (n(Y), Y > X))],
           [show([sink/1, top/1])], [[sink(2), top(2)]]).
case(disjunction_and_forall) :-
    models([n(1..2), {p(1..2)}, (:- \+ all), (all :- forall(n(X), p(X))), (some :- none ; all)],
           [show([p/1, some/0])], [[some, p(1), p(2)]]).
case(long_lists) :-
    numlist(1, 5000, List),
    stable_model([p(List), (q(T) :- p([_|T]))], [_, q([2|_])]).
case(the_last_model_leaves_no_choice) :-
    call_cleanup(stable_model([a], _), Done = true),
    Done == true.
case(searches_nest) :-
    findall(X-Y, ( stable_model([{a}], X), stable_model([{b}], Y) ), Pairs),
    msort(Pairs, [[]-[], []-[b], [a]-[], [a]-[b]]).
case(well_founded) :-
    well_founded_model([(p :- \+ p), (q :- \+ r), (r :- r)], [q], [p]),
    \+ well_founded_model([a, (:- a)], _, _).
case(faulty_arguments) :-
    raises(stable_model(_, _), instantiation_error),
    raises(stable_model([a|_], _), instantiation_error),
    raises(stable_model([_], _), instantiation_error),
    raises(stable_model(f(x), _), type_error(list, f(x))),
    raises(stable_model([a], b), type_error(list, b)),
    raises(stable_model([a], _, [semantics(odd)]), domain_error(stable_model_option, _)),
    raises(stable_model(file(missing), _), existence_error(source_sink, missing)).
case(faulty_rules) :-
    raises(stable_model([(p(X) :- \+ q(X))], _), domain_error(rule, (p(_) :- _))),
    raises(stable_model([(a ; b)], _), domain_error(rule, (a ; b))),
    raises(stable_model([(a :- b, !)], _), domain_error(rule, !)),
    raises(stable_model([{a, b}], _), domain_error(rule, (a, b))),
    raises(stable_model([n(a), (m(Y) :- n(X), Y is X + 1)], _), type_error(evaluable, a/0)),
    raises(stable_model(text('a.\n#minimize { 1 : a }.'), _),
           syntax_error('<text>:2: optimisation (`#minimize`) is not supported')).
case(cyclic_terms) :-
    \+ \+ ( X = f(X), catch(( stable_model([p(X)], _), fail ), error(representation_error(acyclic_term), _), true) ).
case(limits) :-
    raises(stable_model([n(z), (n(s(X)) :- n(X))], _, [ground_limit(1000)]), resource_error(grounding)),
    raises(call_with_time_limit(0.05, stable_model('n(0). n(X+1) :- n(X).', _)), time_limit_exceeded),
    Pigeons = '1 { in(P,1..14) } 1 :- P = 1..15. :- 2 { in(P,H) }, H = 1..14.',
    raises(call_with_time_limit(0.2, stable_model(Pigeons, _)), time_limit_exceeded).
