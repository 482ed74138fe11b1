//! Linear equations and inequalities, on bounds.
//!
//! The fields are a constant, the count of positive terms, a truth value or `[]`, and then each
//! term as the size of its coefficient and its variable, the positive ones first. The constraint
//! is that the sum of them all is zero, or at most zero. An equation's variant also carries holes
//! from one variable to the other when two are left.
//!
//! A propagator starts as a wide kind, which copes with infinite domains and large products. Once
//! its domains are so small that 64 bits cannot overflow, it becomes the quickest kind that fits.

use hornlift_frontend::{Atom, atom};

use super::Kind;
use crate::fd::residual::joined;
use crate::fd::store::{Class, Event, INF, Priority, Propagator, Run, SUP, Set, Var};
use crate::fd::wide::{INFINITY, Wide, floor_divide};
use crate::fd::{Step, require};
use crate::machine::Machine;
use crate::term::Term;

const CONSTANT: usize = 0;
const POSITIVES: usize = 1;
pub const TRUTH: usize = 2;
const FIRST: usize = 3;

/// Holes are carried through coefficients other than 1 only from a domain of at most this size.
const MOST_MAPPED: u64 = 4096;

const fn equation(priority: Priority, run: Run) -> Class {
    Class { priority, run, goal: |m, p| open_goal(m, p, atom::FD_EQUAL), is_arithmetic: true }
}

const fn inequality(priority: Priority, run: Run) -> Class {
    Class { priority, run, goal: at_most_goal, is_arithmetic: true }
}

pub static WIDE_EQUAL: Class = equation(Priority::Linear, wide_equal);
pub static EQUAL: Class = equation(Priority::Linear, equal);
/// `x + constant = y`.
pub static OFFSET: Class = equation(Priority::Immediate, offset);
/// `x + y + constant = z`.
pub static PLUS: Class = equation(Priority::Immediate, plus);
/// Any other with three terms.
pub static TRIPLE: Class = equation(Priority::Immediate, triple);
pub static WIDE_AT_MOST: Class = inequality(Priority::Linear, wide_at_most);
pub static AT_MOST: Class = inequality(Priority::Linear, at_most);
/// `x + constant =< y`.
pub static PRECEDES: Class = inequality(Priority::Immediate, precedes);

/// A propagator with these fields, which watches nothing yet.
#[inline]
pub fn new(
    m: &mut Machine,
    kind: Kind,
    variant: bool,
    terms: &[(i64, Var)],
    constant: i64,
    truth: Term,
) -> Propagator {
    let p = Propagator::open(m, kind, variant, FIRST + 2 * terms.len());
    let positives = terms.iter().filter(|term| term.0 > 0).count();
    let mut next = [0, positives];
    for &(coefficient, var) in terms {
        let place = &mut next[usize::from(coefficient < 0)];
        p.put(FIRST + 2 * *place, Term::small(coefficient.abs()));
        p.put(FIRST + 2 * *place + 1, var.handle());
        *place += 1;
    }
    p.put(CONSTANT, Term::small(constant));
    p.put(POSITIVES, Term::small(positives as i64));
    p.put(TRUTH, truth);
    p
}

pub fn post_equal(m: &mut Machine, terms: &[(i64, Var)], constant: i64, carries_holes: bool) -> Step {
    let p = new(m, Kind::WideEqual, carries_holes, terms, constant, Term::NIL);
    terms.iter().for_each(|term| term.1.watch(m, if carries_holes { Event::Dom } else { Event::Bounds }, p));
    p.run(m)
}

/// Posts `x + gap =< y`, for finite domains.
#[inline(always)]
pub fn post_precedes(m: &mut Machine, x: Var, gap: i64, y: Var) -> Step {
    y.set_min(m, x.min() + gap)?;
    x.set_max(m, y.max() - gap)?;
    if x.max() + gap > y.min() {
        let one = Term::small(1);
        let p = Propagator::new(
            m,
            Kind::Precedes,
            false,
            &[Term::small(gap), one, Term::NIL, one, x.handle(), one, y.handle()],
        );
        x.watch(m, Event::Min, p);
        y.watch(m, Event::Max, p);
    }
    Ok(())
}

pub fn post_at_most(m: &mut Machine, terms: &[(i64, Var)], constant: i64) -> Step {
    let p = new(m, Kind::WideAtMost, false, terms, constant, Term::NIL);
    p.run(m)?;
    // It never moves a bound that it watches, so it can have its first run before it watches them.
    if !p.is_off() {
        terms.iter().for_each(|&(coefficient, var)| {
            var.watch(m, if coefficient > 0 { Event::Min } else { Event::Max }, p)
        });
    }
    Ok(())
}

