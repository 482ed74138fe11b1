% Prolog gathers the facts, and stable_model/3 finds the ways to seat the guests at two tables.
:- initialization(main).

guest(ann).
guest(bob).
guest(cyd).
guest(dan).

rule((between(1, 1, {sits(Guest, Table) : between(1, 2, Table)}) :- guest(Guest))).
rule((:- sits(ann, Table), sits(bob, Table))).
rule((:- between(1, 2, Table), {sits(_, Table)} > 2)).
rule(sits(ann, 1)).

main :-
    findall(guest(Guest), guest(Guest), Facts),
    findall(Rule, rule(Rule), Rules),
    append(Facts, Rules, Program),
    setof(Seating, stable_model(Program, Seating, [show([sits/2])]), Seatings),
    forall(member(Seating, Seatings), ( print(Seating), nl )).
