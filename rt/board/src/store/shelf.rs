//! Entries in order of age, and the search for one that fits a pattern.

use super::id_map::IdMap;
use super::index::{Index, Keys};
use crate::term::{Cells, Fit, Outline, Unifier};
use crate::{Id, Result, Term};

/// The memory that an entry needs besides its text: an estimate, for ids that are not too sparse.
const ENTRY_OVERHEAD: usize = 176;

/// A term that may be told.
pub(crate) struct Stored {
    pub term: Term,
    pub(super) keys: Keys,
}

impl Stored {
    pub fn new(term: Term) -> Result<Stored> {
        let keys = Keys::of(&Outline::of_entry(&term)?);
        Ok(Stored { term, keys })
    }

    pub(super) fn bytes(&self) -> usize {
        self.term.text().len() + ENTRY_OVERHEAD
    }
}

/// A pattern, and how far the search for it has come.
pub(crate) struct Search {
    pub pattern: Term,
    pub(super) cells: Cells,
    pub(super) keys: Option<Keys>,
    /// Entries up to this one are done with.
    pub after: Id,
}

impl Search {
    pub fn new(pattern: Term, after: Id) -> Search {
        let keys = Outline::of_pattern(&pattern).as_ref().map(Keys::of);
        Search { cells: Cells::of(&pattern), pattern, keys, after }
    }

    pub fn bytes(&self) -> usize {
        self.pattern.text().len() + self.cells.bytes()
    }
}

pub(crate) enum Step<T> {
    Found(T),
    /// There is nothing more.
    Exhausted,
    /// The allowance of work is used up. The search can go on later, whatever has changed by then.
    Paused,
}

#[derive(Default)]
pub(super) struct Shelf {
    entries: IdMap<Stored>,
    index: Index,
}

impl Shelf {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn contains(&self, id: Id) -> bool {
        self.entries.get(id).is_some()
    }

    pub fn bytes_of(&self, id: Id) -> usize {
        self.entries.get(id).map_or(0, Stored::bytes)
    }

    pub fn insert(&mut self, id: Id, stored: Stored) {
        self.index.insert(Some(stored.keys), id);
        self.entries.insert(id, stored);
    }

    pub fn remove(&mut self, id: Id) -> Option<Stored> {
        let stored = self.entries.remove(id)?;
        self.index.remove(Some(stored.keys), id);
        Some(stored)
    }

    /// Moves on to the next entry that unifies. `allowance` is in bytes of terms to look at.
    pub fn next(
        &mut self,
        search: &mut Search,
        unifier: &mut Unifier,
        allowance: &mut usize,
    ) -> Step<(&Term, Fit)> {
        while *allowance > 0 {
            let from = match search.keys {
                Some(keys) => self.index.next(keys, search.after),
                None => search.after.checked_add(1),
            };
            let candidate = from.and_then(|from| self.entries.first_from(from));
            let Some((id, stored)) = candidate else { return Step::Exhausted };
            search.after = id;
            *allowance = allowance.saturating_sub(stored.bytes() + search.pattern.text().len());
            match unifier.fit(&search.pattern, &search.cells, &stored.term) {
                Fit::No => {}
                fit => return Step::Found((&stored.term, fit)),
            }
        }
        Step::Paused
    }
}
