//! `abs(x - y) = z`. The fields are `x, y, z`. It cuts the gap around each operand out of the
//! other. The variant also carries holes once one of the three is fixed.

use hornlift_frontend::atom;

use super::{finish_function, has_only_roots, open_terms};
use crate::fd::Step;
use crate::fd::store::{Class, Priority, Propagator, SUP, Set, Var, admissible};
use crate::fd::wide::add;
use crate::machine::Machine;
use crate::term::Term;

pub static DISTANCE: Class = Class { priority: Priority::Linear, run, goal, is_arithmetic: true };

fn run(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let [x, y, z] = p.vars(0);
    if !(x.domain().is_finite()
        && y.domain().is_finite()
        && admissible(x.max().max(y.max()) - x.min().min(y.min())).is_some())
    {
        return on_wide_domains(m, p);
    }
    let (ahead, behind) = (x.max() - y.min(), y.max() - x.min());
    z.narrow(m, (-ahead).max(-behind).max(0), ahead.max(behind))?;
    for (one, other) in [(x, y), (y, x)] {
        let ((min, max), (least, most)) = (other.bounds(), z.bounds());
        one.narrow(m, min - most, max + most)?;
        one.remove_between(m, max - least + 1, min + least - 1)?;
    }
    if p.variant() { carry_holes(m, x, y, z) } else { Ok(()) }
}

fn on_wide_domains(m: &mut Machine, p: Propagator) -> Step {
    let [x, y, z] = p.vars(0);
    let (ahead, behind) = (add(x.wide().1, -y.wide().0), add(y.wide().1, -x.wide().0));
    z.narrow_wide(m, (-ahead).max(-behind).max(0), ahead.max(behind))?;
    for (one, other) in [(x, y), (y, x)] {
        let ((min, max), (least, most)) = (other.wide(), z.wide());
        one.narrow_wide(m, add(min, -most), add(max, most))?;
        if let (Some(low), Some(high)) = (admissible(add(max, 1 - least)), admissible(add(min, least - 1))) {
            one.remove_between(m, low, high)?;
        }
    }
    finish_function(m, p)
}

/// The operands are finite, and no further apart than a domain can tell.
fn carry_holes(m: &mut Machine, x: Var, y: Var, z: Var) -> Step {
    if x.is_fixed() && y.is_fixed() {
        return Ok(());
    }
    for (one, other) in [(x, y), (y, x)] {
        if let Some(distance) = z.value() {
            let values = other.domain().to_set();
            one.intersect(m, &values.shifted(distance.into()).union(&values.shifted((-distance).into())))?;
        } else if let Some(centre) = other.value() {
            if one.domain().is_narrow() && z.domain().is_narrow() {
                let (base, z_base, mut kept, mut distances) = (one.min(), z.min(), 0, 0);
                for value in one.domain().values().filter(|value| z.contains((value - centre).abs())) {
                    kept |= 1 << (value - base);
                    distances |= 1 << ((value - centre).abs() - z_base);
                }
                return one.keep_window(m, base, kept).and_then(|()| z.keep_window(m, z_base, distances));
            }
            let mirrored = |set: Set| set.union(&set.negated());
            z.intersect(
                m,
                &mirrored(one.domain().to_set().shifted((-centre).into()))
                    .intersection(&Set::interval(0, SUP)),
            )?;
            one.intersect(m, &mirrored(z.domain().to_set()).shifted(centre.into()))?;
        }
    }
    Ok(())
}

fn goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    let [x, y, z] = open_terms(m, p.vars(0)).filter(|_| !has_only_roots(p))?;
    let difference = if y == Term::small(0) { x } else { m.compound(atom::MINUS, &[x, y]) };
    let size = m.compound(atom::ABS, &[difference]);
    Some(m.compound(atom::FD_EQUAL, &[size, z]))
}
