% Entailment over integers.
%
% Propagation is cheap and leaves much undecided, even `X #> Y` where the store has just that. So when
% no agent can move, a copy of the store is also solved over the rationals, and searched.

%! '$agent_entailed'(@Constraint)
%  The store refutes the opposite of Constraint.
'$agent_entailed'(Constraint) :-
    '$agent_refuted'(#\(Constraint)).

%! '$agent_refuted'(@Constraint)
%  No solution of the store satisfies Constraint.
'$agent_refuted'(Constraint) :-
    (   '$agent_at_standstill'
    ->  term_attvars(Constraint, Linked),
        \+ ( '$fd_holds'(Constraint, 0),
             agent_may_be_solved(Constraint-Linked)
           )
    ;   \+ '$fd_holds'(Constraint, 0)
    ).

% To leave a constraint out can only add solutions.
agent_may_be_solved(Term) :-
    copy_term(Term, _, Residuals),
    include(system:agent_is_over_integers, Residuals, Goals),
    \+ \+ agent_relax(Goals),
    term_variables(Goals, Variables),
    '$board_post'(Goals),
    agent_search(Variables, budget(100000)).

agent_is_over_integers(Goal) :-
    subsumes_term(clpfd:_, Goal),
    '$board_may_travel'(Goal).

agent_relax([]).
agent_relax([_:Goal|Goals]) :-
    (   agent_relaxed(Goal, Constraint)
    ->  '$clam_post'(clpq, Constraint)
    ;   true
    ),
    agent_relax(Goals).

agent_relaxed(in(Variable, Range), (Lower, Upper)) :-
    !,
    ground(Range),
    '$fd_intervals'(Range, Intervals),
    Intervals = [Low-_|_],
    last(Intervals, _-High),
    agent_at_most(Low, Variable, Lower),
    agent_at_most(Variable, High, Upper).
agent_relaxed(Goal, Constraint) :-
    Goal =.. [Name, L, R],
    memberchk(Name-Constraint, [(#=)-(L = R), (#\=)-(L =\= R), (#=<)-(L =< R), (#>=)-(L >= R),
                                (#<)-(L + 1 =< R), (#>)-(L >= R + 1)]),
    agent_is_linear(L),
    agent_is_linear(R).

agent_at_most(Left, Right, Constraint) :-
    (   (   atom(Left)
        ;   atom(Right)
        )
    ->  Constraint = (0 = 0)
    ;   Constraint = (Left =< Right)
    ).

agent_is_linear(Term) :-
    (   (   var(Term)
        ;   integer(Term)
        )
    ->  true
    ;   (   Term = A + B
        ;   Term = A - B
        )
    ->  agent_is_linear(A),
        agent_is_linear(B)
    ;   Term = -(A)
    ->  agent_is_linear(A)
    ;   Term = A * B,
        integer(A),
        agent_is_linear(B)
    ).

% Succeeds too when the budget of choices is spent. It passes over infinite domains.
agent_search([], _).
agent_search([Variable|Variables], Budget) :-
    arg(1, Budget, Left),
    (   Left =:= 0
    ->  true
    ;   var(Variable),
        '$fd_reflect'(fd_inf(Variable, Low)),
        '$fd_reflect'(fd_sup(Variable, High)),
        integer(Low),
        integer(High)
    ->  Fewer is Left - 1,
        nb_setarg(1, Budget, Fewer),
        Middle is (Low + High) div 2,
        (   '$fd_post'(#=<(Variable, Middle), 0)
        ;   '$fd_post'(#>(Variable, Middle), 0)
        ),
        agent_search([Variable|Variables], Budget)
    ;   agent_search(Variables, Budget)
    ).
