//! What a term is filed under: its functor, the functor of its first argument, and all of that argument.

use crate::database::{functor_key, whole_key};
use crate::term::Term;

/// The levels of the index. Level 0 holds every term under one key.
pub(super) const LEVELS: usize = 4;

/// Hashes of more and more of a term. Terms that unify agree on all the keys that both have.
#[derive(Clone, Copy)]
pub(super) struct Path {
    /// The keys of the levels from 1 on. They are even.
    keys: [u32; LEVELS - 1],
    /// The last level that has a key.
    pub depth: u8,
    /// Whether it is a variable that keeps the next level from having one.
    pub is_open: bool,
}

impl Path {
    #[inline]
    pub fn of(term: Term) -> Path {
        let mut path = Path { keys: [0; LEVELS - 1], depth: 0, is_open: false };
        path.is_open = path.follow(term).is_none();
        path
    }

    /// `None` if it meets a variable.
    #[inline]
    fn follow(&mut self, term: Term) -> Option<()> {
        let hash = self.push(functor_key(term, 0)?);
        if let Some(first) = term.as_compound().map(|compound| compound.arg(0)) {
            let hash = self.push(functor_key(first, hash)?);
            if first.as_compound().is_some() {
                self.push(whole_key(first, hash)?);
            }
        }
        Some(())
    }

    fn push(&mut self, hash: u64) -> u64 {
        self.keys[usize::from(self.depth)] = hash as u32 & !1;
        self.depth += 1;
        hash
    }

    /// The key at a level up to the depth.
    #[inline]
    pub fn key(&self, level: usize) -> u32 {
        level.checked_sub(1).map_or(0, |index| self.keys[index])
    }

    /// The key, at `level`, of the terms that agree with this one before it and have a variable there.
    #[inline]
    pub fn open_key(&self, level: usize) -> u32 {
        self.key(level - 1) | 1
    }

    /// Each level and key under which a term with this path is filed.
    #[inline]
    pub fn homes(self) -> impl Iterator<Item = (usize, u32)> {
        let depth = usize::from(self.depth);
        (0..=depth + usize::from(self.is_open))
            .map(move |level| (level, if level <= depth { self.key(level) } else { self.open_key(level) }))
    }

    pub fn may_unify(&self, other: &Path) -> bool {
        let level = usize::from(self.depth.min(other.depth));
        self.key(level) == other.key(level)
    }
}
