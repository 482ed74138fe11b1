% A program's own predicates, operators and flags do not disturb the library.

:- op(0, xfy, ->).
:- set_prolog_flag(double_quotes, atom).

append(_, _, mine).
member_from(_, _, mine).
succ(_, mine).

:- append(a, b, X), succ(1, Y), writeq(X-Y), nl.
:- append([[a], [b]], X), writeq(X), nl.
:- findall(X, member(X, [1, 2]), Xs), writeq(Xs), nl.
:- catch(count_up(1, 2, _), error(Formal, _), (writeq(Formal), nl)).
