//! `max(x, y) = z`, on bounds; in the variant, `min`. The fields are `x, y, z`.

use hornlift_frontend::atom;

use super::function_goal;
use crate::fd::Step;
use crate::fd::store::{Class, Priority, Propagator, Var};
use crate::fd::wide::{INFINITY, Wide};
use crate::machine::Machine;

pub static EXTREMUM: Class = Class {
    priority: Priority::Linear,
    run,
    goal: |m, p| function_goal(m, p, if p.variant() { atom::MIN } else { atom::MAX }),
    is_arithmetic: true,
};

/// The minimum is the maximum of the negations.
fn run(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let [x, y, z] = p.vars(0);
    let seen = |(low, high): (Wide, Wide)| if p.variant() { (-high, -low) } else { (low, high) };
    let bounds = |var: Var| seen(var.wide());
    let mut narrow = |var: Var, low, high| {
        let ((low, high), (min, max)) = (seen((low, high)), var.wide());
        if low <= min && high >= max { Ok(()) } else { var.narrow_wide(m, low, high) }
    };
    narrow(z, bounds(x).0.max(bounds(y).0), bounds(x).1.max(bounds(y).1))?;
    for (one, other) in [(x, y), (y, x)] {
        let (low, high) = bounds(z);
        narrow(one, if bounds(other).1 < low { low } else { -INFINITY }, high)?;
    }
    Ok(())
}
