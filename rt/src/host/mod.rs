//! What a program that embeds Hornlift needs of the runtime.
//!
//! `session` makes and frees a system in a process that is not its own, `query` gives a goal's answers
//! one at a time, and `predicates` lets Prolog call the host.

pub(crate) mod predicates;
mod query;
mod session;

use std::sync::Arc;
use std::sync::OnceLock;

use parking_lot::Mutex;

pub use predicates::{Progress, Registration, State, Variables, define_predicates};
pub use query::Query;
pub use session::Session;

use crate::threads::Thread;

/// What a runtime knows of the program that embeds it.
#[derive(Default)]
pub struct Host {
    /// By name and arity.
    predicates: OnceLock<Vec<Registration>>,
    /// The thread of the [`Session`]. Without one, the process is Hornlift's own.
    thread: OnceLock<Arc<Thread>>,
    /// The status with which another thread has halted, until the host is told.
    halt: Mutex<Option<i32>>,
}

impl Host {
    /// Hands on another thread's `halt/1`, and says whether there is a host to take it.
    pub(crate) fn take_halt(&self, status: i32) -> bool {
        let Some(thread) = self.thread.get() else { return false };
        self.halt.lock().get_or_insert(status);
        thread.interrupt();
        true
    }
}
