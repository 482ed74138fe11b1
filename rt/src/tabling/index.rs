//! A hash table of numbers, for the answers of a table and the groups of a relation.
//!
//! A slot has the hash beside the number, and the hash's top bits choose the slot. So a probe
//! touches one cache line, and growing is a pass in order that looks at no answer.

const SMALLEST: usize = 64;
const SMALL: usize = 1 << 10;
const EMPTY: u64 = u64::MAX;

#[derive(Default)]
pub(super) struct Index {
    slots: Vec<u64>,
    /// How many more numbers it takes before it grows.
    room: usize,
}

fn slot(hash: u32, number: usize) -> u64 {
    u64::from(hash) << 32 | number as u64
}

impl Index {
    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    /// The place of a number with this hash that `is_wanted`, or else the empty place where it would be.
    #[inline(always)]
    fn probe(&self, hash: u32, is_wanted: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let mut place = self.home(hash);
        loop {
            let found = self.slots[place];
            if found == EMPTY {
                return Err(place);
            }
            if (found >> 32) as u32 == hash && is_wanted(found as u32 as usize) {
                return Ok(place);
            }
            place = (place + 1) & (self.slots.len() - 1);
        }
    }

    /// There must have been an insertion.
    #[inline(always)]
    pub fn find(&self, hash: u32, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
        self.probe(hash, is_wanted).ok().map(|place| self.slots[place] as u32 as usize)
    }

    /// Loads that do not depend on each other overlap.
    pub fn prefetch(&self, hashes: &[u32]) {
        std::hint::black_box(hashes.iter().fold(0, |all, &hash| all ^ self.slots[self.home(hash)]));
    }

    #[inline(always)]
    pub fn insert(&mut self, hash: u32, number: usize) {
        if self.room == 0 {
            self.grow();
        }
        self.room -= 1;
        self.place(slot(hash, number));
    }

    #[inline(always)]
    fn place(&mut self, slot: u64) {
        let (Ok(place) | Err(place)) = self.probe((slot >> 32) as u32, |_| false);
        self.slots[place] = slot;
    }

    pub fn replace(&mut self, hash: u32, old: usize, new: usize) {
        if !self.slots.is_empty()
            && let Ok(place) = self.probe(hash, |number| number == old)
        {
            self.slots[place] = slot(hash, new);
        }
    }

    #[cold]
    fn grow(&mut self) {
        // While it is small, rehashing costs more than space does.
        let factor = if self.slots.len() < SMALL { 4 } else { 2 };
        let size = (factor * self.slots.len()).max(SMALLEST);
        let old = std::mem::replace(&mut self.slots, Vec::with_capacity(size));
        crate::machine::prefer_huge_pages(self.slots.spare_capacity_mut());
        self.slots.resize(size, EMPTY);
        self.room = (size - old.len()) / 8 * 5;
        for slot in old {
            if slot != EMPTY {
                self.place(slot);
            }
        }
    }
}
