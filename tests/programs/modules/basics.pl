% options: -p library=lib
:- use_module(stack).
:- use_module('stack.pl').
:- use_module(both).
:- use_module(library(shapes), [report/0]).
:- initialization(main).

helper(X) :- write(user(X)), nl.
last(_, overridden).
from_user(inherited).
other:fact(1).

show(Goal) :-
    (   catch(Goal, error(Error, _), true)
    ->  ( var(Error) -> writeq(Goal) ; writeq(Error) )
    ;   write(failed)
    ),
    nl.

main :-
    push(1), assertz(item(2)), forall(pop(X), helper(X)), show(stack:item(_)),
    a onto b,
    show("a" = _), show(current_op(_, _, private_op)), show(stack:current_op(_, _, private_op)),
    each(helper, [a]),
    nest(3, t, Nested), helper(Nested),
    show(nest(0, a:b:c, _)),
    report,
    show(surface(square(2), _)), show(areas([square(3)], _)), show(phrase(digits(_), [1, 2])),
    show(area(_, _)), show(shapes:missing), show(other:fact(_)),
    findall(M, here(M), Ms), helper(Ms), show(@(here(_), elsewhere)),
    keep(kept(1)), show(predicate_property(kept(1), implementation_module(_))),
    show(predicate_property(push(1), imported_from(_))),
    show(predicate_property(each(a, b), meta_predicate(_))),
    show(predicate_property(stack:helper(1), exported)),
    show(module_property(both, exports(_))), show(current_module(shapes)), show(current_module(none)),
    show(shapes:strip_module(x, _, _)), show(lists:last([1], _)),
    show(assertz(push(1))), show(current_predicate(push/_)),
    show(use_module(stack)), show(exists_source(library(shapes))), show(exists_source(library(none))),
    stack:op(700, xfx, late), show(current_op(_, _, late)),
    format("~@", stack:[helper(_)]),
    show(a^true).
