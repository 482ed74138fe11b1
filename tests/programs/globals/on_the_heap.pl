% Values that keep their identity through backtracking, nested queries and collection.
% options: --stack-limit 16m
:- initialization(main).
:- nb_setval(early, table(none, f(_))).
:- nb_getval(early, Table), numlist(1, 3, List), nb_setarg(1, Table, List).

main :-
    forall(case(Name), show(Name)).

show(Name) :-
    (   catch(call(Name, Result), error(Result, _), true)
    ->  \+ \+ ( numbervars(Result, 0, _), print(Name-Result), nl )
    ;   print(Name-failed), nl
    ).

case(Name) :-
    member(Name, [from_directives, backtrackable, never_set, linked, identity, bindings_undone,
                  lasting_wins, counter, compounds, floats, queue, link_survives, in_cleanup,
                  in_failed_query, under_choices, old_to_young, long_loop, out_of_range, filled]).

churn :- numlist(1, 2000, _), garbage_collect, numlist(1, 2000, _).

from_directives(Table) :-
    nb_getval(early, Table),
    (   arg(1, Table, List), nb_setarg(2, Table, again(List)), fail ; churn, churn ).

backtrackable(A-B) :-
    b_setval(v, f(1)),
    (   b_setval(v, g(2)), churn, b_getval(v, g(2)), fail ; b_getval(v, A) ),
    b_setval(v, 3),
    nb_getval(v, B).

never_set(Value) :- ( b_setval(fresh, 1), fail ; b_getval(fresh, Value) ).

linked(Value) :- b_setval(v, f(X)), churn, X = 1, b_getval(v, Value).

identity(Value) :-
    nb_setval(v, f(1, 2)),
    (   nb_getval(v, Term), nb_setarg(1, Term, g(_)), setarg(2, Term, undone), fail ; churn ),
    nb_getval(v, Value),
    nb_getval(v, Again),
    same_term(Value, Again).

bindings_undone(Value) :-
    nb_setval(v, f(_)),
    (   nb_getval(v, f(X)), numlist(1, 5, X), churn, fail ; churn, nb_getval(v, Value) ).

lasting_wins(Value) :- nb_setval(v, 1), ( b_setval(v, 2), nb_setval(v, 3), fail ; nb_getval(v, Value) ).

counter(State) :-
    State = count(0),
    (   between(1, 50000, _), arg(1, State, N), M is N + 1, nb_setarg(1, State, M), fail ; true ).

compounds(Last) :-
    State = last(none),
    numlist(1, 100, List),
    (   between(1, 30000, N), nb_setarg(1, State, f(N, List)), fail ; State = last(f(Last, List)) ).

floats(State) :-
    State = sum(0.0),
    (   between(1, 1000, N), arg(1, State, S), T is S + N, nb_setarg(1, State, T), fail ; true ).

queue(Sum) :-
    duplicate_term([start], First),
    State = last(First),
    (   between(1, 5000, N),
        arg(1, State, Last),
        duplicate_term([N], New),
        nb_linkarg(2, Last, New),
        nb_linkarg(1, State, New),
        fail
    ;   First = [_|Numbers],
        sum_list(Numbers, Sum)
    ).

link_survives(Value) :-
    (   functor(Term, f, 1), nb_setarg(1, Term, kept), nb_linkval(v, Term), fail ; churn, nb_getval(v, Value) ).

in_cleanup(State) :-
    State = f(_),
    churn,
    (   call_cleanup(true, (numlist(1, 4, List), nb_setarg(1, State, List), churn)), fail ; churn ).

in_failed_query(Value) :-
    (   call_cleanup(true, (nb_setval(v, f(_)), nb_getval(v, f(X)), numlist(1, 4, X), churn, fail)),
        fail
    ;   churn,
        nb_getval(v, Value)
    ).

under_choices(Value) :- ( descend(20000), fail ; nb_getval(v, Value) ).

descend(N) :- N > 0, nb_setval(v, depth(N)), M is N - 1, descend(M).
descend(_) :- fail.

old_to_young(Sum) :-
    functor(Table, table, 500),
    garbage_collect,
    (   between(1, 40000, N), Index is N mod 500 + 1, numlist(1, 10, List),
        nb_setarg(Index, Table, N-List), fail
    ;   Table =.. [_|Pairs], pairs_keys(Pairs, Keys), sum_list(Keys, Sum)
    ).

long_loop(Value) :- count_down(200000), b_getval(v, Value).

count_down(0) :- !.
count_down(N) :- b_setval(v, N), M is N - 1, count_down(M).

out_of_range(x) :- nb_setarg(2, f(a), b).

filled(Table) :- '$filled_array'(Table, t, 2, f(_)), arg(1, Table, First), nb_setarg(1, First, x),
    variant_hash(g(_), Hash), variant_hash(g(_), Hash).
