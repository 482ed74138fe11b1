% call/N adds arguments to closures, and checks a whole goal before it runs any of it.

:- initialization(main).

main :-
    show(closure(_)),
    show(nested(_)),
    show(conjunction(_)),
    show(if_then_else(_)),
    show(local_cut(_)),
    show(built_in(_)),
    show(unbound(_)),
    show(not_callable(_)),
    show(undefined(_)).

n(1).
n(2).
n(3).

closure(X) :- G = pair(a), call(G, b, X).
closure(next_clause).

nested(X) :- call(call, call, n, X).
nested(next_clause).

conjunction(X) :- call(',', n(X), X > 1).
conjunction(next_clause).

if_then_else(X) :- call(;, ( n(X) -> true ), X = none).
if_then_else(next_clause).

local_cut(X) :- G = ( n(X), ! ), call(G).
local_cut(next_clause).

built_in(X) :- call(is, X, 1 + 2).
built_in(next_clause).

unbound(X) :- call(X, a).
unbound(next_clause).

not_callable(X) :- X = 1, call(X).
not_callable(next_clause).

undefined(X) :- G = nowhere, call(G, X).
undefined(next_clause).

pair(A, B, A-B).

% Prints every solution of the goal, and then the exception that ends it, if any.
show(Goal) :-
    catch(forall(Goal, line(Goal)), Ball, ( formal(Ball, Formal), line(raised(Formal)) )),
    line(end).

formal(Ball, Formal) :-
    (   Ball = error(Formal, _)
    ->  true
    ;   Formal = Ball
    ).

line(Term) :-
    \+ \+ ( numbervars(Term, 0, _), writeq(Term), nl ).
