//! `x // y = z` and `x rem y = z`; in the variants, `div` and `mod`. The fields are `x, y, z`, and
//! zero has been taken out of `y`.
//!
//! With a fixed divisor and a narrow dividend, they keep just the values that have a partner.
//! Otherwise they work on bounds.

use hornlift_frontend::atom;

use super::{finish_function, function_goal};
use crate::fd::Step;
use crate::fd::store::{Class, Priority, Propagator, Set, Var};
use crate::fd::wide::{
    INFINITY, Wide, add, floor_divide, hull, is_infinite, multiply, products, truncating_divide,
};
use crate::machine::Machine;

pub static QUOTIENT: Class = Class {
    priority: Priority::Linear,
    run: quotient,
    goal: |m, p| function_goal(m, p, if p.variant() { atom::DIV } else { atom::INT_DIVIDE }),
    is_arithmetic: true,
};

pub static REMAINDER: Class = Class {
    priority: Priority::Linear,
    run: remainder,
    goal: |m, p| function_goal(m, p, if p.variant() { atom::MOD } else { atom::REM }),
    is_arithmetic: true,
};

/// The quotient and the remainder.
#[inline]
pub fn divide(x: i64, y: i64, floors: bool) -> (i64, i64) {
    let (quotient, remainder) = (x / y, x % y);
    if floors && remainder != 0 && (remainder < 0) != (y < 0) {
        (quotient - 1, remainder + y)
    } else {
        (quotient, remainder)
    }
}

/// Enforces `function(x) = z` for a narrow `x`.
fn map_values(m: &mut Machine, x: Var, z: Var, function: impl Fn(i64) -> i64) -> Step {
    if let Some(value) = x.value() {
        return z.fix(m, function(value));
    }
    let (base, mut kept) = (x.min(), 0);
    let pairs = x.domain().values().map(|value| (value, function(value))).filter(|pair| z.contains(pair.1));
    let images = Set::of_values(pairs.map(|(value, image)| {
        kept |= 1 << (value - base);
        image
    }));
    x.keep_window(m, base, kept)?;
    z.intersect(m, &images)
}

/// The positive and the negative part of a divisor, each as a sign and the bounds of its size.
fn parts(y: Var) -> impl Iterator<Item = (Wide, (Wide, Wide))> + Clone {
    let (min, max) = y.wide();
    [(1, (min.max(1), max)), (-1, ((-max).max(1), -min))]
        .into_iter()
        .filter(|(_, (least, most))| least <= most)
}

fn quotient(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let ([x, y, z], floors) = (p.vars(0), p.variant());
    if let (Some(divisor), true) = (y.value(), x.domain().is_narrow()) {
        return map_values(m, x, z, |value| divide(value, divisor, floors).0);
    }
    let rounded = if floors { floor_divide } else { truncating_divide };
    let (x_min, x_max) = x.wide();
    let corners =
        |(sign, (least, most))| [x_min, x_max].map(|x: Wide| [least, most].map(|y| rounded(sign * x, y)));
    let (low, high) = hull(parts(y).flat_map(corners).flatten());
    z.narrow_wide(m, low, high)?;

    // For a positive divisor, `first * y =< x < last * y`, or with the signs of rounding toward zero.
    let (z_min, z_max) = z.wide();
    let (first, above) = if floors || z_min > 0 { (z_min, 0) } else { (add(z_min, -1), 1) };
    let (last, below) = if floors || z_max >= 0 { (add(z_max, 1), 1) } else { (z_max, 0) };
    let dividends = |(sign, sizes): (Wide, _)| {
        [add(products((first, first), sizes).0, above), add(products((last, last), sizes).1, -below)]
            .map(|x| sign * x)
    };
    let (low, high) = hull(parts(y).flat_map(dividends));
    x.narrow_wide(m, low, high)?;

    let (x_min, x_max) = x.wide();
    if z_min > 0 {
        // The operands have one sign, and the divisor is not the larger.
        y.narrow_wide(m, truncating_divide(x_min.min(0), z_min), truncating_divide(x_max.max(0), z_min))?;
    } else if z_max < -Wide::from(floors) {
        let least = -z_max - Wide::from(floors);
        y.narrow_wide(m, truncating_divide(-x_max.max(0), least), truncating_divide(-x_min.min(0), least))?;
    }
    if x_min >= 0 && y.min() > 0 && z_min >= 0 {
        let most = if z_min > 0 { floor_divide(x_max, z_min) } else { INFINITY };
        y.narrow_wide(m, floor_divide(x_min, add(z_max, 1)) + 1, most)?;
    }
    finish_function(m, p)
}

fn remainder(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let ([x, y, z], floors) = (p.vars(0), p.variant());
    if let (Some(divisor), true) = (y.value(), x.domain().is_narrow()) {
        return map_values(m, x, z, |value| divide(value, divisor, floors).1);
    }
    let ((x_min, x_max), (y_min, y_max)) = (x.wide(), y.wide());
    if floors {
        let high = if x_min >= 0 { x_max } else { INFINITY }.min(add(y_max, -1));
        let low = if x_max <= 0 { x_min } else { -INFINITY }.max(add(y_min, 1));
        z.narrow_wide(m, low.min(0), high.max(0))?;
    } else {
        let most = add(y_max.max(-y_min), -1);
        z.narrow_wide(m, x_min.clamp(-most, 0), x_max.clamp(0, most))?;
    }
    // A remainder has the sign of the divisor, or else that of the dividend, and is the smaller.
    let ((z_min, z_max), leader, excess) = (z.wide(), if floors { y } else { x }, Wide::from(floors));
    if z_min > 0 {
        leader.narrow_wide(m, z_min + excess, INFINITY)?;
    } else if z_max < 0 {
        leader.narrow_wide(m, -INFINITY, z_max - excess)?;
    }
    if let Some(divisor) = y.value() {
        align(m, x, divisor, z, floors)?;
    }
    finish_function(m, p)
}

/// Moves the bounds of `x` to values whose remainders are within those of `z`, and if both then have
/// the same quotient, bounds `z` by them.
fn align(m: &mut Machine, x: Var, divisor: i64, z: Var, floors: bool) -> Step {
    let (period, (z_min, z_max)) = (Wide::from(divisor.abs()), z.wide());
    // How far above `z_min` the remainder of a value is, within one period.
    let phase = |value: Wide| (value - z_min).rem_euclid(period);
    let (min, max) = x.wide();
    let low = if is_infinite(min) || phase(min) <= z_max - z_min { min } else { min + period - phase(min) };
    let high = if is_infinite(max) { max } else { max - (phase(max) - (z_max - z_min)).max(0) };
    x.narrow_wide(m, low, high)?;
    let quotients = [x.min(), x.max()].map(|bound| divide(bound, divisor, floors).0);
    if x.domain().is_finite() && quotients[0] == quotients[1] {
        let base = multiply(quotients[0].into(), divisor.into());
        z.narrow_wide(m, x.wide().0 - base, x.wide().1 - base)?;
    }
    Ok(())
}
