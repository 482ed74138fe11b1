//! Writes a row of terms as words that are equal exactly when the rows are variants.
//!
//! The words are a record with one root for each term. The values of moded arguments have the first
//! roots and the last subterms, so the rest of the row, its key, is one run of words.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use crate::exception::Exception;
use crate::term::{Header, HeaderKind, Term, tag};

/// A row of more words than this is checked for cycles.
const SUSPICIOUS: usize = 1 << 18;

enum Refusal {
    Attributed(Term),
    TooLong,
}

#[derive(Default)]
pub(super) struct Encoder {
    pub words: Vec<u64>,
    /// The distinct variables, depth first and left to right, those of the key first.
    pub variables: Vec<Term>,
    key: std::ops::Range<usize>,
    /// Runs of cells still to copy: their address, their place in `words`, how many.
    pending: Vec<(u64, usize, usize)>,
}

impl Encoder {
    /// Encodes the terms `row(0..width)`, of which the first `values` are not in the key. `false` if
    /// that takes more than `room` bytes.
    #[inline]
    pub fn encode(
        &mut self,
        width: usize,
        values: usize,
        row: impl Fn(usize) -> Term,
        room: usize,
    ) -> Result<bool, Exception> {
        self.words.clear();
        self.variables.clear();
        for position in 0..width {
            let term = row(position).deref();
            if term.is_pointer() {
                return self.encode_nested(width, values, &row, room);
            }
            self.words.push(term.word());
        }
        self.key = values..width;
        Ok(true)
    }

    fn encode_nested(
        &mut self,
        width: usize,
        values: usize,
        row: &dyn Fn(usize) -> Term,
        room: usize,
    ) -> Result<bool, Exception> {
        let mut outcome = self.attempt(width, values, row, SUSPICIOUS);
        if let Err(Refusal::TooLong) = outcome {
            if let Some(cyclic) = (0..width).map(row).find(|term| !term.is_acyclic()) {
                return Err(Exception::type_error("acyclic_term", cyclic)
                    .with_detail("a tabled call or answer cannot be cyclic"));
            }
            outcome = self.attempt(width, values, row, room / 8);
        }
        match outcome {
            Ok(()) => Ok(true),
            Err(Refusal::Attributed(term)) => Err(Exception::type_error("free_of_attvar", term)
                .with_detail("a tabled call or answer cannot hold a constrained variable")),
            Err(Refusal::TooLong) => {
                *self = Encoder::default();
                Ok(false)
            }
        }
    }

    fn attempt(
        &mut self,
        width: usize,
        values: usize,
        row: &dyn Fn(usize) -> Term,
        most: usize,
    ) -> Result<(), Refusal> {
        self.words.clear();
        self.words.resize(width, 0);
        self.variables.clear();
        let mut outcome = (values..width).try_for_each(|place| self.copy(place, row(place), most));
        self.key = values..self.words.len();
        outcome = outcome.and_then(|()| (0..values).try_for_each(|place| self.copy(place, row(place), most)));
        self.pending.clear();
        self.variables.iter().for_each(|variable| variable.store(variable.address()));
        outcome
    }

    /// Each variable that it meets holds a placeholder afterwards.
    fn copy(&mut self, mut place: usize, root: Term, most: usize) -> Result<(), Refusal> {
        let mut term = root;
        loop {
            term = term.deref();
            let (here, address) = ((8 * self.words.len() as u64) | term.tag(), term.address());
            let inner = match term.tag() {
                tag::ATOM | tag::INT => {
                    self.words[place] = term.word();
                    None
                }
                tag::HEADER => {
                    self.words[place] = 8 * Header(term.word()).size() as u64;
                    None
                }
                tag::REF if Term::load(address) != term => return Err(Refusal::Attributed(root)),
                tag::REF => {
                    self.variables.push(term);
                    Term::from_word(Header::sized(HeaderKind::Placeholder, place).0).store(address);
                    self.words[place] = 8 * place as u64;
                    None
                }
                _ if self.words.len() > most => return Err(Refusal::TooLong),
                tag::LIST => {
                    self.words[place] = here;
                    self.open(address, 2)
                }
                _ => {
                    self.words[place] = here;
                    self.words.push(term.header().0);
                    if term.tag() == tag::BOX {
                        self.words.extend_from_slice(term.payload());
                        None
                    } else {
                        self.open(address + 8, term.header().arity())
                    }
                }
            };
            let Some(next) = inner.or_else(|| self.next_pending()) else { return Ok(()) };
            (place, term) = next;
        }
    }

    /// Appends a compound's arguments, and gives the first that needs more than its word.
    #[inline(always)]
    fn open(&mut self, first: u64, arity: usize) -> Option<(usize, Term)> {
        for position in 0..arity {
            let cell = first + 8 * position as u64;
            let (arg, place) = (Term::load(cell).deref(), self.words.len());
            self.words.push(arg.word());
            if !matches!(arg.tag(), tag::ATOM | tag::INT) {
                let rest = arity - position - 1;
                if rest > 0 {
                    self.pending.push((cell + 8, place + 1, rest));
                    self.words.resize(place + 1 + rest, 0);
                }
                return Some((place, arg));
            }
        }
        None
    }

    #[inline(always)]
    fn next_pending(&mut self) -> Option<(usize, Term)> {
        let (cell, place, count) = self.pending.pop()?;
        if count > 1 {
            self.pending.push((cell + 8, place + 1, count - 1));
        }
        Some((place, Term::load(cell)))
    }

    /// No key is the start of another of the same width.
    #[inline]
    pub fn key(&self) -> &[u64] {
        &self.words[self.key.clone()]
    }
}

#[inline(always)]
pub(super) fn hash(seed: u32, key: &[u64]) -> u32 {
    let mut hasher = FxHasher::with_seed(seed as usize);
    for &word in key {
        hasher.write_u64(word);
    }
    (spread_word(hasher.finish()) >> 32) as u32
}

#[inline(always)]
fn spread_word(word: u64) -> u64 {
    word.wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// A stored hash as a hash table wants it, which reads both the lowest and the highest bits.
#[inline(always)]
pub(super) fn spread(hash: u32) -> u64 {
    spread_word(hash.into())
}
