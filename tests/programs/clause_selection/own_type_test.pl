% A program may define string/1, although the compiler knows a type test of that name.

:- initialization(main).

main :-
    show(words(_)).

string([a, b]).

words(X) :- string(X).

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
