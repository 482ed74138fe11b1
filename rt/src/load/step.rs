//! Runs a program's goals and works out its exit status, alike for `run` and for an executable.

use hornlift_frontend::{Atom, atom};

use super::{deferral, halting, survey};
use crate::database::{self, Place};
use crate::exception::{Cause, Exception, Outcome};
use crate::machine::Machine;
use crate::message;
use crate::term::{Record, Term};

const FAILED: i32 = 1;
const UNCAUGHT: i32 = 2;
/// What a shell reports for a process that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// Something that a program does when it starts.
#[derive(Clone)]
pub struct Step {
    pub kind: StepKind,
    pub term: Record,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    Directive,
    Initialization,
    /// The goal of `initialization(Goal, main)`.
    Main,
    /// A goal from the command line.
    Goal,
    /// A clause to add to a dynamic predicate.
    Clause,
    /// A goal of `at_halt/1`.
    AtHalt,
}

impl StepKind {
    /// `kind as usize` is the position of a kind here.
    pub const ALL: [StepKind; 6] = [
        StepKind::Directive,
        StepKind::Initialization,
        StepKind::Main,
        StepKind::Goal,
        StepKind::Clause,
        StepKind::AtHalt,
    ];

    fn noun(self) -> &'static str {
        match self {
            StepKind::Directive => "directive",
            StepKind::Initialization => "initialization goal",
            StepKind::Main => "main goal",
            StepKind::Goal => "-g goal",
            StepKind::Clause => "clause",
            StepKind::AtHalt => "at_halt goal",
        }
    }
}

/// Runs the steps in order, flushes all output and gives the exit status.
pub fn run_steps(m: &mut Machine, steps: impl IntoIterator<Item = Step>) -> i32 {
    let ending = steps.into_iter().try_for_each(|step| run_step(m, &step)).and_then(|()| {
        // A directive may have named a main goal while it ran.
        m.loading.main.take().map_or(Ok(()), |main| run_step(m, &main))
    });
    exit_status(m, ending)
}

/// Runs the goals of `at_halt/1`, flushes all output, and gives the status for a program that has finished or halted.
pub fn exit_status(m: &mut Machine, ending: Result<(), Exception>) -> i32 {
    let status = ending.map_or_else(|exception| status_of(m, exception), |()| 0);
    let status = halting::run_goals(m).filter(|&halted| halted != 0).unwrap_or(status);
    let flushed = m.flush_all().map_or_else(|exception| status_of(m, exception), |()| 0);
    [status, m.loading.status, flushed].into_iter().find(|&status| status != 0).unwrap_or(0)
}

fn status_of(m: &mut Machine, exception: Exception) -> i32 {
    match &*m.seal(exception, None).0 {
        Cause::Halt(status) => *status,
        Cause::Ball(ball) => {
            let text = message::render_ball(m, ball, None);
            m.write_user_error(&text);
            UNCAUGHT
        }
        Cause::Abort | Cause::Error(_) => INTERRUPTED,
    }
}

pub(super) fn run_or_defer(m: &mut Machine, step: Step) -> Result<(), Exception> {
    if m.loading.deferral.is_none() {
        return run_step(m, &step);
    }
    deferral::keep_goal(m, step);
    Ok(())
}

/// Raises only what ends the program.
pub(super) fn run_step(m: &mut Machine, step: &Step) -> Result<(), Exception> {
    m.tentatively(|m| match m.guarded(|m| Ok(m.instantiate(step.term.words()))) {
        // In an executable, a directive still belongs to the module that it stands in.
        Ok(term) if step.kind == StepKind::Directive => {
            let outer = m.loading.source_module.replace(term.strip_module(atom::USER).0);
            let result = run_goal(m, step.kind, term, &step.place);
            m.loading.source_module = outer;
            result
        }
        Ok(term) => run_goal(m, step.kind, term, &step.place),
        Err(exception) => Err(m.seal(exception, None)),
    })
}

/// Runs a goal, and reports it if it fails or raises. Raises only what ends the program.
pub(super) fn run_goal(m: &mut Machine, kind: StepKind, term: Term, place: &Place) -> Result<(), Exception> {
    m.loading.declares_halt_goal = kind == StepKind::Directive && halting::is_declaration(m, term);
    let outer_file = std::mem::replace(&mut m.loading.goal_file, place.file);
    let outcome: Outcome = match kind {
        StepKind::Clause => database::load_clause(m, atom::USER, term, place.clone()).map(|_| true),
        _ => m.guarded(|m| Ok(crate::debugger::prepare(m, term))).and_then(|goal| m.solve_once(goal)),
    };
    m.loading.declares_halt_goal = false;
    m.loading.goal_file = outer_file;
    let status = match outcome.map_err(|exception| m.seal(exception, None)) {
        Ok(true) => return Ok(()),
        Ok(false) => {
            let summary = format!("the {} `{}` failed", kind.noun(), message::abbreviate(m, term));
            let text = message::render_error(&summary, message::place(m, place.file, place.line), &[]);
            survey::show_error(m, &text, place);
            FAILED
        }
        Err(exception) => {
            let Cause::Ball(ball) = &*exception.0 else { return Err(exception) };
            let goal = format!("the {} `{}`", kind.noun(), message::abbreviate(m, term));
            let origin = message::Caller { name: goal, place: message::place(m, place.file, place.line) };
            let text = message::render_ball(m, ball, Some(origin));
            survey::show_error(m, &text, place);
            if matches!(kind, StepKind::Directive | StepKind::Clause) { FAILED } else { UNCAUGHT }
        }
    };
    m.loading.note_fault(status);
    if matches!(kind, StepKind::Goal | StepKind::Main) { Err(Exception::halt(status)) } else { Ok(()) }
}

/// The second argument of `initialization/2`.
#[derive(Clone, Copy)]
pub(crate) enum When {
    Now,
    AfterLoad,
    Main,
}

impl When {
    pub(crate) fn of(m: &Machine, term: Term) -> Result<When, Exception> {
        match m.name(term.expect_atom()?) {
            "now" => Ok(When::Now),
            "after_load" | "program" => Ok(When::AfterLoad),
            "main" => Ok(When::Main),
            _ => Err(Exception::domain("initialization_type", term)),
        }
    }
}

/// `initialization/1,2` (ISO 7.4.2.6). Outside any file, "after loading" is now.
pub(crate) fn initialization(m: &mut Machine, module: Atom, goal: Term, when: When) -> Result<(), Exception> {
    goal.expect_callable()?;
    let goal = m.qualify_outside_user(module, goal);
    let mut step =
        Step { kind: StepKind::Initialization, term: m.record(goal), place: m.loading.place.clone() };
    match (when, m.loading.units.last_mut()) {
        (When::AfterLoad, Some(unit)) => unit.goals.push(step),
        (When::Main, _) => {
            step.kind = StepKind::Main;
            m.loading.main = Some(step);
        }
        _ if m.loading.survey.is_some() => survey::prepare(m, goal)?,
        _ => {
            run_step(m, &step)?;
            deferral::keep_settings(m);
        }
    }
    Ok(())
}
