//! Predicates written in Rust: what one has of its call, and how it is presented to the runtime.

use std::fmt;
use std::sync::Arc;

use hornlift_rt::host::{Progress, Registration, State, Variables};
use hornlift_rt::{self as rt, Exception, Machine};

use super::conversion::{Numbering, Scope, exception, export_all, import};
use super::error::Error;
use super::term::Term;
use super::values::FromTerm;

/// One call of a Rust predicate. Arguments are counted from 0.
///
/// The arguments are copies, whose variables are numbered from 0. In a term that goes back to Prolog,
/// such a number stands for that variable, and any other for a new one.
///
/// ```
/// use hornlift::{Builder, Term};
///
/// let builder = Builder::new().predicate("twice", 2, |call| {
///     let item: Term = call.get(0)?;
///     call.unify(1, [&item, &item]);
///     Ok(true)
/// })?;
/// let answer = builder.engine()?.query("twice(X, Both), X = 7").once()?.unwrap();
/// assert_eq!(answer.get::<Vec<i64>>("Both")?, [7, 7]);
/// # Ok::<(), hornlift::Error>(())
/// ```
pub struct Call<'a> {
    args: &'a [Term],
    results: Vec<(usize, Term)>,
    m: &'a Machine,
    interrupt: Option<Exception>,
}

impl<'a> Call<'a> {
    /// All the arguments.
    ///
    /// ```
    /// let builder = hornlift::Builder::new().predicate("same", 2, |call| Ok(call.args()[0] == call.args()[1]))?;
    /// assert!(builder.engine()?.query("same(f(X), f(X)), \\+ same(X, _)").once()?.is_some());
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    pub fn args(&self) -> &'a [Term] {
        self.args
    }

    /// An argument as a Rust value.
    ///
    /// ```
    /// let builder = hornlift::Builder::new().predicate("even", 1, |call| Ok(call.get::<i64>(0)? % 2 == 0))?;
    /// let error = builder.engine()?.query("even(two)").once().unwrap_err();
    /// assert_eq!(error.to_string(), "even/1: expected an integer, but found `two`");
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// That of [`FromTerm`], which is the one for the predicate to raise.
    pub fn get<T: FromTerm>(&self, index: usize) -> Result<T, Error> {
        self.args.get(index).ok_or_else(|| self.no_argument(index))?.get()
    }

    /// Has an argument unified with `value` once the predicate has succeeded. If they do not unify, it
    /// fails after all.
    pub fn unify(&mut self, index: usize, value: impl Into<Term>) {
        self.results.push((index, value.into()));
    }

    /// Long work calls this often, and passes the error on.
    ///
    /// ```
    /// let builder = hornlift::Builder::new().predicate("spin", 0, |call| loop {
    ///     call.check_interrupt()?;
    /// })?;
    /// let error = builder.engine()?.query("call_with_time_limit(0.01, spin)").once().unwrap_err();
    /// assert_eq!(error.ball(), Some(&"time_limit_exceeded".into()));
    /// # Ok::<(), hornlift::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// After an interrupt or a time limit. Prolog gets those even if the predicate ignores the error.
    pub fn check_interrupt(&mut self) -> Result<(), Error> {
        if self.interrupt.is_none() {
            self.interrupt = self.m.check_interrupt().err();
        }
        if self.interrupt.is_some() { Err(Error::interruption()) } else { Ok(()) }
    }

    fn no_argument(&self, index: usize) -> Error {
        let message =
            format!("the predicate named argument {index}, but has {}, counted from 0", self.args.len());
        Error::new(Term::atom("system_error")).with_message(message)
    }
}

impl fmt::Debug for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").field("args", &self.args).finish_non_exhaustive()
    }
}

/// What a call keeps for its next solution.
struct Resumption<S> {
    args: Vec<Term>,
    own: S,
}

/// `step` is called for each solution of a call, with a state that starts as the default.
pub fn registration<S: Default + 'static>(
    name: &str,
    arity: usize,
    step: impl Fn(&mut Call<'_>, &mut S) -> Result<Progress, Error> + Send + Sync + 'static,
) -> Registration {
    let body = move |m: &mut Machine, terms: &[rt::Term], variables: &mut Variables, state: &mut State| {
        let mut scope = Numbering::new(m, std::mem::take(variables));
        let mut kept = match state.take().and_then(|state| state.downcast().ok()) {
            Some(kept) => kept,
            None => {
                if let Some(&cyclic) = terms.iter().find(|term| !term.is_acyclic()) {
                    return Err(Exception::type_error("acyclic_term", cyclic));
                }
                Box::new(Resumption { args: export_all(&mut scope, terms)?, own: S::default() })
            }
        };
        let mut call = Call { args: &kept.args, results: Vec::new(), m: scope.machine(), interrupt: None };
        let mut progress = step(&mut call, &mut kept.own);
        if let Some(&(index, _)) = call.results.iter().find(|(index, _)| *index >= arity) {
            progress = progress.and(Err(call.no_argument(index)));
        }
        let Call { results, interrupt, .. } = call;
        interrupt.map_or(Ok(()), Err)?;
        let progress = progress.map_err(|error| exception(&mut scope, &error))?;
        let wanted = results.iter().filter(|_| progress != Progress::Failed);
        let pairs = wanted.map(|(index, value)| Ok([terms[*index], import(&mut scope, value)?]));
        let pairs = pairs.collect::<Result<_, Exception>>()?;
        *variables = scope.into_variables();
        *state = Some(kept);
        Ok((progress, pairs))
    };
    Registration { name: name.into(), arity, body: Arc::new(body) }
}

/// The solutions that a relation has yet to give, and what it has unified for all of them.
pub struct Rows<I> {
    rows: I,
    common: Vec<(usize, Term)>,
}

/// The step of a predicate whose solutions are the rows that `start` gives.
pub fn next_row<I, R>(
    call: &mut Call<'_>,
    state: &mut Option<Rows<I::IntoIter>>,
    start: impl FnOnce(&mut Call<'_>) -> Result<I, Error>,
) -> Result<Progress, Error>
where
    I: IntoIterator<Item = Result<R, Error>>,
    R: IntoIterator<Item: Into<Term>>,
{
    let Rows { rows, common } = match state {
        Some(rows) => rows,
        None => {
            state.insert(Rows { rows: start(call)?.into_iter(), common: std::mem::take(&mut call.results) })
        }
    };
    let Some(row) = rows.next() else { return Ok(Progress::Failed) };
    let arity = call.args.len();
    let row: Vec<Term> = row?.into_iter().take(arity + 1).map(Into::into).collect();
    let first = arity.checked_sub(row.len()).ok_or_else(|| {
        Error::new(Term::atom("system_error"))
            .with_message("the predicate gave more values than it has arguments")
    })?;
    call.results.extend(common.iter().cloned().chain((first..).zip(row)));
    Ok(if rows.size_hint().1 == Some(0) { Progress::Last } else { Progress::More })
}
