//! An outside solver's constraints as terms: in answers, and in copies of their variables.
//!
//! In a copy, the attribute is `'$copied'(Solver, Revived, Constraints)`, one term for all its
//! variables. The list is posted again when any of them is first used or bound. If the solver
//! could not give it, `throw(Ball)` is in its place.

use hornlift_frontend::atom;

use super::SolverId;
use super::outside::{call, find, owner};
use crate::exception::{Cause, Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

pub(super) fn is_copy(attribute: Term) -> bool {
    attribute.matches::<3>(atom::COPIED).is_some()
}

fn outside_solvers(m: &Machine) -> impl Iterator<Item = SolverId> + use<> {
    SolverId::all(m).skip(super::BUILT_IN.len())
}

/// What the store says of some of its variables, each given with its number.
fn project(
    m: &mut Machine,
    id: SolverId,
    targets: &[(usize, Term)],
    is_copying: bool,
) -> Result<Term, Exception> {
    let numbers: Vec<usize> = targets.iter().map(|target| target.0).collect();
    call(m, id, |plugin, call| {
        call.is_copying = is_copying;
        call.stand_ins.extend(targets.iter().copied());
        let constraints = plugin.constraints(call, &numbers)?;
        Ok(call.m.list(&constraints))
    })
}

fn targets(m: &Machine, id: SolverId, variables: &[Term]) -> Vec<(usize, Term)> {
    let target = |var: Term| Some((find(m, id, var.attribute(atom::SOLVER)?, var).ok()?, var));
    variables.iter().filter_map(|var| target(var.deref())).collect()
}

/// Puts the constraints of these variables in their attributes. The caller undoes that.
pub(crate) fn detach(m: &mut Machine, variables: &[Term]) {
    for id in outside_solvers(m) {
        let targets = targets(m, id, variables);
        if targets.is_empty() {
            continue;
        }
        let constraints = project(m, id, &targets, true).unwrap_or_else(|error| {
            // An error that held these variables would be copied in turn, without end.
            let plain = m.tentatively(|m| {
                targets.iter().for_each(|target| m.set_attributes(target.1, Term::NIL));
                m.seal(error, None)
            });
            let ball =
                if let Cause::Ball(ball) = &*plain.0 { m.instantiate(ball.term.words()) } else { Term::NIL };
            m.compound(atom::THROW, &[ball])
        });
        let args = [id.number(), m.variable(), constraints];
        let attribute = m.compound(atom::COPIED, &args);
        targets.iter().for_each(|target| m.set_attribute(target.1, atom::SOLVER, Some(attribute)));
    }
}

/// Posts the constraints that came with the copied variables of some terms, and those in the
/// attribute of a variable that is now bound.
pub(super) fn revive(m: &mut Machine, id: SolverId, terms: &[Term], attribute: Option<Term>) -> Outcome {
    let attributes = |term: Term| term.variable_occurrences().filter_map(|var| var.attribute(atom::SOLVER));
    let mut pending: Vec<Term> = terms.iter().copied().flat_map(attributes).chain(attribute).collect();
    let mut lists = Vec::new();
    while let Some(attribute) = pending.pop() {
        let Some([_, revived, constraints]) = attribute.matches(atom::COPIED) else { continue };
        if !revived.is_var() {
            continue;
        } else if let Some([ball]) = constraints.matches(atom::THROW) {
            return Err(Exception::ball(m.record(ball)));
        }
        id.admit(m, constraints)?;
        m.bind(revived.deref(), atom::TRUE.into());
        pending.extend(attributes(constraints));
        lists.push(constraints);
    }
    for constraint in lists.into_iter().flat_map(Term::items) {
        if !call(m, id, |plugin, call| plugin.post(call, constraint))? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A goal for each outside solver that has something to say of these attributed variables. The
/// caller undoes what this changes.
pub(crate) fn residual_goals(m: &mut Machine, variables: &[Term]) -> Result<Option<Vec<Term>>, Exception> {
    let mut goals = Vec::new();
    for id in outside_solvers(m) {
        let is_own = |var: &Term| var.attribute(atom::SOLVER).and_then(|found| owner(m, found)) == Some(id);
        let own: Vec<Term> = variables.iter().copied().filter(is_own).collect();
        if !revive(m, id, &own, None)? {
            return Ok(None);
        }
        let targets = targets(m, id, &own);
        if targets.is_empty() {
            continue;
        }
        let args = [m.atom(id.name(m)), project(m, id, &targets, false)?];
        if !args[1].is_nil() {
            goals.push(m.structure("clp_constraint", &args));
        }
    }
    Ok(Some(goals))
}
