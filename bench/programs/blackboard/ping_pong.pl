% Two threads take turns, so every get has to wait.

:- include(channels).

answer(turns(Count)) :-
    Count = 10000,
    thread_create(forall(between(1, Count, _), ( receive(there, ping(N)), send(back, pong(N)) )), Thread),
    forall(between(1, Count, N), ( send(there, ping(N)), receive(back, pong(N)) )),
    thread_join(Thread).
