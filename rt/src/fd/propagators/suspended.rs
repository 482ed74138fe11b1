//! Propagators that hold a term and wait.
//!
//! `Delayed` has a constraint that no propagator can take yet, and then its variables. When one of
//! them is fixed it posts the constraint again: in the variant, as GNU Prolog's.
//!
//! `Goal` has a term that is bound when it is spent, a Prolog goal, and what to show for it. It
//! wakes the goal whenever a variable that it watches changes.

use hornlift_frontend::atom;
use hornlift_wam_ir::fd::Dialect;

use super::Kind;
use crate::fd::Step;
use crate::fd::store::{Class, Event, Priority, Propagator, Var};
use crate::machine::Machine;
use crate::term::Term;

pub static DELAYED: Class = Class {
    priority: Priority::Linear,
    run: |m, p, _| if p.vars_from(1).any(Var::is_fixed) { p.repost(m) } else { Ok(()) },
    goal: |_, p| Some(p.field(0)),
    is_arithmetic: true,
};

pub static GOAL: Class = Class {
    priority: Priority::Last,
    run: wake,
    goal: |_, p| (p.field(0).is_var()).then(|| p.field(2)),
    is_arithmetic: false,
};

pub fn delay(m: &mut Machine, constraint: Term, dialect: Dialect, vars: &[Var]) {
    Propagator::post(m, Kind::Delayed, dialect == Dialect::Gnu, &[constraint], vars, Event::Val);
}

pub fn new_goal(m: &mut Machine, spent: Term, goal: Term, shown: Term) -> Propagator {
    Propagator::new(m, Kind::Goal, false, &[spent, goal, shown])
}

/// The propagator that [`new_goal`] gave the handle of, if the term is one.
pub fn goal_from_handle(term: Term) -> Option<Propagator> {
    term.matches::<4>(atom::FD_PROPAGATOR)
        .map(|_| Propagator::known(term.deref()))
        .filter(|p| p.is(Kind::Goal))
}

fn wake(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    if !p.field(0).is_var() {
        return p.switch_off(m);
    }
    let frozen = m.compound(atom::ATT, &[atom::FREEZE.into(), p.field(1), Term::NIL]);
    let trigger = m.attributed_variable(frozen);
    m.bind(trigger, Term::NIL);
    Ok(())
}
