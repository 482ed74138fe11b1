//! Runs a program for `hornlift board work`.

use std::path::PathBuf;

use super::step::{self, Step, StepKind};
use crate::database::Place;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::message;
use crate::term::Term;

/// Loads the files and runs the goals, and then `board_work/1` in the place of any main goal. Gives the
/// exit status.
pub fn run_worker(m: &mut Machine, files: &[PathBuf], goals: &[String], jobs: Option<u32>) -> i32 {
    let ending = super::load_program(m, files, goals).and_then(|steps| {
        let mut others = steps.iter().filter(|step| step.kind != StepKind::Main);
        others.try_for_each(|step| step::run_step(m, step))?;
        // It would take goals only to get them wrong.
        if m.loading.status != 0 {
            message::print_error(m, "the worker was not started, as its program has errors");
            return Err(Exception::halt(m.loading.status));
        }
        let options = Vec::from_iter(jobs.map(|jobs| m.structure("jobs", &[Term::small(jobs.into())])));
        let options = m.list(&options);
        let goal = m.structure("board_work", &[options]);
        let work = Step { kind: StepKind::Main, term: m.record(goal), place: Place::default() };
        step::run_step(m, &work)
    });
    step::exit_status(m, ending)
}
