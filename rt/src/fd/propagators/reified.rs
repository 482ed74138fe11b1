//! Constraints whose truth is that of a Boolean variable; in the variant, of its negation.
//!
//! | kind | constraint | fields |
//! | --- | --- | --- |
//! | `IsValue`, `IsAtMost` | `x = c`, `x =< c` | truth, `x`, `c` |
//! | `IsBetween` | `low =< x =< high`, on bounds | truth, `x`, `low`, `high` |
//! | `IsInSet` | `x in set` | truth, `x`, a variable whose domain is the set |
//! | `IsOffset`, `IsPreceding` | `x + c = y`, `x + c =< y`, on finite domains | truth, `x`, `c`, `y` |
//! | `IsLinearEqual`, `IsLinearAtMost` | any linear one | those of [`linear`] |

use hornlift_frontend::{Atom, atom};

use super::boolean::Literal;
use super::{Kind, disequality, linear};
use crate::fd::Step;
use crate::fd::residual::{plus, set_term};
use crate::fd::store::{Class, Event, Priority, Propagator, Run, Set, Var, admissible};
use crate::fd::wide::Wide;
use crate::machine::Machine;
use crate::term::Term;

const fn class(priority: Priority, run: Run, goal: fn(&mut Machine, Propagator) -> Option<Term>) -> Class {
    Class { priority, run, goal, is_arithmetic: true }
}

pub static IS_VALUE: Class = class(Priority::Immediate, is_value, |m, p| unary_goal(m, p, atom::FD_EQUAL));
pub static IS_AT_MOST: Class =
    class(Priority::Immediate, is_at_most, |m, p| unary_goal(m, p, atom::FD_LESS_EQUAL));
pub static IS_BETWEEN: Class = class(Priority::Immediate, is_between, between_goal);
pub static IS_IN_SET: Class = class(Priority::Linear, is_in_set, set_goal);
pub static IS_OFFSET: Class = class(Priority::Immediate, is_offset, |m, p| binary_goal(m, p, atom::FD_EQUAL));
pub static IS_PRECEDING: Class =
    class(Priority::Immediate, is_preceding, |m, p| binary_goal(m, p, atom::FD_LESS_EQUAL));
pub static IS_LINEAR_EQUAL: Class =
    class(Priority::Linear, is_linear_equal, |m, p| linear_goal(m, p, atom::FD_EQUAL));
pub static IS_LINEAR_AT_MOST: Class =
    class(Priority::Linear, is_linear_at_most, |m, p| linear_goal(m, p, atom::FD_LESS_EQUAL));

#[inline(always)]
fn start(
    m: &mut Machine,
    p: Propagator,
    truth: Literal,
    vars: impl IntoIterator<Item = Var>,
    event: Event,
) -> Step {
    truth.var.watch(m, Event::Val, p);
    vars.into_iter().for_each(|var| var.watch(m, event, p));
    p.run(m)
}

pub fn post_unary(m: &mut Machine, kind: Kind, truth: Literal, x: Var, constant: i64) -> Step {
    let p = Propagator::new(m, kind, truth.negated, &[truth.var.handle(), x.handle(), Term::small(constant)]);
    start(m, p, truth, [x], if kind == Kind::IsValue { Event::Dom } else { Event::Bounds })
}

pub fn post_between(m: &mut Machine, truth: Literal, (x, low, high): (Var, i64, i64)) -> Step {
    if x.max() < low || x.min() > high {
        return truth.set(m, false);
    }
    let p = Propagator::new(
        m,
        Kind::IsBetween,
        truth.negated,
        &[truth.var.handle(), x.handle(), Term::small(low), Term::small(high)],
    );
    start(m, p, truth, [x], Event::Bounds)
}

pub fn post_in_set(m: &mut Machine, truth: Literal, x: Var, set: &Set) -> Step {
    if set.bounds().is_none() {
        return truth.set(m, false);
    }
    let holder = Var::in_set(m, set);
    let p = Propagator::new(m, Kind::IsInSet, truth.negated, &[truth.var, x, holder].map(Var::handle));
    start(m, p, truth, [x], Event::Dom)
}

pub fn post_binary(m: &mut Machine, kind: Kind, truth: Literal, (x, constant, y): (Var, i64, Var)) -> Step {
    let p = Propagator::new(
        m,
        kind,
        truth.negated,
        &[truth.var.handle(), x.handle(), Term::small(constant), y.handle()],
    );
    start(m, p, truth, [x, y], if kind == Kind::IsOffset { Event::Dom } else { Event::Bounds })
}

