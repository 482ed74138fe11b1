//! The adapter for CLP(R) and CLP(Q).

use hornlift_frontend::atom;

use super::{Adapter, Answer, Direction, type_between};
use crate::clam::{self, Domain};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

/// How many values are tried for one variable. A disequation rules out at most one of them.
const MOST_TRIALS: i64 = 10_000;

impl Adapter for Domain {
    fn post(&self, m: &mut Machine, constraint: Term) -> Outcome {
        clam::post(m, *self, constraint)
    }

    fn type_of(&self, m: &mut Machine, expression: Term) -> Answer<[Term; 2]> {
        if !is_defined(m, *self, expression)? {
            return Ok(None);
        }
        let [low, high] = match clam::value(m, *self, expression)? {
            Some(value) => [Some(value); 2],
            None => bounds(m, *self, expression)?,
        };
        Ok(Some(type_between(m, low, high)))
    }

    fn values(&self, m: &mut Machine, expressions: &[Term]) -> Answer<Vec<Term>> {
        for var in m.list(expressions).variables() {
            if var.is_var() {
                fix(m, *self, var)?;
            }
        }
        let mut values = Vec::new();
        for &expression in expressions {
            if !is_defined(m, *self, expression)? {
                return Ok(None);
            }
            values.push(clam::value(m, *self, expression)?);
        }
        Ok(values.into_iter().collect())
    }

    fn optimum(&self, m: &mut Machine, direction: Direction, expressions: &[Term]) -> Answer<Vec<Term>> {
        for &expression in expressions {
            if !is_defined(m, *self, expression)? {
                return Ok(None);
            }
        }
        let found = clam::optimum(m, *self, direction, expressions[0], &expressions[1..])?;
        Ok(found.map(|found| [found.value].into_iter().chain(found.vertex).collect()))
    }
}

/// Whether an expression has a value at all, as `1/0` has not. It must be linear: the bounds of
/// any other would take no account of it.
fn is_defined(m: &mut Machine, domain: Domain, expression: Term) -> Outcome {
    let value = m.variable();
    let definition = m.compound(atom::EQUALS, &[value, expression]);
    if !clam::post(m, domain, definition)? {
        return Ok(false);
    }
    if !clam::is_linear(m, domain, expression)? {
        return Err(Exception::instantiation().with_detail("the expression is not linear yet"));
    }
    Ok(true)
}

fn bounds(m: &mut Machine, domain: Domain, expression: Term) -> Result<[Option<Term>; 2], Exception> {
    let mut bound = |direction| clam::optimum(m, domain, direction, expression, &[]);
    Ok([bound(Direction::Least)?, bound(Direction::Greatest)?].map(|found| found.map(|found| found.value)))
}

/// Gives a variable a value that the store allows: 0, or else a bound, or else one within the bounds.
fn fix(m: &mut Machine, domain: Domain, var: Term) -> Result<(), Exception> {
    if settles(m, domain, var, Term::small(0))? {
        return Ok(());
    }
    let [low, high] = bounds(m, domain, var)?;
    for bound in [low, high].into_iter().flatten() {
        if settles(m, domain, var, bound)? {
            return Ok(());
        }
    }
    for trial in 1..=MOST_TRIALS {
        let value = match (low, high) {
            (Some(low), Some(high)) => {
                let width = m.compound(atom::MINUS, &[high, low]);
                let part = m.compound(atom::SLASH, &[width, Term::small(trial + 1)]);
                m.compound(atom::PLUS, &[low, part])
            }
            (Some(low), None) => step_from(m, low, trial),
            (None, Some(high)) => step_from(m, high, -trial),
            (None, None) => Term::small(trial),
        };
        if settles(m, domain, var, value)? {
            return Ok(());
        }
    }
    Err(Exception::instantiation().with_detail("no value was found that the nonlinear constraints allow"))
}

/// Beside a large float, a step of 1 would be lost in the tolerance.
fn step_from(m: &mut Machine, bound: Term, steps: i64) -> Term {
    let size = m.compound(atom::ABS, &[bound]);
    let step = m.compound(atom::MAX, &[size, Term::small(1)]);
    let distance = m.compound(atom::STAR, &[Term::small(steps), step]);
    m.compound(atom::PLUS, &[bound, distance])
}

/// Posts `var = value` if the store allows it.
fn settles(m: &mut Machine, domain: Domain, var: Term, value: Term) -> Outcome {
    let equation = m.compound(atom::EQUALS, &[var, value]);
    let holds = m.tentatively(|m| clam::post(m, domain, equation).map_err(|error| m.seal(error, None)))?;
    Ok(holds && clam::post(m, domain, equation)?)
}
