//! Turns a constraint's goal into propagators.
//!
//! Nothing here recurses past [`MAX_DEPTH`]: what lies deeper gets a variable of its own, and the
//! constraint that defines that is posted afterwards.

mod exact;
mod expression;
mod formula;
mod function;
pub mod globals;
mod plain;
pub mod range;
mod relation;

use hornlift_wam_ir::fd::Dialect;
pub use relation::normalised;

use super::store::{INF, SUP, Var, admissible};
use super::{Failed, Step, raise, too_large};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Term, View};

const MAX_DEPTH: u32 = 48;
/// After so many subterms, a goal is checked for cycles.
const SUSPICIOUS_SIZE: u32 = 10_000;

/// Why a part of a goal gave no result.
enum Stop {
    Failed,
    /// It holds an integer that no domain or coefficient can, and is left to [`exact`].
    TooLarge,
}

impl From<Failed> for Stop {
    fn from(_: Failed) -> Stop {
        Stop::Failed
    }
}

struct Poster<'m> {
    m: &'m mut Machine,
    dialect: Dialect,
    goal: Term,
    subterms: u32,
    /// Inside a reified relation: the formulas that must hold for its expressions to have values.
    conditions: Option<Vec<Term>>,
    /// Whether the relation is one that asks for more than bounds.
    is_full: bool,
}

/// Posts a relation, a Boolean formula or `in/2`.
pub fn constraint(m: &mut Machine, goal: Term, dialect: Dialect) -> Step {
    Poster::new(m, goal, dialect).hold(goal, true)
}

/// A Boolean variable that tells whether a formula holds.
pub fn truth(m: &mut Machine, formula: Term, dialect: Dialect) -> Step<(Var, bool)> {
    let literal = Poster::new(m, formula, dialect).reify(formula, None, 0)?;
    Ok((literal.var, literal.negated))
}

/// Makes `var` the solver's side of a Prolog variable that has none.
#[inline]
pub fn adopt(m: &mut Machine, variable: Term, var: Var) -> Step {
    if variable.attributes().is_some() && crate::clam::domain_of(m, variable).is_some() {
        let error = Exception::type_error("clpfd_variable", variable);
        return Err(raise(m, error.with_detail("it is a variable of library(clpr) or library(clpq)")));
    } else if let Some(error) = crate::solvers::refusal(m, "clpfd_variable", variable) {
        return Err(raise(m, error));
    }
    var.attach(m, variable);
    Ok(())
}

/// The solver's side of an unbound variable, which gets the dialect's whole domain if it has none.
#[inline(always)]
fn of_unbound(m: &mut Machine, variable: Term, dialect: Dialect) -> Step<Var> {
    match Var::of(variable) {
        Some(var) => Ok(var),
        None => with_bounds(m, variable, dialect, (if dialect == Dialect::Gnu { 0 } else { INF }, SUP)),
    }
}

/// For a variable that is new to the solver. The interval is not empty.
#[inline(never)]
fn with_bounds(m: &mut Machine, variable: Term, dialect: Dialect, (min, max): (i64, i64)) -> Step<Var> {
    let var = Var::new(m, min, max);
    if dialect == Dialect::Gnu {
        var.make_quiet();
    }
    adopt(m, variable, var).map(|()| var)
}

#[inline]
fn is_integer(term: Term) -> bool {
    matches!(term.view(), View::Int(_) | View::Big(_))
}

pub fn not_a_variable(term: Term, dialect: Dialect) -> Exception {
    Exception::type_error(if dialect == Dialect::Gnu { "fd_variable" } else { "integer" }, term)
}

/// The variable for an argument that must be a variable or an integer.
#[inline(always)]
pub fn variable(m: &mut Machine, term: Term, dialect: Dialect) -> Step<Var> {
    match term.view() {
        View::Var(variable) => of_unbound(m, variable, dialect),
        View::Int(value) if admissible(value).is_some() => Ok(Var::constant(m, value)),
        View::Int(_) | View::Big(_) => Err(raise(m, too_large())),
        _ => Err(raise(m, not_a_variable(term, dialect))),
    }
}

/// An argument that must be an integer, and one that a domain can hold.
#[inline(always)]
pub fn integer(m: &mut Machine, term: Term) -> Step<i64> {
    if let Some(value) = term.as_small().and_then(admissible) {
        return Ok(value);
    }
    let value = term.expect_integer().and_then(|value| admissible(value).ok_or_else(too_large));
    super::checked(m, value)
}

impl<'m> Poster<'m> {
    #[inline]
    fn new(m: &'m mut Machine, goal: Term, dialect: Dialect) -> Poster<'m> {
        Poster { m, dialect, goal, subterms: 0, conditions: None, is_full: false }
    }

    /// Counts a subterm, so that a cyclic goal is found out.
    #[inline]
    fn count_subterm(&mut self) -> Step {
        self.subterms += 1;
        if self.subterms.is_multiple_of(SUSPICIOUS_SIZE) {
            self.check_progress(self.subterms == SUSPICIOUS_SIZE)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn check_progress(&mut self, for_cycles: bool) -> Step {
        if for_cycles && !self.goal.is_acyclic() {
            return Err(raise(self.m, Exception::type_error("acyclic_term", self.goal)));
        }
        super::checked(self.m, self.m.check_interrupt())
    }

    /// Has a constraint on a part of the goal posted later.
    fn defer(&mut self, constraint: Term) -> Step {
        // A goal that is nested a million deep must not be walked again for each part.
        if !self.m.fd.is_goal_acyclic {
            self.check_progress(true)?;
            self.m.fd.is_goal_acyclic = true;
        }
        self.m.fd.deferred.push((constraint, self.dialect));
        Ok(())
    }
}
