% Look-ups by the second argument of 2,000 dynamic facts.

:- include('../driver.pl').
:- include('../random.pl').

:- dynamic(badge/2).

answer(owners(Sum)) :-
    retractall(badge(_, _)),
    forall(( between(1, 2000, Owner), Badge is Owner * 7 mod 2000 ), assertz(badge(Owner, Badge))),
    random_list(10000, 3, 2000, Badges),
    owners(Badges, Owners),
    checksum(Owners, Sum).

owners([], []).
owners([Badge|Badges], [Owner|Owners]) :-
    badge(Owner, Badge),
    !,
    owners(Badges, Owners).
