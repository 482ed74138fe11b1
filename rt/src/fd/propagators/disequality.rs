//! Disequalities, which wait until one variable is left.
//!
//! `x + constant \= y` has the fields `x, y, constant`. Any other has those of [`linear`].

use hornlift_frontend::atom;

use super::{Kind, linear};
use crate::fd::residual::plus;
use crate::fd::store::{Class, Event, Priority, Propagator, Var, admissible};
use crate::fd::wide::Wide;
use crate::fd::{Step, require};
use crate::machine::Machine;
use crate::term::Term;

pub static NOT_EQUAL: Class = Class {
    priority: Priority::Immediate,
    run: |m, p, _| {
        p.vars::<2>(0).into_iter().filter(|var| var.is_fixed()).try_for_each(|var| exclude(m, p, var))
    },
    goal,
    is_arithmetic: true,
};

pub static LINEAR: Class = Class {
    priority: Priority::Immediate,
    run: |m, p, _| exclude_last(m, p),
    goal: |m, p| linear::open_goal(m, p, atom::FD_NOT_EQUAL),
    is_arithmetic: true,
};

/// Both variables are open.
#[inline]
pub fn post(m: &mut Machine, x: Var, constant: i64, y: Var) {
    let are_apart = x.max() + constant < y.min() || x.min() + constant > y.max();
    if !(are_apart && x.domain().is_finite() && y.domain().is_finite()) {
        let p = Propagator::new(m, Kind::NotEqual, false, &[x.handle(), y.handle(), Term::small(constant)]);
        x.watch(m, Event::Val, p);
        y.watch(m, Event::Val, p);
    }
}

pub fn post_linear(m: &mut Machine, terms: &[(i64, Var)], constant: i64) {
    let p = linear::new(m, Kind::LinearNotEqual, false, terms, constant, Term::NIL);
    terms.iter().for_each(|term| term.1.watch(m, Event::Val, p));
}

/// It is never switched off: trailing that would cost more than the one run that is left to it.
#[inline(always)]
pub fn exclude(m: &mut Machine, p: Propagator, fixed: Var) -> Step {
    let (other, value) = excluded(p, fixed);
    other.remove(m, value)
}

#[inline(always)]
fn excluded(p: Propagator, fixed: Var) -> (Var, i64) {
    let ([x, y], constant) = (p.vars(0), p.integer(2));
    let (other, offset) = std::hint::select_unpredictable(fixed == x, (y, constant), (x, -constant));
    (other, fixed.min() + offset)
}

fn goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    let ([x, y], constant) = (p.vars(0), p.integer(2));
    let is_done = |var: Var| {
        var.is_fixed() && {
            let (other, value) = excluded(p, var);
            admissible(value).is_some() || other.domain().is_finite()
        }
    };
    (!is_done(x) && !is_done(y)).then(|| {
        let sides = [plus(m, x, constant.max(0)), plus(m, y, (-constant).max(0))];
        m.compound(atom::FD_NOT_EQUAL, &sides)
    })
}

/// Enforces that the sum in the fields of a linear propagator is not zero.
pub fn exclude_last(m: &mut Machine, p: Propagator) -> Step {
    let mut open = linear::terms(p).filter(|term| !term.1.is_fixed());
    let (Some((coefficient, var)), second) = (open.next(), open.next()) else {
        return require(linear::fixed_sum(p) != 0);
    };
    if second.is_some() {
        return Ok(());
    }
    let (needed, coefficient) = (-linear::fixed_sum(p), Wide::from(coefficient));
    match admissible(needed / coefficient) {
        _ if needed % coefficient != 0 => {}
        Some(value) => var.remove(m, value)?,
        None => return Ok(()),
    }
    p.switch_off(m)
}
