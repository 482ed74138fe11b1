//! The clauses of `thread_local` predicates.
//!
//! The main thread keeps its own in the predicate itself, so loading and building need know nothing
//! of this. Any other thread has a twin of the predicate, with the same number, that only holds
//! clauses. No code is compiled from either, as every thread calls through the one entry cell.

use std::cell::RefCell;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::machine::Machine;
use crate::program::{Predicate, Property};

/// One thread's twins, by the number of the predicate.
pub(super) type Locals = RefCell<FxHashMap<u32, &'static Predicate>>;

/// The twins of threads that have ended. A predicate is never freed, so they are used again.
#[derive(Default)]
pub(super) struct Spares(Mutex<FxHashMap<u32, Vec<&'static Predicate>>>);

impl Spares {
    /// Frees the clauses of a machine that has been dropped.
    pub fn take_back(&self, locals: Locals) {
        for (id, twin) in locals.into_inner() {
            twin.clauses.reset();
            self.0.lock().entry(id).or_default().push(twin);
        }
    }
}

impl Machine {
    /// The predicate that holds this thread's clauses of `predicate`.
    #[inline(always)]
    pub fn holder(&self, predicate: &'static Predicate) -> &'static Predicate {
        if predicate.has(Property::ThreadLocal) { self.twin(predicate) } else { predicate }
    }

    fn twin(&self, predicate: &'static Predicate) -> &'static Predicate {
        if self.is_main_thread() {
            return predicate;
        }
        self.threading.locals.borrow_mut().entry(predicate.id).or_insert_with(|| {
            let spare = self.runtime.threads.spare_locals.0.lock().get_mut(&predicate.id).and_then(Vec::pop);
            spare.unwrap_or_else(|| predicate.twin())
        })
    }
}
