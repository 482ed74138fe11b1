% A sequential goal starts in a thread, comes to run in place once it has proved tiny, and goes back
% after a long run.
% skip: gc-stress (no goal is tiny there)

:- use_module(library(agents)).
:- initialization(main).
:- agent([probe/3, watch/1]).
:- dynamic(ran/2).

% Each step is Size-Place. One with `home` is repeated until the goal runs there.
probe([], _, Stop) :- true : (Stop = now) -> true ; true.
probe([Size-Wanted|Steps], Tries, Stop) :-
    (Tries > 0) : true ->
    work(Size, Place), Left is Tries - 1, next(Place, Size-Wanted, Steps, Rest) ;
    probe(Rest, Left, Stop).

% A disequation is polled, so the probe never counts as alone.
watch(Stop) :- (Stop \= later) : true -> true ; true.

work(0, Place) :-
    !,
    (   nb_current(home, _)
    ->  Place = home
    ;   Place = thread
    ).
work(Size, Place) :-
    Smaller is Size - 1,
    _ is 7 ^ Size,
    work(Smaller, Place).

next(thread, Size-home, Steps, [Size-home|Steps]) :-
    !.
next(Place, Size-_, Steps, Steps) :-
    assertz(ran(Size, Place)).

main :-
    nb_setval(home, true),
    agents(watch(Stop) & probe([0-any, 0-home, 8000-any, 0-any], 100000, Stop)),
    forall(ran(0, Place), writeln(Place)).
