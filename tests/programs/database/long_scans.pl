% A call that backtracks often reads facts ahead. It must still see just the clauses that it began with.
:- initialization(main).
:- dynamic(row/2).

fill :-
    retractall(row(_, _)),
    forall(( between(1, 500, N), clause_for(N, Clause) ), assertz(Clause)).

clause_for(N, (row(N, X) :- X = rule)) :- N mod 97 =:= 0, !.
clause_for(N, row(N, List)) :- N mod 89 =:= 0, !, numlist(1, 50, List).
clause_for(N, row(N, f(X, X))) :- N mod 5 =:= 0, !.
clause_for(N, row(N, 1.5)) :- N mod 3 =:= 0, !.
clause_for(N, row(N, a)).

check(Name, Goal) :-
    fill,
    (   Goal
    ->  writeln(Name)
    ;   writeln(failed(Name))
    ).

main :-
    numlist(1, 500, All),
    check(in_order, ( findall(N-X, row(N, X), Rows), findall(N-X, ( member(N, All), row(N, X) ), Same), Rows =@= Same )),
    check(erased, findall(N, ( row(N, _), ( N == 40 -> retractall(row(_, _)) ; true ) ), All)),
    check(added, findall(N, ( row(N, _), assertz(row(new, a)), asserta(row(new, a)) ), All)),
    check(repeated_variable, \+ row(_, f(a, b))),
    check(bound, ( findall(N, row(N, f(a, _)), Fives), length(Fives, 98) )),
    check(woken, ( freeze(K, K mod 100 =:= 0), findall(K, row(K, _), [100, 200, 300, 400, 500]) )),
    check(last_is_determinate, ( call_cleanup(row(Last, _), Done = true), Done == true, Last == 500 )).
