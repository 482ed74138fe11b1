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
    #[inline(always)]
    pub fn of(term: Term) -> Path {
        let path = |hashes: [u64; LEVELS - 1], depth, is_open| {
            let [a, b, c] = hashes;
            Path { keys: [a as u32 & !1, b as u32 & !1, c as u32 & !1], depth, is_open }
        };
        let Some(outer) = functor_key(term, 0) else { return path([0; _], 0, true) };
        let Some(compound) = term.as_compound() else { return path([outer, 0, 0], 1, false) };
        let first = compound.arg(0).deref();
        let Some(inner) = functor_key(first, outer) else { return path([outer, 0, 0], 1, true) };
        if first.is_atomic() {
            return path([outer, inner, 0], 2, false);
        }
        match whole_key(first, inner) {
            Some(whole) => path([outer, inner, whole], 3, false),
            None => path([outer, inner, 0], 2, true),
        }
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

    /// Each level from 2 on, and the key there, under which a term with this path is filed.
    #[inline]
    pub fn argument_homes(self) -> impl Iterator<Item = (usize, u32)> {
        let depth = usize::from(self.depth);
        (2..depth + 1 + usize::from(self.is_open))
            .map(move |level| (level, if level <= depth { self.key(level) } else { self.open_key(level) }))
    }

    pub fn may_unify(&self, other: &Path) -> bool {
        let level = usize::from(self.depth.min(other.depth));
        self.key(level) == other.key(level)
    }
}
