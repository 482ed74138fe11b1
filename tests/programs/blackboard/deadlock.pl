% Deadlocks on in-process boards, and waits that only look like one.

:- use_module(library(blackboard)).
:- include(cases).

daemon :-
    gett(jobs, job(_)),
    daemon.

philosopher(Left, Right) :-
    gett(fork(Left)),
    tellt(holds(Left)),
    readt(holds(Right)),
    gett(fork(Right)).

case(alone) :-
    raises(gett(x(_)), deadlock([waits(thread(main), gett(x(_)))])),
    raises(readt(b, x), deadlock([waits(thread(main), readt(b, x))])),
    raises(with_taken(x, true), deadlock([waits(_, gett(x))])),
    raises(readp(p), deadlock([waits(_, readp(p))])),
    raises(getp(p), deadlock([waits(_, getp(p))])).
case(constraints_that_never_fit) :-
    tellt(v(1)), dif(X, 1),
    raises(gett(v(X)), deadlock([_])),
    gett(v(1)).
case(philosophers) :-
    tellt(fork(1)), tellt(fork(2)),
    raises(mulog([philosopher(1, 2), philosopher(2, 1)]),
           deadlock([ waits(foreground(philosopher(1, 2)), gett(fork(2))),
                      waits(foreground(philosopher(2, 1)), gett(fork(1))) ])).
case(the_background_goes_on) :-
    tellp(daemon),
    raises(gett(x), deadlock([waits(thread(main), gett(x)), waits(background(daemon), gett(jobs, job(_)))])),
    raises(gett(x) & true, deadlock([waits(foreground(gett(x)), _), waits(background(daemon), _)])),
    try_getp(daemon).
case(the_last_other_process_ends) :-
    tellp(sleep(0.05)),
    raises(gett(x), deadlock([_])).
case(a_process_may_recover) :-
    mulog([catch(gett(a), error(deadlock(_), _), tellt(b)), gett(b)]).
case(behind_a_join) :-
    thread_create(gett(x), Thread, [alias(waiter)]),
    thread_join(Thread, exception(error(deadlock([waits(thread(waiter), gett(x))]), _))).
case(behind_a_mutex_and_a_queue) :-
    thread_create(thread_get_message(_), Idle),
    with_mutex(m, ( thread_create(with_mutex(m, tellt(locked)), Locker), raises(gett(locked), deadlock([_])) )),
    gett(locked),
    thread_send_message(Idle, end), thread_join(Idle), thread_join(Locker).
case(a_thread_that_sleeps_may_tell) :-
    thread_create(( sleep(0.05), tellt(x) ), Thread),
    gett(x),
    thread_join(Thread).
case(a_time_out_may_tell) :-
    gett(x) & ( timed_gett(y, 0.05) ; tellt(x) ).
case(an_alarm_may_tell) :-
    alarm(0.05, tellt(x), _),
    gett(x).
case(after_an_alarm) :-
    alarm(0.05, true, _),
    raises(gett(x), deadlock(_)),
    call_with_time_limit(60, true),
    raises(gett(x), deadlock(_)).
case(no_false_alarm) :-
    forall(between(1, 2000, N), ( tellt(ping(N)), gett(pong(N)) )) &
    forall(between(1, 2000, _), ( gett(ping(N)), tellt(pong(N)) )),
    forall(between(1, 100, M), ( tellp(tellt(done(M))), gett(done(M)) )).
