//! One thread's tables, found by variant or by handle, and the space that they take.

use std::cell::Cell;
use std::rc::Rc;

use hashbrown::HashTable;

use super::Declaration;
use super::answers::Answers;
use super::negation::Condition;
use super::schedule::Consumer;
use super::variant::spread;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Compound, Term, relocate, tag};

const SLOT_BITS: u32 = 28;
/// What a table costs before it has answers, with its entries in the index and its allocations.
const TABLE_OVERHEAD: usize = size_of::<Table>() + 96;

/// Names a table. It outlives the table, and then names none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Handle {
    slot: u32,
    serial: u32,
}

impl Handle {
    #[inline]
    pub fn to_term(self) -> Term {
        Term::small(i64::from(self.serial) << SLOT_BITS | i64::from(self.slot))
    }

    pub fn from_term(term: Term) -> Option<Handle> {
        term.as_small().map(|_| Handle::from_word(term.deref()))
    }

    /// Takes what [`Handle::to_term`] gave.
    #[inline(always)]
    pub fn from_word(term: Term) -> Handle {
        let number = term.word() >> tag::BITS;
        Handle { slot: number as u32 & ((1 << SLOT_BITS) - 1), serial: (number >> SLOT_BITS) as u32 }
    }
}

pub(super) struct Table {
    pub handle: Handle,
    pub declaration: &'static Declaration,
    /// The arguments of the call, with `[]` for the moded ones.
    call: Box<[u64]>,
    hash: u32,
    pub has_true_answer: bool,
    pub answers: Answers,
    /// No consumer has had the answers from this one on.
    pub unread: Cell<usize>,
    /// What the conditional answers rest on. In a complete table they are in the order of the answers.
    pub conditions: Vec<Condition>,
    bytes: usize,
    /// Present until the table is complete.
    pub evaluation: Option<Box<Evaluation>>,
}

#[derive(Default)]
pub(super) struct Evaluation {
    /// Its place among the incomplete tables.
    pub position: usize,
    /// The consumers that have had every answer.
    pub idle: Vec<Consumer>,
    /// The last search for tables that may still get answers which has found this one.
    pub mark: u64,
    /// The part of the table's bytes that its clauses' suspended calls take.
    suspended_bytes: usize,
    /// Whether it has been abolished, which takes effect on completion.
    is_doomed: bool,
}

impl Table {
    /// Whether it has the only answer that it can have, complete or not.
    #[inline]
    pub fn is_settled(&self) -> bool {
        self.has_true_answer && self.answers.width() == 0
    }

    /// `false` if the call certainly does not unify with a goal of its predicate.
    pub fn may_unify(&self, goal: Compound) -> bool {
        goal.args().map(Term::deref).zip(&self.call).all(|(arg, &word)| {
            // A moded argument is stored as `[]`.
            arg.is_pointer()
                || arg.word() == word
                || word == Term::NIL.word()
                || Term::from_word(word).is_pointer()
        })
    }

    /// The call with fresh variables, and the template that its answers fit.
    pub fn goal(&self, m: &mut Machine) -> (Term, Term) {
        let Declaration { predicate, modes, template_name, .. } = self.declaration;
        let home = m.allocate(self.call.len());
        relocate(&self.call, home);
        let mut args: Vec<Term> = home[..predicate.arity].iter().map(|&word| Term::from_word(word)).collect();
        let variables = m.compound(predicate.name, &args).variables();
        let mut row = Vec::new();
        for &(position, _) in modes {
            args[position] = m.variable();
            row.push(args[position]);
        }
        row.extend(variables);
        (m.compound(predicate.name, &args), m.compound(*template_name, &row))
    }
}

