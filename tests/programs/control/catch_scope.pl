% A catch is active only while its goal runs, and again when that goal is re-entered.

:- initialization(main).

main :-
    show(exited(_)),
    show(reentered(_)),
    show(undone(_)),
    show(copied(_)),
    show(passed_on(_)),
    show(from_recovery(_)),
    show(recovery_backtracks(_)),
    show(choices_dropped(_)),
    show(through_findall(_)),
    show(deep(_)).

n(1).
n(2).
n(3).

exited(X) :- catch(n(X), _, X = wrongly_caught), throw(after(X)).
exited(next_clause).

reentered(X) :- catch(( n(X), ( X =:= 2 -> throw(two) ; true ) ), two, X = caught).
reentered(next_clause).

undone(X) :- catch(( X = bound, throw(ball) ), ball, true).
undone(next_clause).

copied(X) :- catch(( Y = 1, throw(f(Y, Z, Z)) ), X, true).
copied(next_clause).

passed_on(X) :- catch(catch(throw(f(1, b)), f(X, a), true), f(_, b), true).
passed_on(next_clause).

from_recovery(X) :- catch(catch(throw(a), _, throw(b)), X, true).
from_recovery(next_clause).

recovery_backtracks(X) :- catch(throw(a), a, n(X)).
recovery_backtracks(next_clause).

choices_dropped(X) :- catch(( n(Y), throw(Y) ), X, true).
choices_dropped(next_clause).

through_findall(X) :- findall(Y, ( n(Y), catch(findall(Z, ( n(Z), throw(Z) ), _), _, true) ), X).
through_findall(next_clause).

deep(X) :- catch(descend(200), bottom, X = caught).
deep(next_clause).

descend(0) :- throw(bottom).
descend(N) :- M is N - 1, descend(M), n(_).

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
