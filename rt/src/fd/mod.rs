//! The finite-domain solver.
//!
//! Its whole store is made of ordinary heap terms, so backtracking, the collector, `copy_term/2`
//! and threads need to know nothing of it. Only the queues are Rust data, and they are empty
//! between built-ins.
//!
//! ```text
//! X --attribute clpfd--> Var --> Domain
//!                         '----> lists of Propagators, one for each event --> Vars
//! ```
//!
//! `store` has the variables, domains and queues; `propagators` one kind of constraint a file;
//! `post` turns a goal into propagators; `indexical` runs those that users write with `X in R`.

#![deny(unsafe_code)]

pub mod indexical;
pub(crate) mod labeling;
pub(crate) mod post;
pub(crate) mod propagators;
pub(crate) mod residual;
pub(crate) mod selection;
pub(crate) mod store;
pub(crate) mod strategy;
pub(crate) mod unification;
mod wide;

use hornlift_wam_ir::fd::Dialect;
pub use store::layout;
use store::queue::Queues;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

/// A domain has become empty, or [`raise`] has been called.
pub(crate) struct Failed;

pub(crate) type Step<T = ()> = Result<T, Failed>;

/// One machine's solver.
#[derive(Default)]
pub(crate) struct Solver {
    queues: Queues,
    /// Constraints to post when the queues are empty.
    deferred: Vec<(Term, Dialect)>,
    error: Option<Exception>,
    /// How often this round of propagation has moved the bound of an infinite domain.
    infinite_steps: u32,
    /// Whether the goal that is being posted has been checked for cycles.
    is_goal_acyclic: bool,
    /// Whether an indexical has had to leave out some of the products of a range.
    is_approximate: bool,
    /// The range registers of the running indexical.
    ranges: Vec<store::Set>,
    matching: Option<Box<propagators::matching::Matching>>,
}

/// Stops propagation with an error.
#[cold]
pub(crate) fn raise(m: &mut Machine, error: Exception) -> Failed {
    m.fd.error = Some(error);
    Failed
}

#[inline]
pub(crate) fn checked<T>(m: &mut Machine, result: Result<T, Exception>) -> Step<T> {
    result.map_err(|error| raise(m, error))
}

#[inline(always)]
pub(crate) fn require(condition: bool) -> Step {
    if condition { Ok(()) } else { Err(Failed) }
}

pub(crate) fn too_large() -> Exception {
    Exception::representation("fd_integer")
        .with_detail(format_args!("this needs the integers of a domain to lie within ±{}", store::MAX_VALUE))
}

/// Changes the store, and propagates until nothing more follows.
#[inline(always)]
pub(crate) fn solve(m: &mut Machine, change: impl FnOnce(&mut Machine) -> Step) -> Outcome {
    (m.fd.infinite_steps, m.fd.is_goal_acyclic) = (0, false);
    let solved = m.guarded(|m| Ok(change(m).and_then(|()| settle(m)).is_ok()));
    if let Ok(true) = solved {
        return Ok(true);
    }
    m.fd.queues.clear();
    m.fd.deferred.clear();
    m.fd.error.take().map_or(solved, Err)
}

#[inline(always)]
fn settle(m: &mut Machine) -> Step {
    loop {
        store::queue::propagate(m)?;
        let Some((goal, dialect)) = m.fd.deferred.pop() else { return Ok(()) };
        post::constraint(m, goal, dialect)?;
    }
}
