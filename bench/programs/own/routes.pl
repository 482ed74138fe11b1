% Joins over static facts: journeys from Oslo to Rome that visit no city twice.

:- include('../driver.pl').

answer(routes(Count, Shortest)) :-
    findall(Hours, route(oslo, rome, [oslo], 0, Hours), Routes),
    length(Routes, Count),
    sort(Routes, [Shortest|_]).

route(City, City, _, Hours, Hours) :-
    !.
route(From, To, Visited, Hours0, Hours) :-
    linked(From, Via, Leg),
    \+ visited(Visited, Via),
    Hours1 is Hours0 + Leg,
    route(Via, To, [Via|Visited], Hours1, Hours).

visited([City|_], City).
visited([_|Cities], City) :-
    visited(Cities, City).

linked(From, To, Hours) :-
    line(From, To, Hours).
linked(From, To, Hours) :-
    line(To, From, Hours).

line(oslo, stockholm, 6).
line(oslo, copenhagen, 8).
line(stockholm, copenhagen, 5).
line(copenhagen, hamburg, 5).
line(copenhagen, berlin, 7).
line(hamburg, berlin, 2).
line(hamburg, amsterdam, 5).
line(hamburg, cologne, 4).
line(hamburg, frankfurt, 4).
line(berlin, warsaw, 6).
line(berlin, prague, 4).
line(berlin, frankfurt, 4).
line(berlin, munich, 4).
line(amsterdam, brussels, 2).
line(amsterdam, cologne, 3).
line(brussels, cologne, 2).
line(brussels, paris, 1).
line(brussels, london, 2).
line(london, paris, 2).
line(cologne, frankfurt, 1).
line(frankfurt, paris, 4).
line(frankfurt, zurich, 4).
line(frankfurt, munich, 3).
line(paris, lyon, 2).
line(paris, zurich, 4).
line(lyon, milan, 5).
line(lyon, marseille, 2).
line(marseille, milan, 7).
line(zurich, milan, 3).
line(zurich, munich, 4).
line(munich, prague, 6).
line(munich, vienna, 4).
line(munich, venice, 7).
line(prague, vienna, 4).
line(warsaw, vienna, 8).
line(warsaw, budapest, 11).
line(vienna, budapest, 3).
line(vienna, venice, 8).
line(budapest, venice, 12).
line(milan, venice, 2).
line(milan, rome, 3).
line(venice, rome, 4).
