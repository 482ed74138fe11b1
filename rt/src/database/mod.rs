//! The clauses of predicates, static and dynamic.

use hornlift_frontend::{Atom, atom};
use parking_lot::Mutex;

use crate::engine::Flow;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::program::{Predicate, Property};
use crate::term::{Record, Term};

/// A clause with its place in the source.
#[derive(Clone)]
pub struct Source {
    /// `Head :- Body`, with the body as [`Machine::convert_body`] leaves it, or the head of a fact.
    pub clause: Record,
    /// From [`crate::Runtime::file_number`]; 0 for an asserted clause.
    pub file: u32,
    pub line: u32,
    /// What [`hornlift_wam_ir::SourceClause::goal_lines`] holds. May be empty.
    pub goal_lines: Box<[u32]>,
}

/// Where a clause that is being loaded stands.
#[derive(Clone, Default)]
pub struct Place {
    pub file: u32,
    pub line: u32,
    pub goal_lines: Box<[u32]>,
}

#[derive(Default)]
pub struct Store {
    clauses: Mutex<Vec<Source>>,
}

impl Store {
    /// The clauses that a call made now would see, in order.
    pub fn sources(&self) -> Vec<Source> {
        self.clauses.lock().clone()
    }

    /// Whether a static predicate is better kept as indexed data than compiled.
    pub fn is_table(&self) -> bool {
        false
    }

    /// Removes every clause.
    pub fn clear(&self) {
        self.clauses.lock().clear();
    }
}

/// Adds a clause of a source file at the end of its predicate, which it returns.
pub fn load_clause(
    m: &mut Machine,
    module: Atom,
    clause: Term,
    place: Place,
) -> Result<&'static Predicate, Exception> {
    let (head, clause) = match clause.matches(atom::NECK) {
        Some([head, body]) => {
            let body = m.convert_body(body)?;
            (head, m.compound(atom::NECK, &[head, body]))
        }
        None => (clause, clause),
    };
    let (name, arity) = head.expect_callable()?;
    let predicate = m.runtime.predicate(module, name, arity);
    let source =
        Source { clause: m.record(clause), file: place.file, line: place.line, goal_lines: place.goal_lines };
    predicate.clauses.clauses.lock().push(source);
    predicate.set(Property::Defined);
    m.runtime.changed(predicate);
    Ok(predicate)
}

/// Runs a predicate whose definition is `Stored`. Its arguments are in the registers.
pub fn call(m: &mut Machine, predicate: &'static Predicate) -> Result<Flow, Exception> {
    m.compile(predicate);
    Ok(Flow::Enter(predicate))
}
