:- module(shapes, [each/2]).
:- meta_predicate(each(1, +)).

each(Goal, List) :- maplist(Goal, List), secret.
secret.
forgotten.
