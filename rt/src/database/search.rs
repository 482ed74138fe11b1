//! Finds the clauses that may match a goal, in order, through the index that leaves the fewest.

use rustc_hash::FxHashMap;

use super::index::Index;
use super::key::key;
use super::rings::Rings;
use super::slab::{Id, NONE};
use super::table::Table;
use crate::term::Term;

/// When a predicate needs more indexes than this, it starts afresh.
const MAX_INDEXES: usize = 16;
/// Stands for the ring of all clauses, in place of an index's number.
const ALL: u8 = u8::MAX;
/// A run of lingering clauses gets a shortcut if it takes more steps than this.
const SHORT_RUN: usize = 4;

/// For the first of a run of lingering clauses in the rings of an index: the last of the run, and
/// the generation by which all were erased. Valid until a lingering clause is freed.
pub(super) type Shortcuts = FxHashMap<(u8, Id), (Id, u64)>;

/// How far a search has come. It rests only on clauses that its generation sees, so it stays valid
/// for as long as that generation is registered.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub generation: u64,
    index: u8,
    /// The next clause of each of the two rings that are merged, or `NONE`.
    ahead: [Id; 2],
}

impl Table {
    /// The best index for a goal, the last clause of the goal's key, and how many clauses are left.
    #[inline(always)]
    fn best_index(&self, goal: &[Term]) -> (u8, Id, usize) {
        let mut best = (ALL, self.last, self.slab.len());
        // A later index was made because the earlier ones fell short.
        for (number, index) in self.indexes.iter().enumerate().rev() {
            if best.2 <= 2 {
                break;
            }
            if let Some((last, count)) = key(&index.parts, goal).map(|key| index.find(&self.slab, key))
                && count < best.2
            {
                best = (number as u8, last, count);
            }
        }
        best
    }

    #[inline(always)]
    fn rings(&self, index: u8) -> &Rings {
        self.indexes.get(usize::from(index)).map_or(&self.order, |index| &index.rings)
    }

    /// Starts a search for a goal, whose arguments are dereferenced.
    #[inline(always)]
    pub fn search(&mut self, goal: &[Term]) -> Cursor {
        if self.crowded && !self.has_readers() {
            (self.indexes, self.shortcuts, self.crowded) = Default::default();
        }
        let (index, last, _) = self.best_index(goal);
        let unkeyed = self.indexes.get(usize::from(index)).map_or(NONE, |index| index.unkeyed);
        let mut cursor = Cursor { generation: self.generation, index, ahead: [NONE; 2] };
        for (side, last) in [last, unkeyed].into_iter().enumerate() {
            if last != NONE {
                cursor.ahead[side] = self.first_seen(&cursor, self.rings(index).next(last));
            }
        }
        cursor
    }

    /// The next clause that may match the goal.
    #[inline(always)]
    pub fn advance(&mut self, cursor: &mut Cursor, goal: &[Term]) -> Option<Id> {
        let mut misses = 0;
        let found = loop {
            let side = match cursor.ahead {
                [NONE, NONE] => break None,
                [_, NONE] => 0,
                [NONE, _] => 1,
                [one, other] => usize::from(self.slab.slot(other).rank() < self.slab.slot(one).rank()),
            };
            let id = cursor.ahead[side];
            cursor.ahead[side] =
                self.successor(cursor, id).map_or(NONE, |next| self.first_seen(cursor, next));
            if self.slab.clause(id).may_match(goal) {
                break Some(id);
            }
            misses += 1;
        };
        if self.adviser.is_due(misses, self.slab.len()) {
            self.add_index_for(goal);
        }
        found
    }

    /// The next clause of a ring, unless the ring ends or goes on with clauses that are too new.
    #[inline(always)]
    fn successor(&self, cursor: &Cursor, id: Id) -> Option<Id> {
        let next = self.rings(cursor.index).next(id);
        let rank = self.slab.slot(next).rank();
        (self.slab.slot(id).rank() < rank && rank <= cursor.generation as i64).then_some(next)
    }

    /// The first clause from `id` on that was not erased before the search began, or `NONE`.
    #[inline(always)]
    fn first_seen(&mut self, cursor: &Cursor, id: Id) -> Id {
        if self.slab.slot(id).death().is_none() { id } else { self.pass_lingering(*cursor, id) }
    }

    fn pass_lingering(&mut self, cursor: Cursor, start: Id) -> Id {
        let (mut id, mut steps, mut run) = (start, 0, (start, 0));
        while id != NONE
            && let Some(death) = self.slab.slot(id).death().filter(|&death| death <= cursor.generation)
        {
            let shortcut = self.shortcuts.get(&(cursor.index, id)).filter(|(_, by)| *by <= cursor.generation);
            let (end, by) = shortcut.copied().unwrap_or((id, death));
            run = (end, run.1.max(by));
            id = self.successor(&cursor, end).unwrap_or(NONE);
            steps += 1;
        }
        if steps > SHORT_RUN {
            self.shortcuts.insert((cursor.index, start), run);
        }
        id
    }

    #[cold]
    fn add_index_for(&mut self, goal: &[Term]) {
        let current = self.best_index(goal).2;
        let ids = || self.order.members(self.last);
        match self.adviser.advise(&self.slab, ids(), goal, current) {
            // Readers hold the numbers of indexes, so with readers about there is leeway instead.
            Some(parts) if self.indexes.len() < 2 * MAX_INDEXES => {
                self.indexes.push(Index::build(parts, &self.slab, ids()));
                self.crowded = self.indexes.len() > MAX_INDEXES;
            }
            _ => {}
        }
    }
}
