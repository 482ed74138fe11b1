% msort/2 of 100,000 integers.

:- include('../driver.pl').
:- include('../random.pl').

answer(sorted(Sum)) :-
    random_list(100000, 11, 1000000, Numbers),
    msort(Numbers, Sorted),
    checksum(Sorted, Sum).
