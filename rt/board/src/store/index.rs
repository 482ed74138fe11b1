//! Finds, oldest first, the terms that may unify with a given one.
//!
//! It serves both ways: entries for a pattern, and the patterns of blocked clients for a new entry.
//! Keys are hashes, so a collision only adds a candidate. A B-tree never stops to grow.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::term::Outline;

/// Where a term that is not a variable is filed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Keys {
    functor: u64,
    /// Of the functor and the first argument, or [`Keys::open`] if that is not ground.
    first: u64,
}

impl Keys {
    pub fn of(outline: &Outline) -> Keys {
        let functor = FxBuildHasher.hash_one((outline.name, outline.arity));
        let first = outline.ground_first().map_or(!functor, |first| FxBuildHasher.hash_one((functor, first)));
        Keys { functor, first }
    }

    fn open(self) -> u64 {
        !self.functor
    }
}

#[derive(Default)]
pub(super) struct Index {
    by_functor: BTreeSet<(u64, u64)>,
    by_first: BTreeSet<(u64, u64)>,
    /// Apart from `by_first`, as it is mostly empty and then costs a search nothing.
    open: BTreeSet<(u64, u64)>,
    variables: BTreeSet<(u64, u64)>,
}

impl Index {
    pub fn insert(&mut self, keys: Option<Keys>, id: u64) {
        self.update(keys, id, BTreeSet::insert);
    }

    pub fn remove(&mut self, keys: Option<Keys>, id: u64) {
        self.update(keys, id, |set, item| set.remove(&item));
    }

    fn update(
        &mut self,
        keys: Option<Keys>,
        id: u64,
        change: impl Fn(&mut BTreeSet<(u64, u64)>, (u64, u64)) -> bool,
    ) {
        let Some(keys) = keys else {
            change(&mut self.variables, (0, id));
            return;
        };
        change(&mut self.by_functor, (keys.functor, id));
        change(if keys.first == keys.open() { &mut self.open } else { &mut self.by_first }, (keys.first, id));
    }

    /// The lowest id above `after` of a term that may unify with one that has these keys.
    pub fn next(&self, keys: Keys, after: u64) -> Option<u64> {
        let from = after.checked_add(1)?;
        let first_in = |set: &BTreeSet<(u64, u64)>, key: u64| {
            set.range((key, from)..).next().filter(|found| found.0 == key).map(|found| found.1)
        };
        let [some, others] = match keys.first == keys.open() {
            true => [first_in(&self.by_functor, keys.functor), None],
            false => [first_in(&self.by_first, keys.first), first_in(&self.open, keys.open())],
        };
        [some, others, first_in(&self.variables, 0)].into_iter().flatten().min()
    }
}
