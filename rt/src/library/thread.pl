% Running goals on several threads at once.
%
% Workers take jobs from one queue and answer on another, where each also tells how it has ended.

%! concurrent(+Count, :Goals, +Options)
%  Calls each of Goals once, on up to Count threads made with Options, and takes over their
%  bindings. If one fails or raises, the others are aborted and this does the same.
concurrent(Count, Qualified, Options) :-
    must_be(positive_integer, Count),
    strip_module(Qualified, Module, Goals),
    must_be(list, Goals),
    length(Goals, Length),
    Workers is min(Count, Length),
    functor(Answers, answers, Length),
    pool_with_queue([], Jobs, system:pool_with_queue([], Done, system:(
        pool_send_jobs(Goals, Module, 1, Answers, Jobs),
        pool_copies(Workers, system:pool_answer_jobs(Jobs, Done), Work),
        pool_run(Work, Options, Jobs-Done, system:pool_collect(Workers, Done, Answers))))).

pool_send_jobs([], _, _, _, _).
pool_send_jobs([Goal|Goals], Module, Number, Answers, Jobs) :-
    term_variables(Goal, Variables),
    arg(Number, Answers, Variables),
    thread_send_message(Jobs, job(Number, Module:Goal, Variables)),
    Next is Number + 1,
    pool_send_jobs(Goals, Module, Next, Answers, Jobs).

pool_answer_jobs(Jobs, Done) :-
    (   thread_get_message(Jobs, job(Number, Goal, Variables), [timeout(0)])
    ->  \+ \+ ( call(Goal),
                thread_send_message(Done, answer(Number, Variables))
              ),
        pool_answer_jobs(Jobs, Done)
    ;   true
    ).

pool_collect(0, _, _) :-
    !.
pool_collect(Workers, Done, Answers) :-
    thread_get_message(Done, Message),
    (   Message = answer(Number, Variables)
    ->  arg(Number, Answers, Variables),
        Left = Workers
    ;   Message = ended(exception(Ball))
    ->  throw(Ball)
    ;   Message = ended(true),
        Left is Workers - 1
    ),
    pool_collect(Left, Done, Answers).

%! concurrent_maplist(:Goal, +List)
%! concurrent_maplist(:Goal, +As, ?Bs)
%! concurrent_maplist(:Goal, +As, ?Bs, ?Cs)
%  As maplist with Goal called once for each position, on as many threads as the flag cpu_count says.
concurrent_maplist(Goal, As) :-
    pool_map(Goal, [As]).
concurrent_maplist(Goal, As, Bs) :-
    pool_map(Goal, [As, Bs]).
concurrent_maplist(Goal, As, Bs, Cs) :-
    pool_map(Goal, [As, Bs, Cs]).

