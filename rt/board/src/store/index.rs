//! Finds, oldest first, the terms that may unify with a given one.
//!
//! It serves both ways: entries for a pattern, and the patterns of blocked clients for a new entry.
//! Keys are hashes, so a collision only adds a candidate.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::id_map::IdMap;
use crate::term::Outline;

const BATCH: usize = 32;
const FEW: usize = 16;

/// Where a term that is not a variable is filed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Keys {
    functor: u64,
    /// Of the functor and the first argument, or [`Keys::open`] if there is no ground one.
    first: u64,
}

impl Keys {
    pub fn of(outline: &Outline) -> Keys {
        let functor = FxBuildHasher.hash_one((outline.name, outline.arity));
        let first = outline
            .ground_first()
            .filter(|_| outline.arity > 0)
            .map_or(!functor, |first| FxBuildHasher.hash_one((functor, first)));
        Keys { functor, first }
    }

    fn open(self) -> u64 {
        !self.functor
    }
}

#[expect(clippy::box_collection, reason = "most keys have one id, and the boxes keep their table small")]
enum Ids {
    One(u64),
    /// In order, and at most `FEW`.
    Few(Box<Vec<u64>>),
    Many(Box<IdMap<()>>),
}

impl Ids {
    fn insert(&mut self, id: u64) {
        match self {
            &mut Ids::One(other) => *self = Ids::Few(Box::new(vec![other.min(id), other.max(id)])),
            Ids::Few(ids) if ids.len() < FEW => {
                let at = ids.partition_point(|&other| other < id);
                ids.insert(at, id);
            }
            Ids::Few(ids) => {
                let mut many = IdMap::default();
                ids.iter().chain([&id]).for_each(|&id| many.insert(id, ()));
                *self = Ids::Many(Box::new(many));
            }
            Ids::Many(ids) => ids.insert(id, ()),
        }
    }

    /// Gives whether any are left.
    fn remove(&mut self, id: u64) -> bool {
        match self {
            Ids::One(only) => *only != id,
            Ids::Few(ids) => {
                ids.retain(|&other| other != id);
                !ids.is_empty()
            }
            Ids::Many(ids) => ids.remove(id).is_none() || ids.len() > 0,
        }
    }
}

/// The ids under each key.
#[derive(Default)]
struct Filing(FxHashMap<u64, Ids>);

impl Filing {
    fn insert(&mut self, key: u64, id: u64) {
        self.0.entry(key).and_modify(|ids| ids.insert(id)).or_insert(Ids::One(id));
    }

    fn remove(&mut self, key: u64, id: u64) {
        if let Entry::Occupied(mut place) = self.0.entry(key)
            && !place.get_mut().remove(id)
        {
            place.remove();
            if self.0.capacity() > 16 * self.0.len().max(4) {
                self.0.shrink_to(2 * self.0.len());
            }
        }
    }

    fn first_from(&self, key: u64, from: u64) -> Option<u64> {
        match self.0.get(&key)? {
            &Ids::One(id) => (id >= from).then_some(id),
            Ids::Few(ids) => ids.iter().copied().find(|&id| id >= from),
            Ids::Many(ids) => ids.first_from(from).map(|(id, ())| id),
        }
    }
}

#[derive(Default)]
pub(super) struct Index {
    by_functor: Filing,
    by_first: Filing,
    /// Changes to `by_first` that are yet to be made: a key, an id, and whether it comes or goes.
    postponed: Vec<(u64, u64, bool)>,
    variables: BTreeSet<u64>,
}

impl Index {
    pub fn insert(&mut self, keys: Option<Keys>, id: u64) {
        match keys {
            None => _ = self.variables.insert(id),
            Some(keys) => {
                self.by_functor.insert(keys.functor, id);
                self.postpone(keys.first, id, true);
            }
        }
    }

    pub fn remove(&mut self, keys: Option<Keys>, id: u64) {
        match keys {
            None => _ = self.variables.remove(&id),
            Some(keys) => {
                self.by_functor.remove(keys.functor, id);
                self.postpone(keys.first, id, false);
            }
        }
    }

    fn postpone(&mut self, key: u64, id: u64, comes: bool) {
        self.postponed.push((key, id, comes));
        if self.postponed.len() == BATCH {
            // In a large table each key misses the cache. In a loop that only looks, the misses overlap.
            let present = self.postponed.iter().filter(|(key, ..)| self.by_first.0.contains_key(key));
            std::hint::black_box(present.count());
            self.catch_up();
        }
    }

    fn catch_up(&mut self) {
        for (key, id, comes) in self.postponed.drain(..) {
            if comes { self.by_first.insert(key, id) } else { self.by_first.remove(key, id) }
        }
    }

    /// The lowest id above `after` of a term that may unify with one that has these keys.
    pub fn next(&mut self, keys: Keys, after: u64) -> Option<u64> {
        let from = after.checked_add(1)?;
        let [some, others] = match keys.first == keys.open() {
            true => [self.by_functor.first_from(keys.functor, from), None],
            false => {
                self.catch_up();
                [keys.first, keys.open()].map(|key| self.by_first.first_from(key, from))
            }
        };
        [some, others, self.variables.range(from..).next().copied()].into_iter().flatten().min()
    }
}
