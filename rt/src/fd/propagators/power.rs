//! `x ^ y = z`, on bounds. The fields are `x, y, z`. Only 1 and -1 have negative powers.

use hornlift_frontend::atom;

use super::{finish_function, function_goal, has_only_roots};
use crate::fd::store::{Class, Priority, Propagator, Set, Var};
use crate::fd::wide::{INFINITY, Wide, is_infinite, power, root};
use crate::fd::{Step, require};
use crate::machine::Machine;

pub static POWER: Class = Class {
    priority: Priority::Linear,
    run,
    goal: |m, p| {
        if has_only_roots(p) && p.var(1).min() > 0 { None } else { function_goal(m, p, atom::CARET) }
    },
    is_arithmetic: true,
};

fn run(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let [x, y, z] = p.vars(0);
    if y.value() == Some(2) && x.min() >= 0 && x.max() < 1 << 29 {
        return square(m, x, z);
    } else if y.max() < 0 {
        x.intersect(m, &Set::of_values([-1, 1]))?;
        z.intersect(m, &Set::of_values([-1, 1]))?;
    } else if !x.contains(1) && !x.contains(-1) {
        y.set_min(m, 0)?;
    }
    match (x.value(), y.value()) {
        (Some(1), _) | (_, Some(0)) => return z.fix(m, 1).and_then(|()| p.switch_off(m)),
        // The powers of 1 and -1 are the same for an exponent and its negation.
        (_, Some(exponent)) => with_exponent(m, x, exponent.abs().into(), z)?,
        _ => with_open_exponent(m, x, y, z)?,
    }
    finish_function(m, p)
}

fn square(m: &mut Machine, x: Var, z: Var) -> Step {
    let (min, max) = x.bounds();
    z.narrow(m, min * min, max * max)?;
    let floor_root = |value: i64| root(value.into(), 2) as i64;
    if z.min() > min * min {
        x.set_min(m, floor_root(z.min() - 1) + 1)?;
    }
    if z.max() < max * max { x.set_max(m, floor_root(z.max())) } else { Ok(()) }
}

/// The least integer whose power is at least `value`, which is not negative.
fn ceiling_root(value: Wide, exponent: Wide) -> Wide {
    if value == 0 { 0 } else { root(value - 1, exponent) + 1 }
}

fn with_exponent(m: &mut Machine, x: Var, exponent: Wide, z: Var) -> Step {
    let (min, max) = x.wide();
    if exponent % 2 == 1 {
        z.narrow_wide(m, power(min, exponent), power(max, exponent))?;
        let lowest =
            |value: Wide| if value < 0 { -root(-value, exponent) } else { ceiling_root(value, exponent) };
        return x.narrow_wide(m, lowest(z.wide().0), -lowest(-z.wide().1));
    }
    z.narrow_wide(m, power(min.max(-max).max(0), exponent), power(max.max(-min), exponent))?;
    let (least, most) = (ceiling_root(z.wide().0.max(0), exponent), root(z.wide().1.max(0), exponent));
    x.narrow_wide(m, -most, most)?;
    x.remove_between(m, 1 - least as i64, least as i64 - 1)
}

fn with_open_exponent(m: &mut Machine, x: Var, y: Var, z: Var) -> Step {
    let ((x_min, x_max), (y_min, y_max)) = (x.wide(), y.wide());
    let most = power(x_max.max(-x_min).max(1), y_max.max(0));
    let low = match x_min {
        1.. => power(x_min, y_min.max(0)),
        0 => 0,
        _ => -most,
    };
    z.narrow_wide(m, low, most)?;
    let (z_min, z_max) = z.wide();
    let (least_base, reach) = (x_min.max(-x_max), z_max.max(-z_min));
    if least_base >= 2 && !is_infinite(reach) {
        require(reach >= 1)?;
        y.set_max(m, reach.ilog(least_base).into())?;
    }
    if z_min >= 2 && x_min >= 0 && (2..INFINITY).contains(&x_max) {
        y.set_min(m, i64::from((z_min - 1).ilog(x_max)) + 1)?;
    }
    if !z.contains(1) {
        y.remove(m, 0)?;
        x.remove(m, 1)?;
    }
    if y.min() >= 1 {
        let most = root(reach, y.min().into());
        x.narrow_wide(m, -most, most)?;
    }
    Ok(())
}
