% Integer arithmetic in a loop: the longest Collatz sequence that starts below 10,000.

:- include('../driver.pl').

answer(Longest) :-
    longest(1, 10000, steps(1, 0), Longest).

longest(Limit, Limit, Best, Best) :-
    !.
longest(Start, Limit, Best0, Best) :-
    steps(Start, 0, Steps),
    Best0 = steps(_, Most),
    (   Steps > Most
    ->  Best1 = steps(Start, Steps)
    ;   Best1 = Best0
    ),
    Next is Start + 1,
    longest(Next, Limit, Best1, Best).

steps(N, Steps0, Steps) :-
    (   N =:= 1
    ->  Steps = Steps0
    ;   (   N mod 2 =:= 0
        ->  Next is N // 2
        ;   Next is 3 * N + 1
        ),
        Steps1 is Steps0 + 1,
        steps(Next, Steps1, Steps)
    ).
