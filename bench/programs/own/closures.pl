% Meta-calls and exceptions: maps, filters and folds a list through call/N.

:- include('../driver.pl').
:- include('../random.pl').

answer(sums(Sum, Stop)) :-
    random_list(20000, 7, 1000, Numbers),
    transform(Numbers, compose(add(3), scale(5)), Scaled),
    keep(Scaled, divisible_by(3), Kept),
    fold(Kept, add, 0, Sum),
    catch(fold(Scaled, add_up_to(40000000), 0, _), too_much(Stop), true).

transform([], _, []).
transform([X|Xs], Function, [Y|Ys]) :-
    call(Function, X, Y),
    transform(Xs, Function, Ys).

keep([], _, []).
keep([X|Xs], Test, Kept) :-
    (   call(Test, X)
    ->  Kept = [X|Rest]
    ;   Kept = Rest
    ),
    keep(Xs, Test, Rest).

fold([], _, Result, Result).
fold([X|Xs], Function, Result0, Result) :-
    call(Function, X, Result0, Result1),
    fold(Xs, Function, Result1, Result).

compose(F, G, X, Z) :-
    call(F, X, Y),
    call(G, Y, Z).

add(X, Y, Z) :-
    Z is X + Y.

scale(X, Y, Z) :-
    Z is X * Y.

divisible_by(Divisor, X) :-
    X mod Divisor =:= 0.

add_up_to(Limit, X, Y, Z) :-
    Z is X + Y,
    (   Z > Limit
    ->  throw(too_much(Z))
    ;   true
    ).
