//! Seeded random linear programs, solved by `library(clpq)` and `library(clpr)`, by glpsol and by
//! SWI-Prolog's `library(clpq)`. `LINEAR_PROGRAMS` sets how many.

pub mod modes;

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use modes::Mode;

/// Prints `infeasible`, `unbounded`, or the optimum and whether it is reached. Where it is, the
/// store is confined to it, and the values that this fixes are printed too.
const DRIVER: &str = "
:- initialization(main).
main :- forall(program(Variables, Rows, Objective), (solve(Variables, Rows, Objective), nl)).
solve(Variables, Rows, Objective) :-
    (   maplist(post, Rows)
    ->  (   inf(Objective, Least)
        ->  show(Least),
            ( minimize(Objective) -> write(reached), maplist(show, Variables) ; write(approached) )
        ;   write(unbounded)
        )
    ;   write(infeasible)
    ).
post(Row) :- { Row }.
show(Value) :- ( var(Value) -> write(' _ ') ; format(' ~w ', [Value]) ).
";

struct Program {
    objective: Vec<i64>,
    /// The coefficients, the relation and the right side.
    rows: Vec<(Vec<i64>, &'static str, i64)>,
}

/// Most rows hold at one point, and many pass through it, which makes the program degenerate.
fn generate(seed: u64, relations: &[&'static str]) -> Program {
    let mut rng = Rng::with_seed(seed);
    let (count, range) =
        (rng.usize(2..if seed.is_multiple_of(10) { 16 } else { 8 }), [1, 3, 20][rng.usize(..3)]);
    let point: Vec<i64> = (0..count).map(|_| rng.i64(0..4)).collect();
    let vector = |rng: &mut Rng| -> Vec<i64> {
        (0..count).map(|_| rng.i64(-range..=range) * i64::from(rng.u8(..3) > 0)).collect()
    };
    let mut rows = Vec::new();
    for _ in 0..rng.usize(1..3 * count) {
        let (factors, relation) = (vector(&mut rng), relations[rng.usize(..relations.len())]);
        let at_point: i64 = factors.iter().zip(&point).map(|(factor, value)| factor * value).sum();
        let slack = match rng.u8(..24) {
            0 => rng.i64(-9..0),
            1..12 if relation != "<" => 0,
            _ => rng.i64(1..9) * i64::from(relation != "="),
        };
        rows.push((factors, relation, if relation == ">=" { at_point - slack } else { at_point + slack }));
    }
    for variable in (0..count).filter(|_| !seed.is_multiple_of(3)) {
        rows.push(((0..count).map(|other| i64::from(other == variable)).collect(), ">=", 0));
    }
    rng.shuffle(&mut rows);
    Program { objective: vector(&mut rng), rows }
}

fn sum(factors: &[i64], term: impl Fn(i64, usize) -> String) -> String {
    factors.iter().zip(0..).map(|(&factor, variable)| term(factor, variable)).collect()
}

fn programs(relations: &[&'static str]) -> Vec<Program> {
    let count = modes::setting("LINEAR_PROGRAMS", 150);
    (0..count).map(|seed| generate(seed, relations)).collect()
}

fn output_of(command: &mut Command) -> String {
    let finished = modes::finish(command, b"");
    assert!(finished.succeeded(), "{command:?}: {}\n{}", finished.ending, finished.stderr);
    finished.stdout
}

/// The words of the answer to each program.
fn answers(mut command: Command, library: &str, programs: &[Program]) -> Vec<Vec<String>> {
    let expression =
        |factors: &[i64]| sum(factors, |factor, variable| format!("({factor}) * X{variable} + ")) + "0";
    let mut text = format!(":- use_module(library({library})).\n{DRIVER}");
    for Program { objective, rows } in programs {
        let rows: Vec<String> = rows
            .iter()
            .map(|(factors, relation, side)| format!("{} {relation} {side}", expression(factors)))
            .collect();
        let variables: Vec<String> = (0..objective.len()).map(|variable| format!("X{variable}")).collect();
        writeln!(
            text,
            "program([{}], [{}], {}).",
            variables.join(", "),
            rows.join(", "),
            expression(objective)
        )
        .expect("text");
    }
    let scratch = tempfile::tempdir().expect("a scratch directory can be made");
    let file = scratch.path().join("programs.pl");
    fs::write(&file, text).expect("the programs are written");
    let output = output_of(command.arg(file));
    assert_eq!(output.lines().count(), programs.len());
    output.lines().map(|line| line.split_whitespace().map(str::to_owned).collect()).collect()
}

fn ours(library: &str, programs: &[Program]) -> Vec<Vec<String>> {
    let found = answers(Mode::Interp.command(Path::new("")), library, programs);
    for kind in ["infeasible", "unbounded", "reached"] {
        assert!(
            found.iter().flatten().filter(|word| *word == kind).count() > programs.len() / 20,
            "few are {kind}"
        );
    }
    found
}

fn is_near(one: &str, other: &str) -> bool {
    let number = |word: &str| {
        let (above, below) = word.split_once('r').unwrap_or((word, "1"));
        Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
    };
    number(one).zip(number(other)).map_or(one == other, |(a, b)| (a - b).abs() <= 1e-7 * a.abs().max(1.0))
}

const CLOSED: &[&str] = &["=<", "=<", "=<", "=<", ">=", ">=", ">=", "="];
const ALL: &[&str] = &["=<", "=<", "=<", "<", "<", ">=", ">=", ">=", "="];

#[test]
fn floats_agree_with_rationals() {
    let programs = programs(ALL);
    for (seed, (exact, float)) in ours("clpq", &programs).iter().zip(ours("clpr", &programs)).enumerate() {
        let agrees = exact.len() == float.len() && exact.iter().zip(&float).all(|(a, b)| is_near(a, b));
        assert!(agrees, "seed {seed}: {exact:?} and {float:?}");
    }
}

#[test]
#[ignore = "needs swi-prolog-nox"]
fn rationals_agree_with_swipl_exactly() {
    let (programs, mut swipl) = (programs(ALL), Command::new("swipl"));
    swipl.args(["-f", "none", "-g", "halt"]);
    for (seed, (found, expected)) in
        ours("clpq", &programs).iter().zip(answers(swipl, "clpq", &programs)).enumerate()
    {
        assert_eq!(*found, expected, "seed {seed}");
    }
}

fn glpsol(Program { objective, rows }: &Program, scratch: &Path) -> String {
    let expression = |factors: &[i64]| sum(factors, |factor, variable| format!(" {factor:+} x{variable}"));
    let rows = rows.iter().map(|(factors, relation, side)| {
        format!("{} {} {side}\n", expression(factors), relation.replace("=<", "<="))
    });
    let free = sum(objective, |_, variable| format!(" x{variable} free\n"));
    let text = format!(
        "minimize\n{}\nsubject to\n{}bounds\n{free}end\n",
        expression(objective),
        rows.collect::<String>()
    );
    fs::write(scratch.join("program.lp"), text).expect("the program is written");
    output_of(Command::new("glpsol").current_dir(scratch).args([
        "--lp",
        "program.lp",
        "--nopresol",
        "-w",
        "solution",
    ]));
    let solution = fs::read_to_string(scratch.join("solution")).expect("glpsol has written its solution");
    let summary = solution.lines().find(|line| line.starts_with("s ")).expect("the solution has a summary");
    match summary.split_whitespace().collect::<Vec<_>>()[4..] {
        ["f", "f", optimum] => optimum.into(),
        ["f", "n", _] => "unbounded".into(),
        ["n", _, _] => "infeasible".into(),
        _ => panic!("glpsol is undecided: {summary}"),
    }
}

#[test]
#[ignore = "needs glpk-utils"]
fn both_agree_with_glpsol() {
    let (programs, scratch) =
        (programs(CLOSED), tempfile::tempdir().expect("a scratch directory can be made"));
    let found = [ours("clpq", &programs), ours("clpr", &programs)];
    for (seed, program) in programs.iter().enumerate() {
        let expected = glpsol(program, scratch.path());
        assert!(
            found.iter().all(|found| is_near(&found[seed][0], &expected)),
            "seed {seed}: {expected}, {:?}",
            found.each_ref().map(|found| &found[seed])
        );
    }
}
