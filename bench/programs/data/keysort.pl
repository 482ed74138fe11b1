% keysort/2 of 100,000 pairs. The answer shows whether it is stable.

:- include('../driver.pl').
:- include('../random.pl').

answer(sorted(Sum)) :-
    random_list(100000, 13, 1000, Keys),
    numbered(Keys, 0, Pairs),
    keysort(Pairs, Sorted),
    values(Sorted, Values),
    checksum(Values, Sum).

numbered([], _, []).
numbered([Key|Keys], N, [Key-N|Pairs]) :-
    N1 is N + 1,
    numbered(Keys, N1, Pairs).

values([], []).
values([_-Value|Pairs], [Value|Values]) :-
    values(Pairs, Values).
