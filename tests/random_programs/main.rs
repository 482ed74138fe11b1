//! Differential tests on random programs: every way to run a program must print the same.
//!
//! Program N is generated from seed N. `RANDOM_SEED` is the first seed, and `RANDOM_PROGRAMS` the
//! number of programs.

mod arithmetic;
mod comparison;
mod generator;
mod goals;
#[path = "../modes/mod.rs"]
mod modes;
mod program;
mod terms;

use std::env;

use comparison::{Comparison, Runner};
use modes::Mode;
use program::Program;
use terms::Dialect;

/// How many programs share a file and a process.
const BATCH: usize = 50;

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

fn compare(dialect: Dialect, default_count: u64, reference: Runner, subjects: &[Runner]) {
    let first = setting("RANDOM_SEED", 1);
    let seeds: Vec<u64> = (first..first + setting("RANDOM_PROGRAMS", default_count)).collect();
    for seeds in seeds.chunks(BATCH) {
        let programs: Vec<Program> = seeds.iter().map(|&seed| generator::generate(seed, dialect)).collect();
        let expected = reference.run(&programs);
        for &subject in subjects {
            Comparison { reference, subject }.check(&programs, &expected);
        }
    }
}

const INTERPRETER: Runner = Runner::Static(Mode::Interp);

#[test]
fn native_code_agrees_with_the_interpreter() {
    let subjects = [Mode::Native, Mode::Tiered, Mode::Executable].map(Runner::Static);
    compare(Dialect::Full, 150, INTERPRETER, &subjects);
}

#[test]
fn dynamic_predicates_agree_with_static_ones() {
    compare(Dialect::Full, 150, INTERPRETER, &[Mode::Interp, Mode::Tiered].map(Runner::Dynamic));
}

#[test]
fn collecting_at_every_call_changes_nothing() {
    let stressed: Vec<Mode> = Mode::ALL.into_iter().filter(|mode| mode.stresses_collector()).collect();
    compare(Dialect::Full, 50, INTERPRETER, &stressed.into_iter().map(Runner::Static).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs gprolog"]
fn both_engines_agree_with_gprolog() {
    compare(Dialect::Portable, 300, Runner::Gprolog, &[Mode::Interp, Mode::Native].map(Runner::Static));
}

#[test]
fn queries_succeed_backtrack_fail_and_raise() {
    let programs: Vec<Program> =
        (0..BATCH as u64).map(|seed| generator::generate(seed, Dialect::Full)).collect();
    let transcript = INTERPRETER.run(&programs);
    assert_eq!(transcript.fault, None);
    let answers = transcript.answers;
    let percent = |test: fn(&str) -> bool| 100 * answers.values().filter(|a| test(a)).count() / answers.len();
    assert!(percent(|answer| answer.contains("yes ")) >= 50);
    assert!(percent(|answer| answer.matches("yes ").count() > 1) >= 15);
    assert!(percent(|answer| answer == "no more\n") >= 5);
    assert!(percent(|answer| answer.lines().any(|line| line.starts_with("error "))) >= 5);
}

#[test]
fn a_seed_always_gives_the_same_program() {
    let text = |seed| generator::generate(seed, Dialect::Full).text(false);
    assert_eq!(text(7), text(7));
}
