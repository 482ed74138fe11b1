% The shortest paths between all pairs of 300 places with 1,500 roads, by answer subsumption.

:- include('../driver.pl').
:- include('../random.pl').
:- dynamic(road/3).
:- table distance(_, _, min).

distance(From, To, Length) :- road(From, To, Length).
distance(From, To, Length) :-
    distance(From, Via, Before),
    road(Via, To, Last),
    Length is Before + Last.

add_roads([]).
add_roads([From, To, Length|Numbers]) :-
    assertz(road(From, To, Length)),
    add_roads(Numbers).

answer(Total) :-
    abolish_all_tables,
    retractall(road(_, _, _)),
    random_list(4500, 11, 300, Numbers),
    add_roads(Numbers),
    aggregate_all(sum(Length), ( between(0, 299, From), distance(From, _, Length) ), Total).
