% The pairs of the same generation among 40 generations of 90 people, who have two parents each.

:- include('../driver.pl').
:- include('../random.pl').
:- dynamic(parent/2).
:- table same_generation/2.

same_generation(Person, Person).
same_generation(One, Other) :-
    parent(One, Parent),
    same_generation(Parent, Relative),
    parent(Other, Relative).

add_parents([], _).
add_parents([Mother, Father|Numbers], Child) :-
    First is (Child // 90 - 1) * 90,
    forall(( member(Offset, [Mother, Father]), Parent is First + Offset ), assertz(parent(Child, Parent))),
    Next is Child + 1,
    add_parents(Numbers, Next).

answer(Count) :-
    abolish_all_tables,
    retractall(parent(_, _)),
    random_list(7020, 7, 90, Numbers),
    add_parents(Numbers, 90),
    aggregate_all(count, ( between(0, 3599, Person), same_generation(Person, _) ), Count).
