//! The trail: what to undo on backtracking. It is read from the top down.
//!
//! | top word | below it | undoing |
//! | --- | --- | --- |
//! | address | | makes the cell an unbound variable |
//! | address + [`VALUE`] | the old content | puts that back |
//! | [`HOOK`] | | calls the newest undo hook |

use std::sync::atomic::Ordering;

use hornlift_frontend::atom;

use super::Machine;
use crate::exception::Exception;
use crate::term::{Term, tag};

const RESET: u64 = 0;
pub const VALUE: u64 = 1;
pub const HOOK: u64 = 2;

pub(super) type UndoHook = Box<dyn FnOnce(&mut Machine)>;

impl Machine {
    #[inline(always)]
    fn push_trail(&mut self, word: u64) {
        Term::from_word(word).store(self.regs.trail_top);
        self.regs.trail_top += 8;
    }

    /// Binds a dereferenced, unbound variable.
    #[inline(always)]
    pub(crate) fn bind(&mut self, var: Term, value: Term) {
        let cell = var.word();
        if Term::load(cell) != var {
            return self.bind_attributed(cell, value);
        }
        self.bind_plain(cell, value);
    }

    /// Binds the variable in a cell, which has no attributes.
    #[inline(always)]
    pub(super) fn bind_plain(&mut self, cell: u64, value: Term) {
        value.store(cell);
        if cell < self.regs.heap_boundary {
            self.push_trail(cell);
        }
    }

    #[cold]
    fn bind_attributed(&mut self, cell: u64, value: Term) {
        let woken = self.with_spare_heap(|m| {
            let binding = m.compound(atom::MINUS, &[Term::load(cell + 8), value]);
            m.compound(atom::DOT, &[binding, Term::load(m.woken)])
        });
        self.assign(cell, value);
        self.assign(self.woken, woken);
        self.regs.heap_limit.store(0, Ordering::Relaxed);
    }

    /// The list of `Attributes-Value`, newest first, for the attributed variables bound since the
    /// last time.
    pub fn take_woken(&mut self) -> Term {
        let woken = Term::load(self.woken);
        if woken != Term::NIL {
            self.assign(self.woken, Term::NIL);
        }
        woken
    }

    #[inline]
    pub(crate) fn has_woken(&self) -> bool {
        Term::load(self.woken) != Term::NIL
    }

    /// Undoes [`Machine::take_woken`]. Nothing else may have been woken since.
    pub(crate) fn put_back_woken(&mut self, woken: Term) {
        if woken != Term::NIL {
            self.assign(self.woken, woken);
            self.regs.heap_limit.store(0, Ordering::Relaxed);
        }
    }

    /// The list of the literals that the running derivation has delayed.
    #[inline]
    pub(crate) fn delays(&self) -> Term {
        Term::load(self.delays)
    }

    /// Replaces that list until backtracking.
    #[inline]
    pub(crate) fn set_delays(&mut self, delays: Term) {
        if self.delays() != delays {
            self.assign(self.delays, delays);
        }
    }

    /// The bindings that would unify two terms, newest first, each as a variable and its value.
    pub fn unifier(&mut self, left: Term, right: Term) -> Result<Option<Vec<[Term; 2]>>, Exception> {
        self.tentatively(|m| {
            let mark = m.regs.trail_top;
            if !m.unify(left, right)? {
                return Ok(None);
            }
            let (mut bindings, mut position) = (Vec::new(), m.regs.trail_top);
            while position > mark {
                let entry = Term::load(position - 8);
                position -= if entry.tag() == VALUE { 16 } else { 8 };
                if entry.address() != m.woken {
                    bindings.push([Term::from_word(entry.address()), Term::load(entry.address())]);
                }
            }
            Ok(Some(bindings))
        })
    }

    /// Overwrites a heap cell until backtracking.
    ///
    /// The old content is its time stamp: an old cell that points to a term newer than the last
    /// choice point has been trailed since that choice point, and is not trailed again.
    #[inline(always)]
    pub(crate) fn assign(&mut self, cell: u64, value: Term) {
        let old = Term::load(cell);
        let boundary = self.regs.heap_boundary;
        let stamped = old.is_pointer() && (boundary..self.regs.heap_top).contains(&old.address());
        if cell < boundary && !stamped {
            self.push_trail(old.word());
            self.push_trail(cell | VALUE);
            self.watch_trail();
        }
        value.store(cell);
    }

    /// Calls `hook` when execution backtracks past this point. It must not touch the heap.
    pub fn on_undo(&mut self, hook: impl FnOnce(&mut Machine) + 'static) {
        self.undo_hooks.push(Box::new(hook));
        self.push_trail(HOOK);
        self.watch_trail();
    }

    #[inline]
    pub(crate) fn undo_to(&mut self, mark: u64) {
        while self.regs.trail_top > mark {
            self.regs.trail_top -= 8;
            let entry = Term::load(self.regs.trail_top);
            match entry.word() & tag::MASK {
                RESET => entry.store(entry.word()),
                VALUE => {
                    self.regs.trail_top -= 8;
                    Term::load(self.regs.trail_top).store(entry.address());
                    // Goals that were waiting at the choice point are waiting again.
                    if entry.address() == self.woken && self.has_woken() {
                        self.regs.heap_limit.store(0, Ordering::Relaxed);
                    }
                }
                _ => {
                    if let Some(hook) = self.undo_hooks.pop() {
                        hook(self);
                    }
                }
            }
        }
    }

    /// Runs `action` with every binding trailed, as if a choice point had just been pushed.
    #[inline]
    pub(crate) fn trailing_all<T>(&mut self, action: impl FnOnce(&mut Machine) -> T) -> T {
        let boundary = std::mem::replace(&mut self.regs.heap_boundary, self.regs.heap_top);
        let result = action(self);
        self.regs.heap_boundary = boundary.max(self.frozen_top());
        result
    }

    /// Runs `action`, then undoes its bindings and frees what it built. The result must hold no
    /// term of it: [`Machine::seal`] an error first.
    pub fn tentatively<T>(&mut self, action: impl FnOnce(&mut Machine) -> T) -> T {
        let (heap_top, trail_top) = (self.regs.heap_top, self.regs.trail_top);
        let result = self.trailing_all(action);
        self.undo_to(trail_top);
        self.free_heap_above(heap_top.max(self.frozen_top()));
        result
    }
}
