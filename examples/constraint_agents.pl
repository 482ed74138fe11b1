% Agents that act on partial knowledge: one is woken by a bound on an integer, and one by an
% inequality over reals. Neither variable ever gets a value.

:- use_module(library(agents)).
:- use_module(library(clpfd)).
:- use_module(library(clpr)).
:- initialization(main).
:- agent([book/2, replies/2, valve/2, gauge/2]).

book(Guests, Room) :- (Guests #> 20) : (Room = hall) -> true ; true.
book(Guests, Room) :- (Guests #=< 20) : (Room = parlour) -> true ; true.

replies([Count|Counts], Guests) :- true : (Guests #= Count + Others, Others #>= 0) -> true ; replies(Counts, Others).
replies([], _).

valve(Pressure, State) :- ({Pressure > 8}) : (State = open) -> true ; true.
valve(Pressure, State) :- ({Pressure =< 8}) : (State = shut) -> true ; true.

gauge([Reading|Readings], Heat) :- true : ({Heat >= Reading - 5}) -> true ; gauge(Readings, Heat).
gauge([], _).

main :-
    Guests in 0..100,
    {Pressure = 1 + Heat / 50},
    agents(book(Guests, Room) & valve(Pressure, State) & replies([8, 9, 6], Guests) & gauge([310, 380], Heat)),
    fd_dom(Guests, Domain),
    inf(Pressure, Least),
    format("the ~w, for ~w guests~n", [Room, Domain]),
    format("the valve is ~w, at ~1f bar or more~n", [State, Least]).
