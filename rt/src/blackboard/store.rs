//! The terms of an in-process board, oldest first.
//!
//! An entry is in one doubly linked ring for each level of its [`Path`]. The entries that may unify with
//! a pattern are in at most three rings: that of the pattern's deepest key, and those of the terms that
//! have a variable where the pattern has none. Adding and removing take constant time.

use smallvec::SmallVec;

use super::heads::Heads;
use super::path::{LEVELS, Path};
use crate::machine::prefer_huge_pages;

/// An empty store gives its memory back if it has had more entries than this.
const KEPT_SLOTS: usize = 1 << 17;

/// The words of a record. Most are short, and then need no allocation and cost no further cache miss.
pub(super) type Words = SmallVec<[u64; 7]>;

/// A copy of a term that has been told. It is not a variable.
pub(super) struct Item {
    pub term: Words,
    pub path: Path,
    /// Whether the record is `'$constrained'(Term, Goals)`. The path is then that of `Term`.
    pub is_constrained: bool,
}

/// Names one entry. No serial number is used twice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Ticket {
    pub slot: u32,
    pub serial: u64,
}

#[derive(Clone, Copy, Default)]
struct Link {
    previous: u32,
    next: u32,
}

struct Slot {
    item: Option<Item>,
    serial: u64,
    links: [Link; LEVELS],
}

#[derive(Default)]
pub(super) struct Store {
    slots: Vec<Slot>,
    free: Vec<u32>,
    oldest: Option<u32>,
    /// For each level from 1 on, the oldest entry under each key.
    heads: [Heads; LEVELS - 1],
    /// The newest entry, if it has yet to be filed under its first argument. That is put off until the
    /// next operation, so that its place in the index is in the cache by then.
    unsettled: Option<u32>,
    /// How many entries have an open path.
    open: usize,
    /// The serial number of the next entry.
    pub told: u64,
}

/// What is left of one ring.
#[derive(Clone, Copy)]
struct Run {
    level: usize,
    next: u32,
    last: u32,
}

impl Store {
    #[inline(always)]
    pub fn add(&mut self, item: Item) -> Ticket {
        let (path, serial) = (item.path, self.told);
        let slot = self.free.pop().unwrap_or_else(|| self.grow());
        let filled = &mut self.slots[slot as usize];
        (filled.item, filled.serial) = (Some(item), serial);
        let first = *self.oldest.get_or_insert(slot);
        self.append(slot, first, 0);
        self.file(slot, 1, path.key(1));
        self.settle();
        self.prefetch(&path);
        self.unsettled = Some(slot);
        self.told += 1;
        self.open += usize::from(path.is_open);
        Ticket { slot, serial }
    }

    /// Completes the index, as a search by first argument needs.
    #[inline(always)]
    pub fn settle(&mut self) {
        let Some(slot) = self.unsettled.take() else { return };
        let Some(path) = self.slots[slot as usize].item.as_ref().map(|item| item.path) else { return };
        path.argument_homes().for_each(|(level, key)| self.file(slot, level, key));
    }

    #[inline(always)]
    fn file(&mut self, slot: u32, level: usize, key: u32) {
        let first = self.heads[level - 1].get_or_insert(key, slot);
        self.append(slot, first, level);
    }

    #[inline(always)]
    fn unfile(&mut self, slot: u32, level: usize, key: u32) {
        let Link { previous, next } = self.link(slot, level);
        self.join(previous, next, level);
        self.heads[level - 1].advance(key, slot, next);
    }

    #[inline(always)]
    fn prefetch(&self, path: &Path) {
        path.argument_homes().for_each(|(level, key)| self.heads[level - 1].prefetch(key));
    }

    /// Gives a new slot.
    fn grow(&mut self) -> u32 {
        if self.slots.len() == self.slots.capacity() {
            let mut larger = Vec::with_capacity(1 + 2 * self.slots.len());
            prefer_huge_pages(larger.spare_capacity_mut());
            larger.append(&mut self.slots);
            self.slots = larger;
        }
        self.slots.push(Slot { item: None, serial: 0, links: Default::default() });
        u32::try_from(self.slots.len() - 1).expect("memory runs out before the slots do")
    }

