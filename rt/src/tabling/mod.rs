//! Tabling: SLG resolution with local scheduling, under the well-founded semantics.
//!
//! The first call of a variant is a *generator*: it runs the predicate's ordinary code, with a frame
//! under it that adds each solution to the table and fails. A call that meets an incomplete table
//! is a *consumer*: the frames down to that one are copied off the stack, and put back when there
//! are answers. The oldest generator of a set that depend on each other completes them all.
//!
//! | file | job |
//! | --- | --- |
//! | `declaration` | `table/1`, and how a tabled predicate is run |
//! | `variant`, `answers`, `index`, `store` | terms up to renaming, the answers of a table, a thread's tables |
//! | `continuation`, `schedule` | suspending, resuming and completing |
//! | `insertion`, `reader` | answers on their way into a table, and out of a complete one |
//! | `relations` | copies of the facts that tabled clauses join with |
//! | `subsumption` | modes that keep one answer for each key |
//! | `negation`, `residual` | delayed literals, and what becomes of them on completion |
//! | `inspection` | looking at tables, and abolishing them |

#![forbid(unsafe_code)]

mod answers;
mod continuation;
mod declaration;
mod index;
mod insertion;
pub(crate) mod inspection;
mod negation;
mod reader;
mod relations;
mod residual;
mod schedule;
mod store;
mod subsumption;
mod variant;

use std::sync::atomic::{AtomicU64, Ordering};

pub use declaration::{Declaration, SavedModes};
pub(crate) use declaration::{declare, has_incremental_option, specification, undeclare};
pub(crate) use insertion::{add_answer, add_atomic_answer};
pub(crate) use negation::{tnot, undefined};
pub(crate) use reader::next_answer;
pub(crate) use relations::call_relation;
pub(crate) use schedule::{call, feed, retry_generator};

use crate::machine::Machine;

pub const DEFAULT_TABLE_SPACE: usize = 1 << 30;

/// Counts the changes to the program that make tables stale, in every thread.
#[derive(Default)]
pub struct Changes {
    program: AtomicU64,
    incremental: AtomicU64,
}

impl Changes {
    /// A definition has been replaced, so no table can be trusted.
    pub(crate) fn note_redefinition(&self) {
        self.program.fetch_add(1, Ordering::Release);
    }

    /// The clauses of an incremental predicate have changed.
    pub(crate) fn note_update(&self) {
        self.incremental.fetch_add(1, Ordering::Release);
    }
}

/// One thread's tables, and their evaluation.
#[derive(Default)]
pub(crate) struct Tabling {
    tables: store::Tables,
    scheduler: schedule::Scheduler,
    readers: reader::Readers,
    relations: relations::Relations,
    batch: insertion::Batch,
    encoder: variant::Encoder,
    /// The counts of [`Changes`] that the tables agree with.
    seen: [u64; 2],
}

impl Machine {
    /// Whether a table is being filled.
    #[inline(always)]
    pub(crate) fn is_tabling(&self) -> bool {
        !self.tabling.scheduler.is_idle()
    }

    /// Drops the tables that changes to the program have made stale.
    #[inline]
    fn refresh_tables(&mut self) {
        let (changes, Tabling { tables, seen, .. }) = (&self.runtime.table_changes, &mut self.tabling);
        let [program, incremental] =
            [&changes.program, &changes.incremental].map(|count| count.load(Ordering::Acquire));
        if program != seen[0] {
            seen[0] = program;
            tables.abolish_where(|_| true);
        }
        // An evaluation keeps its tables, or a busy writer in another thread could keep it from ending.
        if incremental != seen[1] && tables.abolish_incremental() {
            seen[1] = incremental;
        }
    }
}
