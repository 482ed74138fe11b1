% Runs agents. The store is the caller's heap, and only the caller's thread touches it, which makes an
% ask and its tell one step.
%
% Agents take turns in rounds. An agent is agent(Module, Goal, Lead), where Lead counts the items that
% it and its forebears have put on a stream since a reader last caught up. Clock counts the changes
% to the store. A run is run(Room, Pool, Trace, Times), and Times is times(Polled, Poll, Release,
% Retried): the clock at the last poll, at the next, at the next release, and at the last standstill.

%! '$agent_start'(+Module, +Tail)
%  As agents/1.
'$agent_start'(Module, Tail) :-
    agent_resolve(Tail, Module, 0, [], Agents),
    '$agent_new_pool'(Pool),
    setup_call_cleanup(true, system:agent_run(start(Agents), Pool), system:'$agent_close_pool'(Pool)).

% The goal of the cleanup would keep the head of every stream, so it is emptied.
agent_run(Start, Pool) :-
    arg(1, Start, Agents),
    nb_setarg(1, Start, []),
    current_prolog_flag(commit_trace, Trace),
    '$agent_open_room'(Room, Outer),
    agent_round(Agents, 0, run(Room, Pool, Trace, times(0, 0, 0, -1))),
    !,
    '$agent_close_room'(Outer).

% How far a producer runs ahead of its readers.
agent_window(1024).

% Adds the agents of a tail to Later, which has the newest first. A deep one may be cyclic.
agent_resolve(Tail, Module, Depth, Later0, Later) :-
    (   var(Tail)
    ->  throw(error(instantiation_error, context(agents/1, _)))
    ;   Tail == true
    ->  Later = Later0
    ;   Depth =:= 1000,
        \+ acyclic_term(Tail)
    ->  throw(error(type_error(acyclic_term, Tail), context(agents/1, _)))
    ;   Tail = &(Left, Right)
    ->  Deeper is Depth + 1,
        agent_resolve(Left, Module, Deeper, Later0, Later1),
        agent_resolve(Right, Module, Deeper, Later1, Later)
    ;   Tail = Other:Inner,
        atom(Other)
    ->  Deeper is Depth + 1,
        agent_resolve(Inner, Other, Deeper, Later0, Later)
    ;   agent_home(Module, Tail, Home, Goal),
        Later = [agent(Home, Goal, 0)|Later0]
    ).

agent_home(Module, Tail, Home, Goal) :-
    (   callable(Tail)
    ->  functor(Tail, Name, Arity)
    ;   throw(error(type_error(callable, Tail), context(agents/1, _)))
    ),
    functor(Head, Name, Arity),
    (   catch('$clause'(Module:Head, Body), error(permission_error(_, _, _), _), fail)
    ->  true
    ;   Body = true
    ),
    (   Body = system:'$agent_start'(Home, Goal),
        atom(Home)
    ->  Head = Tail
    ;   Tail = (_, _)
    ->  throw(error(domain_error(agent_tail, Tail), context(agents/1, 'agents are joined by `&`')))
    ;   Why = 'a tail holds only agents that `:- agent(Name/Arity).` has declared',
        throw(error(existence_error(agent, Name/Arity), context(agents/1, Why)))
    ).

% Between rounds.

agent_round(Later0, Clock0, Run) :-
    Run = run(Room, Pool, _, Times),
    (   '$agent_pool_is_busy'(Pool)
    ->  agent_collect(Pool, 0, Later0, Later, Clock0, Clock)
    ;   Later = Later0,
        Clock = Clock0
    ),
    agent_keep_fair(Times, Clock, Room),
    agent_reverse(Later, [], Ready),
    '$agent_take_woken'(Room, Now, Ready),
    (   Now == []
    ->  agent_idle(Clock, Run)
    ;   agent_turns(Now, [], Clock, Run)
    ).

agent_reverse([], Agents, Agents).
agent_reverse([Agent|Older], Newer, Agents) :-
    agent_reverse(Older, [Agent|Newer], Agents).

% Tells the answers that have come, waiting so long for the first.
agent_collect(Pool, Seconds, Later0, Later, Clock0, Clock) :-
    (   '$agent_answer'(Pool, Seconds, Answer)
    ->  '$agent_tell_answer'(Answer, then(Module, Tail)),
        agent_push(Tail, Module, 0, Later0, Later1),
        Clock1 is Clock0 + 1,
        agent_collect(Pool, 0, Later1, Later, Clock1, Clock)
    ;   '$agent_relieve_pool'(Pool),
        Later = Later0,
        Clock = Clock0
    ).

% Busy agents must not starve the polled and the held. The intervals grow with their number, so that
% polling takes a bounded share of the time, and readers get more turns than what they read from.
agent_keep_fair(Times, Clock, Room) :-
    Times = times(_, Poll, Release, _),
    (   Clock > Poll
    ->  agent_poll(Times, Clock, Room)
    ;   true
    ),
    (   Clock > Release
    ->  agent_release(Times, Clock, Room)
    ;   true
    ).

agent_poll(Times, Clock, Room) :-
    '$agent_rouse'(Room, polled, Count),
    Due is Clock + 64 + 16 * Count,
    setarg(1, Times, Clock),
    setarg(2, Times, Due).

