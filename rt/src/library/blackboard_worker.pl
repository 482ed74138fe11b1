%% library(blackboard)
% A worker: it runs the goals that tellp/1 puts on a shared board, if its program declares them.
%
% Besides process(Goal, Id, Group), the board '$processes' has job(Id, start(Goal, Group)), which the
% thread that runs the goal holds on a lease. When the goal ends, the thread removes both in one step.
% getp/1 replaces the first by stop(Id), and waits to take job(Id, _). It gets the job itself if that
% has not begun or its thread has been aborted, and job(Id, stopped) from a thread that finds
% the process gone. If getp/1 is interrupted it tells unwatched(Id), and that thread tidies up instead.

:- dynamic(system:board_declared/3).
:- dynamic(system:board_crew/2).
:- dynamic(system:board_running/3).
:- dynamic(system:board_vacancy/1).

%! board_predicate(:Indicators)
%  Declares that a worker may run these predicates for any client of its board. Indicators is
%  Name/Arity, or a list or conjunction of such.
board_predicate(Qualified) :-
    (   acyclic_term(Qualified)
    ->  board_declare(Qualified, user)
    ;   throw(error(representation_error(acyclic_term), context(board_predicate/1, _)))
    ).

board_declare(Qualified, Outer) :-
    strip_module(Outer:Qualified, Module, Indicators),
    (   var(Indicators)
    ->  throw(error(instantiation_error, context(board_predicate/1, _)))
    ;   Indicators == []
    ->  true
    ;   (   Indicators = [First|Rest]
        ;   Indicators = (First, Rest)
        )
    ->  board_declare(First, Module),
        board_declare(Rest, Module)
    ;   Indicators = Name/Arity
    ->  must_be(atom, Name),
        must_be(nonneg, Arity),
        retractall(system:board_declared(Name, Arity, _)),
        assertz(system:board_declared(Name, Arity, Module))
    ;   throw(error(type_error(predicate_indicator, Indicators), context(board_predicate/1, _)))
    ).

%! board_work(+Options)
%  Makes this program a worker, until it is interrupted or loses its connection. It takes another goal
%  while fewer than jobs(Count) are computing, by default one for each processor.
board_work(Options) :-
    must_be(list, Options),
    forall(member(Option, Options), system:board_work_option(Option)),
    (   memberchk(jobs(Jobs), Options)
    ->  true
    ;   current_prolog_flag(cpu_count, Jobs)
    ),
    board_expect_work,
    board_announce_work,
    setup_call_cleanup(system:message_queue_create(Worker),
                       system:board_manage(Worker, Jobs),
                       system:board_dismiss(Worker)).

board_work_option(Option) :-
    must_be(nonvar, Option),
    (   Option = jobs(Jobs)
    ->  must_be(positive_integer, Jobs)
    ;   throw(error(domain_error(work_option, Option), context(board_work/1, _)))
    ).

board_expect_work :-
    (   board_url(local)
    ->  Why = 'a worker needs a shared board; name one with --board, HORNLIFT_BOARD or board_connect/1',
        throw(error(permission_error(serve, board, local), context(board_work/1, Why)))
    ;   \+ board_declared(_, _, _)
    ->  Why = 'a worker runs only what is declared as in `:- board_predicate(square/2).`',
        throw(error(existence_error(declaration, board_predicate/1), context(board_work/1, Why)))
    ;   board_declared(Name, Arity, Module),
        functor(Head, Name, Arity),
        \+ predicate_property(Module:Head, defined)
    ->  throw(error(existence_error(procedure, Module:Name/Arity), context(_, 'board_predicate/1 declares it')))
    ;   true
    ).

% The look at the board raises the error if there can be no connection.
board_announce_work :-
    ignore(system:try_readt('$processes', none)),
    board_url(URL),
    findall(Name/Arity, system:board_declared(Name, Arity, _), Indicators),
    print_message(informational, format('Waiting at ~w for goals of ~q', [URL, Indicators])).

