% Three jobs, each a sequence of steps on three machines. A machine does one step at a time.
% Finds the schedule that ends soonest.

:- use_module(library(clpfd)).

job(table, [saw-3, lathe-2, paint-2]).
job(chair, [saw-2, paint-1, lathe-4]).
job(stool, [lathe-4, paint-3]).

schedule(Steps, End) :-
    findall(Job-Plan, job(Job, Plan), Jobs),
    End in 0..50,
    foldl(job_steps(End), Jobs, Steps, []),
    maplist(one_at_a_time(Steps), [saw, lathe, paint]),
    maplist(arg(3), Steps, Starts),
    once(labeling([min(End)], [End|Starts])).

job_steps(End, Job-Plan) -->
    steps(Plan, Job, 0, End).

steps([], _, Ready, End) -->
    { Ready #=< End }.
steps([Machine-Duration|Plan], Job, Ready, End) -->
    [step(Job, Machine, Start, Duration)],
    { Start #>= Ready },
    steps(Plan, Job, Start + Duration, End).

one_at_a_time(Steps, Machine) :-
    include(runs_on(Machine), Steps, Own),
    maplist(arg(3), Own, Starts),
    maplist(arg(4), Own, Durations),
    serialized(Starts, Durations).

runs_on(Machine, step(_, Machine, _, _)).

main :-
    schedule(Steps, End),
    forall(member(step(Job, Machine, Start, _), Steps), format("~w starts on the ~w at ~d~n", [Job, Machine, Start])),
    format("All is done at ~d~n", [End]).

:- initialization(main).