#[inline(always)]
fn count(p: Propagator) -> usize {
    (p.fields() - FIRST) / 2
}

#[inline(always)]
fn positives(p: Propagator) -> usize {
    p.integer(POSITIVES) as usize
}

/// The size of the coefficient, and the variable.
#[inline(always)]
fn term(p: Propagator, index: usize) -> (i64, Var) {
    (p.integer(FIRST + 2 * index), p.var(FIRST + 2 * index + 1))
}

#[inline(always)]
pub fn constant(p: Propagator) -> i64 {
    p.integer(CONSTANT)
}

/// Each coefficient, with its sign, and variable.
#[inline]
pub fn terms(p: Propagator) -> impl Iterator<Item = (i64, Var)> {
    (0..count(p)).map(move |index| {
        let (size, var) = term(p, index);
        (if index < positives(p) { size } else { -size }, var)
    })
}

/// The least and the greatest sum, and the most that one term can vary by.
#[inline(always)]
fn extent(p: Propagator) -> (i64, i64, i64) {
    let (mut low, mut high, mut widest) = (constant(p), constant(p), 0);
    for index in 0..positives(p) {
        let (size, var) = term(p, index);
        let (min, max) = (size * var.min(), size * var.max());
        (low, high, widest) = (low + min, high + max, widest.max(max - min));
    }
    for index in positives(p)..count(p) {
        let (size, var) = term(p, index);
        let (min, max) = (size * var.min(), size * var.max());
        (low, high, widest) = (low - max, high - min, widest.max(max - min));
    }
    (low, high, widest)
}

#[inline(always)]
fn divide(slack: i64, size: i64) -> i64 {
    if size == 1 { slack } else { (slack as u64 / size as u64) as i64 }
}

fn equal(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (low, high, widest) = extent(p);
    // How far one variable's term may be above its least, and below its greatest.
    let (mut up, mut down) = (-low, high);
    require(up >= 0 && down >= 0)?;
    if widest > up.min(down) {
        let positives = positives(p);
        for index in 0..count(p) {
            if index == positives {
                (up, down) = (down, up);
            }
            let (size, var) = term(p, index);
            let (min, max) = var.bounds();
            if size * (max - min) > up.min(down) {
                var.narrow(m, max - divide(down, size), min + divide(up, size))?;
                (up, down) = (up - size * (var.min() - min), down - size * (max - var.max()));
                require(up >= 0 && down >= 0)?;
            }
        }
    }
    if p.variant() { carry_holes(m, p) } else { Ok(()) }
}

fn at_most(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (low, high, widest) = extent(p);
    require(low <= 0)?;
    if high <= 0 {
        return p.switch_off(m);
    } else if widest <= -low {
        return Ok(());
    }
    for index in 0..count(p) {
        let (size, var) = term(p, index);
        let (min, max) = var.bounds();
        if size * (max - min) <= -low {
        } else if index < positives(p) {
            var.set_max(m, min + divide(-low, size))?;
        } else {
            var.set_min(m, max - divide(-low, size))?;
        }
    }
    if low == 0 { p.switch_off(m) } else { Ok(()) }
}

fn precedes(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (x, y, gap) = (term(p, 0).1, term(p, 1).1, constant(p));
    y.set_min(m, x.min() + gap)?;
    x.set_max(m, y.max() - gap)?;
    if x.max() + gap <= y.min() { p.switch_off(m) } else { Ok(()) }
}

fn offset(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (x, y, gap) = (term(p, 0).1, term(p, 1).1, constant(p));
    if p.variant() {
        return p.finishing(m, |m| y.keep_shifted(m, x, gap).and_then(|()| x.keep_shifted(m, y, -gap)));
    }
    p.finishing_if(m, x.domain().is_interval(), |m| {
        y.narrow(m, x.min() + gap, x.max() + gap)?;
        x.narrow(m, y.min() - gap, y.max() - gap)
    })
}

