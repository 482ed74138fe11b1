% Finds different digits for the letters of a sum, column by column from the right, as on paper.
% A letter is a variable, so the digit chosen for it appears wherever the letter does.

:- initialization(main).

main :-
    Top = [B, A, S, E],
    Bottom = [B, A, L, L],
    Total = [G, A, _M, E, S],
    forall(( sum([0|Top], [0|Bottom], Total), B > 0, G > 0 ),
           format("BASE + BALL = GAMES~n~w + ~w = ~w~n", [Top, Bottom, Total])).

sum(Xs, Ys, Zs) :-
    columns(Xs, Ys, Zs, 0, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], _).

% columns(?Xs, ?Ys, ?Zs, -Carry, +Unused0, -Unused)
columns([], [], [], 0, Unused, Unused).
columns([X|Xs], [Y|Ys], [Z|Zs], Carry, Unused0, Unused) :-
    columns(Xs, Ys, Zs, CarryIn, Unused0, Unused1),
    digit(X, Unused1, Unused2),
    digit(Y, Unused2, Unused3),
    digit(Z, Unused3, Unused),
    Z =:= (X + Y + CarryIn) mod 10,
    Carry is (X + Y + CarryIn) // 10.

% A letter that has no digit yet tries each unused one.
digit(Letter, Unused0, Unused) :-
    (   var(Letter)
    ->  select(Letter, Unused0, Unused)
    ;   Unused = Unused0
    ).
