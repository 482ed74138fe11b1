//! One answer to a query.

use std::fmt;
use std::sync::Arc;

use super::error::Error;
use super::term::Term;
use super::values::FromTerm;

/// The values of a query's variables in one answer, but for those whose names start with `_`.
///
/// It is a copy, which may outlive the query and the engine. Its unbound variables are numbered from 0.
///
/// ```
/// let answer = hornlift::Engine::new()?.query("X = f(Y), _Z = 1").once()?.unwrap();
/// assert_eq!(answer.to_string(), "X = f(_0), Y = _0");
/// # Ok::<(), hornlift::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Answer {
    pub(super) names: Arc<[String]>,
    pub(super) values: Vec<Term>,
    pub(super) residual: Vec<Term>,
}

impl Answer {
    /// The value of a variable, as a [`Term`] or any other type that is [`FromTerm`].
    ///
    /// ```
    /// let answer = hornlift::Engine::new()?.query("numlist(1, 3, List)").once()?.unwrap();
    /// assert_eq!(answer.get::<Vec<u32>>("List")?, [1, 2, 3]);
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// An existence error if the answer has no such variable, or the error of the conversion.
    pub fn get<T: FromTerm>(&self, name: &str) -> Result<T, Error> {
        let (_, value) = self.bindings().find(|(own, _)| *own == name).ok_or_else(|| {
            let why = if name.starts_with('_') { ": it leaves out those that start with `_`" } else { "" };
            no_variable(name, format!("the answer has no variable `{name}`{why}"))
        })?;
        value.get().map_err(|error| match error.message() {
            Some(_) => error,
            None => error.with_message(format_args!("in the value of `{name}`")),
        })
    }

    /// Each variable's name and value, in the order of the query.
    ///
    /// ```
    /// let answer = hornlift::Engine::new()?.query("B = 1, A = 2").once()?.unwrap();
    /// assert!(answer.bindings().map(|(name, _)| name).eq(["B", "A"]));
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &Term)> {
        self.names.iter().map(String::as_str).zip(&self.values)
    }

    /// The goals that must hold for the answer to, about the same variables as its values. Most
    /// answers have none. There are three kinds, in this order:
    ///
    /// - `Var = Term` for each cycle, as a [`Term`] is finite and has a variable there;
    /// - the constraints and suspended goals that the top level would show;
    /// - the tabled goals whose truth is undefined.
    ///
    /// ```
    /// let mut engine = hornlift::Engine::new()?;
    /// let answer = engine.query("dif(X, tea)").once()?.unwrap();
    /// assert_eq!(answer.residual()[0].to_string(), "dif(_0,tea)");
    /// let answer = engine.query("X = f(X)").once()?.unwrap();
    /// assert_eq!(answer.to_string(), "X = _0, =(_0,f(_0))");
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    pub fn residual(&self) -> &[Term] {
        &self.residual
    }
}

pub(super) fn no_variable(name: &str, message: String) -> Error {
    Error::of_engine(Term::compound("existence_error", ["variable", name].map(Term::atom)), message)
}

/// Writes the bindings and then the residual goals, or else `true`.
impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bindings = self.bindings().map(|(name, value)| format!("{name} = {value}"));
        let parts: Vec<String> = bindings.chain(self.residual.iter().map(Term::to_string)).collect();
        if parts.is_empty() { f.write_str("true") } else { f.write_str(&parts.join(", ")) }
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
