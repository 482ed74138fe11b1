//! Runs Prolog programs on Hornlift and its peers, compares their answers and reports the times.
//!
//! The whole-program tests use this library too, to run processes and peers and to compare output.

pub mod answer;
pub mod benchmark;
pub mod measure;
pub mod process;
pub mod release;
pub mod report;
pub mod statistics;
pub mod suites;
pub mod system;

use std::error::Error;
use std::process::ExitCode;

/// How a harness ends. It shows the error, if there is one.
pub fn exit_code(result: Result<(), Box<dyn Error>>) -> ExitCode {
    let Err(error) = result else { return ExitCode::SUCCESS };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}
