%% library(plunit)
% Collects unit tests while a file is loaded. A unit is a module that sees the one around it, and
% each test becomes a predicate of its own there. plunit_run.pl runs them.

:- dynamic(system:unit_registered/4).
:- dynamic(system:unit_case/5).
:- dynamic(system:unit_open/2).
:- dynamic(system:unit_setting/1).

%! begin_tests(+Unit)
%! begin_tests(+Unit, +Options)
%  Starts a unit, in which each clause of test/1 or test/2 is a test. Options are setup(Goal),
%  cleanup(Goal), condition(Goal), blocked(Reason), timeout(Seconds), sto(Kind) and occurs_check(Mode).
begin_tests(Unit) :-
    begin_tests(Unit, []).
begin_tests(Unit, Options) :-
    must_be(atom, Unit),
    must_be(list, Options),
    (   member(Option, Options),
        \+ ( nonvar(Option),
             unit_shared_option(Option)
           )
    ->  domain_error(unit_option, Option)
    ;   true
    ),
    '$source_place'(File, Line),
    (   unit_registered(Unit, _, Other:_, _),
        Other \== File
    ->  format(atom(Detail), '~w has a unit of that name', [Other]),
        print_message(error, error(permission_error(redefine, unit_test, Unit), context(_, Detail))),
        format(atom(Name), '~w@~w', [Unit, File])
    ;   Name = Unit
    ),
    atom_concat(plunit_, Name, Module),
    retractall(system:unit_registered(Name, _, _, _)),
    retractall(system:unit_case(Name, _, _, _, _)),
    assertz(system:unit_registered(Name, Module, File:Line, Options)),
    '$enter_unit'(Module, Outer),
    asserta(system:unit_open(Unit, Outer)).

%! end_tests(+Unit)
%  Ends the unit that begin_tests/1 started.
end_tests(Unit) :-
    (   retract(system:unit_open(Open, Outer))
    ->  '$set_source_module'(Outer),
        (   Open == Unit
        ->  true
        ;   domain_error(oneof([Open]), Unit)
        )
    ;   existence_error(open_unit, Unit)
    ).

%! '$test_clause'(+Module, +Clause, -Predicate)
%  Registers a clause of test/1 or test/2, and gives the clause that stands in its place.
'$test_clause'(Module, Clause, (Head :- Body)) :-
    (   Clause = (Test :- Body)
    ->  true
    ;   Test-Body = Clause-true
    ),
    (   Test = test(Name, Given)
    ->  true
    ;   Test-Given = test(Name)-[]
    ),
    (   is_list(Given)
    ->  Listed = Given
    ;   Listed = [Given]
    ),
    maplist(system:unit_option, Listed, Options),
    once(unit_registered(Unit, Module, _, _)),
    '$source_place'(File, Line),
    flag('$test_number', Number, Number + 1),
    format(atom(Functor), 'test ~w #~d', [Name, Number]),
    term_variables(Options, Variables),
    Shared =.. [v|Variables],
    Head =.. [Functor, Shared],
    assertz(system:unit_case(Unit, Name, File:Line, Options, Head)).

%! '$test_unreadable'(+Module, +Name, +Line)
%  Registers a test whose clause has a syntax error.
'$test_unreadable'(Module, Name, Line) :-
    once(unit_registered(Unit, Module, _, _)),
    '$source_place'(File, _),
    assertz(system:unit_case(Unit, Name, File:Line, [invalid(unreadable)], fail)).

unit_option(Given, Option) :-
    (   nonvar(Given),
        unit_own_option(Given, Meant)
    ->  Option = Meant
    ;   Option = invalid(option(Given))
    ).

unit_own_option(true, true(true)).
unit_own_option(true(Check), true(Check)) :- callable(Check).
unit_own_option(all(Check), all(Check)) :-
    compound(Check),
    functor(Check, _, 2).
unit_own_option(set(Check), set(Check)) :-
    compound(Check),
    functor(Check, _, 2).
unit_own_option(fail, fail).
unit_own_option(false, fail).
unit_own_option(throws(Ball), throws(Ball)).
unit_own_option(exception(Ball), throws(Ball)).
unit_own_option(error(Formal), throws(error(Formal, _))).
unit_own_option(error(Formal, Context), throws(error(Formal, Context))).
unit_own_option(nondet, nondet).
unit_own_option(fixme(Reason), fixme(Reason)).
unit_own_option(forall(Generator), forall(Generator)).
unit_own_option(Option, Option) :- unit_shared_option(Option).
unit_own_option(Check, true(Check)) :-
    functor(Check, Relation, 2),
    '$test_relation'(Relation).

unit_shared_option(setup(_)).
unit_shared_option(cleanup(_)).
unit_shared_option(condition(_)).
unit_shared_option(blocked(_)).
unit_shared_option(sto(_)).
unit_shared_option(timeout(Seconds)) :-
    number(Seconds),
    Seconds >= 0.
unit_shared_option(occurs_check(Mode)) :- is_of_type(oneof([true, false, error, all]), Mode).

%! '$test_relation'(+Name)
%  A comparison that may stand as an option by itself.
'$test_relation'(Name) :-
    memberchk(Name, [=, ==, =:=, =@=, \=, \==, =\=, \=@=, <, >, =<, >=]).

%! '$test_unit'(?Unit, ?Module, ?Place, ?Options)
%  A unit that has been loaded.
'$test_unit'(Unit, Module, Place, Options) :-
    unit_registered(Unit, Module, Place, Options).

%! '$test_case'(?Unit, ?Name, ?Place, ?Options, ?Body)
%  A test that has been loaded.
'$test_case'(Unit, Name, Place, Options, Body) :-
    unit_case(Unit, Name, Place, Options, Body).

%! current_test_unit(?Unit, ?Options)
%  Unit has been loaded, with Options.
current_test_unit(Unit, Options) :-
    unit_registered(Unit, _, _, Options).

%! current_test(?Unit, ?Name, ?Line, ?Body, ?Options)
%  Unit has this test.
current_test(Unit, Name, Line, Module:Body, Options) :-
    unit_registered(Unit, Module, _, _),
    unit_case(Unit, Name, _:Line, Options, Body).

%! load_test_files(+Options)
%  For each loaded NAME.pl, loads any NAME.plt beside it into the same module. Options are ignored.
load_test_files(_) :-
    findall(File, source_file(File), Files),
    forall(( member(Source, Files), atom_concat(Base, '.pl', Source), atom_concat(Base, '.plt', Tests), exists_source(Tests) ),
           (   module_property(Module, file(Source))
           ->  ensure_loaded(Module:Tests)
           ;   ensure_loaded(user:Tests)
           )).

%! set_test_options(+Options)
%  Sets timeout(Seconds) for all tests; other options have no effect.
set_test_options(Options) :-
    must_be(list, Options),
    (   option(timeout(Seconds), Options)
    ->  must_be(between(0.0, inf), Seconds),
        retractall(system:unit_setting(timeout(_))),
        assertz(system:unit_setting(timeout(Seconds)))
    ;   true
    ).

%! '$test_setting'(?Option)
%  An option from set_test_options/1.
'$test_setting'(Option) :-
    unit_setting(Option).
