//! Collects the steps that an executable takes when it starts.
//!
//! Outside a build, every function here does nothing of its own.

use rustc_hash::FxHashMap;

use super::settings::Settings;
use super::undefined::Calls;
use super::{Prepared, Step, StepKind};
use crate::database::Place;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::program::Predicate;
use crate::term::Term;

#[derive(Default)]
pub(super) struct Deferral {
    steps: Vec<Step>,
    /// Whether a step so far may look at the database.
    has_goal: bool,
    /// The operators and flags that the steps so far leave.
    settings: Settings,
    /// By predicate, the positions in `steps` of its clauses. Until the build ends they are in the
    /// database too, where expansion hooks and conditions see them as they do under `run`.
    clauses: FxHashMap<u32, Vec<usize>>,
    pub calls: Calls,
}

pub(super) fn begin(m: &mut Machine) {
    m.loading.deferral = Some(Box::new(Deferral { settings: Settings::of(m), ..Deferral::default() }));
}

pub(super) fn end(m: &mut Machine) -> Option<Prepared> {
    keep_settings(m);
    let Deferral { steps, clauses, calls, .. } = *m.loading.deferral.take()?;
    let mut wanted: Vec<bool> = steps.iter().map(|step| step.kind != StepKind::Clause).collect();
    for (id, positions) in clauses {
        let mut by_place: FxHashMap<(u32, u32), Vec<usize>> = FxHashMap::default();
        for position in positions {
            by_place
                .entry((steps[position].place.file, steps[position].place.line))
                .or_default()
                .push(position);
        }
        // A clause that is no longer there has been retracted during the build, and stays so.
        let predicate = m.runtime.predicate_by_id(id)?;
        predicate.clauses.remove_where(|file, line| {
            by_place
                .get_mut(&(file, line))
                .and_then(Vec::pop)
                .inspect(|&position| wanted[position] = true)
                .is_some()
        });
        m.runtime.changed(predicate);
    }
    let steps = steps.into_iter().zip(wanted).filter_map(|(step, wanted)| wanted.then_some(step)).collect();
    Some(Prepared { steps, calls })
}

pub(super) fn keep_goal(m: &mut Machine, step: Step) {
    keep_settings(m);
    if let Some(deferral) = &mut m.loading.deferral {
        deferral.has_goal = true;
        deferral.steps.push(step);
    }
}

/// Has a dynamic clause added at start-up, if a goal before it must not see it.
pub(super) fn keep_clause(m: &mut Machine, predicate: &Predicate, clause: Term, place: Place) {
    if let Some(mut deferral) = m.loading.deferral.take_if(|deferral| deferral.has_goal) {
        deferral.clauses.entry(predicate.id).or_default().push(deferral.steps.len());
        deferral.steps.push(Step { kind: StepKind::Clause, term: m.record(clause), place });
        m.loading.deferral = Some(deferral);
    }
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