% One thread watches for stop/1 and one for a job. When that has found its job, another takes its place.
board_manage(Worker, Jobs) :-
    board_hire(Worker, board_watch(Worker)),
    assertz(system:board_vacancy(Worker)),
    repeat,
    board_fill_vacancy(Worker, Jobs),
    thread_get_message(Worker, Event),
    board_handle(Event, Worker),
    fail.

% Each goal holds a connection, and a process may usually have only 1,024 descriptors.
board_fill_vacancy(Worker, Jobs) :-
    Most = 200,
    (   \+ board_vacancy(Worker)
    ->  true
    ;   aggregate_all(count, system:board_crew(_, Worker), Threads),
        Threads =< Most
    ->  retractall(system:board_vacancy(Worker)),
        board_hire(Worker, board_accept(Worker, Jobs))
    ;   '$board_is_news'(full(Worker))
    ->  print_message(warning, format('~d goals are running, and this worker takes no more until one ends', [Most]))
    ;   true
    ).

board_handle(accepted, Worker) :-
    assertz(system:board_vacancy(Worker)).
board_handle(ended(Thread), Worker) :-
    sig_atomic(system:( retract(system:board_crew(Thread, Worker)), thread_join(Thread, Status) )),
    Status = exception(Ball),
    Ball \== '$aborted',
    throw(Ball).

board_hire(Worker, Goal) :-
    sig_atomic(system:( thread_create(system:Goal, Thread, [at_exit(system:board_leave(Worker))]),
                        assertz(system:board_crew(Thread, Worker))
                      )).

board_leave(Worker) :-
    thread_self(Thread),
    retractall(system:board_running(_, Thread, _)),
    thread_send_message(Worker, ended(Thread)).

board_dismiss(Worker) :-
    forall(system:board_crew(Thread, Worker), system:'$board_abort'(Thread)),
    forall(retract(system:board_crew(Thread, Worker)), system:thread_join(Thread, _)),
    retractall(system:board_vacancy(Worker)),
    message_queue_destroy(Worker).

board_watch(Worker) :-
    repeat,
    '$board_judge'('$processes', stop(Id), take, forever, system:( integer(Id), board_running(Id, Thread, Worker) )),
    '$board_abort'(Thread),
    fail.

board_accept(Worker, Jobs) :-
    '$board_await_slot'(Jobs),
    '$board_with_lease'(Lease, system:board_do_job(Worker, Lease)).

% A stop(Id) that comes after the look at the process finds the thread in board_running/3.
board_do_job(Worker, Lease) :-
    Job = job(Id, start(Goal, Group)),
    '$board_judge'('$processes', Job, Lease, forever, system:( integer(Id), board_accepts(Goal, Module) )),
    '$board_busy'(_, true),
    thread_send_message(Worker, accepted),
    thread_self(Thread),
    assertz(system:board_running(Id, Thread, Worker)),
    (   \+ try_readt('$processes', process(_, Id, _))
    ->  true
    ;   '$board_enter'(Goal, context(Group, background)),
        '$board_run'(Module:Goal),
        flush_output(user_output)
    ),
    catch(system:'$board_with_lease'(Listing, system:board_settle(Id, Lease, Listing)),
          error(board_error(no_lease), _),
          print_message(warning, format('the lease on a goal ran out, so it may be run again', []))).

board_settle(Id, Lease, Listing) :-
    (   '$board_fetch'('$processes', process(_, Id, _), Listing, 0)
    ->  '$board_finish'('$processes', [Lease, Listing], [])
    ;   '$board_fetch'('$processes', unwatched(Id), Listing, 0)
    ->  '$board_finish'('$processes', [Lease, Listing], []),
        ignore(system:try_gett('$processes', stop(Id)))
    ;   '$board_finish'('$processes', [Lease], [job(Id, stopped)])
    ).

board_accepts(Goal, Module) :-
    callable(Goal),
    functor(Goal, Name, Arity),
    (   board_declared(Name, Arity, Module)
    ->  true
    ;   '$board_is_news'(Name/Arity),
        Format = 'goals of `~q` are left for other workers, as board_predicate/1 does not declare it',
        print_message(warning, format(Format, [Name/Arity])),
        fail
    ).
