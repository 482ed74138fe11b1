% Foreign predicates belong to modules, wake goals, and are replaced when their file is loaded again.

:- include(cases).
:- use_module(maths).

:- foreign(size(+string, +size_t, [-size_t]), [fct_name(strnlen)]).
:- foreign(other:size(+int, [-int]), [fct_name(abs)]).

reload(Text, Argument, Result) :-
    open('again.pl', write, Stream), write(Stream, Text), nl(Stream), close(Stream),
    consult(again),
    Goal =.. [again, Argument, Result],
    catch(Goal, error(Result, _), true).

case(exported) :- size(-1.5, 1.5), twice(2, 4.0), size(abc, 2, 2).
case(private) :- G =.. [ldexp, 1, 1, _], raises(G, existence_error(procedure, _)), maths:ldexp(1, 3, 8.0).
case(qualified) :- other:size(-3, 3), predicate_property(size(_, _), foreign).
case(woken) :- freeze(X, Y is X + 1), size(-1, X), Y == 2.0, dif(Z, 1.0), \+ size(1, Z).
case(reloaded) :-
    reload(':- foreign(again(+int, [-int]), [fct_name(abs)]).', -2, A), A == 2,
    reload(':- foreign(again(+double, [-double]), [fct_name(floor)]).', 2.5, B), B == 2.0,
    reload('again(X, X).', x, C), C == x,
    reload(':- foreign(again(+int, [-int]), [fct_name(abs)]).', -3, D), D == 3,
    reload('', 1, E), E == existence_error(procedure, again/2).
