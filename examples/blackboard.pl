% Processes that share nothing, and cooperate by telling and getting terms.

:- use_module(library(blackboard)).
:- use_module(library(clpfd)).
:- board_predicate(filter/2).
:- initialization(main, main).

main :-
    sieve,
    meeting.

% Each prime starts a process that keeps its multiples from the next stage.
sieve :-
    mulog([numbers(50), stage(0, Primes)]),
    format("Primes: ~w~n", [Primes]).

numbers(Last) :-
    forall(between(2, Last, N), tellt(at(0, N))),
    tellt(at(0, end)).

stage(Stage, Primes) :-
    gett(at(Stage, N)),
    (   N == end
    ->  Primes = []
    ;   Primes = [N|More],
        tellp(filter(Stage, N)),
        stage(N, More)
    ).

filter(Stage, Prime) :-
    gett(at(Stage, N)),
    (   N == end
    ->  tellt(at(Prime, end))
    ;   N mod Prime =:= 0
    ->  filter(Stage, Prime)
    ;   tellt(at(Prime, N)),
        filter(Stage, Prime)
    ).

% An offer carries its constraints, so the first that can be met is the one that is taken.
meeting :-
    ( offer(ann, 8..10), offer(bob, 13..16) ) & book(Who, Hour),
    fd_dom(Hour, Hours),
    format("Meet ~w at an hour in ~w~n", [Who, Hours]).

offer(Who, Hours) :-
    Hour in Hours,
    tellt(free(Who, Hour)).

book(Who, Hour) :-
    Hour #>= 15,
    gett(free(Who, Hour)).
