//! Terms that backtracking must not free, and assignments that it does not undo.
//!
//! Freezing raises the heap top of every choice point, as a collection does, so all that lies
//! below stays until a collection finds it dead, and every binding there is trailed. As that takes
//! time in proportion to the stack, each freezing also sets aside that much room for later copies.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::machine::Machine;
use crate::machine::frames::ChoicePoint;
use crate::term::{Term, relocate};

/// The least room that a freezing sets aside, in cells.
const SPARE_CELLS: u64 = 256;

#[derive(Default)]
pub(super) struct Frozen {
    /// No choice point of the running query has a heap top below this.
    pub top: u64,
    /// Unused cells below `top`.
    pub spare: Range<u64>,
}

/// The old cells that were given a pointer to a newer one without a trail entry.
#[derive(Default)]
pub(super) struct Overwritten {
    /// Since the last collection.
    pub recent: FxHashSet<u64>,
    /// Before it. Only the cells of enclosing queries still matter, and only to a major collection.
    pub outer: FxHashSet<u64>,
}

impl Machine {
    /// The heap below this address is not freed by backtracking.
    #[inline(always)]
    pub(crate) fn frozen_top(&self) -> u64 {
        self.collector.frozen.top
    }

    fn freeze_heap(&mut self) {
        self.collector.frozen.top = self.regs.heap_top;
        self.raise_choices();
    }

    /// Enclosing queries catch up when this one ends: until then, its collections may lower the top.
    pub(super) fn raise_choices(&mut self) {
        let (top, mut choice) = (self.frozen_top(), self.regs.choice);
        self.regs.heap_boundary = self.regs.heap_boundary.max(top);
        loop {
            choice.set_field(ChoicePoint::HEAP_TOP, choice.heap_top().max(top));
            if choice.0 <= self.collector.generation.barrier {
                return;
            }
            choice = choice.previous();
        }
    }

    /// Room that backtracking does not free. Pointers out of it are stored by [`Machine::overwrite`].
    #[inline]
    pub(crate) fn allocate_frozen(&mut self, cells: usize) -> &'static mut [u64] {
        let (spare, bytes) = (&self.collector.frozen.spare, 8 * cells as u64);
        if spare.end - spare.start < bytes {
            let (start, stack) = (self.regs.heap_top, self.stack_top() - self.collector.generation.barrier);
            self.allocate(cells + SPARE_CELLS.max(stack / 64) as usize);
            self.collector.frozen.spare = start..self.regs.heap_top;
            self.freeze_heap();
        }
        let start = self.collector.frozen.spare.start;
        self.collector.frozen.spare.start += bytes;
        // SAFETY: the spare range was allocated on the heap, and nothing else refers to it.
        unsafe { std::slice::from_raw_parts_mut(start as *mut u64, cells) }
    }

    /// A copy of a dereferenced term, with its attributes, that backtracking does not free.
    #[inline]
    pub fn frozen_copy(&mut self, term: Term) -> Term {
        if !term.is_pointer() {
            return term;
        }
        let size = self.copying(term, |m| m.record_buffer.set_attributed(term).len());
        let home = self.allocate_frozen(size);
        relocate(&self.record_buffer.words, home);
        Term::from_word(home[0])
    }

    /// Keeps backtracking from freeing a dereferenced term. It still undoes the bindings in it.
    pub fn freeze_term(&mut self, term: Term) -> Term {
        if term.is_pointer() && (self.frozen_top()..self.regs.heap_top).contains(&term.address()) {
            self.freeze_heap();
        }
        term
    }

    /// Overwrites a heap cell for good, with a term that is frozen or not on the heap.
    #[inline]
    pub(crate) fn overwrite(&mut self, cell: u64, value: Term) {
        value.store(cell);
        // Whenever a cell's target is collected, so is the cell, unless the target is the newer.
        if value.is_pointer() && value.address() > cell && cell < self.collector.generation.old_top {
            self.collector.overwritten.recent.insert(cell);
        }
    }
}
