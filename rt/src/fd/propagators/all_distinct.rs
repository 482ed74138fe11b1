//! Constraints that keep just the values which some whole assignment has, found by [`Matching`].
//!
//! `AllDistinct` has just the variables; an `AllDifferent` beside it deals with
//! those that are fixed. In its variant it is part of another constraint, which shows the goal.
//!
//! `Cardinality` has the count of keys, each key with its count, in the order of the
//! keys, and then the variables. The matching heeds the greatest counts, and counting does the rest.

use hornlift_frontend::atom;
use smallvec::SmallVec;

use super::matching::Matching;
use super::{Kind, all_different, is_ground};
use crate::fd::residual::list_of;
use crate::fd::store::{Class, Event, Priority, Propagator, Set, Var};
use crate::fd::{Step, require};
use crate::machine::Machine;
use crate::term::Term;

const KEYS: usize = 0;

pub static ALL_DISTINCT: Class = Class {
    priority: Priority::Global,
    run: |m, p, _| p.finishing(m, |m| with_matching(m, p, distinct)),
    goal: |m, p| all_different::named_goal(m, p, "all_distinct"),
    is_arithmetic: false,
};

pub static CARDINALITY: Class = Class {
    priority: Priority::Global,
    run: |m, p, _| with_matching(m, p, cardinality),
    goal: cardinality_goal,
    is_arithmetic: false,
};

pub fn post(m: &mut Machine, vars: &[Var], is_hidden: bool) -> Step {
    all_different::post(m, vars, true)?;
    Propagator::post(m, Kind::AllDistinct, is_hidden, &[], vars, Event::Dom);
    Ok(())
}

/// The keys are in order, each once.
pub fn post_cardinality(m: &mut Machine, vars: &[Var], counts: &[(i64, Var)]) -> Step {
    let keys = Set::of_values(counts.iter().map(|entry| entry.0));
    vars.iter().try_for_each(|var| var.intersect(m, &keys))?;
    counts.iter().try_for_each(|entry| entry.1.narrow(m, 0, vars.len() as i64))?;
    let mut fields = vec![Term::small(counts.len() as i64)];
    fields.extend(counts.iter().flat_map(|&(key, count)| [Term::small(key), count.handle()]));
    let p = Propagator::post(m, Kind::Cardinality, false, &fields, vars, Event::Dom);
    counts.iter().for_each(|entry| entry.1.watch(m, Event::Bounds, p));
    Ok(())
}

fn with_matching(
    m: &mut Machine,
    p: Propagator,
    filter: fn(&mut Machine, Propagator, &mut Matching) -> Step,
) -> Step {
    let mut matching = m.fd.matching.take().unwrap_or_default();
    matching.clear();
    let filtered = filter(m, p, &mut matching);
    m.fd.matching = Some(matching);
    filtered
}

/// A variable with more values than there are open variables can always be placed last, so it is
/// left out of the matching. That takes care of large and infinite domains.
fn distinct(m: &mut Machine, p: Propagator, matching: &mut Matching) -> Step {
    let open: SmallVec<[Var; 32]> = p.vars_from(0).filter(|var| !var.is_fixed()).collect();
    let (small, large): (SmallVec<[Var; 32]>, SmallVec<[Var; 32]>) =
        open.iter().copied().partition(|var| var.domain().size() < open.len() as u64);
    if small.len() < 2 {
        return Ok(());
    }
    let (low, high) =
        small.iter().fold((i64::MAX, i64::MIN), |(low, high), var| (low.min(var.min()), high.max(var.max())));
    let is_dense = high - low < 8 * open.len() as i64;
    let mut values = std::mem::take(&mut matching.values);
    if is_dense {
        values.extend(low..=high);
    } else {
        values.extend(small.iter().flat_map(|var| var.domain().values()));
        values.sort_unstable();
        values.dedup();
    }
    let number = |value| {
        if is_dense { (value - low) as u32 } else { values.partition_point(|&other| other < value) as u32 }
    };
    small.iter().for_each(|var| matching.add_variable(var.domain().values().map(number)));
    matching.room.resize(values.len(), 1);
    matching.values = values;
    require(matching.solve())?;
    for (position, var) in small.iter().enumerate() {
        matching.impossible(position).try_for_each(|value| var.remove(m, matching.values[value]))?;
    }
    for value in (0..matching.values.len()).filter(|&value| matching.is_always_full(value)) {
        large.iter().try_for_each(|var| var.remove(m, matching.values[value]))?;
    }
    Ok(())
}

fn counts(p: Propagator) -> impl Iterator<Item = (i64, Var)> {
    (0..p.integer(KEYS) as usize).map(move |key| (p.integer(1 + 2 * key), p.var(2 + 2 * key)))
}

fn counted(p: Propagator) -> impl ExactSizeIterator<Item = Var> + Clone {
    p.vars_from(1 + 2 * p.integer(KEYS) as usize)
}

fn cardinality(m: &mut Machine, p: Propagator, matching: &mut Matching) -> Step {
    let keys: SmallVec<[i64; 32]> = counts(p).map(|entry| entry.0).collect();
    let (first, is_dense) =
        (keys.first().copied().unwrap_or(0), keys.array_windows().all(|[key, next]| key + 1 == *next));
    let number = |value: i64| {
        if is_dense { (value - first) as usize } else { keys.partition_point(|&key| key < value) }
    };
    // For each key, how many variables have it and how many may.
    let mut tally: SmallVec<[(i64, i64); 32]> = smallvec::smallvec![(0, 0); keys.len()];
    for var in counted(p) {
        for key in var.domain().values().map(number) {
            tally[key] = (tally[key].0 + i64::from(var.is_fixed()), tally[key].1 + 1);
        }
    }
    counts(p)
        .zip(&tally)
        .try_for_each(|((_, count), &(certain, possible))| count.narrow(m, certain, possible))?;
    let total = counted(p).len() as i64;
    let (least, most) =
        counts(p).fold((0, 0), |(least, most), (_, count)| (least + count.min(), most + count.max()));
    for ((key, count), &(certain, possible)) in counts(p).zip(&tally) {
        count.narrow(m, count.max() - (most - total), count.min() + (total - least))?;
        if count.min() == possible && certain < possible {
            // Fixing these makes the tally stale, and wakes the propagator.
            return counted(p).filter(|var| var.contains(key)).try_for_each(|var| var.fix(m, key));
        }
    }
    require(least <= total && total <= most)?;

    matching.room.extend(counts(p).map(|(_, count)| count.max() as u32));
    let mut open = SmallVec::<[Var; 32]>::new();
    for var in counted(p) {
        if let Some(value) = var.value() {
            let room = &mut matching.room[number(value)];
            require(*room > 0)?;
            *room -= 1;
        } else {
            open.push(var);
            matching.add_variable(var.domain().values().map(|value| number(value) as u32));
        }
    }
    require(matching.solve())?;
    for (position, var) in open.iter().enumerate() {
        matching.impossible(position).try_for_each(|key| var.remove(m, keys[key]))?;
    }
    Ok(())
}

fn cardinality_goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    (!is_ground(p)).then(|| {
        let mut pairs = Vec::new();
        for (key, count) in counts(p) {
            let count = count.term(m);
            pairs.push(m.compound(atom::MINUS, &[Term::small(key), count]));
        }
        let lists = [list_of(m, counted(p)), m.list(&pairs)];
        m.structure("global_cardinality", &lists)
    })
}
