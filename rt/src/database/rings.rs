//! Clauses linked in circles, each in clause order. A ring is known by its last member, so one
//! link a clause is enough to add at either end.

use super::slab::{End, Id, NONE};

/// Disjoint rings that together hold every clause of a table.
#[derive(Default)]
pub(super) struct Rings {
    next: Vec<Id>,
    /// Empty until a clause is first removed, which in most large tables is never.
    previous: Vec<Id>,
}

impl Rings {
    pub fn with_slots(count: usize) -> Rings {
        Rings { next: vec![NONE; count], previous: Vec::new() }
    }

    #[inline(always)]
    pub fn next(&self, id: Id) -> Id {
        self.next[id as usize]
    }

    /// The first member of the ring that ends with `last`, or `NONE` if that is `NONE`.
    #[inline(always)]
    pub fn first(&self, last: Id) -> Id {
        self.next.get(last as usize).copied().unwrap_or(NONE)
    }

    pub fn members(&self, last: Id) -> impl Iterator<Item = Id> {
        let first = Some(self.first(last)).filter(|&first| first != NONE);
        std::iter::successors(first, move |&id| (id != last).then(|| self.next(id)))
    }

    #[inline]
    pub fn insert(&mut self, last: &mut Id, id: Id, end: End) {
        if id as usize == self.next.len() {
            self.next.push(NONE);
            if !self.previous.is_empty() {
                self.previous.push(NONE);
            }
        }
        let (before, after) = if *last == NONE { (id, id) } else { (*last, self.next(*last)) };
        self.link(before, id);
        self.link(id, after);
        if end == End::Back || *last == NONE {
            *last = id;
        }
    }

    #[inline]
    pub fn remove(&mut self, last: &mut Id, id: Id) {
        if self.previous.is_empty() {
            self.link_backwards();
        }
        let before = self.previous[id as usize];
        self.link(before, self.next(id));
        if *last == id {
            *last = if before == id { NONE } else { before };
        }
    }

    #[inline(always)]
    fn link(&mut self, from: Id, to: Id) {
        self.next[from as usize] = to;
        if let Some(previous) = self.previous.get_mut(to as usize) {
            *previous = from;
        }
    }

    #[cold]
    fn link_backwards(&mut self) {
        self.previous = vec![NONE; self.next.len()];
        for (id, &next) in (0..).zip(&self.next).filter(|(_, next)| **next != NONE) {
            self.previous[next as usize] = id;
        }
    }
}
