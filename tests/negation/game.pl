% $ hornlift check game.pl
% $ hornlift check game.pl --emit completion
% $ hornlift check game.pl --emit dot
:- table(win/1).

win(X) :-
    move(X, Y),
    tnot(win(Y)).

move(X, Y) :- between(1, 4, X), Y is X - 1.
move(0, 1).

last(X) :- move(_, X), \+ ( move(X, Y), Y > X ), !.
size(X, Size) :- ( X > 2 -> Size = big ; \+ move(X, _), Size = none ; fail ).
first([X|_], X).
