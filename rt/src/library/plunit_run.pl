%% library(plunit)
% Runs the unit tests that plunit.pl has registered, and reports on them.
%
% A test ends in a verdict: passed, untidy (passed, but left a choice point), skipped or failed(Why).
% All of the program's code runs inside '$isolated'/3, so nothing that it does ends the run.

%! run_tests
%! run_tests(+Which)
%  Runs all tests, or Unit, Unit:Test or a list of these; reports to user_error; fails if any fails.
run_tests :-
    findall(Unit, '$test_unit'(Unit, _, _, _), Units),
    run_tests(Units).
run_tests(Which) :-
    test_run(Which, user_error, 0, 0).

%! '$run_all_tests'(+Seconds, -Failed)
%  What `hornlift test` does after loading. Seconds is the default time limit, or 0.
'$run_all_tests'(Seconds, Failed) :-
    findall(Unit, '$test_unit'(Unit, _, _, _), Units),
    (   Units == []
    ->  print_message(warning, format('there are no tests between begin_tests/1 and end_tests/1', []))
    ;   true
    ),
    test_run(Units, user_output, Seconds, Failed).

test_run(Which, Stream, Seconds0, Failed) :-
    (   '$test_setting'(timeout(Seconds))
    ->  true
    ;   Seconds = Seconds0
    ),
    (   is_list(Which)
    ->  Choices = Which
    ;   Choices = [Which]
    ),
    maplist(system:test_choice, Choices, Wanted),
    findall(Count, ( member(Unit-Names, Wanted), test_unit_count(Unit, Names, Stream, Seconds, Count) ), Counts),
    maplist(system:test_total(Counts), [passed, failed, skipped], Totals),
    format(Stream, '~N~d passed, ~d failed, ~d skipped~n', Totals),
    Totals = [_, Failed, _].

test_total(Counts, Kind, Total) :-
    aggregate_all(count, system:member(Kind, Counts), Total).

test_choice(Choice, Unit-Names) :-
    must_be(nonvar, Choice),
    (   Choice = Unit:Tests
    ->  (   is_list(Tests)
        ->  Names = Tests
        ;   Names = [Tests]
        )
    ;   Unit-Names = Choice-[_]
    ),
    (   \+ '$test_unit'(Unit, _, _, _)
    ->  existence_error(unit_test, Unit)
    ;   member(Name, Names),
        nonvar(Name),
        \+ '$test_case'(Unit, Name, _, _, _)
    ->  existence_error(unit_test, Unit:Name)
    ;   true
    ).

% Gives passed, failed or skipped for each test in turn.
test_unit_count(Unit, Names, Stream, Default, Count) :-
    '$test_unit'(Unit, Module, Place, Shared),
    option(timeout(Seconds), Shared, Default),
    findall(test(Name, At, Options, Body),
            ( '$test_case'(Unit, Name, At, Options, Body), \+ \+ memberchk(Name, Names) ),
            Tests),
    test_prepare(Module, Shared, Seconds, Readiness),
    (   member(Test, Tests),
        Test = test(Name, At, _, _),
        (   Readiness == ready
        ->  test_verdict(Test, Module, Shared, Seconds, Instance, Verdict)
        ;   Instance-Verdict = []-Readiness
        ),
        test_report(Verdict, Stream, At, Unit:Name, Instance, Count)
    ;   Readiness == ready,
        test_clean_up(Module, Shared, Seconds, passed, Verdict),
        Verdict \== passed,
        test_report(Verdict, Stream, Place, Unit, [], Count)
    ).

% Readiness is ready, or else the verdict.
test_prepare(Module, Options, Seconds, Readiness) :-
    (   memberchk(blocked(_), Options)
    ->  Readiness = skipped
    ;   test_step(condition, Module, Options, Seconds, Condition),
        (   Condition == false
        ->  Readiness = skipped
        ;   Condition \== true
        ->  Readiness = failed(step(condition, Condition))
        ;   test_step(setup, Module, Options, Seconds, Setup),
            (   Setup == true
            ->  Readiness = ready
            ;   Readiness = failed(step(setup, Setup))
            )
        )
    ).

test_clean_up(Module, Options, Seconds, Verdict0, Verdict) :-
    test_step(cleanup, Module, Options, Seconds, Ending),
    (   (   Ending == true
        ;   Ending == false
        ;   Verdict0 = failed(_)
        )
    ->  Verdict = Verdict0
    ;   Verdict = failed(step(cleanup, Ending))
    ).

