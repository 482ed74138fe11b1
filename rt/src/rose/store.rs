//! The state of one computation, and the steps of matching.
//!
//! A new atom goes on the agenda. In its turn it is the active one, and is tried in each head with the
//! atoms that wait. If no clause applies it joins them, so no set of atoms is tried twice.

use std::collections::VecDeque;

use hornlift_frontend::{Atom, atom};

use super::Entries;
use super::board::Board;
use super::flat::{pop, structure};
use super::item::{Item, Opened};
use super::outputs::Values;
use super::scopes::{Scope, Scopes};
use super::shape::Shapes;
use super::waiting::{Cursor, Waiting};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::message::abbreviate;
use crate::term::{Header, Term, tag};

/// A search copies candidates to the heap in batches that grow, between these numbers of words.
const FIRST_BATCH: usize = 16;
const LARGEST_BATCH: usize = 2048;

/// What a candidate takes on the heap besides its atom.
const CANDIDATE_WORDS: usize = 5;

pub(super) struct Store {
    pub entries: Entries,
    pub shapes: Shapes,
    pub agenda: VecDeque<Item>,
    pub waiting: Waiting,
    pub scopes: Scopes,
    pub active: Option<Item>,
    /// The slots of the partners in the latest commit. They leave when its body is spawned.
    pub taken: Vec<u32>,
    /// How many heavy tasks are running.
    pub computing: usize,
    pub board: Option<Board>,
    /// How many output variables have been numbered.
    pub outputs: i64,
    /// The most items that there have been.
    pub peak: usize,
    pub task: Header,
    pub heavy: Atom,
    candidate: Header,
    more: Header,
}

impl Store {
    pub fn new(m: &Machine, entries: Entries, shapes: Term) -> Result<Store, Exception> {
        Ok(Store {
            entries,
            shapes: Shapes::read(shapes)?,
            agenda: VecDeque::new(),
            waiting: Waiting::default(),
            scopes: Scopes::new(),
            active: None,
            taken: Vec::new(),
            computing: 0,
            board: None,
            outputs: 0,
            peak: 0,
            task: Header::functor(m.intern("$rose_task"), 2),
            heavy: m.intern("heavy"),
            candidate: Header::functor(m.intern("candidate"), 4),
            more: Header::functor(m.intern("more"), 3),
        })
    }

    /// Whether a thread would find something to do.
    pub fn has_work(&self) -> bool {
        !self.agenda.is_empty() || self.board.is_some()
    }

    #[inline(always)]
    pub fn partners(&self, m: &mut Machine, shape: usize, keys: Term) -> Term {
        self.candidates(m, self.waiting.search(m, shape, keys), FIRST_BATCH)
    }

    /// A chain of `candidate(Slot, Atom, Outputs, Rest)`, which ends in `[]` or in the arguments of
    /// the next call, as `more(Link, Link, Words)`.
    #[inline(always)]
    pub fn candidates(&self, m: &mut Machine, mut cursor: Cursor, words: usize) -> Term {
        let (chain, mut used) = (m.variable(), 0);
        let mut end = chain.address();
        while used < words
            && let Some((slot, item)) = self.waiting.advance(&mut cursor)
        {
            let Opened { term, outputs, .. } = item.open(m);
            let slot = Term::small(slot as i64);
            let candidate =
                structure(m, [self.candidate.0, slot.word(), term.word(), outputs.word(), Term::NIL.word()]);
            candidate.store(end);
            end = candidate.address() + 8 * (CANDIDATE_WORDS as u64 - 1);
            used += item.size() + CANDIDATE_WORDS;
        }
        let number = |value: usize| Term::small(value as i64).word();
        let rest = match cursor {
            _ if cursor.is_at_end() => Term::NIL,
            Cursor([exact, open]) => {
                let words = LARGEST_BATCH.min(4 * words);
                structure(m, [self.more.0, number(exact as usize), number(open as usize), number(words)])
            }
        };
        rest.store(end);
        Term::load(chain.address())
    }

    /// Takes the active atom and its partners, and gives the scope of the body. `slots` is in the order
    /// of the heads, with `[]` for the active atom. `None` if another program has been quicker.
    #[inline(always)]
    pub fn commit(&mut self, m: &mut Machine, slots: Term, place: Term) -> Result<Option<Scope>, Exception> {
        let mut rest = slots;
        while let Some(slot) = pop(&mut rest) {
            if slot.tag() == tag::INT {
                self.taken.push(slot.known_integer() as u32);
            }
        }
        let mut scope = self.active.as_ref().map_or(Scope::TOP, |active| active.scope);
        if self.board.is_some() {
            let Some(transaction) = self.lease_atoms()? else { return Ok(None) };
            scope = self.scopes.open_transaction(transaction);
        }
        if m.flags.commit_trace {
            self.trace(m, slots, place)?;
        }
        self.active = None;
        for &slot in &self.taken {
            let other = self.waiting.get(slot).map_or(Scope::TOP, |partner| partner.scope);
            scope = self.scopes.unite(scope, other, &mut self.agenda);
        }
        Ok(Some(scope))
    }

    #[cold]
    fn trace(&mut self, m: &mut Machine, slots: Term, place: Term) -> Result<(), Exception> {
        let mut atoms = Vec::new();
        for slot in slots.items() {
            let item = match slot.as_small() {
                Some(slot) => self.waiting.get(slot as u32),
                None => self.active.as_mut(),
            };
            atoms.extend(item.map(|item| item.open(m).term).map(|term| abbreviate(m, term)));
        }
        let [file, line] = place.matches(atom::COLON).ok_or_else(|| place.mismatch("place"))?;
        let (file, line) = (m.name(file.expect_atom()?), line.expect_integer()?);
        m.write_user_error(&format!("commit {file}:{line}: {}\n", atoms.join(" + ")));
        Ok(())
    }

    /// Binds the caller's variables, and gives the list of atoms and that of the goals that wait behind
    /// a comma. `None` if the bindings do not agree.
    pub fn remains(&mut self, m: &mut Machine, wanted: Term) -> Result<Option<[Term; 2]>, Exception> {
        let (mut values, mut atoms, mut tasks) = (Values::default(), Vec::new(), Vec::new());
        let mut lists = vec![wanted];
        match &mut self.board {
            Some(board) => atoms = board.atoms(m)?,
            None => {
                for item in self.waiting.oldest_first() {
                    let Opened { term, outputs, .. } = item.open(m);
                    atoms.push(term);
                    lists.push(outputs);
                }
            }
        }
        for (sequel, log) in self.scopes.joins() {
            lists.extend(log.iter().map(|bindings| m.instantiate(bindings.words())));
            if let Some(Opened { term, outputs, inputs }) = sequel.map(|sequel| sequel.open(m)) {
                tasks.push(term);
                lists.extend([outputs, inputs]);
            }
        }
        let goals =
            tasks.into_iter().map(|task| self.entries.source_of(m, task)).collect::<Result<Vec<_>, _>>()?;
        for list in lists {
            if !values.equate(m, list)? {
                return Ok(None);
            }
        }
        Ok(Some([m.list(&atoms), m.list(&goals)]))
    }
}
