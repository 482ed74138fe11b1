//! Facts copied out ahead of a call that has backtracked often, so that it can try them without the
//! lock. The logical update view makes that exact: a call sees even the clauses erased since it began.

use super::clause::{Clause, Shape};

/// A larger fact costs more to copy than the lock does.
const MAX_WORDS: usize = 32;

#[derive(Default)]
pub(super) struct Batch {
    words: Vec<u64>,
    /// The size and shape of each fact.
    facts: Vec<(u8, Shape)>,
    /// The next fact, and its first word.
    next: (usize, usize),
}

impl Batch {
    pub fn takes(clause: Clause) -> bool {
        !clause.shape.is_rule() && clause.words.len() <= MAX_WORDS
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.facts.clear();
        self.next = (0, 0);
    }

    #[inline]
    pub fn push(&mut self, fact: Clause) {
        self.words.extend_from_slice(fact.words);
        self.facts.push((fact.words.len() as u8, fact.shape));
    }

    #[inline(always)]
    pub fn take(&mut self) -> Option<Clause<'_>> {
        let (number, start) = self.next;
        let &(size, shape) = self.facts.get(number)?;
        let end = start + usize::from(size);
        self.next = (number + 1, end);
        Some(Clause { words: &self.words[start..end], shape })
    }
}