pub fn post_linear(m: &mut Machine, kind: Kind, truth: Literal, terms: &[(i64, Var)], constant: i64) -> Step {
    let p = linear::new(m, kind, truth.negated, terms, constant, truth.var.handle());
    start(m, p, truth, terms.iter().map(|term| term.1), Event::Bounds)
}

#[inline(always)]
fn literal(p: Propagator, field: usize) -> Literal {
    Literal { var: p.var(field), negated: p.variant() }
}

#[inline(always)]
fn conclude(m: &mut Machine, p: Propagator, truth: Literal, holds: bool) -> Step {
    truth.set(m, holds)?;
    p.switch_off(m)
}

fn is_value(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (truth, x, value) = (literal(p, 0), p.var(1), p.integer(2));
    match truth.value() {
        None if !x.contains(value) => truth.set(m, false)?,
        None if x.is_fixed() => truth.set(m, true)?,
        None => return Ok(()),
        Some(true) => x.fix(m, value)?,
        Some(false) => x.remove(m, value)?,
    }
    p.switch_off(m)
}

fn is_at_most(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (truth, x, most) = (literal(p, 0), p.var(1), p.integer(2));
    match truth.value() {
        None if x.min() > most => truth.set(m, false)?,
        None if x.max() <= most => truth.set(m, true)?,
        None => return Ok(()),
        Some(true) => x.set_max(m, most)?,
        Some(false) => x.set_min(m, most + 1)?,
    }
    p.switch_off(m)
}

fn is_between(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (truth, x, low, high) = (literal(p, 0), p.var(1), p.integer(2), p.integer(3));
    let (min, max) = x.bounds();
    match truth.value() {
        _ if max < low || min > high => truth.set(m, false)?,
        _ if min >= low && max <= high => truth.set(m, true)?,
        Some(true) => x.narrow(m, low, high)?,
        Some(false) if min >= low => x.set_min(m, high + 1)?,
        Some(false) if max <= high => x.set_max(m, low - 1)?,
        _ => return Ok(()),
    }
    p.switch_off(m)
}

fn is_in_set(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (truth, x, set) = (literal(p, 0), p.var(1), p.var(2).domain());
    match truth.value() {
        None if !x.domain().meets(set) => truth.set(m, false)?,
        None if x.domain().to_set().intersection(&set.to_set().complement()).bounds().is_none() => {
            truth.set(m, true)?
        }
        None => return Ok(()),
        Some(true) => x.intersect(m, &set.to_set())?,
        Some(false) => x.intersect(m, &set.to_set().complement())?,
    }
    p.switch_off(m)
}

fn is_offset(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (truth, x, gap, y) = (literal(p, 0), p.var(1), p.integer(2), p.var(3));
    let (open, value) = match (x.value(), y.value()) {
        (Some(value), _) => (y, value + gap),
        (_, Some(value)) => (x, value - gap),
        _ if truth.value() == Some(true) => {
            return y.keep_shifted(m, x, gap).and_then(|()| x.keep_shifted(m, y, -gap));
        }
        _ if x.max() + gap < y.min() || x.min() + gap > y.max() => return conclude(m, p, truth, false),
        _ if x.domain().is_narrow() && x.domain().window(x.min()) & y.domain().window(x.min() + gap) == 0 => {
            return conclude(m, p, truth, false);
        }
        _ => return Ok(()),
    };
    match truth.value() {
        None if !open.contains(value) => truth.set(m, false)?,
        None if open.is_fixed() => truth.set(m, true)?,
        None => return Ok(()),
        Some(true) => open.fix(m, value)?,
        Some(false) => open.remove(m, value)?,
    }
    p.switch_off(m)
}

fn is_preceding(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (truth, x, gap, y) = (literal(p, 0), p.var(1), p.integer(2), p.var(3));
    if x.max() + gap <= y.min() {
        return conclude(m, p, truth, true);
    } else if x.min() + gap > y.max() {
        return conclude(m, p, truth, false);
    }
    let Some(holds) = truth.value() else { return Ok(()) };
    let (first, gap, second) = if holds { (x, gap, y) } else { (y, 1 - gap, x) };
    second.set_min(m, first.min() + gap)?;
    first.set_max(m, second.max() - gap)
}

