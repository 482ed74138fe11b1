//! The one check that generated code makes, heap top against a limit, and all that it serves.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use super::Machine;
use crate::exception::Exception;

const INTERRUPT: u32 = 1;

/// Interrupts a machine from a signal handler or another thread.
#[derive(Clone, Copy)]
pub struct Interrupter {
    requests: &'static AtomicU32,
    heap_limit: &'static AtomicU64,
}

impl Interrupter {
    /// Makes the running query abort at its next call. Safe in a signal handler.
    pub fn interrupt(self) {
        self.requests.fetch_or(INTERRUPT, Ordering::SeqCst);
        self.heap_limit.store(0, Ordering::SeqCst);
    }
}

impl Machine {
    /// # Safety
    /// The result must not be used after the machine is dropped.
    pub unsafe fn interrupter(&self) -> Interrupter {
        // SAFETY: the machine is boxed, so the two atomics stay put for as long as the caller promises.
        unsafe {
            Interrupter {
                requests: &*std::ptr::from_ref(&self.requests),
                heap_limit: &*std::ptr::from_ref(&self.regs.heap_limit),
            }
        }
    }

    #[inline(always)]
    pub(crate) fn needs_attention(&self) -> bool {
        self.regs.heap_top > self.regs.heap_limit.load(Ordering::Relaxed)
    }

    /// Raises an abort if the user has interrupted. Built-ins that may run for long call this.
    #[inline]
    pub fn check_interrupt(&self) -> Result<(), Exception> {
        if self.requests.load(Ordering::Relaxed) & INTERRUPT != 0 {
            self.requests.fetch_and(!INTERRUPT, Ordering::SeqCst);
            return Err(Exception::abort());
        }
        Ok(())
    }

    /// Serves whatever lowered the limit. The live terms are the first `arity` arguments and what
    /// the continuation and the choice points reach.
    #[cold]
    pub(crate) fn attend(&mut self, arity: usize) -> Result<(), Exception> {
        // The limit is raised before the requests are read, so none that comes meanwhile is lost.
        let room = self.make_room(arity);
        std::sync::atomic::fence(Ordering::SeqCst);
        room.and_then(|()| self.check_interrupt())
    }

    /// Lowers the limit again if a request came while it was being raised, or goals are waiting.
    pub(super) fn keep_requests(&self) {
        std::sync::atomic::fence(Ordering::SeqCst);
        if self.requests.load(Ordering::Relaxed) != 0 || self.has_woken() {
            self.regs.heap_limit.store(0, Ordering::Relaxed);
        }
    }
}
