%% no_autoload
% Propagators written in Prolog, in SWI-Prolog's way: as clauses of clpfd:run_propagator/2.

%! 'clpfd:make_propagator'(+Constraint, -Propagator)
%  Propagator calls clpfd:run_propagator(Constraint, State) when it is woken.
'clpfd:make_propagator'(Constraint, Propagator) :-
    '$fd_new_propagator'(State, system:custom_run(Constraint, State), Constraint, Propagator).

custom_run(Constraint, State) :-
    (   var(State)
    ->  call(clpfd:run_propagator(Constraint, State))
    ;   true
    ).

%! 'clpfd:init_propagator'(?Variable, +Propagator)
%  Propagator is woken whenever the domain of Variable changes.
'clpfd:init_propagator'(Variable, Propagator) :-
    '$fd_watch'(Variable, Propagator).

%! 'clpfd:trigger_once'(+Propagator)
%  Wakes Propagator now.
'clpfd:trigger_once'(Propagator) :-
    '$fd_trigger'(Propagator).

%! 'clpfd:kill'(+State)
%  The propagator with this state is woken no more.
'clpfd:kill'(dead).
