%% library(blackboard)
% Background processes, and the computations that they belong to.
%
% A process is listed as process(Goal, Id, Group) on a board of its own, and whoever takes that term
% answers for its end. With in-process boards Id is the number of a thread, and the board is '$threads'.
% With shared ones the board is '$processes', and blackboard_worker.pl has the other half of the protocol.
% Group is the mulog/1 that will stop the process.

%! tellp(:Goal)
%  Starts a background process that calls a copy of Goal once: in a thread with in-process boards, and
%  otherwise in a worker that declares the predicate.
tellp(Qualified) :-
    strip_module(Qualified, Module, Goal),
    must_be(callable, Goal),
    '$board_context'(context(Group, _)),
    '$board_pack'(process(Goal, Id, Group), Process),
    (   board_url(local)
    ->  sig_atomic(system:board_start_thread(Module, Process))
    ;   '$board_unique'(Id),
        board_unpacked(Process, process(Plain, Id, _), Goals),
        board_unpacked(Job, job(Id, start(Plain, Group)), Goals),
        '$board_finish'('$processes', [], [Process, Job])
    ).

board_unpacked(Packed, Term, Goals) :-
    (   Packed = Term,
        Goals = []
    ->  true
    ;   Packed = '$constrained'(Term, Goals)
    ).

% The thread holds back until it is listed, as it takes itself off the list when it ends.
board_start_thread(Module, Process) :-
    board_unpacked(Process, process(Goal, Id, Group), Goals),
    '$board_expect_room',
    thread_create(system:board_background(Module:Goal, Goals, Group), Thread, [at_exit(system:board_thread_ends)]),
    thread_property(Thread, id(Id)),
    tellt('$threads', Process),
    catch(system:thread_send_message(Thread, '$board_listed'), error(existence_error(_, _), _), true).

board_background(Goal, Goals, Group) :-
    thread_get_message('$board_listed'),
    '$board_enter'(Goal, context(Group, background)),
    '$board_post'(Goals),
    '$board_run'(Goal).

board_thread_ends :-
    thread_self(Thread),
    thread_property(Thread, id(Id)),
    (   try_gett('$threads', process(_, Id, _))
    ->  thread_detach(Thread)
    ;   true
    ).

%! readp(?Goal)
%  Unifies Goal with that of the oldest background process that fits, waiting for one.
readp(Goal) :-
    board_read_process(Goal, forever).

%! try_readp(?Goal)
%  As readp/1, but fails where that would wait.
try_readp(Goal) :-
    board_read_process(Goal, 0).

board_read_process(Qualified, Seconds) :-
    board_process_pattern(Qualified, Board, Goal),
    '$board_fetch'(Board, process(Goal, _, _), read, Seconds).

%! getp(?Goal)
%  As readp/1, and stops the process. It has ended, and its cleanup handlers have run, when this returns.
getp(Goal) :-
    board_get_process(Goal, forever).

%! try_getp(?Goal)
%  As getp/1, but fails if there is no such process.
try_getp(Goal) :-
    board_get_process(Goal, 0).

board_get_process(Qualified, Seconds) :-
    board_process_pattern(Qualified, Board, Goal),
    '$board_with_lease'(Lease, system:board_stop(Board, process(Goal, _, _), Seconds, Lease)).

board_process_pattern(Qualified, Board, Goal) :-
    strip_module(Qualified, _, Goal),
    (   var(Goal)
    ->  true
    ;   must_be(callable, Goal)
    ),
    (   board_url(local)
    ->  Board = '$threads'
    ;   Board = '$processes'
    ).

board_stop(Board, Process, Seconds, Lease) :-
    '$board_fetch'(Board, Process, Lease, Seconds),
    Process = process(_, Id, _),
    (   Board == '$threads'
    ->  setup_call_cleanup(system:('$board_finish'(Board, [Lease], []), '$board_abort'(Id)),
                           system:board_await_thread(Id),
                           system:board_forget_thread(Id))
    ;   integer(Id)
    ->  setup_call_catcher_cleanup(system:'$board_finish'(Board, [Lease], [stop(Id)]),
                                   system:gett(Board, job(Id, _)),
                                   Ending,
                                   system:board_leave_job(Ending, Board, Id))
    ;   '$board_finish'(Board, [Lease], [])
    ).

board_leave_job(Ending, Board, Id) :-
    (   Ending == exit
    ->  ignore(system:try_gett(Board, stop(Id)))
    ;   tellt(Board, unwatched(Id))
    ).

board_await_thread(Id) :-
    thread_self(Self),
    (   thread_property(Self, id(Id))
    ->  true
    ;   thread_join(Id, _)
    ).

board_forget_thread(Id) :-
    catch(system:thread_detach(Id), error(existence_error(_, _), _), true).

%! '$board_abort'(+Thread)
%  Has Thread abort, unless it has ended.
'$board_abort'(Thread) :-
    catch(system:thread_signal(Thread, abort), error(existence_error(_, _), _), true).

%! mulog(:Goals)
%  Runs each of Goals as a foreground process, and succeeds once with their bindings when all have
%  succeeded. However it ends, it stops the background processes of the computation.
mulog(Qualified) :-
    strip_module(Qualified, Module, Goals),
    must_be(list, Goals),
    '$board_context'(context(Own, Role)),
    (   Role == outside
    ->  Group = Own
    ;   '$board_unique'(Group)
    ),
    setup_call_cleanup(true,
                       system:'$board_parallel'(Goals, Module, context(Group, Role)),
                       system:board_stop_group(Group)).

board_stop_group(Group) :-
    board_stop_each('$threads', Group),
    (   board_url(local)
    ->  true
    ;   board_stop_each('$processes', Group)
    ).

board_stop_each(Board, Group) :-
    (   \+ \+ '$board_with_lease'(Lease, system:board_stop(Board, process(_, _, Group), 0, Lease))
    ->  board_stop_each(Board, Group)
    ;   true
    ).

%! '$board_context'(-Context)
%  Context is context(Group, Role), where Role is foreground, background, or outside for a thread
%  that is no process.
'$board_context'(Context) :-
    (   nb_current('$board_context', Found)
    ->  Context = Found
    ;   '$board_unique'(Group),
        Context = context(Group, outside),
        nb_setval('$board_context', Context)
    ).

%! '$board_enter'(@Goal, +Context)
%  Makes this thread the process that runs Goal.
'$board_enter'(Qualified, context(Group, Role)) :-
    strip_module(Qualified, _, Goal),
    (   Role == background
    ->  nb_setval('$board_context', context(Group, background)),
        '$board_process'(Goal, true)
    ;   nb_setval('$board_context', context(Group, foreground)),
        '$board_process'(Goal, false)
    ).
