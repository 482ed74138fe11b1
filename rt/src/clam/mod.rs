//! CLP(R) and CLP(Q): joins the stores of `hornlift-linear` to the machine.
//!
//! A solver variable has the attribute `clpr` or `clpq`, whose value is its number in the store.
//! The store lives outside the heap, and an undo hook on the trail takes it back.
//!
//! [`post`], [`unify`], [`value`] and [`optimum`] are the interface for other Rust code. After a
//! failure or an error the machine must backtrack, as it must after a unification.

#![forbid(unsafe_code)]

mod accumulator;
pub(crate) mod classic;
mod code;
mod copies;
mod field;
mod optimise;
mod residuals;
mod variables;

use hornlift_frontend::atom;
pub use hornlift_linear::WIDEST_TOLERANCE;
use hornlift_linear::{Ratio, Relation, Stop};
use hornlift_wam_ir::ir::Constraint;
pub use hornlift_wam_ir::ir::Domain;

use accumulator::Accumulator;
pub(crate) use code::run;
pub use field::LARGEST_WHOLE;
pub use optimise::{Direction, optimise, optimum, value};
pub(crate) use optimise::{integer_minimum, is_linear};
pub(crate) use residuals::{dump, order, residual_goals, sleeping_variables};
use variables::Solver;
pub(crate) use variables::domain_of;
pub use variables::unify;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Term, Visits};

/// Calls a function that is generic in its [`field::Field`] with that of a domain.
macro_rules! in_domain {
    ($domain:expr, $function:ident($($argument:expr),*)) => {
        match $domain {
            Domain::Rational => $function::<hornlift_linear::Ratio>($($argument),*),
            Domain::Real | Domain::Classic => $function::<f64>($($argument),*),
        }
    };
}
use in_domain;

/// One machine's solvers. They take no memory until they are used.
#[derive(Default)]
pub(crate) struct Solvers {
    real: Solver<f64>,
    rational: Solver<Ratio>,
}

impl Solvers {
    /// Visits the terms that the collector must keep, each once.
    pub(crate) fn for_each_root(&mut self, mut visit: impl FnMut(&mut Term)) {
        self.real.for_each_root(&mut visit);
        self.rational.for_each_root(&mut visit);
    }
}

/// Why a step did not succeed.
enum Refusal {
    Failed,
    NotArithmetic(Term),
    Raised(Exception),
}

type Solved<T> = Result<T, Refusal>;

impl From<Exception> for Refusal {
    fn from(exception: Exception) -> Refusal {
        Refusal::Raised(exception)
    }
}

impl From<Stop> for Refusal {
    #[inline]
    fn from(stop: Stop) -> Refusal {
        match stop {
            Stop::Failed => Refusal::Failed,
            Stop::Overflow => Exception::evaluation("float_overflow").into(),
            Stop::TooLarge => {
                Exception::resource("memory").with_detail("the power would be too large").into()
            }
            Stop::Interrupted => Exception::abort().into(),
            Stop::Unstable => Exception::evaluation("undefined")
                .with_detail("rounding errors keep the simplex from ending; library(clpq) is exact")
                .into(),
        }
    }
}

/// `None` for failure.
#[inline]
fn conclude<T>(domain: Domain, solved: Solved<T>) -> Result<Option<T>, Exception> {
    match solved {
        Ok(value) => Ok(Some(value)),
        Err(Refusal::Failed) => Ok(None),
        Err(Refusal::Raised(exception)) => Err(exception),
        Err(Refusal::NotArithmetic(term)) => {
            let expected = if domain == Domain::Rational { "clpq_expression" } else { "clpr_expression" };
            Err(Exception::type_error(expected, term))
        }
    }
}

/// Adds a comparison, or a conjunction of them.
pub fn post(m: &mut Machine, domain: Domain, formula: Term) -> Outcome {
    match post_until_choice(m, domain, formula)?.as_deref() {
        Some([.., disjunction]) => Err(not_a_constraint(domain, *disjunction)),
        rest => Ok(rest.is_some()),
    }
}

fn not_a_constraint(domain: Domain, term: Term) -> Exception {
    term.mismatch(if domain == Domain::Rational { "clpq_constraint" } else { "clpr_constraint" })
}

/// Adds the parts of a conjunction up to its first disjunction, and gives the rest, last part first.
pub(crate) fn post_until_choice(
    m: &mut Machine,
    domain: Domain,
    formula: Term,
) -> Result<Option<Vec<Term>>, Exception> {
    let (mut pending, mut visits, mut next) = (Vec::new(), Visits::default(), Some(formula));
    while let Some(part) = next {
        let pair = part
            .as_compound()
            .filter(|pair| pair.arity == 2)
            .ok_or_else(|| not_a_constraint(domain, part))?;
        if pair.name == atom::SEMICOLON {
            pending.push(part);
            break;
        } else if pair.name == atom::COMMA {
            if !visits.repeats(pair.cell(0)) {
                pending.push(pair.arg(1));
                next = Some(pair.arg(0));
                continue;
            }
        } else if !in_domain!(domain, post_comparison(m, domain, part))? {
            return Ok(None);
        }
        m.check_interrupt()?;
        next = pending.pop();
    }
    Ok(Some(pending))
}

fn post_comparison<N: field::Field>(m: &mut Machine, domain: Domain, comparison: Term) -> Outcome {
    let pair = comparison.as_compound().ok_or_else(|| not_a_constraint(domain, comparison))?;
    let (sign, is_reversed) =
        Constraint::sign_named(pair.name).ok_or_else(|| not_a_constraint(domain, comparison))?;
    let [left, right] = [pair.arg(usize::from(is_reversed)), pair.arg(usize::from(!is_reversed))];
    let posted = Accumulator::<N>::with(m, domain, |form, m| form.compare(m, left, sign, right));
    Ok(conclude(domain, as_unification(domain, sign == Relation::Zero, posted))?.is_some())
}

/// In the classic dialect an equation is also a unification, and so fails for any other term.
#[inline]
fn as_unification<T>(domain: Domain, is_equation: bool, solved: Solved<T>) -> Solved<T> {
    match solved {
        Err(Refusal::NotArithmetic(_)) if is_equation && domain == Domain::Classic => Err(Refusal::Failed),
        solved => solved,
    }
}
