% A first-in, first-out queue in the database, with 1,000 items waiting.

:- include('../driver.pl').

:- dynamic(waiting/1).

answer(sum(Sum)) :-
    retractall(waiting(_)),
    forall(between(1, 1000, N), assertz(waiting(job(N)))),
    serve(50000, 0, Sum).

serve(0, Sum, Sum) :-
    !.
serve(Turns, Sum0, Sum) :-
    retract(waiting(job(N))),
    !,
    Again is N + Turns,
    assertz(waiting(job(Again))),
    Sum1 is Sum0 + N,
    Left is Turns - 1,
    serve(Left, Sum1, Sum).
