% Won, lost and drawn positions of a game with loops, under the well-founded semantics.

:- include('../driver.pl').
:- table wins/1.

wins(Position) :- move(Position, Next), tnot(wins(Next)).

move(Position, Next) :- Position mod 23 =\= 0, Next is (Position * 31 + 7) mod 30011.
move(Position, Next) :- Position mod 23 =\= 0, Next is (Position * Position + 1) mod 30011.
move(Position, Next) :- Position mod 23 > 8, Next is (Position + 1) mod 30011.

answer(Won-Drawn) :-
    abolish_all_tables,
    findall(Condition, ( between(0, 30010, Position), call_delays(wins(Position), Condition) ), Conditions),
    aggregate_all(count, member(true, Conditions), Won),
    length(Conditions, Count),
    Drawn is Count - Won.
