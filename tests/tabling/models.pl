% Prints the model of each program that follows, as a sorted list of Number-Arguments-Truth.

:- style_check(-singleton).
:- style_check(-discontiguous).
:- initialization(main).

domain(0).
domain(1).
domain(2).

under_frames(0, Goal, 0) :-
    !,
    call(Goal).
under_frames(Left, Goal, Depth) :-
    Next is Left - 1,
    under_frames(Next, Goal, Below),
    Depth is Below + 1.

:- dynamic(as_term/1).
as_term(Goal) :-
    call(Goal).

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