fn plus(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (x, y, z, gap) = (term(p, 0).1, term(p, 1).1, term(p, 2).1, constant(p));
    let narrow = |m: &mut Machine| {
        let ((x_min, x_max), (y_min, y_max)) = (x.bounds(), y.bounds());
        z.narrow(m, x_min + y_min + gap, x_max + y_max + gap)?;
        let (low, high) = (z.min() - gap, z.max() - gap);
        x.narrow(m, low - y_max, high - y_min)?;
        y.narrow(m, low - x_max, high - x_min)
    };
    // Only a bound that falls into a hole moves further than it was asked to.
    let is_solid = x.domain().is_interval() & y.domain().is_interval() & z.domain().is_interval();
    p.finishing_if(m, is_solid, narrow)?;
    if is_solid || !p.variant() {
        return Ok(());
    }
    let (open, gap) = match (x.value(), y.value()) {
        (Some(value), _) => (y, gap + value),
        (_, Some(value)) => (x, gap + value),
        _ => return if z.is_fixed() { carry_holes(m, p) } else { Ok(()) },
    };
    z.keep_shifted(m, open, gap)?;
    open.keep_shifted(m, z, -gap)
}

/// The first two terms are positive, as at least half of an equation's are.
fn triple(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let [(a, x), (b, y), (c, z)] = [term(p, 0), term(p, 1), term(p, 2)];
    let is_positive = positives(p) == 3;
    let (z_low, z_high) = if is_positive { (c * z.min(), c * z.max()) } else { (-c * z.max(), -c * z.min()) };
    let (up, down) = (
        -(constant(p) + a * x.min() + b * y.min() + z_low),
        constant(p) + a * x.max() + b * y.max() + z_high,
    );
    require(up >= 0 && down >= 0)?;
    let mut narrow = |size: i64, var: Var, (up, down): (i64, i64)| {
        let (min, max) = var.bounds();
        if size * (max - min) > up.min(down) {
            var.narrow(m, max - divide(down, size), min + divide(up, size))
        } else {
            Ok(())
        }
    };
    narrow(a, x, (up, down))?;
    narrow(b, y, (up, down))?;
    narrow(c, z, if is_positive { (up, down) } else { (down, up) })
}

/// If just two variables of an equation are open, keeps the values of each that have a partner.
pub fn carry_holes(m: &mut Machine, p: Propagator) -> Step {
    let mut open = terms(p).filter(|term| !term.1.is_fixed());
    let (Some(first), Some(second), None) = (open.next(), open.next(), open.next()) else { return Ok(()) };
    let rest = fixed_sum(p);
    for ((a, x), (b, y)) in [(first, second), (second, first)] {
        if a.abs() == 1 && b.abs() == 1 {
            if !y.domain().is_interval() {
                let values = if a == b { y.domain().to_set().negated() } else { y.domain().to_set() };
                x.intersect(m, &values.shifted(-rest * Wide::from(a)))?;
            }
        } else if y.domain().size() <= MOST_MAPPED {
            let needed = y.domain().values().map(|value| -rest - Wide::from(b) * Wide::from(value));
            let partners = needed.filter(|sum| sum % Wide::from(a) == 0).map(|sum| sum / Wide::from(a));
            x.intersect(m, &Set::covering(partners.map(|value| (value, value))))?;
        }
    }
    Ok(())
}

/// The constant plus the terms whose variables are fixed.
pub fn fixed_sum(p: Propagator) -> Wide {
    let fixed =
        terms(p).filter_map(|(coefficient, var)| Some(Wide::from(coefficient) * Wide::from(var.value()?)));
    fixed.sum::<Wide>() + Wide::from(constant(p))
}

/// The least value of `sign` times the sum, without the terms that have none, and the count of those.
fn least(p: Propagator, sign: i64) -> (Wide, usize) {
    let (mut sum, mut unbounded) = (Wide::from(sign * constant(p)), 0);
    for (coefficient, var) in terms(p) {
        match if sign * coefficient > 0 { var.min() } else { var.max() } {
            INF | SUP => unbounded += 1,
            bound => sum += Wide::from(sign * coefficient) * Wide::from(bound),
        }
    }
    (sum, unbounded)
}

pub fn wide_extent(p: Propagator) -> (Wide, Wide) {
    let bound = |sign| match least(p, sign) {
        (sum, 0) => sum,
        _ => -INFINITY,
    };
    (bound(1), -bound(-1))
}

