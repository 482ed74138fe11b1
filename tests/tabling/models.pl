% Prints the model of each program that follows, as a sorted list of Number-Arguments-Truth.

:- style_check(-singleton).
:- style_check(-discontiguous).
:- initialization(main).

domain(0).
domain(1).
domain(2).

main :-
    forall(queries(Queries), show_model(Queries)).

show_model(Queries) :-
    findall(Number-Arguments-Truth,
            (   member(query(Number, Ground, Goal), Queries),
                Goal =.. [_|Arguments],
                maplist(domain, Ground),
                call_delays(Goal, Condition),
                (   Condition == true
                ->  Truth = true
                ;   Truth = undefined
                )
            ),
            Found),
    msort(Found, Model),
    write(Model),
    nl.

