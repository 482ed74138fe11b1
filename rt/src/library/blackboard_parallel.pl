%% library(blackboard)
%% no_autoload
% Parallel composition.
%
% Each goal runs in a thread, on a copy, and sends its first answer. The caller then unifies the answers
% in order. Only if goals that share variables disagree does it ask for later ones, which it keeps in
% a chain next(Link), so that no goal runs twice.

:- op(950, xfy, &).

%! &(:Left, :Right)
%  Runs both goals at once, and succeeds once, with the first answers that agree. If one has no
%  answer or raises, the other is stopped.
&(Left, Right) :-
    '$board_context'(Context),
    board_branches([Left, Right], Goals),
    '$board_parallel'(Goals, user, Context).

% A chain of & needs no thread for each link.
board_branches([], []).
board_branches([Qualified|More], Goals) :-
    strip_module(user:Qualified, Module, Goal),
    (   nonvar(Goal),
        Goal = &(Left, Right),
        acyclic_term(Goal)
    ->  board_branches([Module:Left, Module:Right|More], Goals)
    ;   Goals = [Module:Goal|Rest],
        board_branches(More, Rest)
    ).

%! '$board_parallel'(+Goals, +Module, +Context)
%  Runs Goals at once, as processes in Context.
'$board_parallel'(Goals, Module, Context) :-
    board_prepare_branches(Goals, Module, Branches),
    setup_call_catcher_cleanup(system:board_open_branches(Replies, IsBusy),
                               system:board_run_branches(Branches, setting(Context, IsBusy, Replies)),
                               Ending,
                               system:board_close_branches(Ending, Branches, Replies, IsBusy)).

% A branch is branch(Thread, Goal, Variables, Answers).
board_prepare_branches([], _, []).
board_prepare_branches([Qualified|Goals], Outer, [branch(none, Module:Goal, Variables, next(unknown))|Branches]) :-
    strip_module(Outer:Qualified, Module, Goal),
    must_be(callable, Goal),
    term_variables(Goal, Variables),
    board_prepare_branches(Goals, Outer, Branches).

% In a worker, the branches count as computing in the place of their caller.
board_open_branches(Replies, IsBusy) :-
    message_queue_create(Replies),
    IsBusy = busy(false).

board_run_branches(Branches, Setting) :-
    Setting = setting(_, IsBusy, Replies),
    '$board_busy'(WasBusy, false),
    nb_setarg(1, IsBusy, WasBusy),
    Table =.. [branches|Branches],
    functor(Table, _, Count),
    board_start_branches(Branches, 1, Setting),
    board_first_answers(Count, Table, Replies),
    board_agree(Branches, Replies),
    !.

board_start_branches([], _, _).
board_start_branches([Branch|Branches], Number, Setting) :-
    \+ \+ board_start_branch(Branch, Number, Setting),
    Next is Number + 1,
    board_start_branches(Branches, Next, Setting).

% Other attributes, such as frozen goals, stay here and act once, when the answer is unified.
board_start_branch(Branch, Number, Setting) :-
    Branch = branch(_, Goal, Variables, _),
    '$board_residuals'(Goal-Variables, Plain, Residuals),
    include(system:'$board_may_travel', Residuals, Constraints),
    Setting = setting(_, _, Replies),
    '$board_expect_room',
    sig_atomic(system:( thread_create(system:board_branch(Plain, Constraints, Number, Setting), Thread,
                                      [at_exit(system:board_branch_ends(Number, Replies))]),
                        nb_setarg(1, Branch, Thread)
                      )).

board_branch(Goal-Variables, Constraints, Number, setting(Context, busy(IsBusy), Replies)) :-
    '$board_enter'(Goal, Context),
    '$board_busy'(_, IsBusy),
    '$board_post'(Constraints),
    call(Goal),
    '$board_residuals'(Variables, Values, Residuals),
    '$board_busy'(_, false),
    thread_send_message(Replies, Number-answer(Values, Residuals)),
    thread_get_message('$board_wants'(Wish)),
    '$board_busy'(_, IsBusy),
    Wish == no_more.

board_branch_ends(Number, Replies) :-
    thread_self(Thread),
    thread_property(Thread, status(Status)),
    thread_send_message(Replies, Number-ended(Thread, Status)).

board_first_answers(0, _, _) :-
    !.
board_first_answers(Count, Table, Replies) :-
    thread_get_message(Replies, Number-Reply),
    arg(Number, Table, branch(_, _, _, Chain)),
    board_keep_reply(Reply, Chain),
    Reply = answer(_, _),
    Left is Count - 1,
    board_first_answers(Left, Table, Replies).

board_keep_reply(answer(Values, Residuals), Chain) :-
    nb_setarg(1, Chain, answer(Values, Residuals, next(unknown))).
board_keep_reply(ended(Thread, Status), Chain) :-
    (   Status == false
    ->  nb_setarg(1, Chain, none)
    ;   Status = exception(Ball),
        Ball \== '$aborted'
    ->  throw(Ball)
    ;   throw(error(thread_error(Thread, Status), _))
    ).

board_agree([], _).
board_agree([branch(Thread, _, Variables, Chain)|Branches], Replies) :-
    board_answer(Chain, Thread, Replies, Values, Residuals),
    '$board_post'(Residuals),
    Variables = Values,
    board_agree(Branches, Replies).

board_answer(Chain, Thread, Replies, Values, Residuals) :-
    (   arg(1, Chain, unknown)
    ->  catch(system:thread_send_message(Thread, '$board_wants'(more)), error(existence_error(_, _), _), true),
        thread_get_message(Replies, _-Reply),
        board_keep_reply(Reply, Chain)
    ;   true
    ),
    arg(1, Chain, answer(First, FirstResiduals, Rest)),
    (   Values = First,
        Residuals = FirstResiduals
    ;   board_answer(Rest, Thread, Replies, Values, Residuals)
    ).

% All are told to end before any is waited for.
board_close_branches(Ending, Branches, Replies, busy(WasBusy)) :-
    findall(Thread, system:( member(branch(Thread, _, _, _), Branches), Thread \== none ), Threads),
    forall(member(Thread, Threads), system:board_end_branch(Ending, Thread)),
    forall(member(Thread, Threads), system:thread_join(Thread, _)),
    message_queue_destroy(Replies),
    '$board_busy'(_, WasBusy).

board_end_branch(Ending, Thread) :-
    (   Ending == exit
    ->  catch(system:thread_send_message(Thread, '$board_wants'(no_more)), error(existence_error(_, _), _), true)
    ;   '$board_abort'(Thread)
    ).
