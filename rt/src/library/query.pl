% Running a query of the top level, or of a host program.

%! '$query'(:Goal, +Bindings)
%  Shows answers to Goal until the user has had enough. Fails if they run out first.
'$query'(Goal, Bindings) :-
    '$swap_delays'(_, []),
    '$choice_level'(Before),
    call(Goal),
    '$choice_level'(After),
    (   Before == After
    ->  Last = true
    ;   Last = false
    ),
    query_residual_goals(Bindings, Constraints),
    '$swap_delays'(Delays, []),
    (   Delays == []
    ->  Goals = Constraints
    ;   '$show_residual_program'(Delays, Undefined),
        append(Constraints, Undefined, Goals)
    ),
    '$answer'(Bindings, Goals, Last).

%! '$answer_goals'(+Values, +Delays, -Goals)
%  Goals must hold for an answer to: the constraints on its Values, and its delayed literals.
'$answer_goals'(Values, Delays, Goals) :-
    query_residual_goals(Values, Constraints),
    (   Delays == []
    ->  Goals = Constraints
    ;   '$delayed_goals'(Delays, user, Undefined),
        append(Constraints, Undefined, Goals)
    ).

% Goals are shown after the bindings, without the module where that is the top level's own.
query_residual_goals(Bindings, Goals) :-
    '$clam_sleeping'(Bindings, Sleeping),
    (   term_attvars(Bindings-Sleeping, [])
    ->  Goals = []
    ;   '$residual_goals'(Bindings-Sleeping, Qualified),
        query_plain_goals(Qualified, Goals)
    ).

query_plain_goals([], []).
query_plain_goals([Goal|Goals], [Plain|Plains]) :-
    (   subsumes_term(user:_, Goal)
    ->  Goal = user:Plain
    ;   subsumes_term(clpfd:_, Goal)
    ->  Goal = clpfd:Plain
    ;   subsumes_term(freeze(_, user:_), Goal)
    ->  Goal = freeze(Variable, user:Delayed),
        Plain = freeze(Variable, Delayed)
    ;   subsumes_term(when(_, user:_), Goal)
    ->  Goal = when(Condition, user:Delayed),
        Plain = when(Condition, Delayed)
    ;   Plain = Goal
    ),
    query_plain_goals(Goals, Plains).
