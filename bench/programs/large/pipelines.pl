% Reports on a table of orders, and matrix powers, written with maplist, foldl and lambdas.

:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(pairs)).
:- use_module(library(yall)).
:- include('../driver.pl').
:- include('../random.pl').

answer(report(Regions, Best, Large, Smoothed, Trace)) :-
    random_list(20000, 11, 1000003, Seeds),
    foldl(order, Seeds, Orders, 1, _),
    totals_by([order(_, Region, _, _, _), Region]>>true, Orders, Regions),
    best_customers(Orders, 3, Best),
    large_share(Orders, 2000, Large),
    maplist(amount, Orders, Amounts),
    pipeline([ maplist([X, Y]>>(Y is X // 3)),
               exclude([X1]>>(X1 mod 7 =:= 0)),
               moving_sums,
               running(max),
               checksum
             ], Amounts, Smoothed),
    matrix_trace(24, 8, Trace).

order(Seed, order(Id, Region, Customer, Quantity, Price), Id, Next) :-
    Next is Id + 1,
    Index is Seed mod 4,
    nth0(Index, [north, south, east, west], Region),
    Customer is Seed mod 503,
    Quantity is Seed mod 9 + 1,
    Price is Seed mod 997.

amount(order(_, _, _, Quantity, Price), Amount) :-
    Amount is Quantity * Price.

totals_by(Key, Orders, Totals) :-
    map_list_to_pairs(Key, Orders, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist([K-Members, K-Sum]>>foldl(add_amount, Members, 0, Sum), Groups, Totals).

add_amount(Order, Sum0, Sum) :-
    amount(Order, Amount),
    Sum is Sum0 + Amount.

best_customers(Orders, Count, Best) :-
    totals_by(arg(3), Orders, Totals),
    predsort([Order, C1-T1, C2-T2]>>compare(Order, T2-C1, T1-C2), Totals, Ranked),
    length(Best, Count),
    append(Best, _, Ranked).

large_share(Orders, Limit, Many/Few) :-
    partition({Limit}/[Order]>>(amount(Order, Amount), Amount > Limit), Orders, Large, Small),
    forall(member(order(_, _, _, Quantity, _), Large), Quantity > 1),
    maplist(length, [Large, Small], [Many, Few]).

pipeline(Stages, Input, Output) :-
    foldl([Stage, In, Out]>>call(Stage, In, Out), Stages, Input, Output).

moving_sums([First|Rest], Sums) :-
    foldl([X, Sum, Previous, X]>>(Sum is X + Previous), Rest, Sums, First, _).

running(Operator, [First|Rest], [First|Results]) :-
    foldl(combine(Operator), Rest, Results, First, _).

combine(Operator, X, Result, Previous, Result) :-
    Expression =.. [Operator, X, Previous],
    Result is Expression.

matrix_trace(Size, Squarings, Trace) :-
    numlist(1, Size, Indices),
    maplist({Indices}/[I, Row]>>maplist({I}/[J, V]>>(V is (I * I + 3 * J) mod 11), Indices, Row), Indices, Matrix),
    numlist(1, Squarings, Steps),
    foldl([_, M0, M]>>product(M0, M0, M), Steps, Matrix, Power),
    maplist(nth1, Indices, Power, Diagonal),
    sum_list(Diagonal, Trace).

product(A, B, Product) :-
    columns(B, Columns),
    maplist({Columns}/[Row, Out]>>maplist(dot(Row), Columns, Out), A, Product).

dot(Xs, Ys, Dot) :-
    foldl([X, Y, S0, S]>>(S is (S0 + X * Y) mod 10007), Xs, Ys, 0, Dot).

columns([[]|_], []) :- !.
columns(Rows, [Column|Columns]) :-
    maplist([[H|T], H, T]>>true, Rows, Column, Rests),
    columns(Rests, Columns).
