% $ hornlift check sound.pl --strict
% Nothing here is a fault, though each part might look like one.
:- use_module(library(dcg/basics)).
:- initialization(main, main).
:- dynamic(declared/1).
:- require([from_the_host/1]).
:- table(route(_, lattice(shorter/3))).
:- public(for_the_top_level/0).

term_expansion(colour(Name), [(paint(Name) :- brush)]).
colour(red).
brush.

portray(secret(_)) :- write(hidden).
attr_unify_hook(_, _).
for_the_top_level.

is_modern.
:- if(is_modern).
speed(fast).
:- else.
speed(X) :- old_speed(X).
:- endif.

main(_) :-
    assertz(seen(1)), seen(_), declared(_), from_the_host(_),
    remember(stored(1)), stored(_),
    (   current_predicate(plug_in/0) -> plug_in ; true ),
    catch(optional, error(existence_error(procedure, _), _), true).
main(_) :-
    route(a, _), paint(_), speed(_),
    Goal = by_name, call(Goal, 1),
    foldl([X, A, B]>>add(X, A, B), [1], 0, _),
    maplist([X]>>add(X, 1), [1], _),
    phrase((blanks, word(_), "!", { add(1, 1, _) }), "a!"),
    bagof(P, Q^add(P, Q, _), _),
    format("~@", [shout]),
    thread_create(true, _, [at_exit(cleanup)]).

remember(Fact) :- assertz(Fact).
route(a, 1).
shorter(A, B, C) :- C is min(A, B).
old_speed(slow).
by_name(_).
add(X, Y, Z) :- Z is X + Y.
word([C]) --> [C].
shout.
cleanup.

:- begin_tests(sound).
test(helper) :- tested.
:- end_tests(sound).
tested.
