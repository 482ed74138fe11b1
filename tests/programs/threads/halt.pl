% A detached thread's error is shown, and halt/1 in any thread flushes and ends the process.
% exit: 3

:- initialization(main).

main :-
    thread_create(divide(0), _, [detached(true), at_exit(thread_send_message(main, ended))]),
    thread_get_message(ended),
    write(unflushed),
    thread_create((nl, halt(3)), _),
    sleep(100).

divide(N) :-
    X is 1 / N,
    write(X).
