% Producers, consumers and workers for the tests under load.

produce(Producer, Count) :-
    First is Producer * Count + 1,
    Last is First + Count - 1,
    forall(between(First, Last, N), tellt(load, item(N))).

% Reports all that it has taken, once the items are followed by item(end).
consume :-
    taken(Numbers),
    tellt(reports, took(Numbers)).

taken(Numbers) :-
    gett(load, item(N)),
    (   N == end
    ->  Numbers = []
    ;   Numbers = [N|More],
        taken(More)
    ).

audit(Total) :-
    forall(between(1, 8, _), tellt(load, item(end))),
    findall(N, ( between(1, 8, _), gett(reports, took(Numbers)), member(N, Numbers) ), All),
    msort(All, Sorted),
    numlist(1, Total, Sorted),
    \+ try_readt(load, _).

in_threads(Count) :-
    findall(produce(Producer, Count), between(0, 7, Producer), Producers),
    findall(consume, between(1, 8, _), Consumers),
    Total is 8 * Count,
    mulog([( mulog(Producers), audit(Total) )|Consumers]).

% Half of the tasks give their result by a tell, which may be repeated, and half in one step with the lease.
offer_tasks(Count) :-
    forall(between(1, Count, N), ( tellt(tasks, loose(N)), tellt(tasks, exact(N)) )).

work(Pause) :-
    mulog([ ( repeat, with_taken(tasks, loose(N), ( begin(Pause), tellt(tasks, loosely(N)) )), fail ),
            ( repeat, replacet(tasks, exact(M), begin(Pause), [exactly(M)]), fail ) ]).

begin(Pause) :-
    tellt(progress, began),
    sleep(Pause).

audit_tasks(Count) :-
    forall(between(1, Count, N), ( gett(tasks, loosely(N)), gett(tasks, exactly(N)) )),
    \+ try_readt(tasks, exactly(_)).

% A worker that never finishes is sure to hold its leases when it is stopped.
stop_threads(Count) :-
    offer_tasks(Count),
    forall(between(1, 20, Round),
           (   Pause is Round mod 2 * 60,
               tellp(work(Pause)),
               gett(progress, began),
               Delay is random_float / 5000,
               sleep(Delay),
               getp(work(_)),
               drain(progress)
           )),
    mulog([( tellp(work(0)), audit_tasks(Count) )]).

drain(Board) :-
    (   try_gett(Board, _)
    ->  drain(Board)
    ;   true
    ).

% Tells and gets across kills of the server, until it is told to stop. It checks that all it was told of
% has lasted, and that an operation that raised has happened at most once.
survive :-
    survive(1, [], [], Present, Doubtful),
    findall(N, on_board(kept, item(N)), Found),
    msort(Found, Sorted),
    sort(Found, Sorted),
    sort(Present, Wanted),
    sort(Doubtful, Excused),
    ord_subtract(Sorted, Excused, Certain),
    Certain == Wanted,
    length(Wanted, Count),
    Count >= 20,
    Excused \== [].

survive(N, Present0, Doubtful0, Present, Doubtful) :-
    (   N mod 3 =:= 0,
        Present0 = [Latest|Older]
    ->  Step = step(try_gett(kept, item(Latest)), Latest, Older, Older)
    ;   Step = step(tellt(kept, item(N)), N, [N|Present0], Present0)
    ),
    Step = step(Goal, Number, IfDone, IfLost),
    catch(( Goal, Outcome = done ), error(board_error(Outcome), _), true),
    Next is N + 1,
    (   Outcome == unreachable
    ->  sleep(0.005),
        survive(N, Present0, Doubtful0, Present, Doubtful)
    ;   Outcome == connection_lost
    ->  survive(Next, IfLost, [Number|Doubtful0], Present, Doubtful)
    ;   Outcome == done,
        (   exists_file(stop)
        ->  Present = IfDone,
            Doubtful = Doubtful0
        ;   survive(Next, IfDone, Doubtful0, Present, Doubtful)
        )
    ).
