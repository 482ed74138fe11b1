% What an undefined answer rests on. A delayed literal is delay(Table, Answer, Module:Goal), where
% Answer is the number of an answer, or `none` for a negation.

%! call_delays(:Goal, -Condition)
%  Calls Goal. Condition is `true` for a true answer, and else the undefined goals that it rests on.
call_delays(Goal, Condition) :-
    wfs_call(Goal, Module, Delays),
    wfs_conjunction(Delays, Module, Condition).

%! call_residual_program(:Goal, -Clauses)
%  Calls Goal. Clauses is `[]` for a true answer, and else the rules that leave it undefined.
call_residual_program(Goal, Clauses) :-
    wfs_call(Goal, Module, Delays),
    wfs_program(Delays, Module, Clauses).

%! delays_residual_program(:Condition, -Clauses)
%  Clauses are the rules that leave a Condition of call_delays/2 undefined.
delays_residual_program(Qualified, Clauses) :-
    strip_module(user:Qualified, Module, Condition),
    findall(Delay, wfs_condition_delay(Condition, Module, Delay), Delays),
    wfs_program(Delays, Module, Clauses).

%! answer_residual(:Goal, -Condition)
%  Goal is an answer in a table, and rests on Condition, which is `true` for a true answer.
answer_residual(Qualified, Condition) :-
    strip_module(user:Qualified, Module, _),
    '$table_call'(Qualified, Table, Template),
    '$table_answer'(Table, Template, Number),
    '$answer_conditions'(Table, Number, Conditions),
    wfs_disjunction(Conditions, Template, Module, Condition).

%! '$show_residual_program'(+Delays, -Goals)
%  Writes the rules behind an undefined answer of the top level. Goals are what it rests on.
'$show_residual_program'(Delays, Goals) :-
    wfs_program(Delays, user, Clauses),
    (   Clauses == []
    ->  true
    ;   format(user_output, '~N% WFS residual program~n', []),
        forall(member(Clause, Clauses), wfs_show_clause(Clause))
    ),
    '$delayed_goals'(Delays, user, Goals).

wfs_show_clause(Clause) :-
    with_output_to(atom(Text), portray_clause(Clause)),
    atomic_list_concat(Lines, '\n', Text),
    forall(( member(Line, Lines), Line \== '' ), format(user_output, '    ~a~n', [Line])).

%! '$delayed_goals'(+Delays, +Module, -Goals)
%  Goals are delayed literals as Module would call them, each once.
'$delayed_goals'(Delays, Module, Goals) :-
    wfs_goals(Delays, Module, All),
    list_to_set(All, Goals).

wfs_call(Qualified, Module, Delays) :-
    strip_module(user:Qualified, Module, Goal),
    '$swap_delays'(Outer, []),
    call(Module:Goal),
    '$swap_delays'(Delays, Outer),
    append(Delays, Outer, All),
    '$swap_delays'(_, All).

wfs_goals([], _, []).
wfs_goals([delay(_, Answer, Qualified)|Delays], Module, [Goal|Goals]) :-
    wfs_plain(Qualified, Module, Plain),
    (   Answer == none
    ->  Goal = tnot(Plain)
    ;   Goal = Plain
    ),
    wfs_goals(Delays, Module, Goals).

wfs_plain(Home:Goal, Module, Plain) :-
    (   (   Home == Module
        ;   Home == system
        )
    ->  Plain = Goal
    ;   Plain = Home:Goal
    ).

wfs_conjunction(Delays, Module, Condition) :-
    '$delayed_goals'(Delays, Module, Goals),
    wfs_join(Goals, (','), Condition).

wfs_disjunction(Conditions, Template, Module, Body) :-
    wfs_alternatives(Conditions, Template, Module, All),
    list_to_set(All, Alternatives),
    wfs_join(Alternatives, (;), Body).

wfs_alternatives([], _, _, []).
wfs_alternatives([Template-Delays|Conditions], Template, Module, [Body|Bodies]) :-
    wfs_conjunction(Delays, Module, Body),
    wfs_alternatives(Conditions, Template, Module, Bodies).

wfs_join([], _, true).
wfs_join([Goal|Goals], Operator, Joined) :-
    (   Goals == []
    ->  Joined = Goal
    ;   Joined =.. [Operator, Goal, Rest],
        wfs_join(Goals, Operator, Rest)
    ).

wfs_program(Delays, Module, Clauses) :-
    empty_assoc(Seen),
    wfs_clauses(Delays, Module, Seen, Clauses).

wfs_clauses([], _, _, []).
wfs_clauses([delay(Table, Answer, _)|Delays], Module, Seen, Clauses) :-
    (   (   Table == none
        ;   get_assoc(Table-Answer, Seen, _)
        )
    ->  wfs_clauses(Delays, Module, Seen, Clauses)
    ;   put_assoc(Table-Answer, Seen, true, Seen1),
        wfs_expand(Answer, Table, Module, Next, Clauses, Rest),
        append(Next, Delays, Pending),
        wfs_clauses(Pending, Module, Seen1, Rest)
    ).

% Gives the clause of a literal, if it has one, and the literals that it leads to.
wfs_expand(none, Table, _, Next, Clauses, Clauses) :-
    !,
    findall(delay(Table, Number, _), '$table_answer'(Table, _, Number), Next).
wfs_expand(Number, Table, Module, Next, [(Head :- Body)|Clauses], Clauses) :-
    '$answer_conditions'(Table, Number, Conditions),
    Conditions \== [],
    !,
    '$table_goal'(Table, Goal, Template),
    wfs_disjunction(Conditions, Template, Module, Body),
    wfs_plain(Goal, Module, Head),
    findall(delay(Other, Answer, _),
            (   member(_-Delays, Conditions),
                member(delay(Other, Answer, _), Delays)
            ),
            Next).
wfs_expand(_, _, _, [], Clauses, Clauses).

wfs_condition_delay(Qualified, Outer, Delay) :-
    strip_module(Outer:Qualified, Module, Condition),
    must_be(callable, Condition),
    (   (   Condition = (Left, Right)
        ;   Condition = (Left ; Right)
        )
    ->  (   wfs_condition_delay(Left, Module, Delay)
        ;   wfs_condition_delay(Right, Module, Delay)
        )
    ;   Condition = tnot(Goal)
    ->  '$variant_table'(Module:Goal, Table),
        Delay = delay(Table, none, _)
    ;   '$variant_table'(Module:Condition, Table)
    ->  Delay = delay(Table, none, _)
    ;   copy_term(Condition, Copy),
        once(( '$table_call'(Module:Copy, Table, Template),
               '$table_answer'(Table, Template, Number),
               Copy =@= Condition
             )),
        Delay = delay(Table, Number, _)
    ).
