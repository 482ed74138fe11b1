% Disequality.
%
% A suspension is dif(Spent, Countdown, Lefts, Rights, Watched), where Lefts = Rights is the most
% general unifier of the two terms. They cannot become identical before as many of the watched
% variables are bound as the unifier has equations. So a large one is solved again only after half
% that many, which keeps the total work linear; a small one always is, to drop it early.

%! dif(?Left, ?Right)
%  Left and Right are different terms. Fails as soon as they become identical.
dif(Left, Right) :-
    (   var(Left),
        var(Right)
    ->  Left \== Right,
        dif_suspend([Left=Right])
    ;   unifiable(Left, Right, Unifier)
    ->  Unifier \== [],
        dif_suspend(Unifier)
    ;   true
    ).

dif_suspend(Unifier) :-
    dif_sides(Unifier, [], Lefts, [], Rights, Watched, 0, Size),
    (   Size > 8
    ->  Countdown is Size // 2
    ;   Countdown = 1
    ),
    '$suspend'(Watched, dif, dif(_, Countdown, Lefts, Rights, Watched)).

dif_sides([], Lefts, Lefts, Rights, Rights, [], Size, Size).
dif_sides([Left=Right|Unifier], Lefts0, Lefts, Rights0, Rights, [Left|Watched0], Size0, Size) :-
    (   var(Right)
    ->  Watched0 = [Right|Watched]
    ;   Watched0 = Watched
    ),
    Size1 is Size0 + 1,
    dif_sides(Unifier, [Left|Lefts0], Lefts, [Right|Rights0], Rights, Watched, Size1, Size).

%! '$dif_hook'(+Suspensions, ?Value)
%  A variable that Suspensions wait for has been bound.
'$dif_hook'([], _).
'$dif_hook'([Suspension|Suspensions], Value) :-
    Suspension = dif(Spent, Countdown, Lefts, Rights, Watched),
    (   nonvar(Spent)
    ->  true
    ;   Countdown > 1
    ->  Next is Countdown - 1,
        setarg(2, Suspension, Next)
    ;   Spent = true,
        '$release'(Watched, dif),
        dif_lists(Lefts, Rights)
    ),
    '$dif_hook'(Suspensions, Value).

dif_lists(Lefts, Rights) :-
    (   Lefts = [Left],
        Rights = [Right]
    ->  dif(Left, Right)
    ;   dif(Lefts, Rights)
    ).

%! '$dif_goals'(+Suspensions, -Goals, ?Rest)
%  Goals stand for Suspensions, oldest first. That spends them.
'$dif_goals'([], Goals, Goals).
'$dif_goals'([dif(Spent, _, Lefts, Rights, _)|Suspensions], Goals, Rest) :-
    (   var(Spent),
        dif_goal(Lefts, Rights, Goal)
    ->  Spent = true,
        Later = [Goal|Rest]
    ;   Later = Rest
    ),
    '$dif_goals'(Suspensions, Goals, Later).

dif_goal([Left], [Right], dif(Left, Right)) :-
    var(Left),
    !.
dif_goal(Lefts0, Rights0, dif(Left, Right)) :-
    unifiable(Lefts0, Rights0, Unifier),
    (   Unifier = [Left=Right]
    ->  true
    ;   dif_sides(Unifier, [], Lefts, [], Rights, _, 0, _),
        Left =.. [f|Lefts],
        Right =.. [f|Rights]
    ).
