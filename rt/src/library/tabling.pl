% Finding and abolishing tables, and negation of goals that are not tabled.

:- table(system:(tabled_call/1)).

%! current_table(:Goal, -Table)
%  Table stands for the table of a variant of Goal. An unbound Goal enumerates a module's tables.
current_table(Qualified, Table) :-
    tabling_parts(Qualified, Module, Goal),
    (   nonvar(Module),
        nonvar(Goal)
    ->  '$variant_table'(Module:Goal, Table)
    ;   '$tables'(Module:Goal, Tables),
        member(Table, Tables),
        '$table_goal'(Table, Module:Goal, _)
    ).

%! abolish_table_subgoals(:Goal)
%  Removes the tables of the calls that unify with Goal.
abolish_table_subgoals(Goal) :-
    forall(tabling_call(Goal, Table, _), '$abolish_table'(Table)).

%! abolish_shared_tables
%  The same as abolish_all_tables/0, as a table that is declared shared is private too.
abolish_shared_tables :-
    abolish_all_tables.

%! not_exists(:Goal)
%  As tnot/1, for any Goal.
not_exists(Goal) :-
    strip_module(user:Goal, Module, Plain),
    must_be(callable, Plain),
    (   ground(Plain),
        predicate_property(Module:Plain, tabled)
    ->  tnot(Module:Plain)
    ;   tnot(system:tabled_call(Module:Plain))
    ).

%! tabled_call(:Goal)
%  Calls Goal as if its predicate were tabled.
tabled_call(Goal) :-
    call(Goal).

%! dynamic(:Indicators, +Options)
%  As dynamic/1, with the options incremental(Bool), thread(local), multifile(Bool) and discontiguous(Bool).
dynamic(Indicators, Options) :-
    must_be(list, Options),
    strip_module(user:Indicators, Module, Plain),
    findall(Declaration, ( member(Option, Options), tabling_dynamic_option(Option, Plain, Declaration) ), All),
    forall(member(Declaration, [dynamic(Plain)|All]), Module:Declaration).

tabling_dynamic_option(Option, Indicators, Declaration) :-
    must_be(ground, Option),
    (   tabling_declaration(Option, Indicators, Found)
    ->  Declaration = Found
    ;   domain_error(dynamic_option, Option)
    ).

tabling_declaration(incremental(true), Indicators, dynamic(Indicators as incremental)).
tabling_declaration(thread(local), Indicators, thread_local(Indicators)).
tabling_declaration(multifile(true), Indicators, multifile(Indicators)).
tabling_declaration(discontiguous(true), Indicators, discontiguous(Indicators)).
tabling_declaration(incremental(false), _, true).
tabling_declaration(thread(shared), _, true).
tabling_declaration(multifile(false), _, true).
tabling_declaration(discontiguous(false), _, true).
tabling_declaration(abstract(0), _, true).
tabling_declaration(volatile(_), _, true).

%! '$table_call'(:Goal, -Table, -Template)
%  Goal unifies with the call of Table, whose answers are instances of Template.
'$table_call'(Goal, Table, Template) :-
    tabling_call(Goal, Table, Template).

tabling_call(Qualified, Table, Template) :-
    tabling_parts(Qualified, Module, Goal),
    '$tables'(Module:Goal, Tables),
    member(Table, Tables),
    '$table_goal'(Table, Home:Goal, Template),
    ignore(Module = Home).

tabling_parts(Qualified, Module, Goal) :-
    strip_module(user:Qualified, Outer, Plain),
    (   subsumes_term(_:_, Plain)
    ->  Plain = Module:Goal
    ;   Module = Outer,
        Goal = Plain
    ).
