//! What interrupts the normal course of a goal: errors, thrown balls, `halt/1` and aborts.

use std::any::Any;
use std::fmt;

use hornlift_frontend::{Atom, atom};
use smallvec::SmallVec;

use crate::machine::Machine;
use crate::program::Site;
use crate::term::{Record, Term};

/// What a user is told of a panic.
pub const OWN_FAULT: &str =
    "a fault in Hornlift itself; please report it, with the output under RUST_BACKTRACE=1";

/// The message of a panic.
pub(crate) fn panic_text(panic: &dyn Any) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

/// Whether a goal succeeded, if it did not raise.
pub type Outcome = Result<bool, Exception>;

/// One word, so that an [`Outcome`] is returned in registers.
#[derive(Debug)]
pub struct Exception(pub Box<Cause>);

#[derive(Debug)]
pub enum Cause {
    /// An error on its way out of the built-in that found it. Its terms are still on the heap.
    Error(Formal),
    Ball(Ball),
    /// Not catchable; cleanup handlers run.
    Halt(i32),
    /// The user interrupted the query. Not catchable; cleanup handlers run.
    Abort,
}

/// A thrown term.
#[derive(Debug)]
pub struct Ball {
    pub term: Record,
    /// Where it was thrown, then the nearest callers that were still waiting.
    pub backtrace: SmallVec<[Site; 8]>,
}

/// The first argument of `error/2`, as `name(atoms..., culprit)`.
#[derive(Debug)]
pub struct Formal {
    name: &'static str,
    atoms: SmallVec<[&'static str; 2]>,
    culprit: Option<Term>,
    /// Goes in the second argument of `context/2`.
    detail: Option<String>,
}

impl Formal {
    /// The explanation in plain words, if there is one.
    pub fn detail(&self) -> Option<&str> {
        self.detail.as_deref()
    }
}

impl Exception {
    /// `error(name(atoms..., culprit), _)`, or `error(name, _)` with neither.
    #[cold]
    pub fn error(name: &'static str, atoms: &[&'static str], culprit: Option<Term>) -> Exception {
        Exception(Box::new(Cause::Error(Formal { name, atoms: atoms.into(), culprit, detail: None })))
    }

    /// `error(formal, _)`, for a first argument of any shape.
    pub fn formal(formal: Term) -> Exception {
        Exception::error("", &[], Some(formal))
    }

    pub fn instantiation() -> Exception {
        Exception::error("instantiation_error", &[], None)
    }

    pub fn uninstantiation(culprit: Term) -> Exception {
        Exception::error("uninstantiation_error", &[], Some(culprit))
    }

    pub fn type_error(expected: &'static str, culprit: Term) -> Exception {
        Exception::error("type_error", &[expected], Some(culprit))
    }

    pub fn domain(domain: &'static str, culprit: Term) -> Exception {
        Exception::error("domain_error", &[domain], Some(culprit))
    }

    pub fn existence(kind: &'static str, culprit: Term) -> Exception {
        Exception::error("existence_error", &[kind], Some(culprit))
    }

    pub fn permission(action: &'static str, kind: &'static str, culprit: Term) -> Exception {
        Exception::error("permission_error", &[action, kind], Some(culprit))
    }

    pub fn representation(limit: &'static str) -> Exception {
        Exception::error("representation_error", &[limit], None)
    }

    pub fn evaluation(fault: &'static str) -> Exception {
        Exception::error("evaluation_error", &[fault], None)
    }

    pub fn resource(resource: &'static str) -> Exception {
        Exception::error("resource_error", &[resource], None)
    }

    pub fn system(detail: impl fmt::Display) -> Exception {
        Exception::error("system_error", &[], None).with_detail(detail)
    }

    /// What `throw/1` raises.
    pub fn ball(term: Record) -> Exception {
        Exception(Box::new(Cause::Ball(Ball { term, backtrace: SmallVec::new() })))
    }

    pub fn halt(status: i32) -> Exception {
        Exception(Box::new(Cause::Halt(status)))
    }

    pub fn abort() -> Exception {
        Exception(Box::new(Cause::Abort))
    }

    /// Adds an explanation in plain words to an error.
    pub fn with_detail(mut self, detail: impl fmt::Display) -> Exception {
        if let Cause::Error(formal) = &mut *self.0 {
            formal.detail = Some(detail.to_string());
        }
        self
    }
}

impl Machine {
    /// `error(name(args...), _)`, for an error with more than one term in it.
    pub fn error_of(&mut self, name: &str, args: &[Term]) -> Exception {
        let parts = [self.structure(name, args), self.variable()];
        let ball = self.compound(atom::ERROR, &parts);
        Exception::ball(self.record(ball))
    }

    /// Turns an error into the ball `error(Formal, context(Culprit, Detail))`, which outlives
    /// backtracking. Any other exception is returned as it is.
    pub fn seal(&mut self, exception: Exception, raised_by: Option<(Atom, usize)>) -> Exception {
        let Cause::Error(formal) = &*exception.0 else { return exception };
        self.with_spare_heap(|m| {
            let mut args: SmallVec<[Term; 3]> = formal.atoms.iter().map(|text| m.atom(text)).collect();
            args.extend(formal.culprit);
            let whole = formal.culprit.filter(|_| formal.name.is_empty());
            let formal_term = whole.unwrap_or_else(|| m.structure(formal.name, &args));
            let predicate = match raised_by {
                Some((name, arity)) => m.indicator(name, arity),
                None => m.variable(),
            };
            let detail = match &formal.detail {
                Some(text) => m.atom(text),
                None => m.variable(),
            };
            let context = m.compound(atom::CONTEXT, &[predicate, detail]);
            let ball = m.compound(atom::ERROR, &[formal_term, context]);
            Exception::ball(m.record(ball))
        })
    }
}
