% XSB's predicates for looking into tables.

%% no_autoload

:- op(900, fy, tnot).

%! get_call(:Goal, -Table, -Template)
%  Table is that of a variant of Goal, and Template has the variables that its answers bind.
get_call(Qualified, Table, Template) :-
    strip_module(user:Qualified, Module, Goal),
    '$variant_table'(Module:Goal, Table),
    '$table_goal'(Table, _:Goal, Template).

%! get_calls(:Goal, -Table, -Template)
%  As get_call/3, for each table whose call unifies with Goal.
get_calls(Goal, Table, Template) :-
    '$table_call'(Goal, Table, Template).

%! get_returns(+Table, ?Template)
%  Template is an answer in Table, true or undefined.
get_returns(Table, Template) :-
    '$table_answer'(Table, Template, _).

%! get_returns_and_tvs(+Table, ?Template, -Truth)
%  As get_returns/2, where Truth is `t` for a true answer and `u` for an undefined one.
get_returns_and_tvs(Table, Template, Truth) :-
    get_returns_and_dls(Table, Template, Lists),
    (   Lists == []
    ->  Truth = t
    ;   Truth = u
    ).

%! get_returns_and_dls(+Table, ?Template, :Lists)
%  As get_returns/2, with a list of delayed goals for each derivation of an undefined answer.
get_returns_and_dls(Table, Template, Qualified) :-
    strip_module(user:Qualified, Module, Lists),
    '$table_answer'(Table, Template, Number),
    '$answer_conditions'(Table, Number, Conditions),
    tables_delay_lists(Conditions, Template, Module, All),
    list_to_set(All, Lists).

tables_delay_lists([], _, _, []).
tables_delay_lists([Template-Delays|Conditions], Template, Module, [Goals|Lists]) :-
    reverse(Delays, InOrder),
    '$delayed_goals'(InOrder, Module, Goals),
    tables_delay_lists(Conditions, Template, Module, Lists).

%! get_returns_for_call(:Goal, ?Answer)
%  Answer is an instance of Goal that the table of a variant of Goal holds.
get_returns_for_call(Qualified, Answer) :-
    strip_module(user:Qualified, Module, Goal),
    '$variant_table'(Module:Goal, Table),
    '$table_goal'(Table, _:Answer, Template),
    get_returns(Table, Template).

%! get_residual(:Goal, -Delayed)
%  Goal unifies with an answer in a table, and Delayed are the goals that a derivation of it rests on.
get_residual(Qualified, Delayed) :-
    strip_module(user:Qualified, Module, Goal),
    get_calls(Module:Goal, Table, Template),
    get_returns_and_dls(Table, Template, Module:Lists),
    (   Lists == []
    ->  Delayed = []
    ;   member(Delayed, Lists)
    ).

%! tfindall(?Template, :Goal, -List)
%  The same as findall/3.
tfindall(Template, Goal, List) :-
    findall(Template, Goal, List).

%! abolish_table_call(:Goal)
%  The same as abolish_table_subgoals/1.
abolish_table_call(Goal) :-
    abolish_table_subgoals(Goal).

%! abolish_table_pred(:Predicate)
%  Removes the tables of a predicate, which is given by its indicator or by a goal.
abolish_table_pred(Qualified) :-
    strip_module(user:Qualified, Module, Predicate),
    must_be(callable, Predicate),
    (   Predicate = Name/Arity
    ->  true
    ;   functor(Predicate, Name, Arity)
    ),
    functor(Goal, Name, Arity),
    abolish_table_subgoals(Module:Goal).