    pub fn get(&self, ticket: Ticket) -> Option<&Item> {
        self.slots.get(ticket.slot as usize).filter(|slot| slot.serial == ticket.serial)?.item.as_ref()
    }

    /// `None` if the entry has been removed already.
    #[inline(always)]
    pub fn remove(&mut self, ticket: Ticket) -> Option<Item> {
        let slot = self.slots.get_mut(ticket.slot as usize).filter(|slot| slot.serial == ticket.serial)?;
        let (item, Link { previous, next }) = (slot.item.take()?, slot.links[0]);
        self.join(previous, next, 0);
        if self.oldest == Some(ticket.slot) {
            self.oldest = Some(next).filter(|&next| next != ticket.slot);
            // The board may be in use as a queue.
            self.slots[next as usize].item.iter().for_each(|item| self.prefetch(&item.path));
        }
        self.unfile(ticket.slot, 1, item.path.key(1));
        if self.unsettled.take_if(|slot| *slot == ticket.slot).is_none() {
            item.path.argument_homes().for_each(|(level, key)| self.unfile(ticket.slot, level, key));
        }
        self.open -= usize::from(item.path.is_open);
        self.free.push(ticket.slot);
        if self.free.len() == self.slots.len() && self.slots.len() > KEPT_SLOTS {
            self.shrink();
        }
        Some(item)
    }

    #[cold]
    fn shrink(&mut self) {
        *self = Store { told: self.told, ..Store::default() };
    }

    /// The entries from the serial number `from` on that may unify with a pattern, oldest first.
    #[inline]
    pub fn matching(&self, pattern: &Path, from: u64) -> impl Iterator<Item = (Ticket, &Item)> {
        let depth = usize::from(pattern.depth);
        debug_assert!(depth < 2 || self.unsettled.is_none());
        let open = |level| {
            let is_wanted = self.open > 0 && level <= depth;
            if is_wanted { self.run(level, pattern.open_key(level), from) } else { None }
        };
        let mut runs = [self.run(depth, pattern.key(depth), from), open(2), open(3)];
        std::iter::from_fn(move || {
            let age = |run: &Option<Run>| run.map_or(u64::MAX, |run| self.serial(run.next));
            let oldest =
                if self.open == 0 { &mut runs[0] } else { runs.iter_mut().min_by_key(|run| age(run))? };
            let Run { level, next: slot, last } = (*oldest)?;
            *oldest = (slot != last).then(|| Run { level, next: self.link(slot, level).next, last });
            Some((Ticket { slot, serial: self.serial(slot) }, self.slots[slot as usize].item.as_ref()?))
        })
    }

    /// It looks for `from` from both ends: a search that resumes is near the start, and one that has
    /// waited is near the end.
    #[inline(always)]
    fn run(&self, level: usize, key: u32, from: u64) -> Option<Run> {
        let mut front = if level == 0 { self.oldest? } else { self.heads[level - 1].get(key)? };
        let last = self.link(front, level).previous;
        let (mut back, mut wanted) = (last, None);
        while self.serial(front) < from {
            if self.serial(back) < from {
                return wanted.map(|next| Run { level, next, last });
            }
            (wanted, back) = (Some(back), self.link(back, level).previous);
            front = self.link(front, level).next;
        }
        Some(Run { level, next: front, last })
    }

    /// Makes an entry the last of the ring that starts at `first`, which may be the entry itself.
    #[inline]
    fn append(&mut self, slot: u32, first: u32, level: usize) {
        let last = if first == slot { slot } else { self.link(first, level).previous };
        self.join(last, slot, level);
        self.join(slot, first, level);
    }

    #[inline]
    fn serial(&self, slot: u32) -> u64 {
        self.slots[slot as usize].serial
    }

    #[inline]
    fn link(&self, slot: u32, level: usize) -> Link {
        self.slots[slot as usize].links[level]
    }

    #[inline]
    fn join(&mut self, earlier: u32, later: u32, level: usize) {
        self.slots[earlier as usize].links[level].next = later;
        self.slots[later as usize].links[level].previous = earlier;
    }
}
