% The measures of time and memory have the shapes that programs expect, and the clocks advance.
% args: one "two words"

:- initialization(main).

main :-
    forall(member(Key, [runtime, cpu_time, user_time, system_time, real_time, walltime, global_stack,
                        local_stack, trail_stack, memory]),
           ( statistics(Key, [A, B]), integer(A), integer(B) )),
    forall(member(Key, [cputime, process_cputime, epoch]), ( statistics(Key, A), float(A) )),
    forall(member(Clock, [cpu_time, user_time, system_time, real_time]), ( call(Clock, A), integer(A) )),
    get_time(Now),
    Now > 1.0e9,
    statistics(runtime, [Start, _]),
    statistics(cputime, Before),
    once(( repeat, statistics(cputime, After), After > Before + 0.005 )),
    statistics(runtime, [End, Lap]),
    Lap >= 4,
    Lap =:= End - Start,
    catch(statistics(nonsense, _), error(Formal, _), true),
    argument_counter(Count),
    argument_value(2, Second),
    \+ argument_value(3, _),
    argument_list(Arguments),
    current_prolog_flag(argv, [_|Arguments]),
    writeq([Formal, Count, Second, Arguments]),
    nl.
