% The threads that run the sequential goals of one computation, each goal on a copy.
%
% A pool is pool(Threads, Queues, Busy, Pending, Number, Heard). Threads and Queues outlive the failure
% of the computation. Pending maps the number of each of the Busy jobs to pending(Variables, Cost, Then).
% Heard is Wall-Processor, the times at which an answer last came or a thread was started.

%! '$agent_new_pool'(-Pool)
%  Pool has no thread until it gets a job.
'$agent_new_pool'(pool([], none, 0, Pending, 0, 0-0)) :-
    empty_assoc(Pending).

%! '$agent_close_pool'(+Pool)
%  Stops the threads of Pool, and waits for them to end.
'$agent_close_pool'(pool(Threads, Queues, _, _, _, _)) :-
    (   Queues = queues(Jobs, Answers)
    ->  forall(member(Thread, Threads), system:agent_abort(Thread)),
        forall(member(Thread, Threads), system:thread_join(Thread, _)),
        message_queue_destroy(Jobs),
        message_queue_destroy(Answers)
    ;   true
    ).

agent_abort(Thread) :-
    catch(system:thread_signal(Thread, abort), error(existence_error(_, _), _), true).

%! '$agent_pool_is_busy'(+Pool)
%  Some job has yet to be answered.
'$agent_pool_is_busy'(Pool) :-
    arg(3, Pool, Busy),
    Busy > 0.

%! '$agent_submit'(+Pool, +Module, @Goal, +Cost, +Then)
%  Has a thread call a copy of Goal, with the constraints that its variables are in. Then comes back
%  with the answer.
'$agent_submit'(Pool, Module, Goal, Cost, Then) :-
    Pool = pool(_, _, Busy0, Pending0, Number0, _),
    Busy is Busy0 + 1,
    Number is Number0 + 1,
    agent_project(Goal, Variables, Copy),
    put_assoc(Number, Pending0, pending(Variables, Cost, Then), Pending),
    setarg(3, Pool, Busy),
    setarg(4, Pool, Pending),
    setarg(5, Pool, Number),
    (   agent_is_short(Pool, Threads),
        current_prolog_flag(cpu_count, Cores),
        (   Threads < Cores
        ;   '$agent_may_wait'(Cost),
            Threads < 64
        )
    ->  agent_add_thread(Pool)
    ;   Busy =:= 2
    ->  agent_note_time(Pool)
    ;   true
    ),
    arg(2, Pool, queues(Jobs, _)),
    thread_send_message(Jobs, job(Number, Module, Copy)).

% Frozen goals stay with the store, and act once, when the answer is told.
agent_project(Goal, Variables, Copy) :-
    term_variables(Goal, Own),
    term_attvars(Own, Linked),
    (   Linked == []
    ->  Variables = Own,
        Copy = copy(Goal, Own, [])
    ;   term_variables(Own-Linked, Variables),
        copy_term(Goal-Variables, Plain-Copies, Residuals),
        exclude(system:agent_is_coroutine, Residuals, Constraints),
        Copy = copy(Plain, Copies, Constraints)
    ).

agent_is_coroutine(Qualified) :-
    strip_module(Qualified, _, Goal),
    memberchk(Goal, [freeze(_, _), when(_, _)]).

% A job has no thread.
agent_is_short(pool(Threads, _, Busy, _, _, _), Count) :-
    length(Threads, Count),
    Busy > Count,
    Count < 1024.

agent_add_thread(Pool) :-
    sig_atomic(system:agent_start_thread(Pool)),
    agent_note_time(Pool).

agent_start_thread(Pool) :-
    (   arg(2, Pool, queues(Jobs, Answers))
    ->  true
    ;   message_queue_create(Jobs),
        message_queue_create(Answers),
        nb_setarg(2, Pool, queues(Jobs, Answers))
    ),
    thread_create(system:agent_work(Jobs, Answers), Thread, [at_exit(system:agent_thread_ends(Answers))]),
    arg(1, Pool, Threads),
    nb_setarg(1, Pool, [Thread|Threads]).

agent_note_time(Pool) :-
    get_time(Wall),
    statistics(process_cputime, Processor),
    setarg(6, Pool, Wall-Processor).

%! '$agent_answer'(+Pool, +Seconds, -Answer)
%  Answer is the next that comes within Seconds, which may be `forever`. This may fail sooner.
'$agent_answer'(Pool, Seconds, Pool-Message) :-
    Pool = pool(_, queues(_, Answers), Busy, _, _, _),
    Busy > 0,
    (   Seconds \== forever
    ->  thread_get_message(Answers, Message, [timeout(Seconds)])
    ;   agent_is_short(Pool, _)
    ->  thread_get_message(Answers, Message, [timeout(0.01)])
    ;   thread_get_message(Answers, Message)
    ).

