% sort/2 of 100,000 compound terms with duplicates.

:- include('../driver.pl').
:- include('../random.pl').

answer(distinct(Count, Least)) :-
    random_list(100000, 5, 50000, Numbers),
    points(Numbers, Points),
    sort(Points, Sorted),
    length(Sorted, Count),
    Sorted = [Least|_].

points([], []).
points([N|Numbers], [point(X, N)|Points]) :-
    X is N mod 100,
    points(Numbers, Points).
