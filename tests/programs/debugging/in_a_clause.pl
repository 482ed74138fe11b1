% A clause starts the tracer, and its callers go on under it. With no commands to read, it creeps.
:- initialization(main).

main :-
    count(100000),
    start,
    pick(X),
    X > 1,
    notrace,
    writeln(X).

start :- trace.

count(0) :- !.
count(N) :- M is N - 1, count(M).

pick(1).
pick(2).
