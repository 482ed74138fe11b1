% The program of the workers that tests/blackboard/workers.rs starts.

:- module(worker, []).
:- board_predicate([slow/1, divide/1, busy/1, idle/1]).
:- initialization(main, main).

main :-
    tellt(ran(main)).

slow(N) :-
    tellt(began(N)),
    sleep(0.02),
    tellt(slow(N)).

divide(N) :-
    X is 6 // N,
    tellt(quotient(X)).

busy(N) :-
    tellt(began(N)),
    sleep(60).

idle(N) :-
    tellt(began(N)),
    gett(never).

secret :-
    tellt(ran(secret)).
