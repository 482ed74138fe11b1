//! `value` is the element at `index`, counted from 1. The fields are `index`, `value` and the
//! elements: integers for `Lookup`, variables for `Element`. Both keep just the indexes and values
//! that have a partner.

use smallvec::SmallVec;

use super::{Kind, open_terms};
use crate::fd::Step;
use crate::fd::residual::list_of;
use crate::fd::store::{Class, Event, Priority, Propagator, Set, Var};
use crate::machine::Machine;
use crate::term::Term;

/// The field of the element at index 0, if there were one.
const BEFORE_FIRST: usize = 1;

pub static LOOKUP: Class = Class { priority: Priority::Linear, run: lookup, goal, is_arithmetic: false };
pub static ELEMENT: Class = Class { priority: Priority::Linear, run: element, goal, is_arithmetic: false };

/// The elements are all small integers, or all variables. `index` has only their positions left.
pub fn post(m: &mut Machine, index: Var, elements: &[Term], value: Var) -> Step {
    let kind = if elements[0].as_small().is_some() { Kind::Lookup } else { Kind::Element };
    let p = Propagator::open(m, kind, false, 2 + elements.len());
    [index.handle(), value.handle()]
        .iter()
        .chain(elements)
        .enumerate()
        .for_each(|(field, &term)| p.put(field, term));
    let reachable = elements.iter().zip(1..).filter(|_| kind == Kind::Element);
    for (&element, position) in reachable {
        Var::known(element).watch(m, if index.contains(position) { Event::Dom } else { Event::Never }, p);
    }
    index.watch(m, Event::Dom, p);
    value.watch(m, Event::Dom, p);
    p.run(m)
}

#[inline(always)]
fn field(position: i64) -> usize {
    BEFORE_FIRST + position as usize
}

/// Keeps the indexes for which `support` is not 0, and gives the union of what it is for them.
#[inline(always)]
fn keep_supported(m: &mut Machine, index: Var, support: impl Fn(i64) -> u64) -> Step<u64> {
    let (base, mut kept, mut union) = (index.min(), 0, 0);
    if !index.domain().is_narrow() {
        let mut kept = Set::default();
        for (position, found) in index.domain().values().map(|position| (position, support(position))) {
            if found != 0 {
                kept.push(position, position);
                union |= found;
            }
        }
        return index.intersect(m, &kept).map(|()| union);
    }
    let mut positions = index.domain().window(base);
    while positions != 0 {
        let place = positions.trailing_zeros();
        let found = support(base + i64::from(place));
        (kept, union, positions) =
            (kept | u64::from(found != 0) << place, union | found, positions & (positions - 1));
    }
    index.keep_window(m, base, kept).map(|()| union)
}

fn lookup(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let ([index, value], at) = (p.vars(0), |position| p.integer(field(position)));
    let domain = value.domain();
    if domain.is_narrow() {
        let (base, window) = (domain.min(), domain.window(domain.min()));
        let bit = |place: i64| if (0..64).contains(&place) { window & 1 << place } else { 0 };
        let found = keep_supported(m, index, |position| bit(at(position) - base))?;
        value.keep_window(m, base, found)?;
    } else {
        keep_supported(m, index, |position| domain.contains(at(position)).into())?;
        value.intersect(m, &Set::of_values(index.domain().values().map(at)))?;
    }
    if value.is_fixed() && value != index { p.switch_off(m) } else { Ok(()) }
}

fn element(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let ([index, value], at) = (p.vars(0), |position| p.var(field(position)));
    let domain = value.domain();
    if index.is_fixed() {
    } else if domain.is_narrow() {
        let (base, window) = (domain.min(), domain.window(domain.min()));
        let found = keep_supported(m, index, |position| at(position).domain().window(base) & window)?;
        value.keep_window(m, base, found)?;
    } else {
        keep_supported(m, index, |position| at(position).domain().meets(domain).into())?;
        let sets: SmallVec<[Set; 8]> =
            index.domain().values().map(|position| at(position).domain().to_set()).collect();
        value.intersect(m, &sets.iter().flat_map(Set::intervals).copied().collect())?;
    }
    let Some(chosen) = index.value().map(at) else { return Ok(()) };
    chosen.keep_shifted(m, value, 0)?;
    value.keep_shifted(m, chosen, 0)?;
    if value.is_fixed() { p.switch_off(m) } else { Ok(()) }
}

fn goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    let [index, value] = open_terms(m, p.vars(0))?;
    let fields = field(1)..p.fields();
    let elements = match p.is(Kind::Lookup) {
        true => m.list_with_tail(fields.map(|field| p.field(field)), Term::NIL),
        false => list_of(m, p.vars_from(fields.start)),
    };
    Some(m.structure("element", &[index, elements, value]))
}
