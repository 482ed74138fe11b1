% Arguments beyond the registers survive permutation, calls and backtracking.

:- initialization(main).

main :-
    show(turn(3, 1, 2, 3, f(_))),
    show(turn(3, 1, 2, 3, 4, f(_))),
    show(turn(3, 1, 2, 3, 4, 5, f(_))),
    show(turn(3, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, f(_))),
    show(turn(3, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, f(_))).

turn(0, A1, A2, A3, A4) :-
    line([A1, A2, A3, A4]).
turn(N, A1, A2, A3, A4) :-
    N > 0,
    M is N - 1,
    turn(M, A2, A3, A4, A1).
turn(2, A1, A2, A3, A4) :-
    line(retried),
    turn(0, A4, A3, A2, A1).

turn(0, A1, A2, A3, A4, A5) :-
    line([A1, A2, A3, A4, A5]).
turn(N, A1, A2, A3, A4, A5) :-
    N > 0,
    M is N - 1,
    turn(M, A2, A3, A4, A5, A1).
turn(2, A1, A2, A3, A4, A5) :-
    line(retried),
    turn(0, A5, A4, A3, A2, A1).

turn(0, A1, A2, A3, A4, A5, A6) :-
    line([A1, A2, A3, A4, A5, A6]).
turn(N, A1, A2, A3, A4, A5, A6) :-
    N > 0,
    M is N - 1,
    turn(M, A2, A3, A4, A5, A6, A1).
turn(2, A1, A2, A3, A4, A5, A6) :-
    line(retried),
    turn(0, A6, A5, A4, A3, A2, A1).

turn(0, A1, A2, A3, A4, A5, A6, A7, A8, A9, A10, A11) :-
    line([A1, A2, A3, A4, A5, A6, A7, A8, A9, A10, A11]).
turn(N, A1, A2, A3, A4, A5, A6, A7, A8, A9, A10, A11) :-
    N > 0,
    M is N - 1,
    turn(M, A2, A3, A4, A5, A6, A7, A8, A9, A10, A11, A1).
turn(2, A1, A2, A3, A4, A5, A6, A7, A8, A9, A10, A11) :-
    line(retried),
    turn(0, A11, A10, A9, A8, A7, A6, A5, A4, A3, A2, A1).

turn(0, A1, A2, A3, A4, A5, A6, A7, A8, A9, A10, A11, A12, A13, A14, A15, A16, A17, A18, A19) :-
    line([A1, A2, A3, A4, A5, A6, A7, A8, A9, A10, A11, A12, A13, A14, A15, A16, A17, A18, A19]).
turn(N, A1, A2, A3, A4, A5, A6, A7, A8, A9, A10, A11, A12, A13, A14, A15, A16, A17, A18, A19) :-
    N > 0,
    M is N - 1,
    turn(M, A2, A3, A4, A5, A6, A7, A8, A9, A10, A11, A12, A13, A14, A15, A16, A17, A18, A19, A1).
turn(2, A1, A2, A3, A4, A5, A6, A7, A8, A9, A10, A11, A12, A13, A14, A15, A16, A17, A18, A19) :-
    line(retried),
    turn(0, A19, A18, A17, A16, A15, A14, A13, A12, A11, A10, A9, A8, A7, A6, A5, A4, A3, A2, A1).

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
