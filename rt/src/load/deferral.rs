//! Collects the steps that an executable takes when it starts.
//!
//! Outside a build, every function here does nothing of its own.

use hornlift_frontend::Atom;
use rustc_hash::FxHashSet;

use super::preparation::Mentions;
use super::settings::Settings;
use super::undefined::Calls;
use super::{Prepared, Step, StepKind};
use crate::database::{self, Place};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::message;
use crate::program::{Predicate, Property};
use crate::term::Term;

/// Until the build ends, a deferred clause is in the database too, where hooks and conditions see it
/// as they do under `run`. Its line there is this plus its position among the steps.
const DEFERRED_LINE: u32 = 1 << 31;

#[derive(Default)]
pub(super) struct Deferral {
    steps: Vec<Step>,
    /// The position of the first step that may look at the database.
    first_goal: Option<usize>,
    /// The steps from this position on belong to libraries that were loaded on demand.
    first_supplied: Option<usize>,
    /// The operators and flags that the steps so far leave.
    settings: Settings,
    /// The predicates that have deferred clauses.
    predicates: FxHashSet<u32>,
    mentions: Mentions,
    pub calls: Calls,
}

pub(super) fn begin(m: &mut Machine) {
    m.loading.deferral = Some(Box::new(Deferral { settings: Settings::at_start(m), ..Deferral::default() }));
    keep_settings(m);
}

pub(super) fn end(m: &mut Machine) -> Option<Prepared> {
    keep_settings(m);
    let Deferral { mut steps, predicates, calls, first_goal, first_supplied, .. } =
        *m.loading.deferral.take()?;
    let mut wanted: Vec<bool> = steps.iter().map(|step| step.kind != StepKind::Clause).collect();
    for predicate in predicates.into_iter().filter_map(|id| m.runtime.predicate_by_id(id)) {
        // A clause that is no longer there has been retracted during the build, and stays so.
        predicate.clauses.remove_where(|_, line| {
            line.checked_sub(DEFERRED_LINE).inspect(|&position| wanted[position as usize] = true).is_some()
        });
        m.runtime.changed(predicate);
    }
    // Those libraries must be ready before the program's first goal.
    if let Some((goal, supplied)) = first_goal.zip(first_supplied).filter(|(goal, supplied)| goal < supplied)
    {
        steps[goal..].rotate_left(supplied - goal);
        wanted[goal..].rotate_left(supplied - goal);
    }
    let steps = steps.into_iter().zip(wanted).filter_map(|(step, wanted)| wanted.then_some(step)).collect();
    Some(Prepared { steps, calls })
}

/// Loads now what `run` would load on the first call.
pub(super) fn supply_callees(m: &mut Machine) -> Result<(), Exception> {
    keep_settings(m);
    let mut position = 0;
    while let Some(deferral) = &mut m.loading.deferral {
        deferral.first_supplied.get_or_insert(deferral.steps.len());
        let Some((found, callee)) = deferral.calls.next_undefined(m.runtime, position) else { break };
        position = found + 1;
        in_advance(m, |m| m.tentatively(|m| super::supply(m, callee).map_err(|error| m.seal(error, None))))?;
    }
    Ok(())
}

/// Runs a load that `run` would put off until a call. That call may never come, so faults in the
/// file do not stop a build.
pub(super) fn in_advance<T>(m: &mut Machine, load: impl FnOnce(&mut Machine) -> T) -> T {
    let status = std::mem::take(&mut m.loading.status);
    let result = load(m);
    if std::mem::replace(&mut m.loading.status, status) != 0 {
        let summary = "those errors are in an autoloaded file; the executable lacks the faulty clauses";
        m.write_user_error(&message::render_warning(summary, &[]));
    }
    result
}

pub(super) fn keep_goal(m: &mut Machine, step: Step) {
    keep_settings(m);
    if let Some(deferral) = &mut m.loading.deferral {
        deferral.first_goal.get_or_insert(deferral.steps.len());
        deferral.steps.push(step);
    }
}

/// The steps so far that have this name in them.
pub(super) fn steps_naming(m: &Machine, name: &str) -> Vec<Step> {
    let steps = m.loading.deferral.iter().flat_map(|deferral| &deferral.steps);
    steps.filter(|step| super::foreign::names(m, step.term.words(), name)).cloned().collect()
}

/// Whether a directive only fills the database, and may do that before the steps so far.
pub(super) fn is_preparation(m: &mut Machine, goal: Term) -> bool {
    let Some(mut deferral) = m.loading.deferral.take() else { return false };
    let found = deferral.mentions.is_preparation(m, &deferral.steps, goal);
    m.loading.deferral = Some(deferral);
    found
}

/// Adds a clause; a dynamic one that an earlier goal must not see is added again at start-up.
pub(super) fn add_clause(
    m: &mut Machine,
    module: Atom,
    predicate: &Predicate,
    clause: Term,
    mut place: Place,
) -> Result<(), Exception> {
    if let Some(mut deferral) = m
        .loading
        .deferral
        .take_if(|deferral| deferral.first_goal.is_some() && predicate.has(Property::Dynamic))
    {
        let mark =
            Place { file: place.file, line: DEFERRED_LINE + deferral.steps.len() as u32, ..Place::default() };
        deferral.predicates.insert(predicate.id);
        let qualified = m.qualify_outside_user(module, clause);
        deferral.steps.push(Step { kind: StepKind::Clause, term: m.record(qualified), place });
        m.loading.deferral = Some(deferral);
        place = mark;
    }
    database::load_clause(m, module, clause, place).map(drop)
}

/// Adds steps for the operators and flags that have changed by other means than a directive.
pub(super) fn keep_settings(m: &mut Machine) {
    let Some(mut deferral) = m.loading.deferral.take() else { return };
    let settings = Settings::of(m);
    for term in settings.changes_since(m, &deferral.settings) {
        deferral.steps.push(Step { kind: StepKind::Directive, term, place: m.loading.place.clone() });
    }
    deferral.settings = settings;
    m.loading.deferral = Some(deferral);
}

/// Runs `action`, which calls `goal` to set an operator or a flag, and has the executable call it too.
pub(super) fn keeping_setting(
    m: &mut Machine,
    goal: Term,
    action: impl FnOnce(&mut Machine) -> Result<(), Exception>,
) -> Result<(), Exception> {
    keep_settings(m);
    action(m)?;
    if let Some(mut deferral) = m.loading.deferral.take() {
        deferral.steps.push(Step {
            kind: StepKind::Directive,
            term: m.record(goal),
            place: m.loading.place.clone(),
        });
        deferral.settings = Settings::of(m);
        m.loading.deferral = Some(deferral);
    }
    Ok(())
}