/// A complete table is shared with the calls that are returning its answers, which may outlast it.
#[derive(Default)]
pub(super) struct Tables {
    slots: Vec<Option<Rc<Table>>>,
    free: Vec<u32>,
    /// The hash and the slot of each call.
    index: HashTable<(u32, u32)>,
    serial: u32,
    bytes: usize,
    /// The tables of incremental predicates, with some that are gone.
    incremental: Vec<Handle>,
    incomplete_incremental: usize,
}

impl Tables {
    #[inline]
    pub fn get(&self, handle: Handle) -> Option<&Rc<Table>> {
        self.slots.get(handle.slot as usize)?.as_ref().filter(|table| table.handle == handle)
    }

    /// A table that is known to exist, as one does while it is incomplete.
    #[inline]
    pub fn at(&self, handle: Handle) -> &Rc<Table> {
        self.slots[handle.slot as usize].as_ref().expect("an incomplete table is never removed")
    }

    #[inline]
    pub fn incomplete(&mut self, handle: Handle) -> &mut Table {
        let table = self.slots[handle.slot as usize].as_mut();
        table.and_then(Rc::get_mut).expect("an incomplete table exists, and is not shared")
    }

    #[inline]
    pub fn evaluation(&mut self, handle: Handle) -> &mut Evaluation {
        self.incomplete(handle).evaluation.as_mut().expect("the table is incomplete")
    }

    /// Whether running a suspended clause of this table could still add to it.
    #[inline]
    pub fn wants_answers(&self, handle: Handle) -> bool {
        self.get(handle).is_some_and(|table| !table.is_settled())
    }

    pub fn iter(&self) -> impl Iterator<Item = &Rc<Table>> {
        self.slots.iter().flatten()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    #[inline]
    pub fn find(&self, declaration: &Declaration, hash: u32, call: &[u64]) -> Option<&Rc<Table>> {
        let table = |slot: u32| self.slots[slot as usize].as_ref();
        let fits = |table: &Rc<Table>| {
            table.declaration.predicate.id == declaration.predicate.id && *table.call == *call
        };
        let found =
            self.index.find(spread(hash), |entry| entry.0 == hash && table(entry.1).is_some_and(fits));
        table(found?.1)
    }

    pub fn cost(call: &[u64]) -> usize {
        TABLE_OVERHEAD + size_of_val(call)
    }

    /// Counts bytes that an incomplete table is about to keep, unless there is no room for them.
    #[inline(always)]
    pub fn charged(&mut self, handle: Handle, bytes: usize, limit: usize) -> Option<&mut Table> {
        if self.bytes + bytes > limit || self.at(handle).bytes + bytes > 8 * Answers::CAPACITY {
            return None;
        }
        self.bytes += bytes;
        let table = self.incomplete(handle);
        table.bytes += bytes;
        Some(table)
    }

    pub fn refund(&mut self, handle: Handle, bytes: usize) {
        self.incomplete(handle).bytes -= bytes;
        self.bytes -= bytes;
    }

    pub fn is_full(&self) -> bool {
        self.index.len() >> SLOT_BITS != 0
    }

    /// Adds an incomplete table.
    pub fn insert(
        &mut self,
        declaration: &'static Declaration,
        hash: u32,
        call: &[u64],
        width: usize,
        position: usize,
    ) -> Handle {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() as u32 - 1
        });
        self.serial = self.serial.wrapping_add(1);
        let (handle, bytes) = (Handle { slot, serial: self.serial }, Tables::cost(call));
        self.slots[slot as usize] = Some(Rc::new(Table {
            handle,
            declaration,
            call: call.into(),
            hash,
            has_true_answer: false,
            answers: Answers::new(width),
            unread: Cell::new(0),
            conditions: Vec::new(),
            bytes,
            evaluation: Some(Box::new(Evaluation { position, ..Evaluation::default() })),
        }));
        self.index.insert_unique(spread(hash), (hash, slot), |entry| spread(entry.0));
        self.bytes += bytes;
        if declaration.is_incremental {
            if self.incremental.len() > 2 * self.slots.len() {
                self.incremental =
                    self.incremental.iter().copied().filter(|&old| self.get(old).is_some()).collect();
            }
            self.incremental.push(handle);
            self.incomplete_incremental += 1;
        }
        handle
    }

    /// Ends the evaluation of a table, and gives the table.
    pub fn complete(&mut self, handle: Handle) -> Rc<Table> {
        let table = self.incomplete(handle);
        let (freed, is_doomed) =
            table.evaluation.take().map_or((0, false), |ended| (ended.suspended_bytes, ended.is_doomed));
        table.bytes -= freed;
        table.answers.seal(table.conditions.is_empty() && !table.declaration.modes.is_empty());
        self.incomplete_incremental -= usize::from(table.declaration.is_incremental);
        self.bytes -= freed;
        let table = self.at(handle).clone();
        if is_doomed {
            self.remove(handle);
        }
        table
    }

    pub fn remove(&mut self, handle: Handle) {
        let Some(table) = self.slots[handle.slot as usize].take() else { return };
        if let Ok(entry) = self.index.find_entry(spread(table.hash), |entry| entry.1 == handle.slot) {
            entry.remove();
        }
        self.incomplete_incremental -=
            usize::from(table.declaration.is_incremental && table.evaluation.is_some());
        self.bytes -= table.bytes;
        self.free.push(handle.slot);
        if self.index.is_empty() {
            *self = Tables { serial: self.serial, ..Tables::default() };
        }
    }

    /// Removes a table, or has that done when it is complete.
    pub fn abolish(&mut self, handle: Handle) {
        match self.get(handle).map(|table| table.evaluation.is_some()) {
            Some(true) => self.evaluation(handle).is_doomed = true,
            Some(false) => self.remove(handle),
            None => {}
        }
    }

    #[cold]
    pub fn abolish_where(&mut self, is_unwanted: impl Fn(&Table) -> bool) {
        let unwanted = self.iter().filter(|table| is_unwanted(table)).map(|table| table.handle);
        unwanted.collect::<Vec<_>>().into_iter().for_each(|handle| self.abolish(handle));
    }

    /// Does nothing, and gives `false`, while one of them is incomplete.
    #[cold]
    pub fn abolish_incremental(&mut self) -> bool {
        if self.incomplete_incremental == 0 {
            std::mem::take(&mut self.incremental).into_iter().for_each(|handle| self.abolish(handle));
        }
        self.incomplete_incremental == 0
    }
}

