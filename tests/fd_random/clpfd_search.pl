% Domains and labeling with library(clpfd).

% The spans straddle the sizes at which a solver might change its representation.
frames([Small, Small, Small, Small, Small, Small, Small, frame(0, 5, 1, 0), frame(0, 5, 1, 0),
        frame(-4, 4, 1, 62), frame(-4, 4, 1, -64), frame(-4, 4, 9, 0), frame(-4, 4, 16, 64),
        frame(-4, 4, 37, 5), frame(-4, 4, 1500, 0), frame(-4, 4, 1, 5000), frame(-4, 4, 1, 0x80000000),
        frame(-4, 4, 0x20000001, 0), frame(-4, 4, 1, 0x100000000000000), Huge]) :-
    Small = frame(-4, 4, 1, 0),
    pick([frame(-4, 4, 1, 0xffffffffffffffa), frame(-4, 4, 1, 0x1000000000000000),
          frame(-4, 4, 1, -0x1000000000000000), frame(-4, 4, 0x3ffffffffffffff, 0),
          frame(-4, 4, 1, 0x8000000000000000), frame(-4, 4, 0x10000000000000000, 1)], Huge).

representable(_).

domain_goal(X, [Least|Values], Goal) :-
    last([Least|Values], Greatest),
    (   Greatest - Least < 12,
        chance(40)
    ->  findall(Hole, ( between(Least, Greatest, Hole), \+ memberchk(Hole, [Least|Values]) ), Holes),
        Goal = ( X in Least..Greatest, maplist(#\=(X), Holes) )
    ;   foldl(united, Values, Least, Domain),
        Goal = ( X in Domain )
    ).

bounds_goal(X, Low, High, X in Low..High).

search(Variables, labeling(Options, Variables)) :-
    maplist(pick, [[[], [leftmost], [ff], [ffc], [min], [max]], [[], [up], [down]], [[], [step], [enum], [bisect]]],
            Choices),
    (   Variables = [X, Y|_],
        chance(12)
    ->  pick([[min(X)], [max(X)], [min(X - Y)], [max(Y), min(X)]], Objectives)
    ;   Objectives = []
    ),
    append([Objectives|Choices], Options).

solutions(labeling(Options, Variables), Template, Solutions) :-
    maplist(reflects_domain, Variables),
    findall(Key-Template, ( labeling(Options, Variables), rank(Options, Variables, Key) ), Pairs),
    (   keysort(Pairs, Pairs)
    ->  pairs_values(Pairs, Solutions)
    ;   throw(out_of_order(Pairs))
    ).

% Solutions come in the order of the objectives, and with `leftmost` in that of the variables.
rank(Options, Variables, Key) :-
    convlist(objective, Options, Objectives),
    (   ( Objectives \== [] ; intersection(Options, [ff, ffc, min, max], [_]) )
    ->  Key = Objectives
    ;   memberchk(down, Options)
    ->  maplist(negated, Variables, Key)
    ;   Key = Variables
    ).

objective(min(Expression), Value) :-
    Value is Expression.
objective(max(Expression), Value) :-
    negated(Expression, Value).

negated(Expression, Value) :-
    Value is -Expression.

reflects_domain(X) :-
    fd_dom(X, Domain),
    findall(Value, listed(Domain, Value), Values),
    (   Values = [Least|_],
        last(Values, Greatest),
        length(Values, Size),
        fd_inf(X, Least),
        fd_sup(X, Greatest),
        fd_size(X, Size),
        ( Size =:= 1 -> integer(X) ; fd_var(X) )
    ->  true
    ;   throw(badly_reflected(Domain))
    ).

listed(A \/ B, Value) :-
    !,
    ( listed(A, Value) ; listed(B, Value) ).
listed(Low..High, Value) :-
    !,
    between(Low, High, Value).
listed(Value, Value).