%! '$agent_relieve_pool'(+Pool)
%  Adds a thread for queued jobs: soon if those that run seem to wait, and else after seconds, as they
%  may never end.
'$agent_relieve_pool'(Pool) :-
    (   agent_is_short(Pool, Threads),
        arg(6, Pool, Wall-Processor),
        get_time(Now),
        Silence is abs(Now - Wall),
        Silence >= 0.01,
        (   statistics(process_cputime, Used),
            Used - Processor < Silence / 20
        ;   current_prolog_flag(cpu_count, Cores),
            Silence >= max(1, 1 + Threads - Cores)
        )
    ->  agent_add_thread(Pool)
    ;   true
    ).

%! '$agent_tell_answer'(+Answer, -Then)
%  Adds an answer to the store. Fails if its goal has failed or the store disagrees, and raises what
%  the goal has raised.
'$agent_tell_answer'(Pool-Message, Then) :-
    agent_tell_message(Message, Pool, Then).

% The record is emptied for the same reason as a waiter is.
agent_tell_message(answer(Number, Module, Values, Constraints, Microseconds), Pool, Then) :-
    Pool = pool(_, _, Busy0, Pending0, _, _),
    del_assoc(Number, Pending0, Record, Pending),
    Busy is Busy0 - 1,
    setarg(3, Pool, Busy),
    setarg(4, Pool, Pending),
    (   Busy > 0
    ->  agent_note_time(Pool)
    ;   true
    ),
    Record = pending(Variables, Cost, Then),
    '$agent_charge'(Cost, Microseconds),
    Variables = Values,
    agent_post(Constraints, Module),
    !,
    nb_setarg(1, Record, []),
    nb_setarg(3, Record, []).
agent_tell_message(raised(Ball), _, _) :-
    throw(Ball).
agent_tell_message(ended(Thread, Status), _, _) :-
    throw(error(thread_error(Thread, Status), context(agents/1, _))).

agent_post([], _) :-
    '$wake'.
agent_post([Constraint|Constraints], Module) :-
    (   Constraint = dif(_, _)
    ->  call(system:Constraint)
    ;   call(Module:Constraint)
    ),
    agent_post(Constraints, Module).

% In a thread of the pool.

agent_work(Jobs, Answers) :-
    repeat,
    thread_get_message(Jobs, job(Number, Module, Copy)),
    (   catch(system:agent_solve(Number, Module, Copy, Message), Ball, system:agent_blame(Ball, Module, Copy, Message))
    ->  thread_send_message(Answers, Message)
    ;   thread_send_message(Answers, failed)
    ),
    fail.

% The constraints that came with the goal do not go back, or each job would double them.
agent_solve(Number, Module, copy(Goal, Variables, Given), answer(Number, Module, Values, Constraints, Time)) :-
    agent_post(Given, Module),
    '$agent_timed'(Module, Goal, Time),
    (   term_attvars(Variables, [])
    ->  Values = Variables,
        Constraints = []
    ;   '$residual_goals'(Variables, Found),
        sort(Given, Old),
        pairs_keys(Pairs, Old),
        ord_list_to_assoc(Pairs, Known),
        exclude(system:agent_is_key(Known), Found, New),
        copy_term_nat(Variables-New, Values-Constraints)
    ).

% The backtrace does not leave the thread, so an error that has no detail gets the place of the goal.
agent_blame(Ball, Module, copy(Goal, _, _), raised(Ball)) :-
    (   subsumes_term(error(_, context(_, _)), Ball),
        Ball = error(_, context(_, Detail)),
        var(Detail),
        predicate_property(Module:Goal, file(Path)),
        predicate_property(Module:Goal, line_count(Line))
    ->  file_base_name(Path, File),
        format(atom(Detail), 'in the SeqGoal at ~w:~d', [File, Line])
    ;   true
    ).

agent_is_key(Assoc, Key) :-
    get_assoc(Key, Assoc, _).

agent_thread_ends(Answers) :-
    thread_self(Thread),
    thread_property(Thread, status(Status)),
    (   Status = exception(Ball),
        Ball \== '$aborted'
    ->  thread_send_message(Answers, raised(Ball))
    ;   thread_send_message(Answers, ended(Thread, Status))
    ).
