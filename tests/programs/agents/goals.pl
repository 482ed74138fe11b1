% Sequential goals: where they run, what they see, and how they end.

:- use_module(library(agents)).
:- use_module(library(clpfd)).
:- use_module(library(clpr)).
:- include(cases).

% The library cannot see into the goal of run/1, so it gets a thread if anything could run beside it.
:- agent([run/1, apart/1, idle/0, then/2, where/1, sum/3, search/2, small/1]).
run(Goal) :- true : true -> Goal ; true.
apart(Goal) :- true : true -> true ; run(Goal) & idle.
idle.
then(X, Tail) :- (nonvar(X)) : true -> true ; Tail.
where(Thread) :- true : true -> whoami(Thread) ; true.
sum(0, S, R) :- true : (R = S) -> true ; true.
sum(N, S, R) :- (N > 0) : true -> step(N, S, M, T) ; sum(M, T, R).
search(Low, X) :- true : true -> between(Low, inf, X), X mod 7 =:= 0 ; true.
small(Place) :- true : true -> place(Place) ; true.

place(Place) :-
    nb_getval(home, Place).

whoami(Thread) :-
    thread_self(Thread).

step(N, S, M, T) :-
    M is N - 1,
    T is S + N,
    flag(steps, Count, Count + 1).

forever :-
    forever.

threads(Count) :-
    aggregate_all(count, thread_property(_, status(_)), Count).

case(first_answer) :- agents(search(1, X) & search(8, Y) & apart(member(Z, [a, b]))), X/Y/Z == 7/14/a.
case(in_a_thread) :- agents(where(T) & idle), T \== main, threads(1).
case(alone_in_place) :- agents(where(T)), T == main.
case(small_in_place) :- nb_setval(home, true), agents(small(Place) & idle), Place == true.
case(at_the_same_time) :-
    message_queue_create(Q),
    agents(run(thread_get_message(Q, a(X))) & run(thread_get_message(Q, b(Y))) & run(thread_get_message(Q, c(Z))) &
           run(forall(member(M, [a(1), b(2), c(3)]), thread_send_message(Q, M)))),
    X/Y/Z == 1/2/3.
case(agents_go_on_meanwhile) :-
    agents(run(gett(ready(X))) & sum(20, 0, S) & then(S, run(tellt(ready(S))))), X == 210.
case(on_a_copy) :-
    agents(run((gett(go), ( var(X) -> Seen = nothing ; Seen = X ))) & sum(1, 0, X) & then(X, run(tellt(go)))),
    X-Seen == 1-nothing.
case(answer_disagrees) :-
    \+ agents(run((gett(go), member(X, [2, 1]))) & sum(1, 0, X) & then(X, run(tellt(go)))).
case(answers_join) :- agents(apart(X = f(1, _)) & apart(X = f(_, 2)) & apart(Y = Z)), X == f(1, 2), Y == Z.
case(cyclic_answer) :- agents(apart(X = f(X))), cyclic_term(X).
case(answer_wakes) :- agents(then(X, run(Y = X)) & apart(X = 1)), Y == 1.

case(sees_domains) :- [X, Y] ins 1..9, X #> Y + 5, agents(apart(indomain(X))), X-Y == 7-1.
case(tells_domains) :- agents(apart((X in 1..9, X #< Y)) & apart(Y in 0..4)), fd_dom(X, 1..3), Y = 2, X == 1.
case(store_does_not_grow) :-
    [X, Y] ins 1..99, X #< Y, copy_term(X, _, Before),
    agents(apart(X #> 1)), agents(apart(X #> 2)), agents(apart(X #> 3)),
    copy_term(X, _, After), same_length(Before, After).
case(sees_reals) :- {X >= Y + 1, Y >= 2}, agents(apart(inf(X, Low))), Low == 3.0, var(X).
case(tells_reals) :- agents(apart({X + Y = 10}) & apart({X - Y = 2})), X-Y == 6.0-4.0.
case(sees_dif) :- dif(X, a), agents(apart(member(X, [a, b]))), X == b.
case(tells_dif) :- agents(apart(dif(X, a))), \+ X = a.
case(frozen_goal_stays) :- freeze(X, thread_self(T)), agents(apart(X = 1)), T == main.
case(frozen_goal_comes_back) :- agents(apart(freeze(X, Y = X))), X = 1, Y == 1.

case(failure_stops_all) :- \+ agents(run(forever) & run(sleep(100)) & run(fail)), threads(1).
case(error_stops_all) :- raises(agents(run(forever) & run(gett(never)) & run(throw(oops))), oops), threads(1).
case(error_names_the_clause) :-
    catch(agents(apart(atom_length(_, _))), error(_, context(_, Detail)), true),
    Detail == 'in the SeqGoal at goals.pl:10'.
case(error_in_place) :- raises(agents(run(forever) & sum(a, 0, _)), type_error(_, _)), threads(1).
case(time_limit) :- raises(call_with_time_limit(0.05, agents(run(forever) & idle)), time_limit_exceeded), threads(1).
case(thread_exit) :- raises(agents(apart(thread_exit(bye))), thread_error(_, exited(bye))), threads(1).
case(board_deadlock) :- raises(agents(apart(gett(never))), deadlock(_)), threads(1).
case(nested) :- agents(then(X, idle) & apart(agents(then(Y, run(X = Y)) & apart(Y = 1)))), X == 1.
case(nested_wakes_outer) :- agents(then(X, run(Y = 2)) & run(agents(sum(1, 0, X)))), Y == 2.
case(in_threads) :- concurrent_maplist([N, S]>>agents(sum(N, 0, S) & apart(true)), [3, 4, 5], [6, 10, 15]).
