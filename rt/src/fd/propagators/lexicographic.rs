//! One list is not after another in the order of a dictionary. The fields are the variables of the
//! first, then those of the second.

use hornlift_frontend::atom;

use crate::fd::Step;
use crate::fd::residual::list_of;
use crate::fd::store::{Class, Priority, Propagator, Var};
use crate::fd::wide::{INFINITY, Wide, add};
use crate::machine::Machine;
use crate::term::Term;

pub static LEXICOGRAPHIC: Class = Class { priority: Priority::Linear, run, goal, is_arithmetic: false };

/// The pairs of variables in the same place, without those that are certain to be equal.
fn pairs(p: Propagator) -> impl Iterator<Item = (Var, Var)> {
    let all = p.vars_from(0).zip(p.vars_from(p.fields() / 2));
    all.filter(|&(x, y)| x != y && (!x.is_fixed() || x.value() != y.value()))
}

fn run(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let mut pairs = pairs(p);
    let Some((x, y)) = pairs.next() else { return p.switch_off(m) };
    let decisive = pairs.find(|(x, y)| x.min() != y.max());
    let gap = Wide::from(decisive.is_some_and(|(x, y)| x.min() > y.max()));
    y.narrow_wide(m, add(x.wide().0, gap), INFINITY)?;
    x.narrow_wide(m, -INFINITY, add(y.wide().1, -gap))?;
    if x.max() < y.min() { p.switch_off(m) } else { Ok(()) }
}

fn goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    let lists = [list_of(m, pairs(p).map(|pair| pair.0)), list_of(m, pairs(p).map(|pair| pair.1))];
    let rest = m.list(&lists[1..]);
    let chain = m.compound(atom::DOT, &[lists[0], rest]);
    Some(m.structure("lex_chain", &[chain]))
}
