% The best mix of 100 products under 100 limits on resources. A product uses its own resource and
% about three others; if it used all, SWI-Prolog would run out of stack.

:- include('../driver.pl').
:- include('../random.pl').

answer(Cents) :-
    length(Amounts, 100),
    maplist(not_negative, Amounts),
    numlist(1, 100, Resources),
    maplist(limit(Amounts), Resources),
    weighted(Amounts, 999, 20, Profit),
    sup(Profit, Best),
    Cents is round(Best * 100).

not_negative(Amount) :-
    { Amount >= 0 }.

limit(Amounts, Resource) :-
    nth1(Resource, Amounts, Own),
    weighted(Amounts, Resource, 700, Use),
    { 5 * Own + Use =< 1000 + Resource }.

weighted(Amounts, Number, Range, Sum) :-
    Seed is Number * Number * 7919,
    random_list(100, Seed, Range, Weights),
    foldl(add_product, Weights, Amounts, 0, Sum).

add_product(Weight, Amount, Sum0, Sum) :-
    (   Weight < 20
    ->  Factor is Weight + 1,
        Sum = Sum0 + Factor * Amount
    ;   Sum = Sum0
    ).
