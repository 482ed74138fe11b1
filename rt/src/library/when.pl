% Goals that wait for a condition.
%
% A suspension is when(Spent, Condition, Goal, Watched). In its condition, ground(Term, Pending)
% keeps the parts of Term that are still to be looked at, so that no part is looked at twice.

%! '$when'(+Condition, :Goal)
%  As when/2, for a goal that names its module.
'$when'(Condition, Goal) :-
    when_condition(Condition, 1, none, Checked),
    when_try(Checked, Goal).

when_try(Condition, Goal) :-
    when_reduce(Condition, Rest, Watched, []),
    (   Rest == true
    ->  call(Goal)
    ;   '$suspend'(Watched, when, when(_, Rest, Goal, Watched))
    ).

% Above holds a connective on the way down, which is moved at each power of two, to find a cycle.
when_condition(Condition, Depth, Above, Checked) :-
    (   var(Condition)
    ->  throw(error(instantiation_error, context(when/2, _)))
    ;   when_test(Condition, Test)
    ->  Checked = Test
    ;   when_connective(Condition, First, Second, Checked, First1, Second1),
        \+ same_term(Condition, Above)
    ->  (   Depth /\ (Depth - 1) =:= 0
        ->  Landmark = Condition
        ;   Landmark = Above
        ),
        Deeper is Depth + 1,
        when_condition(First, Deeper, Landmark, First1),
        when_condition(Second, Deeper, Landmark, Second1)
    ;   same_term(Condition, Above),
        compound(Condition),
        current_prolog_flag(dialect, swi)
    ->  throw(error(type_error(expression, Condition), context(when/2, _)))
    ;   throw(error(domain_error(when_condition, Condition), context(when/2, _)))
    ).

when_test(nonvar(Term), nonvar(Term)).
when_test(ground(Term), ground(Term, [Term])).
when_test(?=(Left, Right), ?=(Left, Right)).

when_connective((A, B), A, B, (C, D), C, D).
when_connective((A ; B), A, B, (C ; D), C, D).

% Rest is what is left of a condition, or true. It cannot come true until a watched variable is bound.
when_reduce(nonvar(Term), Rest, Watched, Tail) :-
    (   var(Term)
    ->  Rest = nonvar(Term),
        Watched = [Term|Tail]
    ;   Rest = true,
        Watched = Tail
    ).
when_reduce(ground(Term, Pending), Rest, Watched, Tail) :-
    when_ground(Pending, Term, Rest, Watched, Tail).
when_reduce(?=(Left, Right), Rest, Watched, Tail) :-
    (   unifiable(Left, Right, Unifier),
        Unifier \== []
    ->  Rest = ?=(Left, Right),
        when_sides(Unifier, Watched, Tail)
    ;   Rest = true,
        Watched = Tail
    ).
when_reduce((First, Second), Rest, Watched, Tail) :-
    when_reduce(First, Rest1, Watched, Tail1),
    (   Rest1 == true
    ->  when_reduce(Second, Rest, Tail1, Tail)
    ;   Rest = (Rest1, Second),
        Tail1 = Tail
    ).
when_reduce((First ; Second), Rest, Watched, Tail) :-
    when_reduce(First, Rest1, Watched1, Tail1),
    (   Rest1 \== true,
        when_reduce(Second, Rest2, Tail1, Tail),
        Rest2 \== true
    ->  Rest = (Rest1 ; Rest2),
        Watched = Watched1
    ;   Rest = true,
        Watched = Tail
    ).

when_ground([], _, true, Tail, Tail).
when_ground([Part|Parts], Term, Rest, Watched, Tail) :-
    (   var(Part)
    ->  Rest = ground(Term, [Part|Parts]),
        Watched = [Part|Tail]
    ;   term_variables(Part, Pending, Parts),
        when_ground(Pending, Term, Rest, Watched, Tail)
    ).

when_sides([], Tail, Tail).
when_sides([Left=Right|Unifier], [Left|Watched], Tail) :-
    (   var(Right)
    ->  Watched = [Right|More]
    ;   Watched = More
    ),
    when_sides(Unifier, More, Tail).

%! '$when_hook'(+Suspensions, ?Value)
%  A variable that Suspensions wait for has been bound. The oldest is tried first.
'$when_hook'([], _).
'$when_hook'([when(Spent, Condition, Goal, Watched)|Older], Value) :-
    '$when_hook'(Older, Value),
    (   var(Spent)
    ->  Spent = true,
        '$release'(Watched, when),
        when_try(Condition, Goal)
    ;   true
    ).

%! '$when_goals'(+Suspensions, -Goals, ?Rest)
%  Goals stand for Suspensions, oldest first. That spends them.
'$when_goals'([], Goals, Goals).
'$when_goals'([when(Spent, Condition, Goal, _)|Older], Goals, Rest) :-
    (   var(Spent)
    ->  Spent = true,
        when_shown(Condition, Shown),
        Later = [when(Shown, Goal)|Rest]
    ;   Later = Rest
    ),
    '$when_goals'(Older, Goals, Later).

when_shown(Condition, Shown) :-
    (   when_connective(Condition, First, Second, Shown, First1, Second1)
    ->  when_shown(First, First1),
        when_shown(Second, Second1)
    ;   Condition = ground(Term, _)
    ->  Shown = ground(Term)
    ;   Shown = Condition
    ).
