% Search by unification alone: orders of 1,1,...,8,8 with K items between the two Ks.

:- include('../driver.pl').

answer(langford(Count, First)) :-
    length(Row, 16),
    findall(Row, place_all([8, 7, 6, 5, 4, 3, 2, 1], Row), Rows),
    length(Rows, Count),
    Rows = [First|_].

place_all([], _).
place_all([K|Ks], Row) :-
    gap(K, Gap),
    suffix_of(Row, [K|Rest]),
    skip_over(Gap, Rest, [K|_]),
    place_all(Ks, Row).

gap(0, z) :-
    !.
gap(K, s(Gap)) :-
    K1 is K - 1,
    gap(K1, Gap).

suffix_of(List, List).
suffix_of([_|List], Suffix) :-
    suffix_of(List, Suffix).

skip_over(z, List, List).
skip_over(s(Gap), [_|List], Rest) :-
    skip_over(Gap, List, Rest).
