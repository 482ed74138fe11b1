//! Differential tests on random programs: every way to run a program must print the same.
//!
//! Program N is generated from seed N. `RANDOM_SEED` is the first seed, and `RANDOM_PROGRAMS` the
//! number of programs.

mod arithmetic;
mod closures;
mod comparison;
mod generator;
mod goals;
#[path = "../modes/mod.rs"]
mod modes;
mod primitives;
mod program;
mod terms;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, panic, thread};

use comparison::{Comparison, Runner};
use modes::Mode;
use program::Program;
use terms::{Dialect, Features};

/// How many programs share a file and a process.
const BATCH: u64 = 20;

/// The features are the same throughout a batch. Unless `RANDOM_FEATURES` lists them, the seed decides.
fn full(seed: u64) -> Dialect {
    if let Ok(list) = env::var("RANDOM_FEATURES") {
        let mut features = Features::default();
        for name in list.split_terminator(',') {
            match name {
                "floats" => features.floats = true,
                "coroutines" => features.coroutines = true,
                "mutation" => features.mutation = true,
                _ => panic!("RANDOM_FEATURES may list floats, coroutines and mutation, but not {name}"),
            }
        }
        return Dialect::Full(features);
    }
    let (floats, coroutines, mutation) = match seed / BATCH % 8 {
        0 | 4 | 6 => (false, false, false),
        1 | 5 => (true, false, false),
        2 => (false, true, false),
        3 => (false, false, true),
        _ => (true, true, true),
    };
    Dialect::Full(Features { floats, coroutines, mutation })
}

/// Runs the batches on every core, until one shows a difference.
fn compare(dialect: fn(u64) -> Dialect, default_count: u64, reference: Runner, subjects: &[Runner]) {
    let first = modes::setting("RANDOM_SEED", 0);
    let seeds: Vec<u64> = (first..first + modes::setting("RANDOM_PROGRAMS", default_count)).collect();
    let batches: Vec<&[u64]> = seeds.chunk_by(|a, b| a / BATCH == b / BATCH).collect();
    let next = AtomicUsize::new(0);
    let work = || {
        while let Some(seeds) = batches.get(next.fetch_add(1, Ordering::Relaxed)) {
            let programs: Vec<Program> =
                seeds.iter().map(|&seed| generator::generate(seed, dialect(seed))).collect();
            let expected = reference.run(&programs);
            for &subject in subjects {
                Comparison { reference, subject }.check(&programs, &expected);
            }
        }
    };
    let work_or_stop_all = || {
        if let Err(report) = panic::catch_unwind(work) {
            next.store(batches.len(), Ordering::Relaxed);
            panic::resume_unwind(report);
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(work_or_stop_all);
        }
    });
}

const INTERPRETER: Runner = Runner::Static(Mode::Interp);

/// Enough for a batch of each of the first four sets of features.
const QUICK: u64 = 4 * BATCH;

#[test]
fn optimised_code_agrees_with_the_interpreter() {
    compare(full, 2 * QUICK, INTERPRETER, &[Runner::Optimised(Mode::Interp, 2)]);
}

#[test]
fn native_code_agrees_with_the_interpreter() {
    compare(full, QUICK, INTERPRETER, &[Runner::Static(Mode::Native)]);
}

#[test]
fn executables_agree_with_the_interpreter() {
    compare(full, 2 * BATCH, INTERPRETER, &[Runner::Static(Mode::Executable)]);
}

#[test]
fn tiering_and_lower_levels_agree_with_the_interpreter() {
    let subjects = [Runner::Static(Mode::Tiered), Runner::Optimised(Mode::Native, 1)];
    compare(full, BATCH, INTERPRETER, &subjects);
}

#[test]
fn dynamic_predicates_agree_with_static_ones() {
    compare(full, QUICK, INTERPRETER, &[Mode::Interp, Mode::Tiered].map(Runner::Dynamic));
}

#[test]
fn collecting_at_every_call_changes_nothing() {
    let stressed: Vec<Mode> = Mode::ALL.into_iter().filter(|mode| mode.stresses_collector()).collect();
    compare(full, BATCH, INTERPRETER, &stressed.into_iter().map(Runner::Static).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs gprolog"]
fn both_engines_agree_with_gprolog() {
    compare(|_| Dialect::Portable, 300, Runner::Gprolog, &[Mode::Interp, Mode::Native].map(Runner::Static));
}

#[test]
fn queries_succeed_backtrack_fail_and_raise() {
    let programs: Vec<Program> = (0..QUICK).map(|seed| generator::generate(seed, full(seed))).collect();
    let transcript = INTERPRETER.run(&programs);
    assert_eq!(transcript.fault, None);
    let answers = transcript.answers;
    let percent = |test: fn(&str) -> bool| 100 * answers.values().filter(|a| test(a)).count() / answers.len();
    assert!(percent(|answer| answer.contains("yes ")) >= 50);
    assert!(percent(|answer| answer.matches("yes ").count() > 1) >= 10);
    assert!(percent(|answer| answer == "no more\n") >= 5);
    assert!(percent(|answer| answer.lines().any(|line| line.starts_with("error "))) >= 5);
}

#[test]
fn a_seed_always_gives_the_same_program() {
    let text = |seed| generator::generate(seed, full(seed)).text(false);
    assert_eq!(text(7), text(7));
}
