//! The memory of a predicate's clauses: one slot each, and their records end to end in one array.

use super::clause::{Clause, PREFIX, Shape};

/// The number of a slot. It is used again once its clause has been freed.
pub(super) type Id = u32;
pub(super) const NONE: Id = Id::MAX;

/// Freed words are left where they are until there are at least this many.
const TOLERATED_GARBAGE: usize = 1024;

/// Where a clause is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Front,
    Back,
}

#[derive(Clone, Copy)]
pub(super) struct Slot {
    /// Where the record would begin if its prefix were kept.
    start: u32,
    length: u32,
    /// `rank:56 | erased:1 | shape:7`.
    stamp: i64,
    /// `file:32 | line:32` while the clause lives, and then the generation that erased it.
    note: u64,
}

const ERASED: i64 = 0x80;

impl Slot {
    /// The generation that added the clause, negated if that was at the front. Clause order is
    /// therefore the order of ranks.
    #[inline(always)]
    pub fn rank(&self) -> i64 {
        self.stamp >> 8
    }

    pub fn birth(&self) -> u64 {
        self.rank().unsigned_abs()
    }

    #[inline(always)]
    pub fn death(&self) -> Option<u64> {
        (self.stamp & ERASED != 0).then_some(self.note)
    }

    #[inline(always)]
    pub fn shape(&self) -> Shape {
        Shape((self.stamp & (ERASED - 1)) as u8)
    }

    /// The file and line of a clause that has not been erased.
    pub fn origin(&self) -> (u32, u32) {
        ((self.note >> 32) as u32, self.note as u32)
    }

    /// How many words it takes in the array.
    pub fn size(&self) -> usize {
        self.length as usize - self.shape().omitted()
    }
}

pub(super) struct Slab {
    slots: Vec<Slot>,
    vacant: Vec<Id>,
    /// Opens with room for the first record's prefix.
    words: Vec<u64>,
    garbage: usize,
}

impl Default for Slab {
    fn default() -> Slab {
        Slab { slots: Vec::new(), vacant: Vec::new(), words: vec![0; PREFIX], garbage: 0 }
    }
}

impl Slab {
    #[inline(always)]
    pub fn slot(&self, id: Id) -> &Slot {
        &self.slots[id as usize]
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// How many slots hold a clause, erased or not.
    pub fn len(&self) -> usize {
        self.slots.len() - self.vacant.len()
    }

    pub fn words_in_use(&self) -> usize {
        self.words.len() - self.garbage
    }

    #[inline(always)]
    pub fn clause(&self, id: Id) -> Clause<'_> {
        let slot = self.slot(id);
        let start = slot.start as usize;
        Clause { words: &self.words[start..start + slot.length as usize], shape: slot.shape() }
    }

    /// `None` if the predicate is at its limit, or the system has no more memory.
    #[inline]
    pub fn insert(&mut self, record: &[u64], shape: Shape, rank: i64, file: u32, line: u32) -> Option<Id> {
        let kept = record.get(shape.omitted()..).unwrap_or_default();
        u32::try_from(self.words.len() + kept.len()).ok()?;
        self.words.try_reserve(kept.len()).ok()?;
        let slot = Slot {
            start: (self.words.len() - shape.omitted()) as u32,
            length: (kept.len() + shape.omitted()) as u32,
            stamp: rank << 8 | i64::from(shape.0),
            note: u64::from(file) << 32 | u64::from(line),
        };
        let id = match self.vacant.pop() {
            Some(id) => {
                self.slots[id as usize] = slot;
                id
            }
            None => {
                let id = Id::try_from(self.slots.len()).ok().filter(|&id| id != NONE)?;
                self.slots.try_reserve(1).ok()?;
                self.slots.push(slot);
                id
            }
        };
        self.words.extend_from_slice(kept);
        Some(id)
    }

    pub fn mark_erased(&mut self, id: Id, generation: u64) {
        let slot = &mut self.slots[id as usize];
        (slot.stamp, slot.note) = (slot.stamp | ERASED, generation);
    }

    /// Frees an erased clause. Its slot stays marked as erased until it is used again.
    #[inline]
    pub fn free(&mut self, id: Id) {
        self.garbage += self.slot(id).size();
        self.vacant.push(id);
    }

    /// Whether compacting would cost no more than the freeing that has made it worthwhile.
    #[inline]
    pub fn is_sparse(&self) -> bool {
        self.garbage > TOLERATED_GARBAGE + self.words_in_use() + self.len()
    }

    /// Moves the records together. `ids` are all the slots in use.
    #[cold]
    pub fn compact(&mut self, ids: impl Iterator<Item = Id>) {
        let mut words = Vec::with_capacity(self.words_in_use());
        words.extend([0; PREFIX]);
        for id in ids {
            let slot = &mut self.slots[id as usize];
            let end = (slot.start + slot.length) as usize;
            words.extend_from_slice(&self.words[end - slot.size()..end]);
            slot.start = words.len() as u32 - slot.length;
        }
        (self.words, self.garbage) = (words, 0);
    }
}
