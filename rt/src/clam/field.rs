//! The two kinds of number, and their terms.

use hornlift_frontend::{Atom, atom};
use hornlift_linear::{Ratio, Scalar};

use super::variables::Solver;
use super::{Domain, Solvers};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Term, View};

/// In the classic dialect, a whole value below this is an integer.
pub const LARGEST_WHOLE: f64 = (1u64 << 51) as f64;

pub(super) trait Field: Scalar + 'static {
    const ATTRIBUTE: Atom;
    const DOMAIN: Domain;

    fn solver(solvers: &Solvers) -> &Solver<Self>;
    fn solver_mut(solvers: &mut Solvers) -> &mut Solver<Self>;
    /// `None` if the term is no number.
    fn of_term(term: Term) -> Result<Option<Self>, Exception>;
    fn to_term(&self, m: &mut Machine, domain: Domain) -> Term;
}

#[inline]
fn of_float<N: Scalar>(value: f64) -> Result<Option<N>, Exception> {
    let fault = || Exception::evaluation(if value.is_nan() { "undefined" } else { "float_overflow" });
    N::from_float(value)
        .map(Some)
        .ok_or_else(|| fault().with_detail("a constraint takes only finite numbers"))
}

impl Field for f64 {
    const ATTRIBUTE: Atom = atom::CLPR;
    const DOMAIN: Domain = Domain::Real;

    #[inline]
    fn solver(solvers: &Solvers) -> &Solver<f64> {
        &solvers.real
    }

    #[inline]
    fn solver_mut(solvers: &mut Solvers) -> &mut Solver<f64> {
        &mut solvers.real
    }

    #[inline]
    fn of_term(term: Term) -> Result<Option<f64>, Exception> {
        match term.view() {
            View::Int(value) => Ok(Some(value as f64)),
            View::Float(value) => of_float(value),
            View::Big(_) | View::Rational(_) => {
                Ratio::of_term(term)?.map_or(Ok(None), |exact| of_float(exact.to_float()))
            }
            _ => Ok(None),
        }
    }

    #[inline]
    fn to_term(&self, m: &mut Machine, domain: Domain) -> Term {
        if domain == Domain::Classic
            && self.abs() < LARGEST_WHOLE
            && self.compare(&self.round_ties_even()).is_eq()
        {
            return Term::small(self.round_ties_even() as i64);
        }
        m.float(self + 0.0)
    }
}

impl Field for Ratio {
    const ATTRIBUTE: Atom = atom::CLPQ;
    const DOMAIN: Domain = Domain::Rational;

    #[inline]
    fn solver(solvers: &Solvers) -> &Solver<Ratio> {
        &solvers.rational
    }

    #[inline]
    fn solver_mut(solvers: &mut Solvers) -> &mut Solver<Ratio> {
        &mut solvers.rational
    }

    #[inline]
    fn of_term(term: Term) -> Result<Option<Ratio>, Exception> {
        Ok(match term.view() {
            View::Int(value) => Some(Ratio::from_integer(value)),
            View::Big(term) => Some(Ratio::from_big_integer(term.big_integer())),
            View::Rational(term) => {
                let (numerator, denominator) = term.fraction();
                Some(Ratio::from_lowest_terms(numerator, denominator))
            }
            View::Float(value) => of_float(value)?,
            _ => None,
        })
    }

    #[inline]
    fn to_term(&self, m: &mut Machine, _: Domain) -> Term {
        match self.to_integer() {
            Some(value) => m.integer(value),
            None => {
                let (numerator, denominator) = &*self.parts();
                m.fraction(numerator, denominator)
            }
        }
    }
}
