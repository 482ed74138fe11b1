//! The one check that generated code makes, heap top against a limit, and all that it serves.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use std::thread::Thread;

use super::Machine;
use crate::exception::Exception;

const INTERRUPT: u32 = 1;
/// Another thread, or an alarm, has posted a signal.
const SIGNAL: u32 = 2;
/// The process has nearly all the memory that it can get.
const EXHAUSTION: u32 = 4;

/// Interrupts a machine from a signal handler or another thread.
#[derive(Clone, Copy)]
pub struct Interrupter {
    requests: &'static AtomicU32,
    heap_limit: &'static AtomicU64,
    thread: &'static Thread,
}

impl Interrupter {
    /// Makes the running query abort at its next call. Safe in a signal handler.
    pub fn interrupt(self) {
        self.request(INTERRUPT);
    }

    pub(crate) fn signal(self) {
        self.request(SIGNAL);
    }

    fn request(self, request: u32) {
        self.requests.fetch_or(request, Ordering::SeqCst);
        self.heap_limit.store(0, Ordering::SeqCst);
        // This takes no lock: it is an atomic swap and, for a thread that waits, a system call.
        self.thread.unpark();
    }
}

impl Machine {
    /// # Safety
    /// The result must not be used after the machine is dropped.
    pub unsafe fn interrupter(&self) -> Interrupter {
        // SAFETY: the machine is boxed, so its fields stay put for as long as the caller promises.
        unsafe {
            Interrupter {
                requests: &*std::ptr::from_ref(&self.requests),
                heap_limit: &*std::ptr::from_ref(&self.regs.heap_limit),
                thread: &*std::ptr::from_ref(&self.threading.os_thread),
            }
        }
    }

    #[inline(always)]
    pub(crate) fn needs_attention(&self) -> bool {
        self.regs.heap_top > self.regs.heap_limit.load(Ordering::Relaxed)
    }

    #[inline]
    pub(crate) fn has_requests(&self) -> bool {
        self.requests.load(Ordering::Relaxed) != 0
    }

    /// Raises an abort if the user has interrupted, or what a signal or a time limit throws.
    /// Built-ins that may run for long call this.
    #[inline]
    pub fn check_interrupt(&self) -> Result<(), Exception> {
        if self.has_requests() { self.take_interrupt().and_then(|()| self.take_throw(false)) } else { Ok(()) }
    }

    #[cold]
    fn take_interrupt(&self) -> Result<(), Exception> {
        let requests = self.requests.fetch_and(!(INTERRUPT | EXHAUSTION), Ordering::SeqCst);
        if requests & INTERRUPT != 0 {
            // A shield holds back one interrupt. The next passes, as the shielded goal may never end.
            let waits = self.is_shielded() && !self.interrupt_waits.get();
            self.interrupt_waits.set(waits);
            if !waits {
                return Err(Exception::abort());
            }
        }
        if requests & EXHAUSTION != 0 && !self.is_shielded() {
            let detail = "atoms, clauses and other data fill the memory that the process may use";
            return Err(Exception::resource("memory").with_detail(detail));
        }
        Ok(())
    }

    /// Lets an interrupt that a shield has held back come again.
    pub(crate) fn release_interrupt(&self) {
        if self.interrupt_waits.take() {
            self.request(INTERRUPT);
        }
    }

    /// Drops an interrupt that has come too late for the query that it was meant for.
    pub(crate) fn forget_interrupt(&self) {
        self.interrupt_waits.set(false);
        self.requests.fetch_and(!INTERRUPT, Ordering::SeqCst);
    }

    pub(super) fn report_exhaustion(&self) {
        self.request(EXHAUSTION);
    }

    fn request(&self, request: u32) {
        self.requests.fetch_or(request, Ordering::SeqCst);
        self.regs.heap_limit.store(0, Ordering::SeqCst);
    }

    /// As [`Machine::check_interrupt`], and calls the goals of signals too, so it may start a query.
    pub(crate) fn serve_requests(&mut self) -> Result<(), Exception> {
        if self.has_requests() { self.take_interrupt().and_then(|()| self.serve_signals()) } else { Ok(()) }
    }

    /// To be called under the lock that signals are posted under.
    pub(crate) fn forget_signal_request(&self) {
        self.requests.fetch_and(!SIGNAL, Ordering::SeqCst);
    }

    /// Serves whatever lowered the limit. The live terms are the first `arity` arguments and what
    /// the continuation and the choice points reach.
    #[cold]
    pub(crate) fn attend(&mut self, arity: usize) -> Result<(), Exception> {
        // The limit is raised before the requests are read, so none that comes meanwhile is lost.
        let room = self.make_room(arity);
        std::sync::atomic::fence(Ordering::SeqCst);
        if room.is_err() || !self.has_requests() {
            return room;
        }
        let args = self.regs.args[..arity].to_vec();
        let served = self.serve_requests();
        self.regs.args[..arity].copy_from_slice(&args);
        served
    }

    /// Lowers the limit again if a request came while it was being raised, or goals are waiting.
    pub(super) fn keep_requests(&self) {
        std::sync::atomic::fence(Ordering::SeqCst);
        if self.requests.load(Ordering::Relaxed) != 0 || self.has_woken() {
            self.regs.heap_limit.store(0, Ordering::Relaxed);
        }
    }
}
