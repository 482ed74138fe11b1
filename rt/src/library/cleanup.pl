% Cleanup handlers that are told how their goal ended.

%! setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup)
%  As setup_call_cleanup/3, if Catcher unifies with exit, fail, !, exception(Ball) or
%  external_exception(Ball), whichever tells how Goal ended.
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    Thrower = thrower(other),
    setup_call_cleanup(Setup,
                       system:cleanup_watched(Goal, Thrower),
                       '$told'(Ending, system:cleanup_if_wanted(Ending, Thrower, Catcher, Cleanup))).

%! call_cleanup(:Goal, ?Catcher, :Cleanup)
%  As setup_call_catcher_cleanup/4, with nothing to set up.
call_cleanup(Goal, Catcher, Cleanup) :-
    setup_call_catcher_cleanup(true, Goal, Catcher, Cleanup).

%! catch_with_backtrace(:Goal, ?Catcher, :Recovery)
%  The same as catch/3.
catch_with_backtrace(Goal, Catcher, Recovery) :-
    catch(Goal, Catcher, Recovery).

cleanup_watched(Goal, Thrower) :-
    catch(Goal, Ball, ( nb_setarg(1, Thrower, goal), throw(Ball) )).

cleanup_if_wanted(Ending, thrower(Thrower), Catcher, Cleanup) :-
    (   Thrower == goal,
        Ending = external_exception(Ball)
    ->  Catcher = exception(Ball)
    ;   Catcher = Ending
    ),
    call(Cleanup).
