//! Terms kept off the heap: clauses, solutions of `findall/3`, balls, static data.
//!
//! A record is a piece of heap whose pointers are byte offsets from its start, with the term in
//! its first word. Bringing it back is one pass that adds the new address.

use rustc_hash::FxHashMap;

use super::{Header, HeaderKind, Term, Visits, tag};
use crate::machine::Machine;
use crate::program::Kept;

/// A term off the heap. It may hold variables, their attributes and cycles.
#[derive(Clone, Debug)]
pub struct Record(Box<[u64]>);

impl Record {
    pub fn words(&self) -> &[u64] {
        &self.0
    }

    /// Takes what [`Record::words`] gave, under the same numbering of atoms.
    pub(crate) fn from_words(words: &[u64]) -> Record {
        Record(words.into())
    }

    /// A copy at a fixed address that is never collected. The term must be ground.
    pub(crate) fn to_static(&self, kept: &Kept) -> Term {
        let mut home = vec![0; self.0.len()];
        relocate(&self.0, &mut home);
        Term::from_word(kept.keep_slice(home)[0])
    }
}

/// Copies a record's words to `to`, making its offsets addresses.
#[inline]
pub fn relocate(from: &[u64], to: &mut [u64]) {
    let base = to.as_mut_ptr() as u64;
    let to = &mut to[..from.len()];
    let mut index = 0;
    while index < from.len() {
        let word = from[index];
        to[index] = word + if Term::from_word(word).is_pointer() { base } else { 0 };
        index += 1;
        if word & tag::MASK == tag::HEADER && Header(word).kind() != HeaderKind::Functor {
            let end = index + Header(word).size();
            to[index..end].copy_from_slice(&from[index..end]);
            index = end;
        }
    }
}

/// A record being written. It is reused from one term to the next.
#[derive(Default)]
pub struct RecordBuffer {
    pub words: Vec<u64>,
    /// Runs of cells still to copy: their address, their place in `words`, how many.
    pending: Vec<(u64, usize, usize)>,
    /// Variables that hold a placeholder for now, with what they held before.
    marked: Vec<(u64, Term)>,
    /// Whether the last term was cyclic, heavily shared or attributed, so that its copy is a graph.
    pub tangled: bool,
}

impl RecordBuffer {
    /// Makes the buffer the record of `term`, without attributes, as a clause must be.
    pub fn set(&mut self, term: Term) -> &[u64] {
        self.start(term, false)
    }

    /// Makes the buffer the record of `term` and its attributes.
    pub fn set_attributed(&mut self, term: Term) -> &[u64] {
        self.start(term, true)
    }

    fn start(&mut self, term: Term, with_attributes: bool) -> &[u64] {
        self.words.clear();
        self.words.push(0);
        self.append(0, term, with_attributes);
        &self.words
    }

    /// Appends a copy of `term` and its attributes, and puts it in the word at `place`.
    pub fn copy_into(&mut self, place: usize, term: Term) {
        self.append(place, term, true);
    }

    fn append(&mut self, place: usize, term: Term, with_attributes: bool) {
        let start = self.words.len();
        self.tangled = !self.copy(place, term, with_attributes, None);
        if self.tangled {
            self.words.truncate(start);
            self.copy(place, term, with_attributes, Some(&mut FxHashMap::default()));
        }
    }

    /// Without `copies` it unfolds shared subterms, and gives up at too many, or at an attribute.
    #[inline(always)]
    fn copy(
        &mut self,
        mut place: usize,
        mut term: Term,
        with_attributes: bool,
        mut copies: Option<&mut FxHashMap<u64, u64>>,
    ) -> bool {
        let mut visits = Visits::default();
        let finished = loop {
            term = term.deref();
            let here = (8 * self.words.len() as u64) | term.tag();
            self.words[place] = match term.tag() {
                tag::ATOM | tag::INT => term.word(),
                tag::HEADER => 8 * Header(term.word()).size() as u64,
                tag::REF => {
                    let (content, mut home) = (Term::load(term.address()), place);
                    if content != term && with_attributes {
                        // Constraints keep state that their variables share, and so must the copies.
                        if copies.is_none() {
                            break false;
                        }
                        home = self.words.len();
                        self.words.extend([here | tag::ATTRIBUTED, 0]);
                        self.pending.push((term.address() + 8, home + 1, 1));
                    }
                    self.marked.push((term.address(), content));
                    Term::placeholder(home).store(term.address());
                    8 * home as u64
                }
                _ => {
                    let copy = match &mut copies {
                        Some(copies) => *copies.entry(term.word()).or_insert(here),
                        None if visits.repeats(term.word()) || visits.is_tangled() => break false,
                        None => here,
                    };
                    if copy == here {
                        self.open(term);
                    }
                    copy
                }
            };
            let Some((cell, next, count)) = self.pending.last_mut() else { break true };
            (term, place) = (Term::load(*cell), *next);
            (*cell, *next, *count) = (*cell + 8, *next + 1, *count - 1);
            if *count == 0 {
                self.pending.pop();
            }
        };
        self.pending.clear();
        for (cell, content) in self.marked.drain(..) {
            content.store(cell);
        }
        finished
    }

    /// Appends a box, or room for a compound whose arguments are then pending.
    #[inline(always)]
    fn open(&mut self, term: Term) {
        let (first, arity) = if term.tag() == tag::LIST {
            (term.address(), 2)
        } else {
            self.words.push(term.header().0);
            if term.tag() == tag::BOX {
                return self.words.extend_from_slice(term.payload());
            }
            (term.address() + 8, term.header().arity())
        };
        // Leading atoms and integers, which is often all there is, need no second visit.
        self.words.reserve(arity);
        let mut pending = false;
        for cell in (first..).step_by(8).take(arity) {
            let arg = Term::load(cell).deref();
            if !pending && !matches!(arg.tag(), tag::ATOM | tag::INT) {
                pending = true;
                self.pending.push((cell, self.words.len(), arity - (cell - first) as usize / 8));
            }
            self.words.push(arg.word());
        }
    }
}

impl Machine {
    /// A copy off the heap, with attributes.
    pub fn record(&mut self, term: Term) -> Record {
        let record = self.copying(term, |m| Record::from_words(m.record_buffer.set_attributed(term)));
        self.note_kept(size_of_val(record.words()));
        record
    }

    /// Puts a record's term on the heap, with fresh variables.
    #[inline]
    pub fn instantiate(&mut self, words: &[u64]) -> Term {
        let home = self.allocate(words.len());
        relocate(words, home);
        Term::from_word(home[0])
    }

    /// A copy with fresh variables, which have copies of the attributes.
    pub fn copy_term(&mut self, term: Term) -> Term {
        let copy = self.copy_through_buffer(term, true);
        self.note_copy(copy);
        copy
    }

    pub fn copy_without_attributes(&mut self, term: Term) -> Term {
        self.copy_through_buffer(term, false)
    }

    fn copy_through_buffer(&mut self, term: Term, with_attributes: bool) -> Term {
        if !term.is_pointer() {
            return term;
        }
        let mut buffer = std::mem::take(&mut self.record_buffer);
        if with_attributes {
            self.copying(term, |_| _ = buffer.set_attributed(term));
        } else {
            buffer.set(term);
        }
        let copy = self.instantiate(&buffer.words);
        self.record_buffer = buffer;
        copy
    }
}
