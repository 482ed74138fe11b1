% The entry point of every benchmark, which itself defines answer/1.

% main(+Count): computes the answer Count times and prints it once.
% The loop is driven by failure because GNU Prolog has no garbage collector.
main(Count) :-
    (   between(2, Count, _),
        once(answer(_)),
        fail
    ;   answer(Answer),
        !,
        writeq(Answer),
        nl
    ).
