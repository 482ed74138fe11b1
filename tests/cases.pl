% Runs each clause of case/1, shows those that do not succeed, and counts them all.

:- initialization(main).
:- dynamic(case/1).

check(Goal) :-
    catch((Goal -> true ; Result = failed), Ball, (Ball = error(Result, _) -> true ; Result = Ball)),
    (   var(Result)
    ->  true
    ;   writeq(Goal: Result), nl
    ).

raises(Goal, Expected) :-
    catch((Goal, Found = nothing), Ball, (Ball = error(Found, _) -> true ; Found = Ball)),
    (   subsumes_term(Expected, Found)
    ->  true
    ;   throw(raised(Found))
    ).

main :-
    findall(Name, (clause(case(Name), Body), \+ \+ check(Body)), Names),
    length(Names, Count),
    format("~d cases~n", [Count]).
