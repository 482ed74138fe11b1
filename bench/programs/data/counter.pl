% A counter kept as one dynamic fact.

:- include('../driver.pl').

:- dynamic(counter/1).

answer(count(Count)) :-
    assertz(counter(0)),
    forall(between(1, 50000, _), increment),
    retract(counter(Count)).

increment :-
    retract(counter(N)),
    N1 is N + 1,
    assertz(counter(N1)).
