//! The variables, as the successors of the nodes 1 to `n`, make one cycle through all of them. The
//! fields are the variables, and an `AllDistinct` stands beside it.
//!
//! It forbids the edge that would close a path too early, and fails if some node cannot be reached.

use smallvec::{SmallVec, smallvec};

use super::{Kind, all_distinct, is_ground};
use crate::fd::residual::list_of;
use crate::fd::store::{Class, Event, Priority, Propagator, Var};
use crate::fd::{Step, require};
use crate::machine::Machine;
use crate::term::Term;

pub static CIRCUIT: Class = Class { priority: Priority::Global, run, goal, is_arithmetic: false };

pub fn post(m: &mut Machine, vars: &[Var]) -> Step {
    for (var, node) in vars.iter().zip(1..) {
        var.narrow(m, 1, vars.len() as i64)?;
        if vars.len() > 1 {
            var.remove(m, node)?;
        }
    }
    if vars.len() > 1 {
        all_distinct::post(m, vars, true)?;
        Propagator::post(m, Kind::Circuit, false, &[], vars, Event::Dom);
    }
    Ok(())
}

fn run(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (count, successor) = (p.fields(), |node: usize| p.var(node).value().map(|next| next as usize - 1));
    let mut is_seen: SmallVec<[bool; 128]> = smallvec![false; count];
    let mut pending: SmallVec<[usize; 64]> = smallvec![0];
    while let Some(node) = pending.pop() {
        let next = p.var(node).domain().values().map(|next| next as usize - 1);
        pending.extend(next.filter(|&next| !std::mem::replace(&mut is_seen[next], true)));
    }
    require(is_seen.iter().all(|&seen| seen))?;

    let mut starts_path = is_seen;
    (0..count).filter_map(successor).for_each(|next| starts_path[next] = false);
    for start in (0..count).filter(|&node| starts_path[node]) {
        let path = std::iter::successors(Some(start), |&node| successor(node)).take(count);
        if let Some((1.., end)) = path.enumerate().last().filter(|&(edges, _)| edges + 1 < count) {
            p.var(end).remove(m, start as i64 + 1)?;
        }
    }
    Ok(())
}

fn goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    (!is_ground(p)).then(|| {
        let vars = list_of(m, p.vars_from(0));
        m.structure("circuit", &[vars])
    })
}
