//! The answers of one table, in the order of their finding. A number names an answer for good.

use hashbrown::HashTable;

use super::variant::spread;
use crate::machine::Machine;
use crate::term::{Term, relocate};

/// So few answers are searched without an index.
const FEW: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Truth {
    True,
    /// It rests on delayed literals. In a complete table, it is undefined.
    Conditional,
    False,
}

#[derive(Clone, Copy)]
pub(super) struct Answer {
    start: u32,
    length: u32,
    hash: u32,
    pub truth: Truth,
    /// Whether it has only atoms and small integers, so that it needs no heap.
    is_flat: bool,
    /// Whether a better answer has taken its place.
    pub is_superseded: bool,
    /// Whether it has been preferred to another answer, which is lost.
    pub is_contested: bool,
}

#[derive(Default)]
pub(super) struct Answers {
    /// How many terms an answer has: the moded arguments, and then the variables of the call.
    width: usize,
    words: Vec<u64>,
    pub entries: Vec<Answer>,
    index: HashTable<u32>,
}

impl Answers {
    /// The most words that one table can number.
    pub const CAPACITY: usize = u32::MAX as usize;

    pub fn new(width: usize) -> Answers {
        Answers { width, ..Answers::default() }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// What an answer of these words adds to a table.
    pub fn cost(words: &[u64]) -> usize {
        size_of_val(words) + size_of::<Answer>() + 8
    }

    #[inline]
    pub fn words(&self, number: usize) -> &[u64] {
        let Answer { start, length, .. } = self.entries[number];
        &self.words[start as usize..][..length as usize]
    }

    /// The answer that has `key` after its first `values` words.
    #[inline]
    pub fn find(&self, hash: u32, values: usize, key: &[u64]) -> Option<usize> {
        let has_key = |answer: &Answer| {
            let words = &self.words[answer.start as usize + values..];
            answer.hash == hash && words.len() >= key.len() && key.iter().zip(words).all(|(a, b)| a == b)
        };
        if self.entries.len() <= FEW {
            return self.entries.iter().rposition(has_key);
        }
        let found = self.index.find(spread(hash), |&number| has_key(&self.entries[number as usize]));
        found.map(|&number| number as usize)
    }

    /// Adds an answer whose key is new.
    #[inline]
    pub fn push(&mut self, hash: u32, words: &[u64], truth: Truth) -> usize {
        let number = self.append(hash, words, truth);
        if number > FEW {
            self.enter(number);
        }
        number
    }

    /// Adds an answer with the key of an `old` one, in its stead.
    pub fn supersede(&mut self, old: usize, words: &[u64], truth: Truth) -> usize {
        self.entries[old].is_superseded = true;
        let hash = self.entries[old].hash;
        let number = self.append(hash, words, truth);
        if let Some(indexed) = self.index.find_mut(spread(hash), |&indexed| indexed as usize == old) {
            *indexed = number as u32;
        }
        number
    }

    /// Changes an answer that nobody has read to one with the same key and length.
    pub fn overwrite(&mut self, number: usize, words: &[u64]) {
        self.entries[number].is_flat = self.is_flat(words);
        self.words[self.entries[number].start as usize..][..words.len()].copy_from_slice(words);
    }

    #[inline]
    fn is_flat(&self, words: &[u64]) -> bool {
        words.len() == self.width && words.iter().all(|&word| !Term::from_word(word).is_pointer())
    }

    #[inline]
    fn append(&mut self, hash: u32, words: &[u64], truth: Truth) -> usize {
        let (start, length, is_flat) = (self.words.len() as u32, words.len() as u32, self.is_flat(words));
        let number = self.entries.len();
        if number == 0 {
            // Many tables never get a second answer.
            self.words.reserve_exact(words.len());
            self.entries.reserve_exact(1);
        }
        self.words.extend_from_slice(words);
        self.entries.push(Answer {
            start,
            length,
            hash,
            truth,
            is_flat,
            is_superseded: false,
            is_contested: false,
        });
        if number == FEW {
            self.build_index();
        }
        number
    }

    #[cold]
    fn build_index(&mut self) {
        for number in 0..self.entries.len() {
            if !self.entries[number].is_superseded {
                self.enter(number);
            }
        }
    }

    #[inline]
    fn enter(&mut self, number: usize) {
        let entries = &self.entries;
        let hash_of = |&number: &u32| spread(entries[number as usize].hash);
        self.index.insert_unique(hash_of(&(number as u32)), number as u32, hash_of);
    }

    /// The first answer from a number on that is to be returned.
    #[inline]
    pub fn next_from(&self, from: usize) -> Option<usize> {
        let stands = |answer: &Answer| !answer.is_superseded && answer.truth != Truth::False;
        self.entries.get(from..)?.iter().position(stands).map(|offset| from + offset)
    }

    pub fn is_empty(&self) -> bool {
        self.next_from(0).is_none()
    }

    /// Gives up what only adding needs. With `renumber`, superseded answers go too.
    pub fn seal(&mut self, renumber: bool) {
        self.index = HashTable::new();
        if renumber {
            self.entries.retain(|answer| !answer.is_superseded);
        }
    }

    /// The terms of an answer, as words. They are on the heap unless they are all atomic.
    #[inline]
    pub fn instantiate(&self, m: &mut Machine, number: usize) -> &[u64] {
        let words = self.words(number);
        if self.entries[number].is_flat {
            return words;
        }
        let home = m.allocate(words.len());
        relocate(words, home);
        &home[..self.width]
    }

    /// Unifies an answer with the arguments of a template.
    #[inline]
    pub fn unify(&self, m: &mut Machine, number: usize, template: Term) -> bool {
        let Some(template) = template.as_compound() else { return true };
        let terms = self.instantiate(m, number);
        template.args().zip(terms).all(|(arg, &word)| m.unify_rational(arg, Term::from_word(word)))
    }
}
