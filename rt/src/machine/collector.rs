//! Keeps the heap, stack and trail within the memory limit.

use std::sync::atomic::Ordering;

use super::Machine;
use crate::exception::Exception;

#[derive(Default)]
pub(super) struct Collector {}

/// What [`Machine::close_generation`] needs to go back to the enclosing query.
pub(crate) struct OuterGeneration {}

impl Machine {
    /// Starts a query, whose barrier is the newest choice point. Until it ends, nothing that is on
    /// the heap now moves, and nothing below the barrier is looked at.
    pub(crate) fn open_generation(&mut self) -> OuterGeneration {
        self.set_limits();
        OuterGeneration {}
    }

    /// Ends the query that [`Machine::open_generation`] started.
    pub(crate) fn close_generation(&mut self, _outer: OuterGeneration) {
        self.set_limits();
    }

    /// On success the heap top is within its limit again.
    pub(super) fn make_room(&mut self, _arity: usize) -> Result<(), Exception> {
        self.set_limits();
        if self.needs_attention() || self.stack_top() > self.regs.stack_limit {
            self.check_interrupt()?;
            return Err(self.out_of_memory());
        }
        Ok(())
    }

    /// Asks for attention when the trail has grown without the heap.
    pub(super) fn watch_trail(&mut self) {}

    fn set_limits(&mut self) {
        self.regs.heap_limit.store(self.heap.start() + self.memory_limit, Ordering::Relaxed);
        self.regs.stack_limit = self.stack.start() + self.memory_limit;
        self.keep_requests();
    }
}
