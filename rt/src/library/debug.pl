%% library(debug)
% Messages by topic, and assertions.

:- dynamic(system:debug_topic/2).

%! debug(+Topic)
%  Turns on the messages of the topics that unify with Topic.
debug(Topic) :-
    debug_switch(Topic, true).

%! nodebug(+Topic)
%  Turns them off.
nodebug(Topic) :-
    debug_switch(Topic, false).

debug_switch(Topic, State) :-
    findall(Topic, retract(system:debug_topic(Topic, _)), Known),
    forall(member(Other, Known), assertz(system:debug_topic(Other, State))),
    (   member(Same, Known),
        Same =@= Topic
    ->  true
    ;   assertz(system:debug_topic(Topic, State))
    ).

%! debugging(?Topic)
%  The messages of Topic are on.
debugging(Topic) :-
    debug_topic(Topic, true).

%! debugging(?Topic, ?On)
%  Topic has been turned on (true) or off (false).
debugging(Topic, On) :-
    debug_topic(Topic, On).

%! debug(+Topic, +Format, +Arguments)
%  Prints a message if Topic is on.
debug(Topic, Format, Arguments) :-
    (   \+ debug_topic(Topic, true)
    ->  true
    ;   print_message(debug(Topic), format(Format, Arguments))
    ).

%! list_debug_topics
%  Prints the topics that have been turned on or off.
list_debug_topics :-
    forall(debug_topic(Topic, On), print_message(information, format('~p~t~40|~w', [Topic, On]))).

%! assertion(:Goal)
%  Throws an assertion_error unless Goal succeeds; binds nothing.
assertion(Goal) :-
    (   \+ catch(Goal, Ball, system:assertion_broken(Ball, Goal))
    ->  assertion_broken(fail, Goal)
    ;   true
    ).

assertion_broken(Reason, Goal) :-
    (   assertion_passes_on(Reason)
    ->  throw(Reason)
    ;   nb_current('$failed_assertions', Earlier)
    ->  % A unit test is running, which must fail even if it catches the error.
        nb_setval('$failed_assertions', [Reason-Goal|Earlier]),
        throw(error(assertion_error(Reason, Goal), _))
    ;   current_predicate(prolog:assertion_failed/2),
        call(prolog:assertion_failed, Reason, Goal)
    ->  true
    ;   throw(error(assertion_error(Reason, Goal), _))
    ).

assertion_passes_on(time_limit_exceeded).
assertion_passes_on(time_limit_exceeded(_)).
assertion_passes_on(unwind(_)).

%! '$notrace'(:Goal)
%  Calls Goal once. SWI-Prolog's library(pure_input) hides its reading from the tracer with it.
'$notrace'(Goal) :-
    once(Goal).
