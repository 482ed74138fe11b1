//! Marks the live cells at the top of the heap, and slides them down in their order.
//!
//! Cells are marked one by one, as a reference may keep a single argument of a dead structure.
//! A chain of references is left as it is: any link may be an argument that `setarg/3` changes.

use super::bitmap::Bitmap;
use crate::term::{Header, HeaderKind, Term, tag};

/// The part of the heap that is being collected, and which of its cells are live.
#[derive(Default)]
pub(super) struct Survivors {
    start: u64,
    size: u64,
    marks: Bitmap,
    /// Terms in marked cells that are still to be followed.
    pending: Vec<Term>,
    /// For each word of `marks`, where its first live cell goes.
    homes: Vec<u64>,
    /// No cell below this address is dead, so none of them moves.
    first_dead: u64,
}

impl Survivors {
    pub(super) fn begin(&mut self, start: u64, end: u64) {
        (self.start, self.size) = (start, end - start);
        self.marks.reset(self.index(end));
    }

    #[inline(always)]
    fn index(&self, cell: u64) -> usize {
        ((cell - self.start) / 8) as usize
    }

    #[inline(always)]
    pub(super) fn covers(&self, cell: u64) -> bool {
        cell.wrapping_sub(self.start) < self.size
    }

    /// Whether the word points into the part that is being collected.
    #[inline(always)]
    pub(super) fn concerns(&self, term: Term) -> bool {
        term.is_pointer() && self.covers(term.word())
    }

    /// Cells that are not being collected count as live.
    #[inline]
    pub(super) fn is_live(&self, cell: u64) -> bool {
        !self.covers(cell) || self.marks.contains(self.index(cell))
    }

    /// Marks all that a term reaches. It must be one that [`Survivors::concerns`].
    pub(super) fn mark(&mut self, mut term: Term) {
        while let Some(next) = self.mark_cells(term).or_else(|| self.pending.pop()) {
            term = next;
        }
    }

    /// Marks the cells that `term` points to, and gives the first term in them to follow. The last
    /// argument is followed last, so that a list needs no stack.
    #[inline(always)]
    fn mark_cells(&mut self, term: Term) -> Option<Term> {
        let (cell, index) = (term.address(), self.index(term.address()));
        let mut next = None;
        match term.tag() {
            tag::LIST | tag::ATTRIBUTED => {
                let (first, second) = self.marks.insert_pair(index);
                if second {
                    self.follow(cell + 8, &mut next);
                }
                if first {
                    self.follow(cell, &mut next);
                }
            }
            _ if !self.marks.insert(index) => {}
            tag::STRUCT => {
                for position in (1..term.header().arity() + 1).rev() {
                    if self.marks.insert(index + position) {
                        self.follow(cell + 8 * position as u64, &mut next);
                    }
                }
            }
            tag::BOX => self.marks.insert_run(index + 1, term.header().size()),
            _ => self.follow(cell, &mut next),
        }
        next
    }

    #[inline(always)]
    fn follow(&mut self, cell: u64, next: &mut Option<Term>) {
        let content = Term::load(cell);
        if self.concerns(content)
            && content.word() != cell
            && let Some(later) = next.replace(content)
        {
            self.pending.push(later);
        }
    }

    /// Ends the marking and gives each live cell its new address. Returns the new top of the heap.
    pub(super) fn plan(&mut self) -> u64 {
        let mut top = self.start;
        self.homes.clear();
        self.homes.extend(self.marks.words().iter().map(|&word| {
            let home = top;
            if word != 0 {
                top += 8 * u64::from(word.count_ones());
            }
            home
        }));
        self.first_dead = self.start + 8 * self.marks.first_absent() as u64;
        top
    }

    /// What a live word becomes when the cells have moved.
    #[inline(always)]
    pub(super) fn forward(&self, term: Term) -> Term {
        if !self.concerns(term) || term.word() < self.first_dead {
            return term;
        }
        let index = self.index(term.address());
        let before = self.marks.words()[index / 64] & !(u64::MAX << (index % 64));
        Term::from_word(self.homes[index / 64] + 8 * u64::from(before.count_ones()) + term.tag())
    }

    /// Moves the live cells to where [`Survivors::plan`] put them, which is below `top`.
    pub(super) fn slide(&self, top: u64) {
        if top == self.first_dead {
            return;
        }
        let (mut home, mut raw_words) = (self.start, 0);
        self.marks.for_each(|index| {
            let mut content = Term::load(self.start + 8 * index as u64);
            if raw_words > 0 {
                raw_words -= 1;
            } else if content.tag() != tag::HEADER {
                content = self.forward(content);
            } else if Header(content.word()).kind() != HeaderKind::Functor {
                raw_words = Header(content.word()).size();
            }
            content.store(home);
            home += 8;
        });
    }
}
