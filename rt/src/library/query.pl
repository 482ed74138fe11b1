% Running a query of the top level.

%! '$query'(:Goal, +Bindings)
%  Shows answers to Goal until the user has had enough. Fails if they run out first.
'$query'(Goal, Bindings) :-
    '$choice_level'(Before),
    call(Goal),
    '$choice_level'(After),
    (   Before == After
    ->  Last = true
    ;   Last = false
    ),
    query_residual_goals(Bindings, Goals),
    '$answer'(Bindings, Goals, Last).

% The hook for constraints: Goals are shown after the bindings. No variable has attributes yet.
query_residual_goals(_Bindings, []).
