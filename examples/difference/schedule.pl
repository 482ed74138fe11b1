% Plans the building of a shed. Two of the tasks need the one ladder, and Prolog tries both orders.

:- initialization(main).

plan(Order, [Base, Walls, Roof, Paint], End) :-
    clp_constraint([Base >= 0, Walls >= Base + 2, Roof >= Walls + 4, Paint >= Walls + 5,
                    End >= Roof + 3, End >= Paint + 2]),
    (   Order = roof_first,
        clp_constraint([Paint >= Roof + 3])
    ;   Order = paint_first,
        clp_constraint([Roof >= Paint + 2])
    ).

main :-
    select_clp_solver(difference),
    forall(( plan(Order, Starts, End),
             clp_min(End, Days, Starts, Earliest)
           ),
           format("~w: ~d days, starting on ~w~n", [Order, Days, Earliest])),
    plan(_, Tight, 11),
    format("11 days leave only ~w~n", [Tight]).
