//! The goals of `at_halt/1`, which run once, when the program ends.

use std::collections::VecDeque;

use hornlift_frontend::{Atom, atom};
use parking_lot::Mutex;

use super::deferral;
use super::step::{self, Step, StepKind};
use crate::exception::{Cause, Exception};
use crate::machine::Machine;
use crate::term::Term;

/// The goals, in the order in which they will run.
#[derive(Default)]
pub struct HaltGoals(Mutex<VecDeque<Step>>);

/// Whether a directive is a plain call of `at_halt/1`.
pub(super) fn is_declaration(m: &Machine, directive: Term) -> bool {
    matches!(directive.strip_module(atom::USER).1.functor(), Some((name, 1)) if m.name(name) == "at_halt")
}

/// As in SWI-Prolog, the goal of a directive runs after those so far, and any other before them.
pub(crate) fn at_halt(m: &mut Machine, module: Atom, goal: Term) -> Result<(), Exception> {
    let (module, goal) = goal.strip_module(module);
    goal.expect_callable()?;
    let (goal, place) = (m.qualify_outside_user(module, goal), m.loading.place.clone());
    if m.loading.deferral.is_some() {
        // The goal belongs to the end of the executable, not to that of the build.
        let call = m.structure("at_halt", &[goal]);
        let call = m.compound(atom::COLON, &[atom::SYSTEM.into(), call]);
        let step = Step { kind: StepKind::Initialization, term: m.record(call), place };
        deferral::keep_goal(m, step);
        return Ok(());
    }
    let step = Step { kind: StepKind::AtHalt, term: m.record(goal), place };
    let mut goals = m.runtime.halt_goals.0.lock();
    match std::mem::take(&mut m.loading.declares_halt_goal) {
        true => goals.push_back(step),
        false => goals.push_front(step),
    }
    Ok(())
}

/// Runs the goals. Their faults are reported, and leave the exit status alone. Gives the status of the
/// last that halts.
pub(super) fn run_goals(m: &mut Machine) -> Option<i32> {
    let goals = std::mem::take(&mut *m.runtime.halt_goals.0.lock());
    let (status, mut halted) = (m.loading.status, None);
    for goal in goals {
        match step::run_step(m, &goal).map_err(|exception| *exception.0) {
            Err(Cause::Halt(status)) => halted = Some(status),
            Err(_) => break,
            Ok(()) => {}
        }
    }
    m.loading.status = status;
    halted
}
