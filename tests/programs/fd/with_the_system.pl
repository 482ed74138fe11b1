% Finite-domain variables with copying, coroutines, exceptions, the collector and threads.

:- use_module(library(clpfd)).
:- include(cases).
:- dynamic(stored/1).

ordered(X, Y) :- [X, Y] ins 1..3, X #< Y.
still_ordered(X, Y) :- findall(X-Y, label([X, Y]), [1-2, 1-3, 2-3]).

queens(N, Queens) :- length(Queens, N), Queens ins 1..N, safe(Queens).
safe([]).
safe([Queen|Queens]) :- foldl(apart(Queen), Queens, 1, _), safe(Queens).
apart(Queen, Other, Distance, Next) :- Queen #\= Other, abs(Queen - Other) #\= Distance, Next is Distance + 1.
count_queens(N, Count) :- aggregate_all(count, ( queens(N, Queens), label(Queens) ), Count).

case(copy_term) :- ordered(X, Y), copy_term(X-Y, A-B), still_ordered(A, B), A = 2, B == 3, var(X), still_ordered(X, Y).
case(copy_of_one_end) :- ordered(X, _), copy_term(X, A), A \= 3, A = 2.
case(plain_copy) :- X in 1..3, copy_term_nat(X, Y), Y = 5.
case(residual_domain) :- X in 1..3, copy_term(X, Y, Goals), Goals == [clpfd:(Y in 1..3)].
case(residual_goals) :- ordered(X, Y), copy_term(X-Y, A-B, Goals), \+ attvar(A), maplist(call, Goals), still_ordered(A, B).
case(entailed_is_not_shown) :- X #\= Y, X in 1..5, Y = 1, copy_term(X, A, Goals), Goals == [clpfd:(A in 2..5)].
case(findall) :- findall(X-Y, ordered(X, Y), [A-B]), still_ordered(A, B).
case(bagof) :- bagof(X, ( X in 1..3 ; X in 5..6 ), [A, B]), fd_dom(A, 1..3), fd_dom(B, 5..6).
case(assert) :- X in 1..3, assertz(stored(X)), retract(stored(9)).
case(global) :- ordered(X, Y), nb_setval(pair, X-Y), X = 2, nb_getval(pair, A-B), still_ordered(A, B).
case(ball) :- catch(( ordered(X, Y), throw(X-Y) ), A-B, true), still_ordered(A, B), \+ fd_var(X).
case(is_a_variable) :- ordered(X, Y), var(X), attvar(X), term_variables(X-Y, [_, _]), raises(_ is X + 1, instantiation_error).
case(residue) :- call_residue_vars(ordered(_, _), [_, _]).
case(bound_by_built_ins) :-
    X in 2..3, findall(X, between(0, 5, X), [2, 3]),
    findall(E, nth1(X, [a, b, c, d], E), [b, c]), \+ succ(X, 5), \+ atom_length(a, X), \+ X is 2 * 2, length([a, b], X).
case(dif) :- [X, Y] ins 1..2, dif(X, Y), findall(X-Y, label([X, Y]), [1-2, 2-1]), \+ X #= Y.
case(freeze) :- freeze(X, Y = woken), X in 1..3, var(Y), X #> 2, Y == woken.
case(freeze_prunes_search) :- X in 1..6, freeze(X, X mod 3 =:= 0), findall(X, indomain(X), [3, 6]).
case(freeze_posts) :- [X, Y] ins 1..3, freeze(X, Y #> X), still_ordered(X, Y).
case(freeze_with_choices) :- X in 1..2, freeze(X, member(Y, [a, b])), findall(X-Y, label([X]), [1-a, 1-b, 2-a, 2-b]).
case(freeze_in_optimisation) :- X in 1..6, freeze(X, X mod 4 =:= 0), once(labeling([max(X)], [X])), X == 4.
case(freeze_throws) :- ordered(X, Y), freeze(Y, throw(oops)), raises(X = 2, oops), fd_dom(Y, 2..3).
case(when) :- when(ground(X + Y), Z = woken), X + Y #= 2, [X, Y] ins 1..5, Z == woken.
case(aliased_with_frozen) :-
    freeze(A, P = 1), X in 1..3, freeze(B, Q = 1), X = A, B = X, A \= 7, B #> 2, P-Q == 1-1.
case(collected) :- ordered(X, Y), Z in 0..1000 \/ 5000..6000, Z #> 2000 * X, garbage_collect, still_ordered(X, Y), fd_inf(Z, 5000).
case(collected_in_search) :-
    queens(5, Queens), aggregate_all(count, maplist([Queen]>>( indomain(Queen), garbage_collect ), Queens), 10).
case(threads) :- concurrent_maplist(count_queens, [4, 5, 6], [2, 10, 4]).
case(sent_to_a_thread) :- ordered(X, Y), thread_create(still_ordered(X, Y), Thread), thread_join(Thread).
case(message) :- ordered(X, Y), thread_self(Me), thread_send_message(Me, X-Y), thread_get_message(A-B), still_ordered(A, B).
