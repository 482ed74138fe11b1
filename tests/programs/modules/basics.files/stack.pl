:- module(stack, [push/1, pop/1, item/1, op(700, xfx, onto), onto/2, each/2, nest/3, here/1, keep/1]).
:- set_prolog_flag(double_quotes, atom).
:- op(200, xfy, private_op).
:- dynamic(item/1).
:- meta_predicate each(1, +), nest(+, :, -).
:- module_transparent here/1, keep/1.

push(X) :- asserta(item(X)).
pop(X) :- once(retract(item(X))).
X onto Y :- helper(X private_op Y).
helper(_) :- write("stack's helper"), nl.

each(_, []).
each(Goal, [X|Xs]) :- call(Goal, X), each(Goal, Xs).

nest(0, Term, Term) :- !.
nest(N, Term, Result) :- M is N - 1, Same = Term, nest(M, Same, Result).

here(Module) :- context_module(Module).
here(again(Module)) :- inner:probe(_), context_module(Module).
keep(Fact) :- assertz(Fact), format("kept ~w", Fact), format(" ~@", [helper(Fact)]).

inner:(probe(Module) :- stack:here(Module), !).
