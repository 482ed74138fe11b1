//! The keys of indexes. A key is a hash of some parts of a head, and is the same for a goal and a
//! clause that unify, provided that neither has a variable in those parts.

use smallvec::SmallVec;

use super::clause::Clause;
use crate::term::{Header, Term, tag};

/// The most subterms that [`Part::Whole`] reads, which also ends the walk on a cyclic term.
const HASHED_SUBTERMS: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Part {
    /// The functors met on the way from an argument down through the arguments at these positions.
    Path(usize, SmallVec<[u8; 8]>),
    /// All of an argument.
    Whole(usize),
}

/// A head that keys are read from: a goal's arguments on the heap, or a stored clause.
pub(super) trait Head: Copy {
    fn argument(self, index: usize) -> Term;
    fn word(self, address: u64) -> u64;
    /// The dereferenced term in a cell.
    fn cell(self, address: u64) -> Term;
    fn payload(&self, boxed: Term) -> &[u64];
}

impl Head for &[Term] {
    #[inline(always)]
    fn argument(self, index: usize) -> Term {
        self[index]
    }

    #[inline(always)]
    fn word(self, address: u64) -> u64 {
        Term::load(address).word()
    }

    #[inline(always)]
    fn cell(self, address: u64) -> Term {
        Term::load(address).deref()
    }

    fn payload(&self, boxed: Term) -> &[u64] {
        boxed.payload()
    }
}

impl Head for Clause<'_> {
    #[inline(always)]
    fn argument(self, index: usize) -> Term {
        Clause::argument(self, index)
    }

    #[inline(always)]
    fn word(self, address: u64) -> u64 {
        self.words[(address / 8) as usize]
    }

    #[inline(always)]
    fn cell(self, address: u64) -> Term {
        Term::from_word(self.word(address))
    }

    fn payload(&self, boxed: Term) -> &[u64] {
        &self.boxed(boxed)[1..]
    }
}

#[inline(always)]
pub(super) fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// Mixes in a term's principal functor, and gives the address and number of its arguments.
/// `None` for a variable.
#[inline(always)]
fn absorb(head: impl Head, term: Term, hash: &mut u64) -> Option<(u64, usize)> {
    let (word, arguments) = match term.tag() {
        tag::ATOM | tag::INT => (term.word(), (0, 0)),
        tag::LIST => (tag::LIST, (term.address(), 2)),
        tag::STRUCT => {
            let header = head.word(term.address());
            (header, (term.address() + 8, Header(header).arity()))
        }
        tag::BOX => (head.payload(term).iter().fold(0, |hash, &word| mix(hash, word)), (0, 0)),
        _ => return None,
    };
    *hash = mix(*hash, word);
    Some(arguments)
}

impl Part {
    /// Mixes this part of a head into `hash`. `None` if there is a variable in it.
    #[inline(always)]
    pub fn hash(&self, head: impl Head, mut hash: u64) -> Option<u64> {
        match self {
            Part::Path(argument, steps) => {
                let (mut first, mut arity) = absorb(head, head.argument(*argument), &mut hash)?;
                for &step in steps {
                    if usize::from(step) >= arity {
                        break;
                    }
                    (first, arity) = absorb(head, head.cell(first + 8 * u64::from(step)), &mut hash)?;
                }
                Some(hash)
            }
            Part::Whole(argument) => hash_whole(head, head.argument(*argument), hash),
        }
    }
}

fn hash_whole(head: impl Head, term: Term, mut hash: u64) -> Option<u64> {
    let mut outer = SmallVec::<[(u64, usize); 16]>::new();
    let (mut cell, mut count) = absorb(head, term, &mut hash)?;
    for _ in 0..HASHED_SUBTERMS {
        if count == 0 {
            let Some(rest) = outer.pop() else { break };
            (cell, count) = rest;
        }
        let inner = absorb(head, head.cell(cell), &mut hash)?;
        (cell, count) = (cell + 8, count - 1);
        if inner.1 > 0 {
            if count > 0 {
                outer.push((cell, count));
            }
            (cell, count) = inner;
        }
    }
    Some(hash)
}

/// Mixes the principal functor of a term on the heap into `hash`. `None` for a variable.
#[inline(always)]
pub(crate) fn functor_key(term: Term, mut hash: u64) -> Option<u64> {
    absorb(&[][..], term.deref(), &mut hash).map(|_| hash)
}

/// Mixes a term on the heap into `hash`, as [`Part::Whole`] does.
pub(crate) fn whole_key(term: Term, hash: u64) -> Option<u64> {
    hash_whole(&[][..], term.deref(), hash)
}

#[inline(always)]
pub(super) fn key(parts: &[Part], head: impl Head) -> Option<u64> {
    let mut hash = 0;
    for part in parts {
        hash = part.hash(head, hash)?;
    }
    Some(hash)
}
