% Results are exact on both sides of the limits of tagged and machine integers.

:- initialization(main).

main :-
    show(edge(59, _)),
    show(edge(60, _)),
    show(edge(61, _)),
    show(edge(62, _)),
    show(edge(63, _)),
    show(edge(64, _)).

edge(Bits, [Above, Below, Negated, Doubled, Quotient, Back]) :-
    Top is (1 << Bits) - 1,
    Above is Top + 1,
    Bottom is -Above,
    Below is Bottom - 1,
    Negated is abs(Bottom),
    Doubled is Top * 2,
    Quotient is Bottom // -1,
    Back is Above - Top,
    Back == 1,
    Negated == Above,
    Below < Bottom.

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
