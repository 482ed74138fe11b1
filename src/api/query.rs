//! A query, as an iterator over its answers.

use std::iter::FusedIterator;
use std::{fmt, mem};

use super::answer::Answer;
use super::engine::Engine;
use super::error::Error;
use super::term::Term;

/// The answers to a goal, each found when it is asked for. An error is the last item.
///
/// Dropping it cuts the goal, which runs the handlers of `setup_call_cleanup/3`, and undoes its bindings.
///
/// ```
/// let mut engine = hornlift::Engine::new()?;
/// let squares = engine.query("between(1, inf, N), Square is N * N").take(3);
/// let squares: Result<Vec<u32>, _> = squares.map(|answer| answer?.get("Square")).collect();
/// assert_eq!(squares?, [1, 4, 9]);
/// # Ok::<(), hornlift::Error>(())
/// ```
#[must_use = "a query does nothing until it is asked for an answer"]
pub struct Query<'e> {
    engine: &'e mut Engine,
    stage: Stage,
}

#[derive(Debug)]
enum Stage {
    Waiting {
        text: String,
        parameters: Vec<(String, Term)>,
    },
    /// The error is the next item.
    Faulty(Error),
    Running,
    Over,
}

impl<'e> Query<'e> {
    pub(super) fn new(engine: &'e mut Engine, text: &str) -> Query<'e> {
        engine.begin();
        Query { engine, stage: Stage::Waiting { text: text.into(), parameters: Vec::new() } }
    }

    /// Gives a variable of the query a value. The value is never read as Prolog text, so this is how
    /// to pass what a user has typed. [`Var`](crate::Var)s of one number are one variable in all the values.
    ///
    /// If the query has no such variable, or has begun, its next item is an error.
    ///
    /// ```
    /// let mut engine = hornlift::Engine::new()?;
    /// let answer = engine.query("atom_length(Name, N)").bind("Name", "'), halt. %").once()?.unwrap();
    /// assert_eq!(answer.get::<usize>("N")?, 11);
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    pub fn bind(mut self, name: &str, value: impl Into<Term>) -> Query<'e> {
        match &mut self.stage {
            Stage::Waiting { parameters, .. } => parameters.push((name.into(), value.into())),
            Stage::Faulty(_) => {}
            Stage::Running | Stage::Over => {
                let formal = Term::compound("permission_error", ["bind", "variable", name].map(Term::atom));
                let message = format!("`{name}` cannot be bound, as the query has begun");
                self.stage = Stage::Faulty(Error::of_engine(formal, message));
            }
        }
        self
    }

    /// The next answer, or `None` if the goal fails. The query is then closed.
    ///
    /// ```
    /// let mut engine = hornlift::Engine::new()?;
    /// engine.query("assertz(likes(ann, tea))").once()?;
    /// assert!(engine.query("likes(ann, rice)").once()?.is_none());
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// That of the goal, or else of a cleanup handler.
    pub fn once(mut self) -> Result<Option<Answer>, Error> {
        let answer = self.next().transpose()?;
        self.close().map(|()| answer)
    }

    /// Does what dropping the query does.
    ///
    /// ```
    /// let mut engine = hornlift::Engine::new()?;
    /// let mut query = engine.query("setup_call_cleanup(true, member(X, [1, 2]), throw(stuck))");
    /// assert!(query.next().unwrap().is_ok());
    /// assert_eq!(query.close().unwrap_err().ball(), Some(&"stuck".into()));
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// That of a cleanup handler, which dropping ignores.
    pub fn close(self) -> Result<(), Error> {
        self.engine.close_search()
    }
}

impl Iterator for Query<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Result<Answer, Error>> {
        let found = match mem::replace(&mut self.stage, Stage::Over) {
            Stage::Waiting { text, parameters } => {
                self.engine.open_search(&text, &parameters).and_then(|()| self.engine.advance_search())
            }
            Stage::Running => self.engine.advance_search(),
            Stage::Faulty(error) => Err(error),
            Stage::Over => Ok(None),
        };
        if matches!(found, Ok(Some(_))) {
            self.stage = Stage::Running;
        }
        found.transpose()
    }
}

impl FusedIterator for Query<'_> {}

impl Drop for Query<'_> {
    fn drop(&mut self) {
        _ = self.engine.close_search();
    }
}

impl fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query").field("stage", &self.stage).finish_non_exhaustive()
    }
}
