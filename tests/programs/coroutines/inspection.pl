% Looking at the goals that wait leaves them in force.
:- initialization(main).

main :-
    dif(X, Y), frozen(X, First), frozen(Y, Second),
    ( First == dif(X, Y), Second == First, X \= Y -> write(kept) ; write(lost) ), nl,
    when(ground(A-B), write(woken)), frozen(A, _), A = 1, B = 2, nl.
