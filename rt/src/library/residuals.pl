% The goals that stand for the attributes of variables.

%! copy_term(?Term, -Copy, -Goals)
%  Copy is Term with fresh, plain variables, and calling Goals would give them their attributes.
copy_term(Term, Copy, Goals) :-
    term_attvars(Term, Variables),
    (   Variables == []
    ->  copy_term(Term, Copy),
        Goals = []
    ;   findall(Plain, residual_copy(Variables, Term, Plain), [Copy-Goals])
    ).

%! frozen(@Term, -Goal)
%  Goal is the conjunction of the goals that wait for the variables of Term, or true.
frozen(Term, Goal) :-
    '$residual_goals'(Term, Found),
    (   current_prolog_flag(dialect, swi)
    ->  sort(Found, Goals)
    ;   Goals = Found
    ),
    residual_conjunction(Goals, Goal).

%! call_residue_vars(:Goal, -Variables)
%  Calls Goal. Variables are those whose attributes it set and that still have some.
call_residue_vars(Goal, Variables) :-
    '$residue_open'(Outer),
    call(Goal),
    '$residue_close'(Outer, Variables).

%! '$residual_goals'(@Term, -Goals)
%  As copy_term/3, with Goals about the variables of Term themselves.
'$residual_goals'(Term, Goals) :-
    term_attvars(Term, Attributed),
    residual_chains(Attributed, Chains),
    term_variables(Attributed-Chains, Variables),
    copy_term(Variables, Copies, Found),
    residual_claims(Copies, Variables, Claims),
    residual_restore(Claims),
    Goals = Found.

% A copy that a hook has bound, or joined with an earlier one, must not pass that on to its original.
residual_claims([], [], []).
residual_claims([Copy|Copies], [Variable|Variables], Claims) :-
    (   var(Copy),
        \+ attvar(Copy)
    ->  put_attr(Copy, claimed, true),
        Claims = [Copy-Variable|More]
    ;   Claims = More
    ),
    residual_claims(Copies, Variables, More).

residual_restore([]).
residual_restore([Copy-Variable|Claims]) :-
    del_attrs(Copy),
    Copy = Variable,
    residual_restore(Claims).

%! '$and'(:Earlier, :Later)
%  Calls the goals that were frozen on one variable.
'$and'(Earlier, Later) :-
    call(Earlier),
    call(Later).

residual_chains([], []).
residual_chains([Variable|Variables], [Chain|Chains]) :-
    get_attrs(Variable, Chain),
    residual_chains(Variables, Chains).

residual_conjunction([], true).
residual_conjunction([Goal|Goals], Conjunction) :-
    (   Goals == []
    ->  Conjunction = Goal
    ;   Conjunction = (Goal, Rest),
        residual_conjunction(Goals, Rest)
    ).

% Hooks may bind and change what they like, to show a constraint only once: findall/3 undoes it.
residual_copy(Variables, Term, Plain) :-
    '$clam_goals'(Variables, Goals, Outside),
    '$solver_goals'(Variables, Outside, Others),
    residual_variables(Variables, Others, []),
    !,
    copy_term_nat(Term-Goals, Plain).

residual_variables([]) -->
    [].
residual_variables([Variable|Variables]) -->
    (   { get_attrs(Variable, Chain) }
    ->  residual_attributes(Chain, Variable)
    ;   []
    ),
    residual_variables(Variables).

residual_attributes([], _) -->
    [].
residual_attributes(att(Module, _, Chain), Variable) -->
    (   { get_attr(Variable, Module, Value) }
    ->  residual_attribute(Module, Value, Variable)
    ;   []
    ),
    residual_attributes(Chain, Variable).

residual_attribute(Module, Value, Variable, Goals, Rest) :-
    (   current_predicate(Module:attribute_goals/3),
        call(Module:attribute_goals(Variable, Goals, Rest))
    ->  true
    ;   residual_built_in(Module, Value, Variable, Goals, Rest)
    ->  true
    ;   Goals = [put_attr(Variable, Module, Value)|Rest]
    ).

residual_built_in(freeze, Goals, Variable) -->
    residual_frozen(Goals, Variable).
residual_built_in(clpr, _, Variable) -->
    { '$clam_variable'(Variable) }.
residual_built_in(clpq, _, Variable) -->
    { '$clam_variable'(Variable) }.
residual_built_in('$solver', _, Variable) -->
    { constrained_var(Variable) }.
residual_built_in(clpfd, _, Variable) -->
    '$fd_goals'(Variable).
residual_built_in('$agents', _, _) -->
    [].
residual_built_in(dif, Suspensions, _) -->
    '$dif_goals'(Suspensions).
residual_built_in(when, Suspensions, _) -->
    '$when_goals'(Suspensions).

residual_frozen(Goals, Variable) -->
    (   { nonvar(Goals),
          Goals = '$and'(Earlier, Later)
        }
    ->  residual_frozen(Earlier, Variable),
        residual_frozen(Later, Variable)
    ;   [freeze(Variable, Goals)]
    ).
