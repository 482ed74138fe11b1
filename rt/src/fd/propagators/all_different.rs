//! No two variables have the same value: when one is fixed, the others lose its value. The fields
//! are the variables. The variant stands beside a stronger propagator, which shows the goal.

use hornlift_frontend::atom;
use hornlift_wam_ir::fd::Dialect;

use super::Kind;
use crate::fd::residual::list_of;
use crate::fd::store::{Class, Event, Priority, Propagator, Var};
use crate::fd::{Step, require};
use crate::machine::Machine;
use crate::term::Term;

pub static ALL_DIFFERENT: Class = Class { priority: Priority::Immediate, run, goal, is_arithmetic: false };

pub fn post(m: &mut Machine, vars: &[Var], is_hidden: bool) -> Step {
    for (position, var) in vars.iter().enumerate() {
        require(vars[..position].get(var.note()) != Some(var))?;
        var.set_note(position);
    }
    Propagator::post(m, Kind::AllDifferent, is_hidden, &[], vars, Event::Val);
    Ok(())
}

fn run(m: &mut Machine, p: Propagator, fixed: Option<Var>) -> Step {
    match fixed {
        Some(var) => exclude(m, p, var),
        None => p.vars_from(0).filter(|var| var.is_fixed()).try_for_each(|var| exclude(m, p, var)),
    }
}

#[inline(always)]
fn exclude(m: &mut Machine, p: Propagator, fixed: Var) -> Step {
    let value = fixed.min();
    for other in p.vars_from(0) {
        if other != fixed {
            other.remove(m, value)?;
        }
    }
    Ok(())
}

/// One of the variables has been bound to an integer that no domain holds.
pub fn outgrow(m: &mut Machine, p: Propagator, big: Var) -> Step {
    for other in p.vars_from(0).filter(|&other| other != big && !other.domain().is_finite()) {
        let sides = [big.term(m), other.term(m)];
        let goal = m.compound(atom::FD_NOT_EQUAL, &sides);
        m.fd.deferred.push((goal, Dialect::Swi));
    }
    Ok(())
}

fn goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    named_goal(m, p, "all_different")
}

/// `name(Variables)`, unless the propagator is hidden or has fewer than two open variables.
pub fn named_goal(m: &mut Machine, p: Propagator, name: &str) -> Option<Term> {
    (!p.variant() && p.vars_from(0).filter(|var| !var.is_fixed()).count() > 1).then(|| {
        let vars = list_of(m, p.vars_from(0));
        m.structure(name, &[vars])
    })
}
