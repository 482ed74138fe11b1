//! The clauses of one predicate, under the logical update view (ISO 7.5.4).
//!
//! Every change starts a generation, and a search sees the clauses that lived in the generation in
//! which it began. A search that outlasts the lock registers as a reader. An erased clause is freed
//! at once if no reader can see it; otherwise it lingers in its rings until a sweep.

use rustc_hash::FxHashMap;

use super::Source;
use super::advice::Adviser;
use super::clause::{PREFIX, Shape};
use super::heat::Heat;
use super::index::Index;
use super::rings::Rings;
use super::search::Shortcuts;
use super::slab::{End, Id, NONE, Slab};
use crate::term::{Header, Record, Term, tag};

/// While there are readers, no sweep is made for fewer lingering clauses than this.
const SWEEP_BATCH: usize = 16;
/// A table that had more slots than this gives all its memory back when it is empty.
const KEPT_SLOTS: usize = 1024;

pub(super) struct Table {
    pub slab: Slab,
    /// One ring of all the clauses, which ends with `last`.
    pub order: Rings,
    pub last: Id,
    pub indexes: Vec<Index>,
    pub adviser: Adviser,
    /// Whether the indexes are to be dropped, to make room for better ones, once no reader uses them.
    pub crowded: bool,
    pub generation: u64,
    /// The generations that are being read, oldest first, each with its number of readers.
    readers: Vec<(u64, usize)>,
    lingering: Vec<Id>,
    next_sweep: usize,
    /// The number of the thread that erased last, or 0, and the generation since which no other has.
    eraser: (u64, u64),
    pub shortcuts: Shortcuts,
    /// The prefix of a fact's record; only the first word if the head is an atom.
    fact_prefix: [u64; PREFIX],
    goal_lines: FxHashMap<Id, Box<[u32]>>,
    pub census: Census,
    pub heat: Heat,
}

/// Counts of the clauses that have not been erased.
#[derive(Default)]
pub(super) struct Census {
    pub clauses: usize,
    pub rules: usize,
    pub tangled: usize,
    pub fact_words: usize,
}

impl Census {
    #[inline]
    fn count(&mut self, shape: Shape, size: usize, change: isize) {
        let add =
            |total: &mut usize, amount: usize| *total = total.wrapping_add_signed(change * amount as isize);
        add(&mut self.clauses, 1);
        add(&mut self.rules, shape.is_rule().into());
        add(&mut self.tangled, shape.is_tangled().into());
        add(&mut self.fact_words, if shape.is_rule() { 0 } else { size });
    }
}

impl Default for Table {
    fn default() -> Table {
        Table {
            slab: Slab::default(),
            order: Rings::default(),
            last: NONE,
            indexes: Vec::new(),
            adviser: Adviser::default(),
            crowded: false,
            generation: 0,
            readers: Vec::new(),
            lingering: Vec::new(),
            next_sweep: SWEEP_BATCH,
            eraser: (0, 0),
            shortcuts: Shortcuts::default(),
            fact_prefix: [0; PREFIX],
            goal_lines: FxHashMap::default(),
            census: Census::default(),
            heat: Heat::default(),
        }
    }
}

impl Table {
    /// Adds the record of a fact or of `Head :- Body`. `None` if there is no room.
    #[inline]
    pub fn add(&mut self, record: &[u64], end: End, file: u32, line: u32, goal_lines: &[u32]) -> Option<Id> {
        let shape = Shape::of(record);
        let birth = self.generation as i64 + 1;
        let id =
            self.slab.insert(record, shape, if end == End::Back { birth } else { -birth }, file, line)?;
        self.generation += 1;
        if !shape.is_rule() {
            self.fact_prefix = [record[0], record.get(1).copied().unwrap_or(0)];
        }
        if !goal_lines.is_empty() {
            self.goal_lines.insert(id, goal_lines.into());
        }
        self.order.insert(&mut self.last, id, end);
        self.indexes.iter_mut().for_each(|index| index.insert(&self.slab, id, end));
        self.census.count(shape, self.slab.slot(id).size(), 1);
        Some(id)
    }

    /// As [`Table::erase`], noting which thread does it.
    #[inline]
    pub fn erase_by(&mut self, thread: u64, id: Id, passed: Option<u64>) {
        if self.eraser.0 != thread {
            self.eraser = (thread, if self.eraser.0 == 0 { 0 } else { self.generation });
        }
        self.erase(id, passed);
    }

    /// Whether another thread may have erased a clause. `retract/1` succeeds for a clause that its
    /// own thread has erased meanwhile (ISO 8.9.3.4), but two threads must never both get one.
    #[inline]
    pub fn is_taken_from(&self, thread: u64, id: Id) -> bool {
        let (eraser, since) = self.eraser;
        self.slab.slot(id).death().is_some_and(|death| eraser != 0 && (eraser != thread || death <= since))
    }

