//! `x * y = z`, on bounds. The fields are `x, y, z`.

use hornlift_frontend::atom;

use super::{finish_function, function_goal};
use crate::fd::Step;
use crate::fd::store::{Class, Priority, Propagator, Var};
use crate::fd::wide::{INFINITY, Wide, ceiling_divide, floor_divide, products};
use crate::machine::Machine;

pub static PRODUCT: Class = Class {
    priority: Priority::Linear,
    run,
    goal: |m, p| function_goal(m, p, atom::STAR),
    is_arithmetic: true,
};

fn run(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let [x, y, z] = p.vars(0);
    let ((x_min, x_max), (y_min, y_max)) = (x.bounds(), y.bounds());
    if (x_min | x_max | y_min | y_max) as u64 >= 1 << 29 {
        return with_any_signs(m, p);
    }
    z.narrow(m, x_min * y_min, x_max * y_max)?;
    natural_factor(m, x, z.bounds(), y.bounds())?;
    natural_factor(m, y, z.bounds(), x.bounds())
}

/// It divides only when a bound will move.
#[inline(always)]
fn natural_factor(m: &mut Machine, x: Var, (z_min, z_max): (i64, i64), (y_min, y_max): (i64, i64)) -> Step {
    if x.min() * y_max < z_min && y_max > 0 {
        x.set_min(m, (z_min + y_max - 1) / y_max)?;
    }
    if x.max() * y_min > z_max { x.set_max(m, z_max / y_min) } else { Ok(()) }
}

fn with_any_signs(m: &mut Machine, p: Propagator) -> Step {
    let [x, y, z] = p.vars(0);
    let (low, high) = products(x.wide(), y.wide());
    z.narrow_wide(m, low, high)?;
    if x.value() == Some(0) || y.value() == Some(0) {
        return p.switch_off(m);
    }
    for (factor, other) in [(x, y), (y, x)] {
        if !z.contains(0) {
            factor.remove(m, 0)?;
        } else if other.contains(0) {
            continue;
        }
        let ((z_min, z_max), (min, max)) = (z.wide(), other.wide());
        let (positive, negative) = (
            quotients((z_min, z_max), (min.max(1), max)),
            quotients((-z_max, -z_min), ((-max).max(1), -min)),
        );
        factor.narrow_wide(m, positive.0.min(negative.0), positive.1.max(negative.1))?;
    }
    finish_function(m, p)
}

/// The bounds of the exact quotients by a positive interval, which may be empty.
fn quotients((low, high): (Wide, Wide), (least, most): (Wide, Wide)) -> (Wide, Wide) {
    if least > most {
        return (INFINITY, -INFINITY);
    }
    (
        ceiling_divide(low, if low < 0 { least } else { most }),
        floor_divide(high, if high > 0 { least } else { most }),
    )
}
