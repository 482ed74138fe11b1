//! Prolog errors as Rust values.

use std::fmt;

use super::term::Term;

/// An error on its way to or from Prolog, where it is `error(Formal, context(Predicate, Message))`.
#[derive(Clone, Debug)]
pub struct Error {
    formal: Option<Term>,
    message: Option<String>,
}

impl Error {
    /// An error with any first argument, such as `evaluation_error(undefined)`.
    pub fn new(formal: Term) -> Error {
        Error { formal: Some(formal), message: None }
    }

    /// `instantiation_error`: a variable stands where a value is needed.
    pub fn instantiation() -> Error {
        Error::new(Term::atom("instantiation_error"))
    }

    /// `type_error(Expected, Culprit)`.
    pub fn type_error(expected: &str, culprit: &Term) -> Error {
        Error::new(Term::compound("type_error", [Term::atom(expected), culprit.clone()]))
    }

    /// `domain_error(Domain, Culprit)`.
    pub fn domain_error(domain: &str, culprit: &Term) -> Error {
        Error::new(Term::compound("domain_error", [Term::atom(domain), culprit.clone()]))
    }

    pub(crate) fn interruption() -> Error {
        Error { formal: None, message: Some("interrupted".into()) }
    }

    /// Adds an explanation in plain words.
    #[must_use]
    pub fn with_message(self, message: impl fmt::Display) -> Error {
        Error { message: Some(message.to_string()), ..self }
    }

    /// The first argument of `error/2`. `None` for what is no such term, as an interrupt is not.
    pub fn formal(&self) -> Option<&Term> {
        self.formal.as_ref()
    }

    /// The explanation, if there is one.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<String> =
            self.formal.iter().map(Term::to_string).chain(self.message.clone()).collect();
        f.write_str(&parts.join(": "))
    }
}

impl std::error::Error for Error {}