    /// Erases a clause, unless it is erased already. `passed` is the generation of a reader that
    /// has gone past it.
    #[inline]
    pub fn erase(&mut self, id: Id, passed: Option<u64>) {
        let slot = *self.slab.slot(id);
        if slot.death().is_some() {
            return;
        }
        self.generation += 1;
        self.slab.mark_erased(id, self.generation);
        self.census.count(slot.shape(), slot.size(), -1);
        if slot.shape().is_rule() {
            self.goal_lines.remove(&id);
            self.heat.forget_rule(id);
        }
        let newest_reader =
            self.readers.iter().rev().find(|&&(seen, count)| count > 1 || Some(seen) != passed);
        if newest_reader.is_some_and(|&(seen, _)| seen >= slot.birth()) {
            self.lingering.push(id);
            if self.lingering.len() >= self.next_sweep {
                self.sweep();
            }
        } else {
            self.free(id);
        }
    }

    #[inline]
    fn free(&mut self, id: Id) {
        self.order.remove(&mut self.last, id);
        self.indexes.iter_mut().for_each(|index| index.remove(&self.slab, id));
        self.slab.free(id);
        if self.last == NONE && self.slab.slots().len() > KEPT_SLOTS {
            (self.slab, self.order, self.indexes, self.goal_lines) = Default::default();
        } else if self.slab.is_sparse() {
            self.slab.compact(self.order.members(self.last));
        }
    }

    /// Frees the lingering clauses that no reader can see.
    fn sweep(&mut self) {
        let mut lingering = std::mem::take(&mut self.lingering);
        lingering.retain(|&id| {
            let slot = self.slab.slot(id);
            let oldest = self.readers.partition_point(|&(seen, _)| seen < slot.birth());
            let is_seen = self.readers.get(oldest).is_some_and(|&(seen, _)| Some(seen) < slot.death());
            if !is_seen {
                self.free(id);
            }
            is_seen
        });
        self.next_sweep = SWEEP_BATCH + 2 * lingering.len();
        lingering.shrink_to(2 * self.next_sweep);
        (self.lingering, self.shortcuts) = (lingering, Shortcuts::default());
    }

    pub fn has_readers(&self) -> bool {
        !self.readers.is_empty()
    }

    /// Keeps what the present generation sees, until [`Table::release`].
    #[inline]
    pub fn register(&mut self) {
        match self.readers.last_mut() {
            Some((seen, count)) if *seen == self.generation => *count += 1,
            _ => self.readers.push((self.generation, 1)),
        }
    }

    #[inline]
    pub fn release(&mut self, generation: u64) {
        let place =
            self.readers.iter().rposition(|&(seen, _)| seen == generation).expect("the reader is registered");
        self.readers[place].1 -= 1;
        if self.readers[place].1 == 0 {
            self.readers.remove(place);
        }
        if self.readers.is_empty() && !self.lingering.is_empty() {
            self.sweep();
        }
    }

    /// The clauses that have not been erased, in order.
    pub fn living(&self) -> impl Iterator<Item = Id> {
        self.order.members(self.last).filter(|&id| self.slab.slot(id).death().is_none())
    }

    /// Whether the clause that this generation added in this slot has not been erased.
    pub fn is_living(&self, id: Id, birth: u64) -> bool {
        self.slab.slots().get(id as usize).is_some_and(|slot| slot.birth() == birth && slot.death().is_none())
    }

    /// Puts a clause's whole record in `record`.
    pub fn restore_record(&self, id: Id, record: &mut Vec<u64>) {
        let clause = self.slab.clause(id);
        record.clear();
        record.extend_from_slice(clause.words);
        if clause.shape.is_tangled() {
            return;
        }
        let rule_prefix = [8 | tag::STRUCT, Header::functor(hornlift_frontend::atom::NECK, 2).0];
        record[..PREFIX].copy_from_slice(if clause.shape.is_rule() {
            &rule_prefix
        } else {
            &self.fact_prefix
        });
        if !Term::from_word(record[0]).is_pointer() {
            record.truncate(1);
        }
    }

    pub fn goal_lines(&self, id: Id) -> &[u32] {
        self.goal_lines.get(&id).map_or(&[], |lines| lines)
    }

    pub fn source(&self, id: Id) -> Source {
        let mut record = Vec::new();
        self.restore_record(id, &mut record);
        let slot = self.slab.slot(id);
        let (file, line) = slot.origin();
        let (goal_lines, tangled) = (self.goal_lines(id).into(), slot.shape().is_tangled());
        Source { clause: Record::from_words(&record), file, line, goal_lines, tangled }
    }
}
