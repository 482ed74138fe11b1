% options: --dialect swi
:- initialization(main).

size([], N) => N = 0.
size([_|T], N) => size(T, M), N is M + 1.

kind(f(X, X), K) => K = same.
kind(f(g(_), _), K) => K = nested.
kind(X, K), integer(X), X > 0 => K = positive.
:- true.
kind(X, K), X = h(_) => K = X.
kind("text", K) => K = string.

greeting(hello) ==> [hello].
greeting(N), { integer(N) } ==> [N].

first(X) :- member(X, [1, 2]), $, $(X > 0).
argument(N, X) :- arg(N, f(a, b), X).
succ(_, own).
exception(undefined_global_variable, level, retry) :- nb_setval(level, 1).
global(Name, Value) :- b_getval(Name, Value).

show(Goal) :-
    catch(findall(Goal, Goal, Answers), error(Answers, _), true),
    numbervars(Answers, 0, _), print(Answers), nl.

main :-
    show(size([a, b], _)), show(size(_, _)),
    show(kind(f(A, A), _)), show(kind(f(_, _), _)), show(kind(f(g(1), 2), _)), show(kind(1, _)),
    show(kind(0, _)), show(kind(h(1), _)), show(kind(_, _)), show(kind("text", _)),
    show(phrase(greeting(hello), _)), show(phrase(greeting(1), _)), show(phrase(greeting(_), [])),
    show(global(level, _)), show(global(other, _)),
    show(current_type(integer, _, _)), show(current_type(colour, _, _)),
    show(first(_)), show(argument(_, _)), show(argument(2, _)), show(arg(_, g(x), _)),
    show(functor(_, '[|]', 2)), show(functor([a], '[|]', _)), show(_ =.. ['[|]', a, []]),
    show(clause(succ(_, _), _)), show(msort([1, 0.5, 2.0], _)), show(_ is 4 / 2), show(string("s")).
