//! An atom of the multiset, or a task, as a record that any thread may take up.

use hornlift_board::Id;
use hornlift_frontend::atom;

use super::flat::Flat;
use super::scopes::Scope;
use crate::machine::Machine;
use crate::term::{Record, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Atom,
    /// Goals that only test and compute, and so run in the thread that holds the store.
    Light,
    /// Goals that may take any time.
    Heavy,
}

enum Form {
    Flat(Flat),
    Ground(Record),
    Plain(Record),
    /// The record is of `+(Term, Outputs, Inputs)`.
    Wrapped(Record),
}

pub(super) struct Item {
    form: Form,
    pub sort: Sort,
    pub scope: Scope,
    /// Its id on a shared board.
    pub entry: Id,
    /// For goals that have waited behind a comma, the bindings of their inputs.
    pub log: Option<Box<[Record]>>,
}

/// An item on the heap.
pub(super) struct Opened {
    pub term: Term,
    /// The variables whose values it owes to others.
    pub outputs: Term,
    /// The variables whose values others owe to it.
    pub inputs: Term,
}

impl Item {
    #[inline(always)]
    fn of(form: Form, sort: Sort) -> Item {
        Item { form, sort, scope: Scope::TOP, entry: 0, log: None }
    }

    #[inline(always)]
    pub fn flat(flat: Flat) -> Item {
        Item::of(Form::Flat(flat), Sort::Atom)
    }

    /// `None` if the term has variables.
    pub fn ground(m: &mut Machine, term: Term, sort: Sort) -> Option<Item> {
        let form = match Flat::of(term.deref()) {
            Some(flat) => Form::Flat(flat),
            None if term.is_ground() => Form::Ground(Record::from_words(m.record_buffer.set(term))),
            None => return None,
        };
        Some(Item::of(form, sort))
    }

    pub fn new(m: &mut Machine, Opened { term, outputs, inputs }: Opened, sort: Sort) -> Item {
        let record = |m: &mut Machine, term| {
            m.copying(term, |m| Record::from_words(m.record_buffer.set_attributed(term)))
        };
        if outputs.is_nil() && inputs.is_nil() {
            return Item::ground(m, term, sort)
                .unwrap_or_else(|| Item::of(Form::Plain(record(m, term)), sort));
        }
        let whole = m.compound(atom::PLUS, &[term, outputs, inputs]);
        Item::of(Form::Wrapped(record(m, whole)), sort)
    }

    #[inline(always)]
    pub fn open(&self, m: &mut Machine) -> Opened {
        let term = match &self.form {
            Form::Flat(flat) => flat.build(m),
            Form::Ground(record) | Form::Plain(record) => m.instantiate(record.words()),
            Form::Wrapped(record) => {
                let whole = m.instantiate(record.words());
                let Some([term, outputs, inputs]) = whole.matches(atom::PLUS) else {
                    unreachable!("it is wrapped")
                };
                return Opened { term: term.deref(), outputs, inputs };
            }
        };
        Opened { term, outputs: Term::NIL, inputs: Term::NIL }
    }

    /// In words.
    #[inline(always)]
    pub fn size(&self) -> usize {
        match &self.form {
            Form::Flat(flat) => flat.size(),
            Form::Ground(record) | Form::Plain(record) | Form::Wrapped(record) => record.words().len(),
        }
    }

    #[inline(always)]
    pub fn is_ground(&self) -> bool {
        matches!(self.form, Form::Flat(_) | Form::Ground(_))
    }

    /// Whether both are the same ground term.
    #[inline(always)]
    pub fn repeats(&self, other: &Item) -> bool {
        match (&self.form, &other.form) {
            (Form::Flat(own), Form::Flat(other)) => own.is(other),
            (Form::Ground(own), Form::Ground(other)) => own.words() == other.words(),
            _ => false,
        }
    }
}
