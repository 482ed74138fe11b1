% Finds the shortest schedule of a job shop. A Boolean orders each two steps on one machine.

:- use_module(library(clpfd)).
:- include('../driver.pl').

% A job is a list of Machine-Duration.
jobs([ [1-5, 2-8, 3-3, 4-6],
       [2-7, 1-4, 4-9, 3-2],
       [3-6, 4-3, 1-8, 2-5],
       [1-3, 3-9, 2-4, 4-7],
       [4-8, 2-2, 3-7, 1-6],
       [2-6, 3-5, 1-7, 4-4],
       [3-4, 4-5] ]).

answer(End) :-
    jobs(Jobs),
    End in 0..120,
    maplist(job(End), Jobs, Steps0),
    append(Steps0, Steps),
    phrase(orders(Steps), Orders),
    append(Orders, [End], Variables),
    labeling([min(End)], Variables).

job(End, Job, Steps) :-
    foldl(step, Job, Steps, 0, Finish),
    Finish #=< End.

step(Machine-Duration, step(Machine, Start, Duration), Ready, Finish) :-
    Start #>= Ready,
    Finish #= Start + Duration.

orders([]) --> [].
orders([Step|Steps]) --> foldl(order(Step), Steps), orders(Steps).

order(step(Machine, S1, D1), step(Machine, S2, D2)) -->
    !,
    { S1 + D1 #=< S2 #<==> Before,
      S2 + D2 #=< S1 #<==> After,
      Before #\/ After },
    [Before].
order(_, _) --> [].
