//! The clauses of predicates, static and dynamic.
//!
//! A predicate's [`Store`] is a `table` behind a lock. The table keeps each `clause` in a `slab`,
//! linked in `rings`: one in clause order, and others for each `index`. A `query` runs a `search`
//! across backtracking. `advice` chooses the indexes, and `heat` what to compile.

#![forbid(unsafe_code)]

mod advice;
mod batch;
mod clause;
mod heat;
mod index;
mod key;
mod query;
mod reference;
mod rings;
mod search;
mod slab;
mod table;
#[cfg(test)]
mod tests;
mod update;

use std::sync::atomic::{AtomicU64, Ordering};

use parking_lot::{MappedMutexGuard, Mutex, MutexGuard};

pub(crate) use key::{functor_key, whole_key};
pub use query::{call, inspect, retract, retract_all};
pub use reference::Reference;
pub use slab::End;
use table::Table;
pub use update::{
    Parts, assert, check_definable, declare_dynamic, is_reserved, load_clause, make_dynamic, predicate_of,
    static_procedure,
};

use crate::exception::Exception;
use crate::program::{Predicate, Property, Runtime};
use crate::term::Record;

/// A clause with its place in the source.
#[derive(Clone)]
pub struct Source {
    /// `Head :- Body`, with the body as [`crate::Machine::convert_body`] leaves it, or the head of a fact.
    pub clause: Record,
    /// From [`crate::Runtime::file_number`]; 0 for an asserted clause.
    pub file: u32,
    pub line: u32,
    /// What [`hornlift_wam_ir::SourceClause::goal_lines`] holds. May be empty.
    pub goal_lines: Box<[u32]>,
    /// Whether the clause is cyclic or heavily shared, so that it cannot be compiled.
    pub tangled: bool,
}

/// Where a clause that is being loaded stands.
#[derive(Clone, Default)]
pub struct Place {
    pub file: u32,
    pub line: u32,
    pub goal_lines: Box<[u32]>,
}

/// The clauses of one predicate. After a change through these methods, call [`Runtime::changed`].
#[derive(Default)]
pub struct Store {
    /// `None` until it is first needed.
    table: Mutex<Option<Box<Table>>>,
    stamp: AtomicU64,
}

impl Store {
    #[inline(always)]
    fn table(&self) -> MappedMutexGuard<'_, Table> {
        MutexGuard::map(self.table.lock(), |table| &mut **table.get_or_insert_with(new_table))
    }

    /// Gives the default, and allocates nothing, for a predicate that never had clauses.
    fn with<T: Default>(&self, action: impl FnOnce(&mut Table) -> T) -> T {
        self.table.lock().as_deref_mut().map(action).unwrap_or_default()
    }

    /// The clauses that a call made now would see, in order, for the compiler. The next change
    /// to them drops the predicate's code.
    pub fn sources(&self) -> Vec<Source> {
        let mut table = self.table();
        table.heat.compiled = true;
        table.living().map(|id| table.source(id)).collect()
    }

    /// Differs after any change to the clauses, and can be read without the lock.
    #[inline(always)]
    pub(crate) fn stamp(&self) -> u64 {
        self.stamp.load(Ordering::Acquire)
    }

    /// To be called under the lock, which makes the two steps one.
    #[inline(always)]
    fn restamp(&self) {
        self.stamp.store(self.stamp.load(Ordering::Relaxed) + 1, Ordering::Release);
    }

    pub fn len(&self) -> usize {
        self.with(|table| table.census.clauses)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The file and line of the first clause.
    pub fn origin(&self) -> Option<(u32, u32)> {
        self.with(|table| table.living().next().map(|id| table.slab.slot(id).origin()))
    }

    /// Whether a static predicate is better kept as indexed data than compiled.
    pub fn is_table(&self) -> bool {
        self.with(|table| table.is_table())
    }

    /// Drops the code of single rules, as what it was compiled under may no longer hold.
    pub fn forget_code(&self) {
        self.with(|table| table.heat.forget_rules());
    }

    /// Gives each clause's record, file, line and goal lines, in order. The store is locked meanwhile.
    pub fn for_each(&self, mut visit: impl FnMut(&[u64], u32, u32, &[u32])) {
        self.with(|table| {
            let mut record = Vec::new();
            for id in table.living() {
                table.restore_record(id, &mut record);
                let (file, line) = table.slab.slot(id).origin();
                visit(&record, file, line, table.goal_lines(id));
            }
        });
    }

    /// Adds at the end what [`Store::for_each`] gave, under the same numbering of atoms and files.
    pub fn append(&self, words: &[u64], file: u32, line: u32, goal_lines: &[u32]) -> Result<(), Exception> {
        let mut table = self.table();
        self.restamp();
        table.add(words, End::Back, file, line, goal_lines).map(drop).ok_or_else(no_room)
    }

    /// Removes every clause. Calls that have begun still see them.
    pub fn clear(&self) {
        self.remove_where(|_, _| true);
    }

    /// Frees everything. No call may be under way.
    pub fn reset(&self) {
        let mut table = self.table.lock();
        self.restamp();
        *table = None;
    }

    /// Removes the clauses that `unwanted` picks by file and line. `false` if there were none.
    pub fn remove_where(&self, mut unwanted: impl FnMut(u32, u32) -> bool) -> bool {
        self.with(|table| {
            let mut doomed: Vec<_> = table.living().collect();
            doomed.retain(|&id| {
                let (file, line) = table.slab.slot(id).origin();
                unwanted(file, line)
            });
            self.restamp();
            doomed.iter().for_each(|&id| table.erase(id, None));
            !doomed.is_empty()
        })
    }
}

#[cold]
fn new_table() -> Box<Table> {
    Box::default()
}

fn no_room() -> Exception {
    Exception::resource("memory").with_detail("there is no room for another clause of this predicate")
}

/// Drops the code that was made from the clauses before a change, if there is any.
///
/// The compiler reads the predicate's version before it takes [`Store::sources`], so code that it
/// is still making is refused too. The lock is held so that no thread sees the change and then
/// runs the old code.
#[inline]
fn note_change(runtime: &Runtime, predicate: &Predicate, table: &mut Table) {
    predicate.clauses.restamp();
    if table.heat.change() {
        runtime.changed(predicate);
    }
    if predicate.has(Property::Incremental) {
        runtime.table_changes.note_update();
    }
}