% Several slices for each thread even out goals of unequal cost.
pool_map(Goal, Lists) :-
    Lists = [First|_],
    must_be(list, First),
    length(First, Length),
    pool_lengths(Lists, Length),
    current_prolog_flag(cpu_count, Count),
    (   min(Count, Length) < 2
    ->  pool_map_slice(Lists, Goal)
    ;   Size is max(1, Length // (8 * Count)),
        pool_slices(Length, Size, Lists, Goal, Goals),
        concurrent(Count, system:Goals, [])
    ).

pool_lengths([], _).
pool_lengths([List|Lists], Length) :-
    length(List, Length),
    pool_lengths(Lists, Length).

pool_slices(0, _, _, _, []) :-
    !.
pool_slices(Length, Size, Lists, Goal, [pool_map_slice(Fronts, Goal)|Goals]) :-
    Taken is min(Size, Length),
    pool_split(Lists, Taken, Fronts, Backs),
    Left is Length - Taken,
    pool_slices(Left, Size, Backs, Goal, Goals).

pool_split([], _, [], []).
pool_split([List|Lists], Taken, [Front|Fronts], [Back|Backs]) :-
    length(Front, Taken),
    append(Front, Back, List),
    pool_split(Lists, Taken, Fronts, Backs).

pool_map_slice([[]|_], _) :-
    !.
pool_map_slice(Lists, Goal) :-
    pool_map_first(Lists, Goal, Rests),
    !,
    pool_map_slice(Rests, Goal).

pool_map_first([[A|As]], Goal, [As]) :-
    call(Goal, A).
pool_map_first([[A|As], [B|Bs]], Goal, [As, Bs]) :-
    call(Goal, A, B).
pool_map_first([[A|As], [B|Bs], [C|Cs]], Goal, [As, Bs, Cs]) :-
    call(Goal, A, B, C).

%! concurrent_forall(:Condition, :Action)
%! concurrent_forall(:Condition, :Action, +Options)
%  As forall/2, with each Action on one of threads(Count) threads, by default one for each processor.
concurrent_forall(Condition, Action) :-
    concurrent_forall(Condition, Action, []).
concurrent_forall(Condition, Action, Options) :-
    must_be(list, Options),
    (   memberchk(threads(Count), Options)
    ->  must_be(positive_integer, Count)
    ;   current_prolog_flag(cpu_count, Count)
    ),
    Size is 64 * Count,
    pool_with_queue([max_size(Size)], Jobs, system:pool_with_queue([], Done, system:(
        pool_copies(Count, system:pool_prove_jobs(Jobs), Work),
        pool_run(Work, [], Jobs-Done, system:(
            pool_feed(Condition, Action, Count, Jobs),
            pool_collect(Count, Done, _)))))).

% A worker that does not succeed destroys the queue, which stops this.
pool_feed(Condition, Action, Count, Jobs) :-
    catch(( forall(Condition, thread_send_message(Jobs, job(Action))),
            forall(between(1, Count, _), thread_send_message(Jobs, stop))
          ),
          error(existence_error(message_queue, Jobs), _),
          true).

pool_prove_jobs(Jobs) :-
    thread_get_message(Jobs, Message),
    (   Message = job(Action)
    ->  \+ \+ Action,
        pool_prove_jobs(Jobs)
    ;   true
    ).

%! first_solution(?Template, :Goals, +Options)
%  Calls each of Goals on a thread of its own, takes Template from the first to succeed, and aborts
%  the rest. Unless on_fail(continue) or on_error(continue) is given, a failure or an error ends it too.
first_solution(Template, Qualified, Options) :-
    strip_module(Qualified, Module, Goals),
    must_be(list, Goals),
    must_be(list, Options),
    pool_policy(on_fail(OnFail), Options, Options1),
    pool_policy(on_error(OnError), Options1, Options2),
    length(Goals, Count),
    pool_with_queue([], Done, system:(
        findall((Module:Goal, system:thread_send_message(Done, answer(Template))), member(Goal, Goals), Work),
        pool_run(Work, Options2, none-Done, system:pool_first(Count, Done, OnFail, OnError, Template)))).

pool_policy(Option, Options, Rest) :-
    arg(1, Option, Policy),
    (   selectchk(Option, Options, Rest)
    ->  must_be(oneof([stop, continue]), Policy)
    ;   Policy = stop,
        Rest = Options
    ).

pool_first(Count, Done, OnFail, OnError, Template) :-
    Count > 0,
    thread_get_message(Done, Message),
    (   Message = answer(Answer)
    ->  Template = Answer
    ;   (   Message = ended(exception(Ball))
        ->  (   OnError == continue
            ->  true
            ;   throw(Ball)
            )
        ;   OnFail == continue
        ),
        Left is Count - 1,
        pool_first(Left, Done, OnFail, OnError, Template)
    ).

%! call_in_thread(+Thread, :Goal)
%  Has Thread call Goal once, as a signal, and takes over its bindings, failure or error.
call_in_thread(Thread, Goal) :-
    term_variables(Goal, Variables),
    pool_with_queue([], Done, system:(
        thread_signal(Thread, system:pool_reply(Goal, Variables, Done)),
        thread_get_message(Done, Reply))),
    (   Reply = exception(Ball)
    ->  throw(Ball)
    ;   Reply = true(Variables)
    ).

pool_reply(Goal, Variables, Done) :-
    (   catch(Goal, Ball, true)
    ->  (   var(Ball)
        ->  Reply = true(Variables)
        ;   Reply = exception(Ball)
        )
    ;   Reply = false
    ),
    catch(thread_send_message(Done, Reply), error(existence_error(_, _), _), true).

pool_copies(Count, Goal, Goals) :-
    findall(Goal, between(1, Count, _), Goals).

pool_with_queue(Options, Queue, Goal) :-
    setup_call_cleanup(system:message_queue_create(Queue, Options), once(Goal), system:pool_destroy(Queue)).

pool_destroy(Queue) :-
    catch(message_queue_destroy(Queue), error(existence_error(_, _), _), true).

% Calls Goal once while a thread runs each of Work. No thread outlives it.
pool_run([], _, _, Goal) :-
    once(Goal).
pool_run([Work|More], Options, Queues, Goal) :-
    setup_call_cleanup(system:thread_create(Work, Thread, [at_exit(system:pool_report(Queues))|Options]),
                       system:pool_run(More, Options, Queues, Goal),
                       system:pool_stop(Thread)).

pool_report(Jobs-Done) :-
    thread_self(Self),
    thread_property(Self, status(Status)),
    thread_send_message(Done, ended(Status)),
    (   Status \== true,
        Jobs \== none
    ->  pool_destroy(Jobs)
    ;   true
    ).

pool_stop(Thread) :-
    catch(system:thread_signal(Thread, abort), error(existence_error(_, _), _), true),
    thread_join(Thread, _).