agent_release(Times, Clock, Room) :-
    '$agent_rouse'(Room, held, Count),
    agent_window(Window),
    Due is Clock + 16 * Window * (Count + 1),
    setarg(3, Times, Due).

% No agent is ready. The last resort is to have all ask again, as a constraint can come to be entailed
% without a change to any domain.
agent_idle(Clock, Run) :-
    Run = run(Room, Pool, _, Times),
    Times = times(Polled, _, _, Retried),
    (   Polled < Clock
    ->  agent_poll(Times, Clock, Room),
        agent_round([], Clock, Run)
    ;   '$agent_pool_is_busy'(Pool)
    ->  (   '$agent_room_is'(Room, holding)
        ->  Seconds = 0.02
        ;   Seconds = forever
        ),
        agent_collect(Pool, Seconds, [], Later, Clock, Now),
        (   Now =:= Clock
        ->  agent_release(Times, Clock, Room)
        ;   true
        ),
        agent_round(Later, Now, Run)
    ;   '$agent_room_is'(Room, empty)
    ->  true
    ;   '$agent_room_is'(Room, holding)
    ->  agent_release(Times, Clock, Room),
        agent_round([], Clock, Run)
    ;   '$agent_take_all'(Room, Agents),
        (   Retried < Clock
        ->  setarg(4, Times, Clock),
            agent_turns(Agents, [], Clock, Run)
        ;   maplist(system:agent_wait, Agents, Waits),
            throw(error(deadlock(Waits), context(agents/1, _)))
        )
    ).

agent_wait(agent(Module, Goal, _), waits(agent(Goal), Asks)) :-
    '$agent_awaited'(Module, Goal, Asks).

% Within a round.

agent_turns([], Later, Clock, Run) :-
    agent_round(Later, Clock, Run).
agent_turns([agent(Module, Goal, Lead)|Now], Later0, Clock0, Run) :-
    Run = run(Room, _, Trace, _),
    (   Module:'$agent_commit'(Goal, Trace, Next)
    ->  Clock is Clock0 + 1,
        Next = next(Job, Tail, Stream),
        (   Job = job(Key, Call)
        ->  agent_sequential(Key, Module, Call, Tail, Now-Later0, Run, IsOver)
        ;   IsOver = true
        ),
        (   IsOver == true
        ->  agent_go_on(Stream, Tail, Module, Lead, Room, Later0, Later)
        ;   Later = Later0
        )
    ;   Clock = Clock0,
        agent_stop(Module, Goal, Room, Later0, Later)
    ),
    agent_turns(Now, Later, Clock, Run).

% A goal needs no thread if it is tiny, or if nothing could run beside it.
agent_sequential(Key, Module, Call, Tail, Others, run(Room, Pool, _, _), IsOver) :-
    '$agent_cost'(Key, Module, Call, Cost),
    (   (   '$agent_is_tiny'(Cost)
        ;   Others == []-[],
            '$agent_room_is'(Room, asleep),
            \+ '$agent_pool_is_busy'(Pool)
        )
    ->  '$agent_timed'(Module, Call, Microseconds),
        '$agent_charge'(Cost, Microseconds),
        IsOver = true
    ;   '$agent_submit'(Pool, Module, Call, Cost, then(Module, Tail)),
        IsOver = false
    ).

agent_go_on(none, Tail, Module, Lead, _, Later0, Later) :-
    agent_push(Tail, Module, Lead, Later0, Later).
agent_go_on(stream(End), Tail, Module, Lead, Room, Later0, Later) :-
    agent_window(Window),
    (   Lead < Window
    ->  Further is Lead + 1,
        agent_push(Tail, Module, Further, Later0, Later)
    ;   agent_push(Tail, Module, 0, [], Newest),
        agent_reverse(Newest, [], Agents),
        '$agent_hold'(Room, Agents, End)
    ->  Later = Later0
    ;   agent_push(Tail, Module, 0, Later0, Later)
    ).

agent_push([], _, _, Later, Later).
agent_push([Goal|Goals], Module, Lead, Later0, Later) :-
    agent_push(Goals, Module, Lead, [agent(Module, Goal, Lead)|Later0], Later).

% No clause has committed. The goal waits, or has failed, or is not an agent of this module.
agent_stop(Module, Goal, Room, Later0, Later) :-
    (   '$agent_needs'(Module, Goal, Needs)
    ->  Needs \== [],
        '$agent_suspend'(Room, agent(Module, Goal, 0), Needs),
        Later = Later0
    ;   Goal = '$agent_tail'(Tail)
    ->  agent_resolve(Tail, Module, 0, Later0, Later)
    ;   agent_home(Module, Goal, Home, Found),
        Home \== Module,
        Later = [agent(Home, Found, 0)|Later0]
    ).

%! '$agent_trace'(+File, +Line, @Agent)
%  Writes the line for a commit.
'$agent_trace'(File, Line, Agent) :-
    '$abbreviate'(Agent, Text),
    format(user_error, 'commit ~w:~d: ~w~n', [File, Line, Text]).
