//! The interface that a constraint solver implements.
//!
//! Hornlift turns the variables of a constraint into [`Var`]s, tells the solver when Prolog binds
//! them, and takes the solver back when Prolog backtracks.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use hornlift_rt::Exception;

use crate::{Error, Term, Var};

/// One thread's store of constraints.
///
/// Before each method that has a [`Context`], Hornlift takes a [`checkpoint`](Solver::checkpoint).
/// It goes back there after a failure, an error, a panic or a question, and on backtracking. So any
/// of those methods may change the store, and leave it changed.
///
/// A panic becomes a `system_error` in Prolog. A stack overflow cannot, so walk terms with a loop:
/// they may be very deep.
pub trait Solver {
    /// A number that stands for the present state, such as the length of a log of changes.
    fn checkpoint(&mut self) -> usize;

    /// Goes back to the newest checkpoint that has not been undone, whose number this is. The
    /// variables made since are gone, and their numbers will be used again.
    fn undo(&mut self, checkpoint: usize);

    /// Clears what an error or a panic may have left half done, such as a queue. It is called at
    /// once, and [`undo`](Solver::undo) follows.
    fn recover(&mut self) {}

    /// Adds one element of the list of `clp_constraint/1`. `false` if no solution is left.
    fn post(&mut self, context: &mut Context<'_>, constraint: &Term) -> Result<bool, Error>;

    /// Prolog has bound `var` to another of the solver's variables, or to a term of any other kind.
    /// `false` if no solution is left. The default posts `Var = Value`.
    fn unify(&mut self, context: &mut Context<'_>, var: Var, value: &Term) -> Result<bool, Error> {
        self.post(context, &Term::compound("=", [Term::variable(var), value.clone()]))
    }

    /// Constraints that say all that the store says of `vars`, as [`post`](Solver::post) takes
    /// them. They may mention other variables. Answers show them, and copies of `vars` get them.
    fn constraints(&mut self, context: &mut Context<'_>, vars: &[Var]) -> Result<Vec<Term>, Error>;

    /// For `clp_value/2`: the value of each expression in one solution, or `None` if there is none.
    /// The default is an existence error.
    fn values(
        &mut self,
        context: &mut Context<'_>,
        expressions: &[Term],
    ) -> Result<Option<Vec<Term>>, Error> {
        let _ = (context, expressions);
        Err(unsupported("value"))
    }

    /// For `clp_min/2,4` and `clp_max/2,4`: the best value of `objective`, and the value of each of
    /// `others` there. `None` if it has no bound. The default is an existence error.
    fn optimum(
        &mut self,
        context: &mut Context<'_>,
        direction: Direction,
        objective: &Term,
        others: &[Term],
    ) -> Result<Option<(Term, Vec<Term>)>, Error> {
        let _ = (context, direction, objective, others);
        Err(unsupported("optimum"))
    }

    /// For `clp_type/2,3`: the name of the type of an expression, and a term that tells more. The
    /// default gives what the built-in solvers do, from the [`optimum`](Solver::optimum) each way.
    fn type_of(&mut self, context: &mut Context<'_>, expression: &Term) -> Result<(String, Term), Error> {
        let mut bound = |direction| {
            let checkpoint = self.checkpoint();
            // The solver is owed the undoing of each checkpoint, even after a panic.
            let attempt = AssertUnwindSafe(|| self.optimum(context, direction, expression, &[]));
            let found = catch_unwind(attempt);
            if !matches!(found, Ok(Ok(_))) {
                self.recover();
            }
            self.undo(checkpoint);
            found.unwrap_or_else(|panic| resume_unwind(panic)).map(|found| found.map(|(best, _)| best))
        };
        let (low, high) = (bound(Direction::Min)?, bound(Direction::Max)?);
        let name = hornlift_rt::solvers::type_name(low.is_some(), high.is_some(), low == high);
        let bounds = [low.unwrap_or_else(|| Term::atom("inf")), high.unwrap_or_else(|| Term::atom("sup"))];
        Ok((name.into(), Term::list(bounds)))
    }
}

fn unsupported(operation: &str) -> Error {
    Error::new(Term::compound("existence_error", ["clp_operation", operation].map(Term::atom)))
        .with_message("the selected solver does not offer it")
}

/// Which optimum is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The greatest lower bound.
    Min,
    /// The least upper bound.
    Max,
}

/// What a solver has of Hornlift during one call.
pub struct Context<'a> {
    variable_count: usize,
    debug_flags: u64,
    fixed: Vec<(Var, Term)>,
    poll: &'a dyn Fn() -> Result<(), Exception>,
    interrupt: Option<Exception>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        variable_count: usize,
        debug_flags: u64,
        poll: &'a dyn Fn() -> Result<(), Exception>,
    ) -> Context<'a> {
        Context { variable_count, debug_flags, fixed: Vec::new(), poll, interrupt: None }
    }

    /// The variables that were fixed, unless there was an interrupt.
    pub(crate) fn finish(self) -> Result<Vec<(Var, Term)>, Exception> {
        self.interrupt.map_or(Ok(self.fixed), Err)
    }

    /// How many variables the solver has, with the new ones in the arguments of this call.
    pub fn variable_count(&self) -> usize {
        self.variable_count
    }

    /// Says that `var` has one value left, a term without variables. Hornlift binds it when `post`
    /// or `unify` succeeds, unless it is bound already. In a question, this does nothing.
    pub fn fix(&mut self, var: Var, value: Term) {
        self.fixed.push((var, value));
    }

    /// Gives an error after Ctrl-C or a time limit. Long work calls this often, and passes the error on.
    pub fn check_interrupt(&mut self) -> Result<(), Error> {
        if self.interrupt.is_none() {
            self.interrupt = (self.poll)().err();
        }
        if self.interrupt.is_some() { Err(Error::interruption()) } else { Ok(()) }
    }

    /// What `clp_debug_mode/1` last set for this solver in this thread; 0 at first.
    pub fn debug_flags(&self) -> u64 {
        self.debug_flags
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("variable_count", &self.variable_count).finish_non_exhaustive()
    }
}
