% One thread tells while another gets.

:- include(channels).

answer(sum(Sum)) :-
    thread_create(produce(100000), Producer),
    consume(100000, 0, Sum),
    thread_join(Producer).
