% Finds a shortest Golomb ruler, whose marks all have different distances, with workers that share
% their best bound on a blackboard.
%
%     hornlift build shared_bound.pl -o ruler
%     ./ruler 11 2                  # 11 marks, and 2 workers as threads
%
% With HORNLIFT_BOARD set to a board server or a Redis, workers can come and go on any machine:
%
%     ./ruler work &
%     ./ruler work &
%     ./ruler 11 0

:- use_module(library(blackboard)).
:- use_module(library(clpfd)).
:- initialization(main).

main :-
    current_prolog_flag(argv, [_|Arguments]),
    (   Arguments == []
    ->  solve(8, 2)
    ;   Arguments == [work]
    ->  work
    ;   maplist(atom_number, Arguments, [Count, Workers]),
        Count >= 3
    ->  solve(Count, Workers)
    ;   format(user_error, "usage: ruler MARKS WORKERS, or ruler work~n", []),
        halt(1)
    ).

% The model goes on the board with its constraints, and each task fixes the first three marks.
solve(Count, Workers) :-
    forall(between(1, Workers, _), thread_create(work, _, [detached(true)])),
    random_between(1, 1000000000, Run),
    ruler(Count, Marks, Length),
    fd_sup(Length, Longest),
    TooLong is Longest + 1,
    tellt(rulers, model(Run, Marks)),
    tellt(rulers, best(Run, TooLong, none)),
    Marks = [_, Second, Third|_],
    findall([Second, Third], label([Second, Third]), Tasks),
    forall(member(Task, Tasks), tellt(rulers, task(Run, Task))),
    forall(member(_, Tasks), gett(rulers, done(Run))),
    gett(rulers, model(Run, _)),
    gett(rulers, best(Run, Shortest, Ruler)),
    format("The shortest ruler of ~d marks has length ~d: ~w~n", [Count, Shortest, Ruler]).

ruler(Count, Marks, Length) :-
    length(Marks, Count),
    Longest is Count * Count,
    Marks ins 0..Longest,
    Marks = [0|_],
    last(Marks, Length),
    phrase(distances(Marks), Distances),
    all_different(Distances),
    % Of a ruler and its mirror image, one is enough.
    Distances = [First|_],
    last(Distances, Last),
    First #< Last.

distances([]) --> [].
distances([Mark|Marks]) --> distances(Marks, Mark, 1), distances(Marks).

% N different gaps add up to at least 1 + 2 + ... + N.
distances([], _, _) --> [].
distances([Mark|Marks], Origin, Gaps) -->
    { Distance #= Mark - Origin,
      Distance #>= Gaps * (Gaps + 1) // 2,
      More is Gaps + 1
    },
    [Distance],
    distances(Marks, Origin, More).

% A task that its worker does not finish returns to the board.
work :-
    repeat,
    replacet(rulers, task(Run, Task), search(Run, Task), [done(Run)]),
    fail.

search(Run, [Second, Third]) :-
    readt(rulers, model(Run, Marks)),
    (   Marks = [_, Second, Third|_]
    ->  improve(Run, Marks)
    ;   true
    ).

improve(Run, Marks) :-
    readt(rulers, best(Run, Bound, _)),
    last(Marks, Length),
    (   findall(Length-Marks, once(( Length #< Bound, label(Marks) )), [Found-Ruler])
    ->  replacet(rulers, best(Run, Old, OldRuler), better(Found-Ruler, Old-OldRuler, New-NewRuler),
                 [best(Run, New, NewRuler)]),
        improve(Run, Marks)
    ;   true
    ).

better(Found, Old, Best) :-
    min_member(Best, [Found, Old]).
