% After each of a run of random unifications, dif/2 must have failed just if its terms are
% identical, when/2 must have fired just if ?=/2 holds, and the residual goals must say the same.
:- initialization(main).

main :-
    nb_setval(seed, 20240229),
    findall(Outcome, (between(1, 400, Number), trial(Number, Outcome)), Outcomes),
    forall(member(Kind, [identical, open, wrong]),
           (   findall(x, member(Kind, Outcomes), Found),
               length(Found, Count),
               write(Kind-Count), nl
           )).

trial(Number, Outcome) :-
    Width is 1 + Number mod 14,
    Count is 2 + Width,
    length(Variables, Count),
    length(Left, Width),
    length(Right, Width),
    maplist(pick(Variables), Left),
    maplist(random_term(1, Variables), Right),
    pairs_keys_values(Own, Left, Right),
    maplist(step(Variables), Own, Steps),
    copy_term(Left-Right-Steps, Plain),
    (   agree(Left-Right-Steps, Plain, Found)
    ->  Outcome = Found
    ;   Outcome = wrong
    ).

% Most steps bring the terms closer, or they would seldom become identical.
step(Variables, Own, Step) :-
    random_below(12, Choice),
    (   Choice > 0
    ->  Step = Own
    ;   pick(Variables, Variable),
        random_term(2, Variables, Term),
        Step = Variable-Term
    ).

agree(Left-Right-Steps, A-B-Plain, Outcome) :-
    (   dif(Left, Right)
    ->  when(?=(Left, Right), Decided = true),
        follow(Steps, Plain, Left-Right, A-B, Decided, Outcome)
    ;   A == B,
        Outcome = identical
    ).

follow(Steps, Plain, Terms, A-B, Decided, Outcome) :-
    A \== B,
    (   ?=(A, B)
    ->  Decided == true
    ;   var(Decided),
        copy_term(Terms, Left-Right, Goals),
        maplist(call, Goals),
        Left \= Right
    ),
    (   Steps = [X-Y|Rest],
        Plain = [P-Q|PlainRest]
    ->  (   P \= Q
        ->  follow(Rest, PlainRest, Terms, A-B, Decided, Outcome)
        ;   P = Q,
            (   X = Y
            ->  follow(Rest, PlainRest, Terms, A-B, Decided, Outcome)
            ;   A == B,
                Outcome = identical
            )
        )
    ;   Outcome = open
    ).

random_term(Depth, Variables, Term) :-
    random_below(8, Choice),
    (   Choice =:= 0
    ->  pick([a, b], Term)
    ;   Choice =:= 1,
        Depth > 0
    ->  Next is Depth - 1,
        Term = f(First, Second),
        random_term(Next, Variables, First),
        random_term(Next, Variables, Second)
    ;   pick(Variables, Term)
    ).

pick(Items, Item) :-
    length(Items, Count),
    random_below(Count, Index),
    nth0(Index, Items, Item).

random_below(Limit, Number) :-
    nb_getval(seed, Seed),
    Next is Seed * 48271 mod 2147483647,
    nb_setval(seed, Next),
    Number is Next mod Limit.