test_step(Name, Module, Options, Seconds, Ending) :-
    Option =.. [Name, Goal],
    (   memberchk(Option, Options)
    ->  '$isolated'(Module:Goal, Seconds, Ending)
    ;   Ending = true
    ).

% One verdict for each solution of the forall option, which Instance shows.
test_verdict(test(_, _, Options, Body), Module, Shared, Default, Instance, Verdict) :-
    option(timeout(Seconds), Options, Default),
    (   memberchk(invalid(Why), Options)
    ->  Instance-Verdict = []-failed(Why)
    ;   memberchk(forall(Generator), Options),
        \+ memberchk(blocked(_), Options)
    ->  term_variables(Generator, Variables),
        '$isolated'(findall(Variables, Module:Generator, Solutions), Seconds, Ending),
        (   Ending == true
        ->  member(Variables, Solutions),
            copy_term(Variables, Instance),
            test_instance(Module, Options, Shared, Body, Seconds, Verdict)
        ;   Instance-Verdict = []-failed(step(forall, Ending))
        )
    ;   Instance = [],
        test_instance(Module, Options, Shared, Body, Seconds, Verdict)
    ).

test_instance(Module, Options, Shared, Body, Seconds, Verdict) :-
    append(Options, Shared, Inherited),
    test_modes(Inherited, Modes),
    findall(Each, ( member(Mode, Modes), test_once(Mode, Module, Options, Body, Seconds, Each) ), Verdicts),
    (   memberchk(failed(Why), Verdicts)
    ->  (   memberchk(fixme(_), Options)
        ->  Verdict = skipped
        ;   Verdict = failed(Why)
        )
    ;   Verdicts = [Verdict|_]
    ).

% The values of the occurs_check flag to run a test with.
test_modes(Options, Modes) :-
    (   memberchk(occurs_check(Mode), Options)
    ->  (   Mode == all
        ->  Modes = [false, true, error]
        ;   Modes = [Mode]
        )
    ;   option(sto(finite_trees), Options)
    ->  Modes = [true]
    ;   Modes = [unchanged]
    ).

test_once(Mode, Module, Options, Body, Seconds, Verdict) :-
    current_input(Input),
    current_output(Output),
    current_prolog_flag(occurs_check, Usual),
    test_prepare(Module, Options, Seconds, Readiness),
    (   Readiness == ready
    ->  nb_setval('$failed_assertions', []),
        (   Mode == unchanged
        ->  true
        ;   set_prolog_flag(occurs_check, Mode)
        ),
        '$isolated'(system:test_attempt(Module, Options, Body, Finding), Seconds, Ending),
        (   Mode == unchanged
        ->  true
        ;   set_prolog_flag(occurs_check, Usual)
        ),
        (   nb_current('$failed_assertions', Broken)
        ->  nb_delete('$failed_assertions')
        ;   Broken = []
        ),
        test_judge(Ending, Finding, Broken, Options, Verdict0),
        test_clean_up(Module, Options, Seconds, Verdict0, Verdict)
    ;   Verdict = Readiness
    ),
    (   is_stream(Input)
    ->  set_input(Input)
    ;   true
    ),
    (   is_stream(Output)
    ->  set_output(Output)
    ;   true
    ).

% Runs the body and compares its answers. Fails if the body does.
test_attempt(Module, Options, Body, Finding) :-
    (   (   memberchk(all(Check), Options),
            Kind = all
        ;   memberchk(set(Check), Options),
            Kind = set
        )
    ->  Check =.. [Relation, Template, Listed],
        findall(Template, Module:Body, Found),
        (   Kind == set
        ->  sort(Found, Got),
            sort(Listed, Expected)
        ;   Got-Expected = Found-Listed
        ),
        (   maplist(Module:Relation, Got, Expected)
        ->  Finding = passed
        ;   Finding = failed(differs(Relation, Expected, Got))
        )
    ;   call_cleanup(Module:Body, Finished = true),
        (   (   Finished == true
            ;   memberchk(nondet, Options)
            )
        ->  Passed = passed
        ;   Passed = untidy
        )
    ->  test_checks(Options, Module, Passed, Finding)
    ).

test_checks([], _, Finding, Finding).
test_checks([Option|Options], Module, Passed, Finding) :-
    (   Option = true(Check)
    ->  (   call(Module:Check)
        ->  test_checks(Options, Module, Passed, Finding)
        ;   Check =.. [Relation, Got, Expected],
            '$test_relation'(Relation)
        ->  Finding = failed(differs(Relation, Expected, Got))
        ;   Finding = failed(untrue(Check))
        )
    ;   test_checks(Options, Module, Passed, Finding)
    ).