fn is_linear_equal(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (truth, (low, high)) = (literal(p, linear::TRUTH), linear::wide_extent(p));
    if low > 0 || high < 0 || low == high {
        return conclude(m, p, truth, low == 0 && high == 0);
    }
    let mut open = linear::terms(p).filter(|term| !term.1.is_fixed());
    match (truth.value(), open.next().filter(|_| open.next().is_none())) {
        (Some(true), Some(_)) => p.repost(m),
        (Some(true), None) => linear::limit(m, p, 1, 0).and_then(|()| linear::limit(m, p, -1, 0)),
        (Some(false), _) => disequality::exclude_last(m, p),
        (None, Some((coefficient, var))) => {
            let (needed, coefficient) = (-linear::fixed_sum(p), Wide::from(coefficient));
            let is_missing = admissible(needed / coefficient).is_some_and(|value| !var.contains(value));
            if is_missing || needed % coefficient != 0 { conclude(m, p, truth, false) } else { Ok(()) }
        }
        (None, None) => Ok(()),
    }
}

fn is_linear_at_most(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (truth, (low, high)) = (literal(p, linear::TRUTH), linear::wide_extent(p));
    match truth.value() {
        _ if low > 0 || high <= 0 => conclude(m, p, truth, high <= 0),
        Some(true) => linear::limit(m, p, 1, 0),
        Some(false) => linear::limit(m, p, -1, 1),
        None => Ok(()),
    }
}

/// `Constraint #<==> Truth`, as simply as it can be written.
pub fn equivalence(m: &mut Machine, constraint: Term, truth: Literal) -> Term {
    let opposites = [
        (atom::FD_EQUAL, atom::FD_NOT_EQUAL),
        (atom::FD_LESS_EQUAL, atom::FD_GREATER),
        (atom::FD_LESS, atom::FD_GREATER_EQUAL),
        (atom::FD_GREATER_EQUAL, atom::FD_LESS),
    ];
    let opposite =
        opposites.iter().find_map(|&(name, opposite)| Some((opposite, constraint.matches::<2>(name)?)));
    let shown = match (truth.value().map_or(truth.negated, |holds| !holds), opposite) {
        (false, _) => constraint,
        (true, Some((name, sides))) => m.compound(name, &sides),
        (true, None) => m.compound(atom::FD_NOT, &[constraint]),
    };
    if truth.var.is_fixed() {
        return shown;
    }
    let truth = truth.var.term(m);
    m.compound(atom::FD_EQUIVALENT, &[shown, truth])
}

fn unary_goal(m: &mut Machine, p: Propagator, relation: Atom) -> Option<Term> {
    let sides = [p.var(1).term(m), p.field(2)];
    let constraint = m.compound(relation, &sides);
    Some(equivalence(m, constraint, literal(p, 0)))
}

fn between_goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    let sides = [p.var(1).term(m), m.compound(atom::DOTS, &[p.field(2), p.field(3)])];
    let constraint = m.compound(atom::IN, &sides);
    Some(equivalence(m, constraint, literal(p, 0)))
}

fn set_goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    let sides = [p.var(1).term(m), set_term(m, &p.var(2).domain().to_set())];
    let constraint = m.compound(atom::IN, &sides);
    Some(equivalence(m, constraint, literal(p, 0)))
}

fn binary_goal(m: &mut Machine, p: Propagator, relation: Atom) -> Option<Term> {
    let constraint = difference(m, relation, (p.var(1), p.integer(2), p.var(3)));
    Some(equivalence(m, constraint, literal(p, 0)))
}

/// `x + gap Relation y`.
pub fn difference(m: &mut Machine, relation: Atom, (x, gap, y): (Var, i64, Var)) -> Term {
    let (relation, gap) =
        if (relation, gap) == (atom::FD_LESS_EQUAL, 1) { (atom::FD_LESS, 0) } else { (relation, gap) };
    let sides = [plus(m, x, gap.max(0)), plus(m, y, (-gap).max(0))];
    m.compound(relation, &sides)
}

fn linear_goal(m: &mut Machine, p: Propagator, relation: Atom) -> Option<Term> {
    let constraint = linear::goal(m, p, relation);
    Some(equivalence(m, constraint, literal(p, linear::TRUTH)))
}
