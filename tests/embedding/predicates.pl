% Calls the predicates that predicates.rs registers.
:- initialization(main).

replaced.

inner:total(Limit, Total) :-
    findall(N, (count(Limit, N), even(N)), Evens),
    foldl(add, Evens, 0, Total).

loop(0, Sum, Sum) :- !.
loop(N, Sum0, Sum) :-
    add(Sum0, N, Sum1),
    add(N, -1, M),
    loop(M, Sum1, Sum).

is_last(Goal, Last) :-
    call_cleanup(Goal, Done = true),
    ( Done == true -> Last = last ; Last = more ).

case(Sum, loop(2000, 0, Sum)).
case(Total, inner:total(10, Total)).
case(no, add(1, 1, 3)).
case(X, sum_list([], X)).
case(yes, replaced).
case(N-Last, is_last(count(2, N), Last)).
case(no, count(0, _)).
case(W, (length(Pad, 50), wrapped(f(X, Pad), W0), garbage_collect, X = 1, W0 =.. [F, f(Y, _), 2, Z], W = F-Y-Z)).
case(woken, (freeze(X, X > 1), count(2, X))).
case(Total, (thread_self(Me), thread_create((inner:total(4, T), thread_send_message(Me, T)), Id, []),
             thread_join(Id, _), thread_get_message(Total))).
case(no, add(_, 1, _)).
case(no, add(one, 1, _)).
case(no, (X = f(X), catch(even(X), error(type_error(Type, _), _), throw(Type)))).
case(no, panics).
case(no, strays(1)).
case(X, falters(X)).
case(X, collapses(X)).
case(X, once(explodes(X))).
case(X, overflows(X)).

main :-
    forall(case(Shown, Goal), (catch(forall(Goal, show(Shown)), Ball, show(Ball)), nl)).

show(Term) :-
    \+ \+ (numbervars(Term, 0, _), writeq(Term), write(' ')).
