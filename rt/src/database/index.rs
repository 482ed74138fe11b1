//! A hash index: one ring of clauses for each key, and one for the clauses that have no key
//! because of a variable.

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use super::key::{Part, key};
use super::rings::Rings;
use super::slab::{End, Id, NONE, Slab};

pub(super) struct Index {
    pub parts: Vec<Part>,
    pub rings: Rings,
    /// The last clause of each key's ring. Keys are not kept, as that clause gives its key.
    keyed: HashTable<Id>,
    /// How many clauses a key has beyond its first, so that unique keys cost nothing here.
    surplus: FxHashMap<u64, u32>,
    /// The last of the clauses that have no key.
    pub unkeyed: Id,
    unkeyed_count: usize,
}

impl Index {
    /// Indexes all the clauses of `slab`, which `ids` gives in order.
    pub fn build(parts: Vec<Part>, slab: &Slab, ids: impl Iterator<Item = Id>) -> Index {
        let mut index = Index {
            parts,
            rings: Rings::with_slots(slab.slots().len()),
            keyed: HashTable::with_capacity(slab.len()),
            surplus: FxHashMap::default(),
            unkeyed: NONE,
            unkeyed_count: 0,
        };
        ids.for_each(|id| index.insert(slab, id, End::Back));
        index.keyed.shrink_to_fit(|&id| key(&index.parts, slab.clause(id)).unwrap_or(0));
        index
    }

    /// The last clause that has this key, and how many clauses a goal with the key must look at.
    #[inline]
    pub fn find(&self, slab: &Slab, wanted: u64) -> (Id, usize) {
        match self.keyed.find(wanted, |&id| key(&self.parts, slab.clause(id)) == Some(wanted)) {
            None => (NONE, self.unkeyed_count),
            Some(&last) if self.rings.next(last) == last => (last, self.unkeyed_count + 1),
            Some(&last) => (last, self.unkeyed_count + 1 + self.surplus[&wanted] as usize),
        }
    }

    pub fn insert(&mut self, slab: &Slab, id: Id, end: End) {
        let key_of = |&id: &Id| key(&self.parts, slab.clause(id));
        let Some(own) = key_of(&id) else {
            self.unkeyed_count += 1;
            return self.rings.insert(&mut self.unkeyed, id, end);
        };
        let entry = self.keyed.entry(own, |id| key_of(id) == Some(own), |id| key_of(id).unwrap_or(0));
        let last = entry.or_insert(NONE).into_mut();
        if *last != NONE {
            *self.surplus.entry(own).or_default() += 1;
        }
        self.rings.insert(last, id, end);
    }

    pub fn remove(&mut self, slab: &Slab, id: Id) {
        let key_of = |&id: &Id| key(&self.parts, slab.clause(id));
        let Some(own) = key_of(&id) else {
            self.unkeyed_count -= 1;
            return self.rings.remove(&mut self.unkeyed, id);
        };
        let found = self.keyed.find_entry(own, |last| *last == id || key_of(last) == Some(own));
        let mut entry = found.expect("every clause is in every index");
        self.rings.remove(entry.get_mut(), id);
        if *entry.get() == NONE {
            entry.remove();
        } else if let Some(surplus) = self.surplus.get_mut(&own).filter(|surplus| **surplus > 1) {
            *surplus -= 1;
        } else {
            self.surplus.remove(&own);
        }
    }
}
