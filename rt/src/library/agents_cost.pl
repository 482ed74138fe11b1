% Tells which sequential goals are too small to be worth a thread.
%
% Each thread keeps cost(Kind, Credit) for each clause, in a global variable. Every run of the goal earns
% what a trip to the pool would take and pays what it took, so one long run outweighs many short ones.
% A goal with credit runs in place, unless its Kind is `waits`: that might wait for another agent.

%! '$agent_cost'(+Key, +Module, @Goal, -Cost)
%  Cost is what is known of the sequential goal with this Key.
'$agent_cost'(Key, Module, Goal, Cost) :-
    (   nb_current(Key, Found)
    ->  Cost = Found
    ;   functor(Goal, Name, Arity),
        functor(Head, Name, Arity),
        empty_assoc(Seen),
        (   \+ agent_never_waits([Module:Head], Seen, 20000)
        ->  nb_setval(Key, cost(waits, 0))
        ;   agent_is_small(Module:Head, 3)
        ->  agent_first_credit(Credit),
            nb_setval(Key, cost(computes, Credit))
        ;   nb_setval(Key, cost(computes, 0))
        ),
        nb_getval(Key, Cost)
    ).

% These are in microseconds. The first credit covers compiling the goal, and the most a collection.
agent_trip(50).
agent_first_credit(100000).
agent_most_credit(5000).
agent_most_debt(1000000).

%! '$agent_is_tiny'(+Cost)
%  The goal should run in place.
'$agent_is_tiny'(cost(computes, Credit)) :-
    Credit > 0.

%! '$agent_may_wait'(+Cost)
%  The goal may wait for something outside it.
'$agent_may_wait'(cost(waits, _)).

%! '$agent_timed'(+Module, +Goal, -Microseconds)
%  Calls Goal once, which takes so much of the processor's time.
'$agent_timed'(Module, Goal, Microseconds) :-
    statistics(cputime, Start),
    call(Module:Goal),
    !,
    statistics(cputime, End),
    Microseconds is truncate((End - Start) * 1.0e6).

%! '$agent_charge'(+Cost, +Microseconds)
%  Notes one run of the goal.
'$agent_charge'(Cost, Microseconds) :-
    arg(2, Cost, Old),
    agent_trip(Trip),
    agent_most_credit(Credit),
    agent_most_debt(Debt),
    New is max(-Debt, min(Credit, Old + Trip - Microseconds)),
    nb_setarg(2, Cost, New).

% Follows the calls of the program, and fails at one that may wait, is unknown, or is past the budget.
agent_never_waits([], _, _).
agent_never_waits([Call|Calls], Seen0, Budget0) :-
    Budget0 > 0,
    agent_callee(Call, Callee),
    (   Callee = system(_, Inner)
    ->  Seen = Seen0
    ;   Callee = program(Indicator),
        get_assoc(Indicator, Seen0, _)
    ->  Seen = Seen0,
        Inner = []
    ;   Callee = program(Indicator),
        put_assoc(Indicator, Seen0, true, Seen),
        agent_bodies(Indicator, Inner)
    ),
    append(Inner, Calls, Pending),
    Budget is Budget0 - 1,
    agent_never_waits(Pending, Seen, Budget).

% It has no recursion and calls only quick built-ins, so it can start in place.
agent_is_small(Call, Depth) :-
    agent_callee(Call, Callee),
    (   Callee = system(Name, Inner)
    ->  agent_quick(Names),
        memberchk(Name, Names),
        Deeper = Depth
    ;   Callee = program(Indicator),
        Depth > 0,
        Deeper is Depth - 1,
        agent_bodies(Indicator, Inner),
        length(Inner, Count),
        Count =< 8
    ),
    forall(member(Each, Inner), system:agent_is_small(Each, Deeper)).

agent_quick([ ',', ;, ->, \+, !, true, fail, false, once, ignore, throw, =, \=, ==, \==, is, <, =<, >, >=, =:=, =\=,
              @<, @=<, @>, @>=, compare, succ, plus, var, nonvar, atom, number, integer, float, atomic, compound,
              functor, arg, =.., atom_length, atom_codes, write, writeq, writeln, nl, format, assertz, flag,
              nb_getval, b_getval
            ]).

agent_bodies(Module:Name/Arity, Bodies) :-
    functor(Head, Name, Arity),
    predicate_property(Module:Head, implementation_module(Home)),
    !,
    findall(Home:Body, system:agent_rule(Module:Head, Body), Bodies).

agent_rule(Head, Body) :-
    '$clause'(Head, Body),
    Body \== true.

% Callee is program(Indicator), or system(Name, Calls) with the calls that its arguments stand for.
agent_callee(Call, Callee) :-
    strip_module(Call, Module, Goal),
    callable(Goal),
    Goal \= _:_,
    functor(Goal, Name, Arity),
    predicate_property(Module:Goal, defined),
    predicate_property(Module:Goal, implementation_module(Home)),
    !,
    (   Home \== system
    ->  Callee = program(Module:Name/Arity)
    ;   \+ agent_waits(Name),
        Callee = system(Name, Calls),
        (   Name == (>>)
        ->  arg(2, Goal, Body),
            Calls = [Module:Body]
        ;   predicate_property(Module:Goal, meta_predicate(Head))
        ->  Head =.. [_|Specifiers],
            Goal =.. [_|Arguments],
            foldl(system:agent_inner_call(Module), Specifiers, Arguments, Calls, [])
        ;   Calls = []
        )
    ).

agent_inner_call(Module, Specifier, Argument, Calls, Rest) :-
    (   Specifier == (^),
        nonvar(Argument),
        Argument = _^Inner
    ->  agent_inner_call(Module, Specifier, Inner, Calls, Rest)
    ;   (   integer(Specifier)
        ->  Count = Specifier
        ;   memberchk(Specifier-Count, [(^)-0, (//)-2])
        )
    ->  strip_module(Module:Argument, Own, Closure),
        callable(Closure),
        Closure =.. Parts,
        length(Added, Count),
        append(Parts, Added, All),
        Goal =.. All,
        Calls = [Own:Goal|Rest]
    ;   Calls = Rest
    ).

agent_waits(Name) :-
    (   memberchk(Name, [ sleep, repeat, agents, '$agent_start', &, mulog, first_solution, call_in_thread, apply,
                          with_mutex, gett, readt, getp, readp, try_getp, with_taken, replacet, board_work, get,
                          get0, get_byte, get_char, get_code, get_key, get_key_no_echo, skip, at_end_of_stream,
                          fill_buffer, open, see, shell, system, spawn, exec, popen, wait, consult
                        ])
    ->  true
    ;   member(Prefix, [thread_, mutex_, concurrent, timed_, rose, read, peek_, csv_read, json_read, process_]),
        sub_atom(Name, 0, _, _, Prefix)
    ->  true
    ).
