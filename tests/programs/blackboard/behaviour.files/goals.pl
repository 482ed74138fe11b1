% The goals that the cases start with tellp/1. With shared boards, a worker runs this file.

:- use_module(library(blackboard)).
:- use_module(library(dif)).

:- board_predicate([square/1, server/1, guarded/1, spinner/1, parent/1, stage/2, self_stopper/0]).
:- board_predicate((pair/0, differs/1)).

square(N) :-
    Square is N * N,
    tellt(square(N, Square)).

server(Name) :-
    gett(ask(Name, N)),
    Double is 2 * N,
    tellt(reply(Name, Double)),
    server(Name).

guarded(Name) :-
    setup_call_cleanup(tellt(began(Name)), gett(never), tellt(cleaned(Name))).

spinner(Name) :-
    tellt(began(Name)),
    spin.

spin :-
    spin.

parent(Name) :-
    tellp(guarded(Name)),
    gett(never).

stage(From, To) :-
    gett(token(From, N)),
    Next is N + 1,
    tellt(token(To, Next)).

self_stopper :-
    setup_call_cleanup(true, (getp(self_stopper), tellt(went_on)), tellt(cleaned(self))).

pair :-
    ( gett(left(X)), tellt(right(X)) ) & ( tellt(left(1)), gett(right(Y)) ),
    tellt(paired(X, Y)).

differs(X) :-
    (   X = a
    ->  tellt(differs(no))
    ;   tellt(differs(yes))
    ).
