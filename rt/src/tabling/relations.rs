//! Copies of the large tables of facts that tabled clauses join with, sorted for one mode of call.
//!
//! The clause store takes a lock and follows links for each fact, which is most of the time of a
//! Datalog program. A predicate whose facts hold only atoms and small integers, and which has been
//! called often enough since it last changed to repay a copy, is read from that instead.

use std::rc::Rc;

use super::index::Index;
use super::{add_atomic_answer, reader, variant};
use crate::engine::labels;
use crate::machine::Machine;
use crate::program::{Predicate, Property};
use crate::term::{Header, Term, tag};

const MAX_ARITY: usize = 8;
/// A copy is made after this many calls, and one more for every two facts.
const FIRST_CALLS: usize = 256;
/// The most that one thread's copies may take, in bytes.
const SPACE: usize = 128 << 20;

/// Facts in groups that agree in the bound arguments, and in their own order within a group.
#[derive(Default)]
pub(super) struct Relation {
    /// How many arguments are not bound. `rows` has only those.
    width: usize,
    rows: Vec<u64>,
    /// For each group its key, and then the numbers of its first row and of the next group's.
    groups: Vec<u64>,
    index: Index,
}

struct Entry {
    /// A bit for each argument that is bound.
    bound: u8,
    /// The predicate's count of changes when `calls` was 0.
    stamp: u64,
    calls: usize,
    /// The count of calls at which to think of a copy again.
    due: usize,
    copy: Option<Rc<Relation>>,
}

/// By the number of the predicate.
#[derive(Default)]
pub(super) struct Relations(Vec<Vec<Entry>>);

impl Relation {
    /// `None` unless every clause is a fact with atomic arguments.
    fn of(predicate: &Predicate, bound: u8) -> Option<Relation> {
        let (arity, key_width) = (predicate.arity, bound.count_ones() as usize);
        let (mut facts, mut is_atomic) = (Vec::new(), true);
        predicate.clauses.for_each(|record, _, _, _| {
            is_atomic &= record.len() == 2 + arity
                && record[1] == Header::functor(predicate.name, arity).0
                && record[2..].iter().all(|&word| !Term::from_word(word).is_pointer());
            for is_key in [true, false].into_iter().filter(|_| is_atomic) {
                let positions = (0..arity).filter(|position| (bound >> position & 1 != 0) == is_key);
                facts.extend(positions.map(|position| record[2 + position]));
            }
        });
        if !is_atomic || facts.is_empty() {
            return None;
        }
        let mut facts: Vec<&[u64]> = facts.chunks_exact(arity).collect();
        facts.sort_by_key(|fact| &fact[..key_width]);

        let (mut relation, mut first) = (Relation { width: arity - key_width, ..Relation::default() }, 0);
        for group in facts.chunk_by(|one, other| one[..key_width] == other[..key_width]) {
            let key = &group[0][..key_width];
            relation.index.insert(variant::hash(0, key), relation.groups.len());
            relation.groups.extend(key.iter().chain(&[first, first + group.len() as u64]));
            relation.rows.extend(group.iter().flat_map(|fact| &fact[key_width..]));
            first += group.len() as u64;
        }
        Some(relation)
    }

    fn bytes(&self) -> usize {
        8 * (self.rows.len() + 2 * self.groups.len())
    }

    /// The numbers of the rows that have a key.
    #[inline(always)]
    fn find(&self, key: &[u64]) -> std::ops::Range<usize> {
        let has_key = |group: usize| (0..key.len()).all(|at| self.groups[group + at] == key[at]);
        let Some(group) = self.index.find(variant::hash(0, key), has_key) else { return 0..0 };
        self.groups[group + key.len()] as usize..self.groups[group + key.len() + 1] as usize
    }

    #[inline(always)]
    pub fn row(&self, number: usize) -> &[u64] {
        &self.rows[number * self.width..][..self.width]
    }
}

impl Relations {
    #[inline(always)]
    fn get(&mut self, predicate: &Predicate, bound: u8) -> Option<Rc<Relation>> {
        for entry in self.0.get_mut(predicate.id as usize).map_or(&mut [][..], |entries| entries) {
            if entry.bound == bound {
                entry.calls += 1;
                if entry.calls < entry.due && entry.stamp == predicate.clauses.stamp() {
                    return entry.copy.clone();
                }
            }
        }
        self.revise(predicate, bound);
        None
    }

    /// Starts to count the calls of a predicate that is new or has changed, or copies one that is due.
    fn revise(&mut self, predicate: &Predicate, bound: u8) {
        let (id, stamp) = (predicate.id as usize, predicate.clauses.stamp());
        self.0.resize_with(self.0.len().max(id + 1), Vec::new);
        self.0[id].retain(|entry| entry.stamp == stamp);
        let Some(position) = self.0[id].iter().position(|entry| entry.bound == bound) else {
            return self.0[id].push(Entry { bound, stamp, calls: 0, due: FIRST_CALLS, copy: None });
        };
        let (entry, facts) = (&mut self.0[id][position], predicate.clauses.len());
        entry.due = FIRST_CALLS + facts / 2;
        if entry.calls < entry.due {
            return;
        }
        entry.due = usize::MAX;
        // A smaller predicate is compiled instead, and each thread has its own local one.
        if predicate.clauses.is_table() && !predicate.has(Property::ThreadLocal) {
            let copies = self.0.iter().flatten().filter_map(|entry| entry.copy.as_deref());
            if copies.map(Relation::bytes).sum::<usize>() + 16 * facts * (predicate.arity + 2) <= SPACE {
                self.0[id][position].copy = Relation::of(predicate, bound).map(Rc::new);
            }
        }
    }
}

/// Calls a stored predicate, if it has a copy for this mode.
#[inline(always)]
pub(crate) fn call_relation(m: &mut Machine, predicate: &Predicate) -> Option<bool> {
    if !(1..=MAX_ARITY).contains(&predicate.arity) {
        return None;
    }
    let (mut key, mut free) = ([0; MAX_ARITY], [Term::NIL; MAX_ARITY]);
    let (mut bound, mut key_width) = (0, 0);
    for position in 0..predicate.arity {
        let arg = m.regs.args[position].deref();
        match arg.tag() {
            tag::REF => free[position - key_width] = arg,
            tag::ATOM | tag::INT => {
                key[key_width] = arg.word();
                (bound, key_width) = (bound | 1 << position, key_width + 1);
            }
            _ => return None,
        }
    }
    let relation = m.tabling.relations.get(predicate, bound)?;
    let (mut rows, free) = (relation.find(&key[..key_width]), &free[..predicate.arity - key_width]);
    if std::ptr::eq(m.regs.continuation, &labels::ANSWER) {
        while !rows.is_empty() && add_as_answer(m, free, relation.row(rows.start)) {
            rows.start += 1;
        }
    }
    Some(!rows.is_empty() && reader::first_fact(m, relation, rows, free))
}

/// Where the call is the last of a tabled clause, a fact needs no choice point and no trail: its
/// values stand in the variables while the answer is added. `false` if it needs the usual way.
#[inline(always)]
fn add_as_answer(m: &mut Machine, free: &[Term], row: &[u64]) -> bool {
    let mut count = 0;
    // A variable that is repeated or has attributes does not point to itself.
    while count < free.len() && Term::load(free[count].address()) == free[count] {
        Term::from_word(row[count]).store(free[count].address());
        count += 1;
    }
    let is_added = count == free.len() && add_atomic_answer(m);
    for variable in &free[..count] {
        variable.store(variable.address());
    }
    is_added
}
