% Code that has run must notice later definitions, imports and declarations.
% skip: executable (its directives see the whole program)
m:(probe(X) :- last([a, b], X)).
m:(pass(X) :- take(goal, X)).
m:take(X, X).
m:(ask(X) :- version(X)).
show(Goal) :- forall(between(1, 20, _), \+ \+ Goal), Goal, writeq(Goal), nl.

:- show(m:probe(_)), show(m:last([a], _)).
last(_, of_user).
:- show(m:probe(_)), show(m:last([a], _)).
:- m:use_module(library(lists)).
:- show(m:probe(_)).
m:last(_, of_m).
:- show(m:probe(_)), show(m:last([a], _)).

:- show(m:pass(_)).
:- meta_predicate(m:take(:, ?)).
:- show(m:pass(_)).

write_version(N) :-
    open('part.pl', write, Stream),
    format(Stream, ":- module(part, [version/1]).~nversion(~d).~n", [N]),
    close(Stream).
:- write_version(1), use_module(part), show(m:ask(_)), show(version(_)).
:- write_version(2), consult(part), show(m:ask(_)), show(version(_)).
