% Starting, joining and signalling threads. Each case that does not succeed is shown.

:- include(cases).

:- thread_local note/1.
note(loaded).

spin :- spin.
grow(N) :- M is N + 1, grow(M), note(M).
ends(Goal, Status) :- thread_create(Goal, T), thread_join(T, Found), subsumes_term(Status, Found).
interrupted(Goal) :-
    thread_create((thread_send_message(main, ready), Goal), T),
    thread_get_message(ready),
    thread_signal(T, throw(stop)),
    thread_join(T, exception(stop)).

case(statuses) :- ends(true, true), ends(fail, false), ends(throw(a), exception(a)), ends(abort, exception('$aborted')).
case(error) :- ends(atom_length(_, _), exception(error(instantiation_error, _))).
case(exit) :- ends(catch(thread_exit(f(1)), _, true), exited(f(1))), raises(thread_exit(a), permission_error(exit, thread, main)).
case(join_one) :- thread_create(throw(a), T), raises(thread_join(T), thread_error(T, exception(a))), \+ is_thread(T).
case(join_errors) :- raises(thread_join(main, _), permission_error(join, thread, main)), raises(thread_join(no, _), existence_error(thread, no)).
case(bad_goals) :- raises(thread_create(_, _), instantiation_error), raises(thread_create(1, _), type_error(callable, 1)).
case(copy) :- ends(X = 1, true), var(X).
case(alias) :-
    thread_create(thread_get_message(go), T, [alias(worker)]), T == worker,
    raises(thread_create(true, _, [alias(worker)]), permission_error(create, thread, worker)),
    findall(P, (thread_property(worker, P), P \= id(_)), [alias(worker), status(running), detached(false)]),
    thread_send_message(worker, go), thread_join(worker).
case(at_exit) :-
    thread_create(fail, T, [at_exit((thread_self(S), thread_property(S, status(R)), thread_send_message(main, left(R))))]),
    thread_join(T, false), thread_get_message(left(false)).
case(detached) :-
    thread_create(thread_get_message(_), T, [detached(true)]),
    raises(thread_join(T, _), permission_error(join, thread, T)), thread_send_message(T, go).
case(stack_limit) :- thread_create(grow(0), T, [stack_limit(1000000)]), thread_join(T, exception(error(resource_error(_), _))).
case(flags) :-
    set_prolog_flag(unknown, fail), ends((current_prolog_flag(unknown, fail), set_prolog_flag(debug, on)), true),
    set_prolog_flag(unknown, error), current_prolog_flag(debug, off).
case(streams) :- with_output_to(atom(A), ends(write(hello), true)), A == hello.
case(signal_loop) :- interrupted(spin), interrupted((repeat, fail)), interrupted((between(1, inf, _), fail)).
case(signal_waiting) :- interrupted(sleep(100)), interrupted(thread_get_message(_)), with_mutex(held, interrupted(mutex_lock(held))).
case(signal_goal) :-
    thread_create((thread_get_message(go), findall(X, note(X), [1, 2])), T),
    thread_signal(T, assertz(note(1))), thread_signal(T, (assertz(note(2)), thread_send_message(T, go))), thread_join(T).
case(signal_self) :- thread_self(Me), raises((thread_signal(Me, throw(a)), spin), a).
case(signal_shield) :-
    raises(setup_call_cleanup((thread_signal(main, throw(a)), sleep(0.01)), spin, thread_send_message(main, cleaned)), a),
    thread_get_message(cleaned).
case(call_in_thread) :-
    thread_create(thread_get_message(_), T), call_in_thread(T, thread_self(X)), X == T, thread_send_message(T, go), thread_join(T).
case(local) :-
    ends((\+ note(_), assertz(note(a)), asserta((note(b) :- note(a) -> true)), retract(note(a)), clause(note(b), _)), true),
    ends(\+ note(_), true), findall(X, note(X), [loaded]), predicate_property(note(_), thread_local).
case(local_hot) :-
    forall(between(1, 2000, _), note(loaded)), ends((assertz(note(own)), forall(between(1, 2000, _), \+ note(loaded))), true).
case(queue) :-
    message_queue_create(Q), forall(member(M, [a(1, x), b, a(2, y), 1.5]), thread_send_message(Q, M)),
    thread_get_message(Q, a(N, y)), N == 2, thread_peek_message(Q, 1.5), message_queue_property(Q, size(3)),
    thread_get_message(Q, First), First == a(1, x), \+ thread_get_message(Q, c, [timeout(0.01)]),
    message_queue_destroy(Q), raises(thread_send_message(Q, a), existence_error(message_queue, Q)).
case(bounded_queue) :-
    message_queue_create(Q, [max_size(1)]), thread_send_message(Q, 0), \+ thread_send_message(Q, 1, [timeout(0)]),
    thread_create(forall(between(1, 200, I), thread_send_message(Q, I)), T),
    forall(between(0, 200, I), (thread_get_message(Q, J), J == I)), thread_join(T).
case(destroyed_queue) :-
    message_queue_create(Q), thread_create(thread_get_message(Q, _), T), sleep(0.01), message_queue_destroy(Q),
    thread_join(T, exception(error(existence_error(message_queue, Q), _))).
case(mutex) :-
    mutex_create(M), mutex_lock(M), with_mutex(M, mutex_property(M, status(locked(main, 2)))), ends(mutex_trylock(M), false),
    mutex_unlock(M), raises(mutex_unlock(M), permission_error(unlock, mutex, M)),
    \+ with_mutex(M, fail), raises(with_mutex(M, throw(a)), a), ends(with_mutex(M, thread_exit(a)), exited(a)),
    ends(mutex_lock(M), true), mutex_property(M, status(unlocked)), mutex_destroy(M).
case(maplist) :-
    set_prolog_flag(cpu_count, 3), numlist(1, 100, L), concurrent_maplist(succ, L, M), numlist(2, 101, M),
    concurrent_maplist(plus, [1, 2], [3, 4], [4, 6]), concurrent_maplist(atom, []), \+ concurrent_maplist(>(50), L),
    raises(concurrent_maplist(atom_length, [a, _], _), instantiation_error).
case(concurrent) :- concurrent(2, [X = 1, Y = 2, true], []), X-Y == 1-2, \+ concurrent(2, [spin, fail], []), concurrent(2, [], []).
case(forall) :-
    concurrent_forall(between(1, 500, X), X > 0), \+ concurrent_forall(between(1, inf, X), X < 300),
    raises(concurrent_forall(member(X, [1, a]), X > 0), type_error(evaluable, a/0)).
case(first_solution) :-
    first_solution(X, [spin, X = 1], []), X == 1, \+ first_solution(_, [spin, fail], []),
    first_solution(Y, [fail, throw(a), (sleep(0.01), Y = 2)], [on_fail(continue), on_error(continue)]), Y == 2.
case(none_left) :- findall(T, thread_property(T, detached(false)), [main]).
