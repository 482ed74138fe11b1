//! A disjunction of constraints `x + gap =< y` on finite domains, as in scheduling and packing.
//! It needs no Boolean variables. The fields are `x, gap, y` for each.

use hornlift_frontend::atom;

use super::{Kind, reified};
use crate::fd::residual::joined;
use crate::fd::store::{Class, Event, Priority, Propagator, Var};
use crate::fd::{Failed, Step};
use crate::machine::Machine;
use crate::term::Term;

pub static EITHER: Class = Class { priority: Priority::Immediate, run, goal, is_arithmetic: true };

pub fn post(m: &mut Machine, options: &[(Var, i64, Var)]) -> Step {
    let p = Propagator::open(m, Kind::Either, false, 3 * options.len());
    let fields = options.iter().flat_map(|&(x, gap, y)| [x.handle(), Term::small(gap), y.handle()]);
    fields.enumerate().for_each(|(field, term)| p.put(field, term));
    for (index, &(x, _, y)) in options.iter().enumerate() {
        let is_first = |var, side: fn(&(Var, i64, Var)) -> Var| {
            !options[..index].iter().any(|option| side(option) == var)
        };
        let is_both = |var| {
            options.iter().any(|option| option.0 == var) && options.iter().any(|option| option.2 == var)
        };
        if is_first(x, |option| option.0) {
            x.watch(m, if is_both(x) { Event::Bounds } else { Event::Min }, p);
        }
        if is_first(y, |option| option.2) && !is_both(y) {
            y.watch(m, Event::Max, p);
        }
    }
    p.run(m)
}

#[inline(always)]
fn possible(p: Propagator) -> impl Iterator<Item = (Var, i64, Var)> {
    let options = (0..p.fields() / 3)
        .map(move |index| (p.var(3 * index), p.integer(3 * index + 1), p.var(3 * index + 2)));
    options.filter(|&(x, gap, y)| x.min() + gap <= y.max())
}

#[inline(always)]
fn is_entailed((x, gap, y): (Var, i64, Var)) -> bool {
    x.max() + gap <= y.min()
}

fn run(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let mut options = possible(p);
    let first @ (x, gap, y) = options.next().ok_or(Failed)?;
    let second = options.next();
    if second.is_none() {
        y.set_min(m, x.min() + gap)?;
        x.set_max(m, y.max() - gap)?;
    }
    if is_entailed(first) || second.is_some_and(is_entailed) { p.switch_off(m) } else { Ok(()) }
}

fn goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    if possible(p).any(is_entailed) {
        return None;
    }
    let options = possible(p).map(|option| reified::difference(m, atom::FD_LESS_EQUAL, option)).collect();
    joined(m, atom::FD_OR, options)
}
