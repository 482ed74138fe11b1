% A knapsack of 100 items by dynamic programming: many tables of one answer each.

:- include('../driver.pl').
:- table best/3.

best(0, _, 0).
best(Item, Room, Value) :-
    Item > 0,
    Rest is Item - 1,
    Weight is Item * 37 mod 61 + 1,
    best(Rest, Room, Without),
    (   Weight =< Room
    ->  Left is Room - Weight,
        best(Rest, Left, Others),
        Value is max(Without, Others + Item * 53 mod 97)
    ;   Value = Without
    ).

answer(Value) :-
    abolish_all_tables,
    best(100, 1500, Value).
