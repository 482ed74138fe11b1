//! Loading for an executable: what acts at once, and what is left as steps.

use std::fs;

use hornlift_frontend::WriteOptions;
use hornlift_rt::load::{self, Prepared, StepKind};
use hornlift_rt::{Machine, Runtime};

fn prepare(program: &str, goals: &[&str]) -> (Box<Machine>, Result<Prepared, i32>) {
    let folder = tempfile::tempdir().expect("a folder");
    let file = folder.path().join("program.pl");
    fs::write(&file, program).expect("a file");
    let mut m = Machine::new(Runtime::new(), 64 << 20).expect("a machine");
    let goals: Vec<String> = goals.iter().map(|goal| goal.to_string()).collect();
    let prepared = load::prepare(&mut m, &[file], &goals);
    (m, prepared)
}

fn steps(program: &str, goals: &[&str]) -> Vec<(StepKind, String)> {
    let (mut m, prepared) = prepare(program, goals);
    let steps = prepared.expect("the program loads").steps.into_iter().map(|step| {
        let term = m.instantiate(step.term.words());
        (step.kind, m.term_text(term, WriteOptions::WRITEQ))
    });
    steps.collect()
}

fn expected(steps: &[(StepKind, &str)]) -> Vec<(StepKind, String)> {
    steps.iter().map(|&(kind, text)| (kind, text.to_owned())).collect()
}

#[test]
fn goals_and_later_dynamic_clauses_are_deferred_in_order() {
    let program = ":- dynamic(d/1). :- initialization(m, main). :- initialization(i).
        d(1). :- op(200, xfy, and). :- first. d(2). s(1). :- second.";
    let wanted = [
        (StepKind::Directive, "op(200,xfy,and)"),
        (StepKind::Directive, "first"),
        (StepKind::Clause, "d(2)"),
        (StepKind::Directive, "second"),
        (StepKind::Initialization, "i"),
        (StepKind::Goal, "a and b"),
        (StepKind::Main, "m"),
    ];
    assert_eq!(steps(program, &["a and b"]), expected(&wanted));
}

#[test]
fn a_deferred_clause_is_seen_by_the_build_and_added_once() {
    let program = ":- dynamic(d/1). d(1). :- true. d(2). d(3).
        :- if(d(2)). :- initialization(retract(d(3)), now). :- endif.";
    assert_eq!(steps(program, &[]), expected(&[(StepKind::Directive, "true"), (StepKind::Clause, "d(2)")]));

    let (mut m, prepared) = prepare(program, &["findall(X, d(X), [1, 2])"]);
    assert_eq!(load::run_steps(&mut m, prepared.expect("the program loads").steps), 0);
}

#[test]
fn settings_that_a_goal_makes_during_the_build_become_steps() {
    let program = ":- initialization((op(0, yfx, mod), op(9, fy, no), set_prolog_flag(unknown, fail),
        char_conversion(x, y)), now).";
    let wanted = ["op(0,yfx,mod)", "op(9,fy,no)", "set_prolog_flag(unknown,fail)", "char_conversion(x,y)"];
    assert_eq!(steps(program, &[]), expected(&wanted.map(|text| (StepKind::Directive, text))));
}

#[test]
fn an_error_or_a_halt_gives_no_program() {
    assert_eq!(prepare("a b.", &[]).1.err(), Some(1));
    assert_eq!(prepare(":- initialization(halt, now).", &[]).1.err(), Some(1));
    assert_eq!(prepare("", &["a b"]).1.err(), Some(1));
}

#[test]
fn only_calls_that_nothing_defines_are_warned_of() {
    let program = ":- initialization(mian).
        main :- assertz(made(1)), made(_), ( \\+ nowhere ; findall(X, lenght(X, _), _) ).
        main :- maplist(double, [], _), phrase(words, []), partition(own, 1, 2, 3), nowhere.
        double(1, 2, 3).
        words --> [].
        partition(_, _, _, _).";
    let (m, prepared) = prepare(program, &[]);
    let warnings = prepared.expect("the program loads").undefined(&m);
    let found: Vec<_> = warnings
        .iter()
        .map(|w| (w.span.map(|span| span.start.line), &*w.message, w.help.as_deref()))
        .collect();
    let wanted = [
        (Some(1), "`mian/0` is called but not defined", Some("did you mean `main/0`?")),
        (Some(2), "`nowhere/0` is called but not defined", None),
        (Some(2), "`lenght/2` is called but not defined", Some("did you mean `length/2`?")),
        (Some(3), "`double/2` is called but not defined", Some("did you mean `double/3`?")),
    ];
    assert_eq!(found, wanted);
}
