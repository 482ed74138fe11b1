//! Prolog errors as Rust values.

use std::fmt;

use super::diagnostic::Diagnostic;
use super::term::{Term, Var, View};

/// An error on its way to or from Prolog, where most are `error(Formal, context(Predicate, Message))`.
///
/// An [`Engine`](crate::Engine) gives one for a thrown term, for `halt/1` and for an interrupt. It shows
/// in plain words.
///
/// ```
/// let mut engine = hornlift::Engine::new()?;
/// let error = engine.query("X is 1 / 0").once().unwrap_err();
/// assert_eq!(error.formal().unwrap().to_string(), "evaluation_error(zero_divisor)");
/// assert!(error.to_string().ends_with("division by zero"));
/// # Ok::<(), hornlift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    pub(super) cause: Cause,
    message: Option<String>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub(super) enum Cause {
    /// Made in Rust. It gets its context when Prolog raises it.
    Formal(Term),
    Ball(Term),
    Halt(i32),
    Interrupt,
}

impl Error {
    /// An error with any first argument, such as `evaluation_error(undefined)`.
    ///
    /// ```
    /// use hornlift::{Error, Term};
    ///
    /// let error = Error::new(Term::atom("out_of_stock")).with_message("no tea is left");
    /// assert_eq!(error.to_string(), "out_of_stock: no tea is left");
    /// ```
    pub fn new(formal: Term) -> Error {
        Error::of(Cause::Formal(formal))
    }

    /// `instantiation_error`: a variable stands where a value is needed.
    pub fn instantiation() -> Error {
        Error::new(Term::atom("instantiation_error"))
    }

    /// `type_error(Expected, Culprit)`.
    ///
    /// ```
    /// let error = hornlift::Error::type_error("integer", &"tea".into());
    /// assert_eq!(error.to_string(), "type_error(integer,tea)");
    /// ```
    pub fn type_error(expected: &str, culprit: &Term) -> Error {
        Error::new(Term::compound("type_error", [Term::atom(expected), culprit.clone()]))
    }

    /// `domain_error(Domain, Culprit)`.
    pub fn domain_error(domain: &str, culprit: &Term) -> Error {
        Error::new(Term::compound("domain_error", [Term::atom(domain), culprit.clone()]))
    }

    /// What `throw(Ball)` raises. Prolog gets the term as it is, without any message.
    ///
    /// ```
    /// use hornlift::{Builder, Error};
    ///
    /// let builder = Builder::new().predicate("give_up", 0, |_| Err(Error::throw("tired".into())))?;
    /// let answer = builder.engine()?.query("catch(give_up, Why, true)").once()?.unwrap();
    /// assert_eq!(answer.get::<String>("Why")?, "tired");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn throw(ball: Term) -> Error {
        Error::of(Cause::Ball(ball))
    }

    pub(super) fn of(cause: Cause) -> Error {
        Error { cause, message: None, diagnostics: Vec::new() }
    }

    /// `error(Formal, _)`, for a fault that an engine finds outside Prolog. `formal` must be ground.
    pub(super) fn of_engine(formal: Term, message: impl fmt::Display) -> Error {
        Error::throw(Term::compound("error", [formal, Term::variable(Var::new(0))])).with_message(message)
    }

    /// The error for a term that is not of the type that is needed.
    pub(super) fn mismatch(expected: &str, culprit: &Term) -> Error {
        match culprit.view() {
            View::Var(_) => Error::instantiation(),
            _ => Error::type_error(expected, culprit),
        }
    }

    pub(crate) fn interruption() -> Error {
        Error::of(Cause::Interrupt).with_message("interrupted")
    }

    /// Adds an explanation in plain words.
    #[must_use]
    pub fn with_message(self, message: impl fmt::Display) -> Error {
        Error { message: Some(message.to_string()), ..self }
    }

    pub(super) fn with_diagnostics(self, diagnostics: Vec<Diagnostic>) -> Error {
        Error { diagnostics, ..self }
    }

    /// The first argument of `error/2`. `None` for what is no such term, as an interrupt is not.
    pub fn formal(&self) -> Option<&Term> {
        match &self.cause {
            Cause::Formal(formal) => Some(formal),
            Cause::Ball(ball) if let View::Compound("error", [formal, _]) = ball.view() => Some(formal),
            _ => None,
        }
    }

    /// The term that was thrown. Every error of an engine has one, but for a halt and an interrupt.
    /// Its variables have no constraints, and a new variable stands where it has a cycle.
    ///
    /// ```
    /// let error = hornlift::Engine::new()?.query("throw(found(7))").once().unwrap_err();
    /// assert_eq!(error.ball().unwrap().to_string(), "found(7)");
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    pub fn ball(&self) -> Option<&Term> {
        if let Cause::Ball(ball) = &self.cause { Some(ball) } else { None }
    }

    /// The argument of `halt/1`, if that is what has ended the query.
    ///
    /// ```
    /// let error = hornlift::Engine::new()?.query("halt(3)").once().unwrap_err();
    /// assert_eq!(error.halt_status(), Some(3));
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    pub fn halt_status(&self) -> Option<i32> {
        if let Cause::Halt(status) = self.cause { Some(status) } else { None }
    }

    /// Whether an [`Interrupter`](crate::Interrupter) or `abort/0` has ended the query.
    ///
    /// ```
    /// assert!(hornlift::Engine::new()?.query("abort").once().unwrap_err().is_interrupt());
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    pub fn is_interrupt(&self) -> bool {
        matches!(self.cause, Cause::Interrupt)
    }

    /// The explanation, if there is one.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    /// Where it went wrong: all the errors and warnings of a load, or the one of a query.
    ///
    /// ```
    /// let error = hornlift::Engine::new()?.query("member(X [1])").once().unwrap_err();
    /// assert_eq!(error.diagnostics()[0].column, Some(10));
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.cause, &self.message) {
            (Cause::Formal(formal), Some(message)) => write!(f, "{formal}: {message}"),
            (Cause::Formal(term) | Cause::Ball(term), None) => write!(f, "{term}"),
            (_, message) => f.write_str(message.as_deref().unwrap_or_default()),
        }
    }
}

impl std::error::Error for Error {}
