% How much faster two threads do two equal computations than one thread does. Run it on idle cores:
%
%     hornlift run bench/programs/thread_scaling.pl

:- initialization(main).

main :-
    work,
    seconds((work, work), One),
    seconds((thread_create(work, Thread), work, thread_join(Thread)), Two),
    Ratio is One / Two,
    format('one thread ~3f s, two threads ~3f s, ratio ~2f~n', [One, Two, Ratio]).

seconds(Goal, Seconds) :-
    get_time(Start),
    once(Goal),
    get_time(End),
    Seconds is End - Start.

work :-
    numlist(1, 100, List),
    forall(between(1, 50000, _), reverse_naively(List, _)),
    fibonacci(34, _).

reverse_naively([], []).
reverse_naively([X|Xs], Reversed) :-
    reverse_naively(Xs, Front),
    append(Front, [X], Reversed).

fibonacci(N, F) :-
    (   N < 2
    ->  F = N
    ;   A is N - 1,
        B is N - 2,
        fibonacci(A, FA),
        fibonacci(B, FB),
        F is FA + FB
    ).
