% Code that has inlined, specialised or made a variant of a predicate sees its new definition.
% skip: executable (directives run between the definitions)

small(X, old(X)).
wrapper(X, Y) :- small(X, Z), Y = wrapped(Z).
mapped(Ys) :- maplist(small, [1, 2], Ys).
final(X) :- last([1, 2, 3], Y), X = last(Y).
total(X) :- foldl(plus, [1, 2], 0, Y), X = total(Y).

report :-
    forall(between(1, 20, _), answers(_)),
    answers(Answers),
    write(Answers), nl.

answers([A, B, C, D]) :- wrapper(1, A), mapped(B), final(C), total(D).

:- report.
:- consult(newer).
:- report.

% The program's own definitions take the place of the library's.
last(_, mine).
foldl(_, _, _, mine).

:- report.
