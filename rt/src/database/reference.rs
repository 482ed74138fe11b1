//! Clause references: terms that name one clause, and never another after it has been erased.

use hornlift_frontend::atom;

use super::note_change;
use super::slab::Id;
use super::table::Table;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::program::Predicate;
use crate::term::Term;

#[derive(Clone, Copy)]
pub struct Reference {
    pub predicate: &'static Predicate,
    id: Id,
    birth: u64,
}

impl Reference {
    #[inline]
    pub(super) fn new(predicate: &'static Predicate, table: &Table, id: Id) -> Reference {
        Reference { predicate, id, birth: table.slab.slot(id).birth() }
    }

    pub fn to_term(self, m: &mut Machine) -> Term {
        let numbers = [self.predicate.id.into(), self.id.into(), self.birth as i64];
        m.compound(atom::CLAUSE_REFERENCE, &numbers.map(Term::small))
    }

    pub fn from_term(m: &Machine, term: Term) -> Result<Reference, Exception> {
        let parse = || {
            let [predicate, id, birth] = term.matches(atom::CLAUSE_REFERENCE)?.map(Term::as_small);
            let predicate = m.holder(m.runtime.predicate_by_id(predicate?.try_into().ok()?)?);
            Some(Reference { predicate, id: id?.try_into().ok()?, birth: birth?.try_into().ok()? })
        };
        parse().ok_or_else(|| term.mismatch("db_reference"))
    }

    /// A copy of the head and the body, unless the clause has been erased.
    pub fn clause(self, m: &mut Machine) -> Option<[Term; 2]> {
        let table = self.predicate.clauses.table();
        let source = table.is_living(self.id, self.birth).then(|| table.source(self.id))?;
        let clause = m.instantiate(source.clause.words());
        Some(clause.matches(atom::NECK).unwrap_or([clause, atom::TRUE.into()]))
    }

    /// `false` if the clause has been erased already.
    pub fn erase(self, m: &mut Machine) -> bool {
        m.discard_dead_redos();
        let mut table = self.predicate.clauses.table();
        let is_living = table.is_living(self.id, self.birth);
        if is_living {
            table.erase_by(m.thread_number(), self.id, None);
            note_change(m.runtime, self.predicate, &mut table);
        }
        is_living
    }
}
