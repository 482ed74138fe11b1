//! Tests the Rust API, as a program outside Hornlift uses it.
//!
//! What needs a process of its own runs in a copy of this program, which `TEST_ROLE` tells what to be.

#[path = "../../examples/embedding/main.rs"]
mod example;
mod lifetimes;
mod loading;
#[path = "../modes/mod.rs"]
mod modes;
mod predicates;
mod processes;
mod queries;

use std::process::ExitCode;

use hornlift::{Engine, Error};
use libtest_mimic::{Arguments, Trial};

type Test = (&'static str, fn() -> Result<(), Error>);

/// Lists a file's tests, as its `TESTS`.
#[macro_export]
macro_rules! tests {
    ($($name:ident,)*) => {
        pub const TESTS: &[$crate::Test] = &[$((concat!(module_path!(), "::", stringify!($name)), $name),)*];
    };
}

fn main() -> Result<ExitCode, Error> {
    if let Ok(role) = std::env::var("TEST_ROLE") {
        return processes::play(&role).map(|()| ExitCode::SUCCESS);
    }
    let tests =
        [queries::TESTS, loading::TESTS, predicates::TESTS, lifetimes::TESTS, processes::TESTS].concat();
    let trial = |(name, test): Test| Trial::test(name.trim_start_matches("embedding::"), move || Ok(test()?));
    Ok(libtest_mimic::run(&Arguments::from_args(), tests.into_iter().map(trial).collect()).exit_code())
}

/// Every answer, or the error that has ended them.
fn answers(engine: &mut Engine, goal: &str) -> String {
    let shown = engine
        .query(goal)
        .map(|found| found.map_or_else(|error| format!("error: {error}"), |one| one.to_string()));
    shown.collect::<Vec<_>>().join(" ; ")
}

/// The first argument of the error that a goal raises.
fn formal(engine: &mut Engine, goal: &str) -> String {
    engine.query(goal).once().expect_err(goal).formal().expect(goal).to_string()
}
