//! Questions to a store: fixed values and optima. Only [`optimise`] changes it.

use hornlift_linear::{Form, Stop, Store, Watch};

use super::accumulator::Accumulator;
use super::field::Field;
use super::variables::{change, prepare, watched};
use super::{Domain, Solved, conclude, in_domain};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Least,
    Greatest,
}

impl Direction {
    fn sign<N: Field>(self) -> N {
        N::from_integer(if self == Direction::Least { 1 } else { -1 })
    }
}

pub struct Extremum {
    pub value: Term,
    /// The values that some expressions have there.
    pub vertex: Vec<Term>,
}

fn forms_of<N: Field>(m: &mut Machine, domain: Domain, expressions: &[Term]) -> Solved<Vec<Form<N>>> {
    Accumulator::with(m, domain, |form, m| expressions.iter().map(|&term| form.form_of(m, term)).collect())
}

/// Asks a store about an expression and some more, and then takes it back to where it was.
fn ask<N: Field, T>(
    m: &mut Machine,
    domain: Domain,
    (expression, more): (Term, &[Term]),
    question: impl FnOnce(&mut Store<N>, Form<N>, Vec<Form<N>>, Watch) -> Result<T, Stop>,
) -> Result<Option<T>, Exception> {
    m.tentatively(|m| {
        let answer = forms_of(m, domain, &[&[expression], more].concat()).and_then(|mut forms| {
            prepare::<N>(m);
            watched(m, |store, watch| question(store, forms.remove(0), forms, watch))
        });
        conclude(domain, answer).map_err(|error| m.seal(error, None))
    })
}

fn terms_of<N: Field>(m: &mut Machine, domain: Domain, numbers: &[N]) -> Vec<Term> {
    numbers.iter().map(|number| number.to_term(m, domain)).collect()
}

fn finite<N: Field>(number: N) -> Result<N, Stop> {
    if number.is_finite() { Ok(number) } else { Err(Stop::Overflow) }
}

/// The only value that the linear constraints leave an expression, if there is just one.
pub fn value(m: &mut Machine, domain: Domain, expression: Term) -> Result<Option<Term>, Exception> {
    fn of<N: Field>(m: &mut Machine, domain: Domain, expression: Term) -> Result<Option<Term>, Exception> {
        let found = ask::<N, N>(m, domain, (expression, &[]), |store, form, _, _| {
            finite(store.value_of(form).ok_or(Stop::Failed)?)
        })?;
        Ok(found.map(|value| value.to_term(m, domain)))
    }
    in_domain!(domain, of(m, domain, expression))
}

/// Whether an expression has no function that would sleep.
pub fn is_linear(m: &mut Machine, domain: Domain, expression: Term) -> Outcome {
    fn of<N: Field>(m: &mut Machine, domain: Domain, expression: Term) -> Solved<bool> {
        Accumulator::<N>::with(m, domain, |form, m| form.form_of(m, expression).map(|_| !form.is_nonlinear))
    }
    m.tentatively(|m| {
        let answer = conclude(domain, in_domain!(domain, of(m, domain, expression)));
        answer.map(|answer| answer != Some(false)).map_err(|error| m.seal(error, None))
    })
}

/// The infimum or supremum of an expression under the linear constraints, with the values of
/// `vertex` there. `None` if it has no bound.
pub fn optimum(
    m: &mut Machine,
    domain: Domain,
    direction: Direction,
    expression: Term,
    vertex: &[Term],
) -> Result<Option<Extremum>, Exception> {
    fn of<N: Field>(
        m: &mut Machine,
        domain: Domain,
        sign: N,
        terms: (Term, &[Term]),
    ) -> Result<Option<Extremum>, Exception> {
        let found = ask(m, domain, terms, |store, form: Form<N>, vertex, watch| {
            let least = store.minimum(form.times(&sign), watch)?.ok_or(Stop::Failed)?;
            let vertex = vertex.into_iter().map(|form| finite(store.at_vertex(form)));
            Ok((finite(least.value.times(&sign))?, vertex.collect::<Result<Vec<N>, Stop>>()?))
        })?;
        Ok(found.map(|(value, vertex)| Extremum {
            value: value.to_term(m, domain),
            vertex: terms_of(m, domain, &vertex),
        }))
    }
    in_domain!(domain, of(m, domain, direction.sign(), (expression, vertex)))
}

/// Keeps only the solutions in which an expression has its optimum. Fails if there are none.
pub fn optimise(m: &mut Machine, domain: Domain, direction: Direction, expression: Term) -> Outcome {
    fn of<N: Field>(m: &mut Machine, domain: Domain, sign: N, expression: Term) -> Solved<()> {
        let form = Accumulator::<N>::with(m, domain, |form, m| form.form_of(m, expression))?;
        change(m, |store, watch| store.minimise(form.times(&sign), watch))
    }
    Ok(conclude(domain, in_domain!(domain, of(m, domain, direction.sign(), expression)))?.is_some())
}

/// The infimum of an expression where each of `integers` is within `slack` of an integer, and
/// those integers. `None` if there is none.
pub fn integer_minimum(
    m: &mut Machine,
    domain: Domain,
    expression: Term,
    integers: &[Term],
    slack: f64,
) -> Result<Option<(Term, Vec<Term>)>, Exception> {
    fn of<N: Field>(
        m: &mut Machine,
        domain: Domain,
        terms: (Term, &[Term]),
        slack: f64,
    ) -> Result<Option<(Term, Vec<Term>)>, Exception> {
        let found = ask(m, domain, terms, |store, form: Form<N>, integers, watch| {
            store.integer_minimum(&form, &integers, &N::from_float(slack).unwrap_or(N::ZERO), watch)
        })?;
        Ok(found.map(|(value, vertex)| {
            let integer = |number: &N| number.to_term(m, Domain::Classic);
            let vertex = vertex.iter().map(integer).collect();
            (value.to_term(m, domain), vertex)
        }))
    }
    in_domain!(domain, of(m, domain, (expression, integers), slack))
}
