% The channels `there` and `back`: boards on Hornlift, and message queues on SWI-Prolog.

:- include('../driver.pl').

:- if(current_prolog_flag(dialect, swi)).

:- message_queue_create(there).
:- message_queue_create(back).

send(Channel, Term) :-
    thread_send_message(Channel, Term).

receive(Channel, Term) :-
    thread_get_message(Channel, Term).

:- else.

send(Channel, Term) :-
    tellt(Channel, Term).

receive(Channel, Term) :-
    gett(Channel, Term).

:- endif.

produce(Count) :-
    forall(between(1, Count, N), send(there, job(N, resize, 640))).

consume(0, Sum, Sum) :-
    !.
consume(Count, Sum0, Sum) :-
    receive(there, job(N, _, _)),
    Sum1 is Sum0 + N,
    Left is Count - 1,
    consume(Left, Sum1, Sum).
