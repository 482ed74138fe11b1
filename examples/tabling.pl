% Tabling: a left-recursive search of a graph with cycles, shortest distances, and a game with draws.

:- initialization(main).

road(ayr, bath, 4).
road(ayr, cork, 1).
road(cork, bath, 2).
road(bath, ayr, 3).
road(bath, deal, 5).

:- table reaches/2.
reaches(From, To) :- reaches(From, Via), road(Via, To, _).
reaches(From, To) :- road(From, To, _).

:- table distance(_, _, min).
distance(From, To, Length) :- road(From, To, Length).
distance(From, To, Length) :-
    distance(From, Via, Before),
    road(Via, To, Last),
    Length is Before + Last.

% A player wins by moving to a position in which the other does not.
:- table wins/1.
wins(Position) :- move(Position, Next), tnot(wins(Next)).

move(a, b).
move(b, a).
move(b, c).
move(c, d).

outcome(Position, Outcome) :-
    (   call_delays(wins(Position), Condition)
    ->  ( Condition == true -> Outcome = won ; Outcome = drawn )
    ;   Outcome = lost
    ).

main :-
    setof(To, reaches(ayr, To), Places),
    format("From ayr: ~w~n", [Places]),
    distance(ayr, deal, Length),
    format("To deal: ~w~n", [Length]),
    forall(( member(Position, [a, b, c, d]), outcome(Position, Outcome) ),
           format("~w is ~w~n", [Position, Outcome])).
