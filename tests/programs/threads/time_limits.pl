% Time limits and alarms. Each case that does not succeed is shown.

:- include(cases).

spin :- spin.
times_out(Goal) :- raises(call_with_time_limit(0.03, Goal), time_limit_exceeded).

case(in_time) :- findall(X, call_with_time_limit(60, member(X, [1, 2])), [1]), \+ call_with_time_limit(60, fail).
case(loops) :- times_out(spin), times_out((repeat, fail)).
case(waiting) :- times_out(sleep(100)), times_out(thread_get_message(_)), times_out(shell('exec /bin/sleep 100')).
case(reading) :-
    process_create('/bin/cat', [], [stdin(pipe(In)), stdout(pipe(Out))]), times_out(get_char(Out, _)),
    format(In, 'a', []), close(In), get_char(Out, a), close(Out).
case(inner) :- call_with_time_limit(60, times_out(spin)).
case(outer) :- times_out(call_with_time_limit(60, spin)).
case(in_cleanup) :- setup_call_cleanup(times_out(spin), true, times_out(spin)).
case(in_thread) :- thread_create(times_out(spin), T), thread_join(T).
case(no_late_throw) :-
    forall(between(1, 200, _), catch(call_with_time_limit(0.0002, sleep(0.0001)), time_limit_exceeded, true)), sleep(0.02).
case(arguments) :-
    raises(call_with_time_limit(0, true), time_limit_exceeded), call_with_time_limit(1.0e300, true),
    raises(sleep(a), type_error(float, a)), sleep(-1).
case(alarm) :-
    alarm(30, throw(late), Late), alarm(0.01, thread_send_message(main, rung), _), thread_get_message(rung), remove_alarm(Late).