test_judge(Ending, Finding, Broken, Options, Verdict) :-
    (   memberchk(throws(Ball), Options)
    ->  Expected = raised(Ball, _)
    ;   memberchk(fail, Options)
    ->  Expected = false
    ;   Expected = true
    ),
    (   Expected = raised(Ball, _),
        Ending = raised(Thrown, _),
        subsumes_term(Ball, Thrown)
    ->  Verdict = passed
    ;   last(Broken, Reason-Goal)
    ->  Verdict = failed(assertion(Reason, Goal))
    ;   Ending \== Expected
    ->  Verdict = failed(ended(Expected, Ending))
    ;   Ending == true
    ->  Verdict = Finding
    ;   Verdict = passed
    ).

test_report(passed, _, _, _, _, passed).
test_report(skipped, _, _, _, _, skipped).
test_report(untidy, Stream, File:Line, Name, Instance, passed) :-
    test_heading(Stream, File:Line, warning, Name, Instance),
    format(Stream, ' left a choice point; if that is meant, add the option nondet~n', []).
test_report(failed(Why), Stream, File:Line, Name, Instance, failed) :-
    test_heading(Stream, File:Line, 'FAILED', Name, Instance),
    nl(Stream),
    test_explain(Why, Stream),
    flush_output(Stream).

test_heading(Stream, File:Line, Label, Name, Instance) :-
    (   Name = Unit:Test
    ->  format(Stream, '~N~w:~d: ~w: ~q:~q', [File, Line, Label, Unit, Test])
    ;   format(Stream, '~N~w:~d: ~w: ~q', [File, Line, Label, Name])
    ),
    (   Instance == []
    ->  true
    ;   test_shown(Instance, Text),
        format(Stream, ' for ~w', [Text])
    ).

test_explain(unreadable, Stream) :-
    format(Stream, '    the clause has a syntax error~n', []).
test_explain(option(Option), Stream) :-
    test_line(Stream, 'bad option', '', Option).
test_explain(differs(Relation, Expected, Got), Stream) :-
    test_line(Stream, expected, '', Expected),
    test_line(Stream, got, '', Got),
    format(Stream, '    compared: by ~w~n', [Relation]).
test_explain(untrue(Check), Stream) :-
    test_line(Stream, expected, '', Check),
    test_ending(false, Stream, got).
test_explain(assertion(Reason, Qualified), Stream) :-
    strip_module(Qualified, _, Goal),
    test_line(Stream, expected, '', assertion(Goal)),
    (   Reason == fail
    ->  Ending = false
    ;   Ending = raised(Reason, _)
    ),
    test_ending(Ending, Stream, got).
test_explain(ended(Expected, Ending), Stream) :-
    test_ending(Expected, Stream, expected),
    test_ending(Ending, Stream, got).
test_explain(step(Name, Ending), Stream) :-
    format(Stream, '    expected: success of the ~w goal~n', [Name]),
    test_ending(Ending, Stream, got).

test_ending(true, Stream, Label) :-
    format(Stream, '    ~w:~t~14|success~n', [Label]).
test_ending(false, Stream, Label) :-
    format(Stream, '    ~w:~t~14|failure~n', [Label]).
test_ending(timeout(Seconds), Stream, Label) :-
    format(Stream, '    ~w:~t~14|no end within ~w s~n', [Label, Seconds]).
test_ending(halted(Status), Stream, Label) :-
    test_line(Stream, Label, 'a call of ', halt(Status)).
test_ending(raised(Ball, Message), Stream, Label) :-
    test_line(Stream, Label, 'exception ', Ball),
    (   nonvar(Message),
        subsumes_term(error(_, _), Ball)
    ->  indent_lines('    ', Message, Indented),
        write(Stream, Indented)
    ;   true
    ).

test_line(Stream, Label, Lead, Term) :-
    test_shown(Term, Text),
    format(Stream, '    ~w: ~t~14|~w~w~n', [Label, Lead, Text]).

% A term that is cyclic, or shares its parts, can be far too large to write.
test_shown(Term, Text) :-
    (   acyclic_term(Term),
        '$isolated'(system:test_written(Term, 60, Text), 2, true)
    ->  true
    ;   test_written(Term, 5, Text)
    ).

test_written(Term, Depth, Text) :-
    copy_term_nat(Term, Copy),
    numbervars(Copy, 0, _),
    with_output_to(string(Text), write_term(Copy, [quoted(true), numbervars(true), max_depth(Depth)])).
