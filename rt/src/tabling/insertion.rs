//! Adds the solutions of tabled clauses to their tables.
//!
//! Looking an answer up in a large table waits for memory. So such answers gather in a batch, whose
//! look-ups wait together. Only the scheduler could tell, and it settles the batch before it looks.

use super::answers::{Answers, Truth};
use super::negation::Support;
use super::store::Handle;
use super::{Tabling, subsumption, variant};
use crate::engine::Flow;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

/// The widest answer that is put together without the encoder.
const ATOMIC_WIDTH: usize = 6;
/// A table of more answers than this does not fit the processor's nearer caches.
const LARGE: usize = 1 << 14;
const BATCH_SIZE: usize = 64;

/// True answers of one incomplete table that are yet to be looked up. Their space has been counted.
#[derive(Default)]
pub(super) struct Batch {
    table: Option<Handle>,
    hashes: Vec<u32>,
    words: Vec<u64>,
}

/// A clause of a tabled predicate has succeeded, and returned to the frame under it.
#[inline]
pub(crate) fn add_answer(m: &mut Machine) -> Result<Flow, Exception> {
    if add_atomic_answer(m) {
        return Ok(Flow::Fail);
    }
    let (template, handle) = (Term::load(m.regs.frame.slot(0)), Term::load(m.regs.frame.slot(1)));
    add_any(m, Handle::from_word(handle), template)
}

/// As [`add_answer`] for the common case: a row of atoms and small integers, with no delay
/// anywhere. `false` if it is not that.
#[inline(always)]
pub(crate) fn add_atomic_answer(m: &mut Machine) -> bool {
    let (mut cell, handle) = (Term::load(m.regs.frame.slot(0)).address(), Term::load(m.regs.frame.slot(1)));
    let (handle, mut row) = (Handle::from_word(handle), [0; ATOMIC_WIDTH]);
    let table = m.tabling.tables.at(handle);
    let Some(row) = row.get_mut(..table.answers.width()) else { return false };
    if m.delays() != Term::NIL || row.is_empty() || !table.conditions.is_empty() {
        return false;
    }
    for word in row.iter_mut() {
        cell += 8;
        let term = Term::load(cell).deref();
        if term.is_pointer() {
            return false;
        }
        *word = term.word();
    }
    let modes = &table.declaration.modes;
    let (values, key) = (modes.len(), &row[modes.len()..]);
    let hash = variant::hash(0, key);
    if values == 0 && table.answers.entries.len() > LARGE {
        return m.add_to_batch(handle, hash, row);
    }
    match table.answers.find(hash, values, key) {
        Some(old) => values == 0 || subsumption::is_no_better(modes, table.answers.words(old), row),
        None => m.add_new(handle, hash, row),
    }
}

impl Machine {
    #[inline(always)]
    fn add_new(&mut self, handle: Handle, hash: u32, row: &[u64]) -> bool {
        let limit = self.flags.table_space();
        let Some(table) = self.tabling.tables.charged(handle, Answers::cost(row), limit) else {
            return false;
        };
        table.answers.push(hash, row, Truth::True);
        table.has_true_answer = true;
        self.tabling.wake(handle);
        self.note_kept(size_of_val(row));
        true
    }

    fn add_to_batch(&mut self, handle: Handle, hash: u32, row: &[u64]) -> bool {
        if self.tabling.batch.table != Some(handle) || self.tabling.batch.hashes.len() == BATCH_SIZE {
            self.settle_batch();
        }
        let Tabling { tables, batch, .. } = &mut self.tabling;
        if tables.charged(handle, Answers::cost(row), self.flags.table_space()).is_none() {
            return false;
        }
        batch.table = Some(handle);
        batch.hashes.push(hash);
        row.iter().for_each(|&word| batch.words.push(word));
        true
    }

    /// Adds the answers of the batch, and says whether it had any.
    #[inline(always)]
    pub(super) fn settle_batch(&mut self) -> bool {
        self.tabling.batch.table.take().map(|table| self.add_batch(table)).is_some()
    }

    fn add_batch(&mut self, handle: Handle) {
        let Tabling { tables, batch, .. } = &mut self.tabling;
        let (answers, mut unused) = (&mut tables.incomplete(handle).answers, 0);
        let before = answers.entries.len();
        answers.prefetch(&batch.hashes);
        for (&hash, row) in batch.hashes.iter().zip(batch.words.chunks_exact(answers.width())) {
            match answers.find(hash, 0, row) {
                Some(_) => unused += Answers::cost(row),
                None => _ = answers.push(hash, row, Truth::True),
            }
        }
        let (added, width) = (answers.entries.len() - before, answers.width());
        tables.refund(handle, unused);
        batch.hashes.clear();
        batch.words.clear();
        if added > 0 {
            self.tabling.wake(handle);
            self.note_kept(added * (8 * width + 32));
        }
    }
}

#[inline(never)]
fn add_any(m: &mut Machine, handle: Handle, template: Term) -> Result<Flow, Exception> {
    m.settle_batch();
    let declaration = m.tabling.tables.at(handle).declaration;
    let added = if declaration.modes.is_empty() {
        add_plain(m, handle, template)
    } else {
        subsumption::add(m, handle, template)
    };
    added.map_err(|error| m.seal(error, Some((declaration.predicate.name, declaration.predicate.arity))))?;
    if m.tabling.tables.at(handle).is_settled() {
        let choice = m.tabling.scheduler.base();
        m.cut_to(choice)?;
    }
    Ok(Flow::Fail)
}

/// Leaves the arguments of a template in the encoder, and gives the hash of their key.
#[inline]
pub(super) fn encode_answer(m: &mut Machine, template: Term, values: usize) -> Result<u32, Exception> {
    let (row, room) = (template.as_compound(), m.flags.table_space());
    let term = |position| row.map_or(Term::NIL, |row| row.arg(position));
    if !m.tabling.encoder.encode(row.map_or(0, |row| row.arity), values, term, room)? {
        return Err(m.out_of_table_space());
    }
    Ok(variant::hash(0, m.tabling.encoder.key()))
}

#[inline]
fn add_plain(m: &mut Machine, handle: Handle, template: Term) -> Result<(), Exception> {
    let Some(support) = Support::of(m) else { return Ok(()) };
    let hash = encode_answer(m, template, 0)?;
    let Tabling { tables, encoder, .. } = &m.tabling;
    let answers = &tables.at(handle).answers;
    let number = match answers.find(hash, 0, encoder.key()) {
        Some(number) if answers.entries[number].truth == Truth::True => return Ok(()),
        Some(number) => number,
        None => push_answer(m, handle, hash)?,
    };
    support.apply(m, handle, number, template)
}

/// Adds what is in the encoder, as an answer that nothing supports yet.
#[inline]
pub(super) fn push_answer(m: &mut Machine, handle: Handle, hash: u32) -> Result<usize, Exception> {
    m.charge_table(handle, Answers::cost(&m.tabling.encoder.words))?;
    m.tabling.wake(handle);
    let Tabling { tables, encoder, .. } = &mut m.tabling;
    Ok(tables.incomplete(handle).answers.push(hash, &encoder.words, Truth::Conditional))
}
