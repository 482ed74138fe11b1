% Timing a goal. The time limits and alarms of this library are built in.

%! time(:Goal)
%  Calls Goal, and writes to user_error the time it has taken at each solution, failure or error.
time(Goal) :-
    statistics(cputime, Processor),
    get_time(Wall),
    (   catch(Goal, Ball, system:report_time_and_throw(Processor, Wall, Ball))
    *-> report_time(Processor, Wall)
    ;   report_time(Processor, Wall),
        fail
    ).

report_time_and_throw(Processor, Wall, Ball) :-
    report_time(Processor, Wall),
    throw(Ball).

report_time(Processor0, Wall0) :-
    statistics(cputime, Processor1),
    get_time(Wall1),
    Processor is Processor1 - Processor0,
    Wall is Wall1 - Wall0,
    format(user_error, '% ~3f s of processor time, ~3f s elapsed~n', [Processor, Wall]).
