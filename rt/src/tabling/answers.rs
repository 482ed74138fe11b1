//! The answers of one table, in the order of their finding. A number names an answer for good.

use super::index::Index;
use crate::machine::Machine;
use crate::term::{Term, relocate, tag};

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
    index: Index,
    /// Whether some answer has more words than terms, so that its place must be looked up.
    is_ragged: bool,
}

impl Answers {
    /// The most words that one table can number.
    pub const CAPACITY: usize = u32::MAX as usize;

    pub fn new(width: usize) -> Answers {
        Answers { width, ..Answers::default() }
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    /// What an answer of these words adds to a table.
    pub fn cost(words: &[u64]) -> usize {
        size_of_val(words) + size_of::<Answer>() + 16
    }

    #[inline]
    pub fn words(&self, number: usize) -> &[u64] {
        let Answer { start, length, .. } = self.entries[number];
        &self.words[start as usize..][..length as usize]
    }

    /// The answer that has `key` after its first `values` words.
    #[inline(always)]
    pub fn find(&self, hash: u32, values: usize, key: &[u64]) -> Option<usize> {
        if self.entries.len() > FEW {
            return self.index.find(
                hash,
                #[inline(always)]
                |number| self.has_key(number, values, key),
            );
        }
        (0..self.entries.len())
            .rfind(|&number| self.entries[number].hash == hash && self.has_key(number, values, key))
    }

    #[inline(always)]
    fn has_key(&self, number: usize, values: usize, key: &[u64]) -> bool {
        let start = if self.is_ragged { self.entries[number].start as usize } else { number * self.width };
        match (self.words.get(start + values..start + values + key.len()), key) {
            (None, _) => false,
            (Some([word]), [only]) => word == only,
            (Some(words), _) if key.len() > FEW => words == key,
            (Some(words), _) => (0..key.len()).all(|at| words[at] == key[at]),
        }
    }

    /// Brings into the cache what finding answers with these hashes will read. There must be many answers.
    pub fn prefetch(&self, hashes: &[u32]) {
        self.index.prefetch(hashes);
        if !self.is_ragged {
            let likely = hashes.iter().filter_map(|&hash| self.index.find(hash, |_| true));
            std::hint::black_box(likely.fold(0, |all, number| all ^ self.words[number * self.width]));
        }
    }

    /// Adds an answer whose key is new.
    #[inline(always)]
    pub fn push(&mut self, hash: u32, words: &[u64], truth: Truth) -> usize {
        let number = self.append(hash, words, truth);
        if number > FEW {
            self.index.insert(hash, number);
        }
        number
    }

    /// Adds an answer with the key of an `old` one, in its stead.
    pub fn supersede(&mut self, old: usize, words: &[u64], truth: Truth) -> usize {
        self.entries[old].is_superseded = true;
        let hash = self.entries[old].hash;
        let number = self.append(hash, words, truth);
        self.index.replace(hash, old, number);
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

    #[inline(always)]
    fn append(&mut self, hash: u32, words: &[u64], truth: Truth) -> usize {
        let (start, length, is_flat) = (self.words.len() as u32, words.len() as u32, self.is_flat(words));
        let number = self.entries.len();
        if number == 0 {
            // Many tables never get a second answer.
            self.words.reserve_exact(words.len());
            self.entries.reserve_exact(1);
        } else if number == FEW {
            // And one that has this many will have more.
            self.words.reserve(3 * self.words.len().min(FEW * FEW));
            self.entries.reserve(3 * FEW);
        }
        self.is_ragged |= words.len() != self.width;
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
        for (number, answer) in self.entries.iter().enumerate().filter(|entry| !entry.1.is_superseded) {
            self.index.insert(answer.hash, number);
        }
    }

    /// The first answer from a number on that is to be returned.
    #[inline(always)]
    pub fn next_from(&self, mut number: usize) -> Option<usize> {
        loop {
            let answer = self.entries.get(number)?;
            if !answer.is_superseded && answer.truth != Truth::False {
                return Some(number);
            }
            number += 1;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.next_from(0).is_none()
    }

    /// Gives up what only adding needs. With `renumber`, superseded answers go too.
    pub fn seal(&mut self, renumber: bool) {
        self.index = Index::default();
        if renumber {
            self.entries.retain(|answer| !answer.is_superseded);
        }
    }

    /// The terms of an answer, as words. They are on the heap unless they are all atomic.
    #[inline(always)]
    pub fn instantiate(&self, m: &mut Machine, number: usize) -> &[u64] {
        let words = self.words(number);
        if self.entries[number].is_flat {
            return words;
        }
        let home = m.allocate(words.len());
        relocate(words, home);
        &home[..self.width]
    }
}

/// Unifies terms with the arguments of a template, which is dereferenced and has as many.
#[inline(always)]
pub(super) fn unify_row(m: &mut Machine, template: Term, row: &[u64]) -> bool {
    let mut cell = template.address();
    for &word in row {
        cell += 8;
        let (arg, value) = (Term::load(cell).deref(), Term::from_word(word));
        if arg.tag() == tag::REF && value.tag() != tag::REF {
            m.bind(arg, value);
        } else if !m.unify_rational(arg, value) {
            return false;
        }
    }
    true
}
