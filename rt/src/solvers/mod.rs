//! One interface to every constraint solver: the three that are built in, and those that a Rust
//! program has registered.
//!
//! Each is reached through an [`Adapter`]. A variable belongs to at most one solver.

#![forbid(unsafe_code)]

mod copies;
mod finite;
mod linear;
mod outside;
mod stores;

use std::sync::{Arc, OnceLock};

use hornlift_frontend::atom;

pub(crate) use copies::{detach, residual_goals};
pub(crate) use outside::unified;
pub use outside::{Call, Plugin};
pub(crate) use stores::Stores;

pub use crate::clam::Direction;
use crate::clam::{self, Domain};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

/// The names and descriptions of the solvers that every runtime has.
pub const BUILT_IN: [(&str, &str); 3] = [
    ("clpr", "Linear constraints over floats"),
    ("clpq", "Linear constraints over rationals"),
    ("clpfd", "Constraints over integers"),
];

/// The result of a question; `None` makes the goal fail.
pub type Answer<T> = Result<Option<T>, Exception>;

/// The terms given to these are acyclic, and hold no variable of another solver. A question may
/// change the store, as its caller undoes that.
pub(crate) trait Adapter {
    fn post(&self, m: &mut Machine, constraint: Term) -> Outcome;
    /// An atom, and a term that tells more.
    fn type_of(&self, m: &mut Machine, expression: Term) -> Answer<[Term; 2]>;
    /// The values in one solution.
    fn values(&self, m: &mut Machine, expressions: &[Term]) -> Answer<Vec<Term>>;
    /// The optimum of the first expression, and then the values of the others there.
    fn optimum(&self, m: &mut Machine, direction: Direction, expressions: &[Term]) -> Answer<Vec<Term>>;
}

/// An outside solver.
#[derive(Clone)]
pub struct Registration {
    pub name: String,
    pub description: String,
    /// Makes one thread's instance.
    pub make: Arc<dyn Fn() -> Box<dyn Plugin> + Send + Sync>,
}

/// A runtime's outside solvers.
#[derive(Default)]
pub struct Registry(OnceLock<Vec<Registration>>);

impl Registry {
    /// Only the first call counts, and it must come before any program runs.
    pub fn register(&self, solvers: &[Registration]) {
        self.0.get_or_init(|| solvers.to_vec());
    }

    fn outside(&self) -> &[Registration] {
        self.0.get().map_or(&[], Vec::as_slice)
    }
}

/// A solver's number: those of [`BUILT_IN`] come first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SolverId(usize);

impl SolverId {
    const REAL: SolverId = SolverId(0);
    const RATIONAL: SolverId = SolverId(1);
    const FINITE: SolverId = SolverId(2);

    pub fn all(m: &Machine) -> impl Iterator<Item = SolverId> + use<> {
        (0..BUILT_IN.len() + m.runtime.solvers.outside().len()).map(SolverId)
    }

    /// The solver that a name or a number stands for.
    pub fn named(m: &Machine, name: Term) -> Result<SolverId, Exception> {
        let found = match name.as_atom() {
            Some(name) => SolverId::all(m).find(|id| id.name(m) == m.name(name)),
            None => {
                let number = name.expect_integer().map_err(|_| name.mismatch("clp_solver"))?;
                SolverId::all(m).find(|id| id.0 as i64 == number)
            }
        };
        found.ok_or_else(|| {
            let names: Vec<&str> = SolverId::all(m).map(|id| id.name(m)).collect();
            Exception::existence("clp_solver", name).with_detail(format!("there are {}", names.join(", ")))
        })
    }

    pub fn number(self) -> Term {
        Term::small(self.0 as i64)
    }

    fn registration(self, m: &Machine) -> Option<&'static Registration> {
        m.runtime.solvers.outside().get(self.0.checked_sub(BUILT_IN.len())?)
    }

    pub fn name(self, m: &Machine) -> &'static str {
        self.registration(m).map_or_else(|| BUILT_IN[self.0].0, |outside| &outside.name)
    }

    pub fn description(self, m: &Machine) -> &'static str {
        self.registration(m).map_or_else(|| BUILT_IN[self.0].1, |outside| &outside.description)
    }

    pub fn adapter(&self) -> &dyn Adapter {
        match *self {
            SolverId::REAL => &Domain::Real,
            SolverId::RATIONAL => &Domain::Rational,
            SolverId::FINITE => &finite::Finite,
            _ => self,
        }
    }

    /// The solver that constrains a term, if that is a variable of one.
    pub fn owner(m: &Machine, term: Term) -> Option<SolverId> {
        term.attributes()?;
        let linear = |domain| if domain == Domain::Rational { SolverId::RATIONAL } else { SolverId::REAL };
        (crate::fd::store::Var::of(term).map(|_| SolverId::FINITE))
            .or_else(|| clam::domain_of(m, term).map(linear))
            .or_else(|| outside::owner(m, term.attribute(atom::SOLVER)?))
    }

    /// Checks what an [`Adapter`] takes for granted.
    pub fn admit(self, m: &Machine, term: Term) -> Result<(), Exception> {
        if !term.is_acyclic() {
            return Err(Exception::type_error("acyclic_term", term));
        }
        term.variable_occurrences().try_for_each(|var| match SolverId::owner(m, var) {
            Some(owner) if owner != self => {
                Err(mixed(m, m.name(m.intern(&format!("{}_variable", self.name(m)))), var, owner))
            }
            _ => Ok(()),
        })
    }
}

fn mixed(m: &Machine, expected: &'static str, var: Term, owner: SolverId) -> Exception {
    Exception::type_error(expected, var)
        .with_detail(format!("it is a variable of the solver {}", owner.name(m)))
}

/// The error for a built-in solver that meets a variable, if that belongs to an outside solver.
#[inline]
pub(crate) fn refusal(m: &Machine, expected: &'static str, var: Term) -> Option<Exception> {
    Some(mixed(m, expected, var, outside::owner(m, var.attribute(atom::SOLVER)?)?))
}

/// The type of an expression with these bounds.
pub fn type_name(has_low: bool, has_high: bool, are_equal: bool) -> &'static str {
    match (has_low, has_high) {
        (true, true) if are_equal => "fixed",
        (true, true) => "bounded",
        (true, false) => "lobound",
        (false, true) => "upbound",
        (false, false) => "free",
    }
}

fn type_between(m: &mut Machine, low: Option<Term>, high: Option<Term>) -> [Term; 2] {
    let bounds = [low.unwrap_or(atom::INF.into()), high.unwrap_or(atom::SUP.into())];
    let name = type_name(low.is_some(), high.is_some(), m.compare(bounds[0], bounds[1]).is_eq());
    [m.atom(name), m.list(&bounds)]
}