/// Enforces `sign * sum + extra =< 0`.
pub fn limit(m: &mut Machine, p: Propagator, sign: i64, extra: Wide) -> Step {
    let (sum, unbounded) = least(p, sign);
    let slack = -sum - extra;
    require(unbounded > 0 || slack >= 0)?;
    if unbounded > 1 {
        return Ok(());
    }
    for (coefficient, var) in terms(p) {
        // The variable is seen negated if its coefficient is negative.
        let (is_positive, size) = (sign * coefficient > 0, Wide::from(coefficient.abs()));
        let (min, max) = if is_positive { var.bounds() } else { (-var.max(), -var.min()) };
        let most = match (unbounded, min) {
            (0, _) if max != SUP && size * Wide::from(max - min) <= slack => continue,
            (0, _) => Wide::from(min) + floor_divide(slack, size),
            (_, INF) => floor_divide(slack, size),
            _ => continue,
        };
        if is_positive { var.narrow_wide(m, -INFINITY, most)? } else { var.narrow_wide(m, -most, INFINITY)? }
    }
    Ok(())
}

fn fits_64_bits(p: Propagator) -> bool {
    let mut reach = 0;
    for index in 0..count(p) {
        let (size, var) = term(p, index);
        if !var.domain().is_finite() {
            return false;
        }
        reach += Wide::from(size) * Wide::from(var.max().max(-var.min()));
    }
    reach < 1 << 60
}

/// The counts of positive terms and of all, if every coefficient is 1 or -1.
fn unit_shape(p: Propagator) -> Option<(usize, usize)> {
    (count(p) <= 3 && (0..count(p)).all(|index| term(p, index).0 == 1)).then(|| (positives(p), count(p)))
}

fn wide_equal(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    if fits_64_bits(p) {
        let kind = match unit_shape(p) {
            Some((1, 2)) => Kind::Offset,
            Some((2, 3)) => Kind::Plus,
            _ if count(p) == 3 && !p.variant() => Kind::Triple,
            _ => Kind::Equal,
        };
        p.become_kind(m, kind);
        return p.run(m);
    }
    limit(m, p, 1, 0)?;
    limit(m, p, -1, 0)?;
    if terms(p).any(|term| term.1.is_widened()) {
        terms(p).for_each(|term| term.1.note_widened());
    }
    // The last open variable is left open only by a value that no domain holds.
    if terms(p).filter(|term| !term.1.is_fixed()).count() == 1 {
        return p.repost(m);
    }
    if p.variant() { carry_holes(m, p) } else { Ok(()) }
}

fn wide_at_most(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    if !fits_64_bits(p) {
        limit(m, p, 1, 0)?;
        if wide_extent(p).1 <= 0 {
            return p.switch_off(m);
        } else if !fits_64_bits(p) {
            return Ok(());
        }
    }
    p.become_kind(m, if unit_shape(p) == Some((1, 2)) { Kind::Precedes } else { Kind::AtMost });
    p.run(m)
}

fn at_most_goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    (wide_extent(p).1 > 0).then(|| goal(m, p, atom::FD_LESS_EQUAL))
}

pub fn open_goal(m: &mut Machine, p: Propagator, relation: Atom) -> Option<Term> {
    terms(p).any(|term| !term.1.is_fixed()).then(|| goal(m, p, relation))
}

/// The relation between the positive terms and the negative ones, with the constant where it is positive.
pub fn goal(m: &mut Machine, p: Propagator, mut relation: Atom) -> Term {
    let mut sides = [Vec::new(), Vec::new()];
    for (coefficient, var) in terms(p).filter(|term| !term.1.is_fixed()) {
        let (size, term) = (Term::small(coefficient.abs()), var.term(m));
        sides[usize::from(coefficient < 0)].push(if coefficient.abs() == 1 {
            term
        } else {
            m.compound(atom::STAR, &[size, term])
        });
    }
    let (mut constant, has_both) = (fixed_sum(p), sides.iter().all(|side| !side.is_empty()));
    if relation == atom::FD_LESS_EQUAL && constant == 1 && has_both {
        (relation, constant) = (atom::FD_LESS, 0);
    }
    if relation == atom::FD_LESS_EQUAL && sides[0].is_empty() && !sides[1].is_empty() {
        (relation, constant) = (atom::FD_GREATER_EQUAL, -constant);
        sides.swap(0, 1);
    }
    if constant != 0 {
        let side = usize::from(sides[1].is_empty() || constant < 0 && !sides[0].is_empty());
        sides[side].push(m.big_integer(&if side == 0 { constant } else { -constant }.into()));
    }
    let sides = sides.map(|side| joined(m, atom::PLUS, side).unwrap_or(Term::small(0)));
    m.compound(relation, &sides)
}