impl Machine {
    /// The bytes of table space that are left.
    #[inline]
    pub(super) fn table_room(&self) -> usize {
        self.flags.table_space().saturating_sub(self.tabling.tables.bytes)
    }

    #[cold]
    pub(super) fn out_of_table_space(&self) -> Exception {
        let limit = self.flags.table_space();
        let size = if limit >> 20 == 0 { format!("{limit} bytes") } else { format!("{} MiB", limit >> 20) };
        Exception::resource("private_table_space")
            .with_detail(format_args!("the tables have reached the limit of {size} in the flag table_space"))
    }

    /// Counts bytes that an incomplete table is about to keep.
    #[inline]
    pub(super) fn charge_table(&mut self, handle: Handle, bytes: usize) -> Result<(), Exception> {
        if self.tabling.tables.charged(handle, bytes, self.flags.table_space()).is_none() {
            let is_alone = bytes <= self.table_room();
            let error = self.out_of_table_space();
            return Err(if is_alone { error.with_detail("one table can hold 32 GiB") } else { error });
        }
        self.note_kept(bytes);
        Ok(())
    }

    /// As [`Machine::charge_table`], for bytes that completion frees.
    pub(super) fn charge_suspension(&mut self, handle: Handle, bytes: usize) -> Result<(), Exception> {
        self.charge_table(handle, bytes)?;
        self.tabling.tables.evaluation(handle).suspended_bytes += bytes;
        Ok(())
    }
}
