//! The terms of an in-process board, oldest first.
//!
//! An entry is in one doubly linked ring for each level of its [`Path`]. The entries that may unify with
//! a pattern are in at most three rings: that of the pattern's deepest key, and those of the terms that
//! have a variable where the pattern has none. Adding and removing take constant time.

use std::collections::hash_map::Entry as Head;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::path::{LEVELS, Path};
use crate::term::Record;

/// An empty store gives its memory back if it has had more entries than this.
const KEPT_SLOTS: usize = 1 << 14;

/// A copy of a term that has been told. It is not a variable.
pub(super) struct Item {
    pub term: Record,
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
    /// For each level, the oldest entry under each key.
    heads: [FxHashMap<u32, u32>; LEVELS],
    /// How many entries have an open path.
    open: usize,
    /// The serial number of the next entry.
    pub told: u64,
}

/// What is left of one ring.
struct Run {
    level: usize,
    next: u32,
    last: u32,
}

impl Store {
    pub fn add(&mut self, item: Item) -> Ticket {
        let (path, serial) = (item.path, self.told);
        let filled = Slot { item: Some(item), serial, links: Default::default() };
        let slot = match self.free.pop() {
            Some(slot) => {
                self.slots[slot as usize] = filled;
                slot
            }
            None => {
                self.slots.push(filled);
                u32::try_from(self.slots.len() - 1).expect("memory runs out before the slots do")
            }
        };
        for (level, key) in path.homes() {
            let first = *self.heads[level].entry(key).or_insert(slot);
            let last = if first == slot { slot } else { self.link(first, level).previous };
            self.join(last, slot, level);
            self.join(slot, first, level);
        }
        self.told += 1;
        self.open += usize::from(path.is_open);
        Ticket { slot, serial }
    }

    pub fn get(&self, ticket: Ticket) -> Option<&Item> {
        self.slots.get(ticket.slot as usize).filter(|slot| slot.serial == ticket.serial)?.item.as_ref()
    }

    /// `None` if the entry has been removed already.
    pub fn remove(&mut self, ticket: Ticket) -> Option<Item> {
        let slot = self.slots.get_mut(ticket.slot as usize).filter(|slot| slot.serial == ticket.serial)?;
        let (item, links) = (slot.item.take()?, slot.links);
        for (level, key) in item.path.homes() {
            let Link { previous, next } = links[level];
            self.join(previous, next, level);
            match self.heads[level].entry(key) {
                Head::Occupied(head) if next == ticket.slot => _ = head.remove(),
                Head::Occupied(mut head) if *head.get() == ticket.slot => _ = head.insert(next),
                _ => {}
            }
        }
        self.open -= usize::from(item.path.is_open);
        self.free.push(ticket.slot);
        if self.free.len() == self.slots.len() && self.slots.len() > KEPT_SLOTS {
            *self = Store { told: self.told, ..Store::default() };
        }
        Some(item)
    }

    /// The entries from the serial number `from` on that may unify with a pattern, oldest first.
    #[inline]
    pub fn matching(&self, pattern: &Path, from: u64) -> impl Iterator<Item = (Ticket, &Item)> {
        let depth = usize::from(pattern.depth);
        let mut runs = SmallVec::<[Run; LEVELS - 1]>::new();
        runs.extend(self.run(depth, pattern.key(depth), from));
        if self.open > 0 {
            runs.extend((2..=depth).filter_map(|level| self.run(level, pattern.open_key(level), from)));
        }
        std::iter::from_fn(move || {
            let oldest = (0..runs.len()).min_by_key(|&index| self.serial(runs[index].next))?;
            let run = &mut runs[oldest];
            let slot = run.next;
            if slot == run.last {
                runs.swap_remove(oldest);
            } else {
                run.next = self.link(slot, run.level).next;
            }
            Some((Ticket { slot, serial: self.serial(slot) }, self.slots[slot as usize].item.as_ref()?))
        })
    }

    /// It looks for `from` from both ends: a search that resumes is near the start, and one that has
    /// waited is near the end.
    #[inline]
    fn run(&self, level: usize, key: u32, from: u64) -> Option<Run> {
        let mut front = *self.heads[level].get(&key)?;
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

    fn serial(&self, slot: u32) -> u64 {
        self.slots[slot as usize].serial
    }

    fn link(&self, slot: u32, level: usize) -> Link {
        self.slots[slot as usize].links[level]
    }

    fn join(&mut self, earlier: u32, later: u32, level: usize) {
        self.slots[earlier as usize].links[level].next = later;
        self.slots[later as usize].links[level].previous = earlier;
    }
}
