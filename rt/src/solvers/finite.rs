//! The adapter for CLP(FD). Its searches are in `library/solver_search.pl`, as propagators may be
//! Prolog goals.

use hornlift_frontend::{Atom, atom};
use hornlift_wam_ir::fd::{Comparison, Connective, Dialect};

use super::{Adapter, Answer, Direction, type_between};
use crate::exception::{Exception, Outcome};
use crate::fd::post::{self, globals};
use crate::fd::solve;
use crate::fd::store::{INF, SUP, Var};
use crate::machine::Machine;
use crate::term::Term;

/// The comparisons that all the built-in solvers take, with this one's names for them.
const COMPARISONS: [(Atom, Atom); 7] = [
    (atom::EQUALS, atom::FD_EQUAL),
    (atom::EQUAL, atom::FD_EQUAL),
    (atom::NOT_EQUAL, atom::FD_NOT_EQUAL),
    (atom::LESS, atom::FD_LESS),
    (atom::LESS_EQUAL, atom::FD_LESS_EQUAL),
    (atom::GREATER, atom::FD_GREATER),
    (atom::GREATER_EQUAL, atom::FD_GREATER_EQUAL),
];

pub(super) struct Finite;

impl Adapter for Finite {
    fn post(&self, m: &mut Machine, mut constraint: Term) -> Outcome {
        let goal = constraint.as_compound().ok_or_else(|| constraint.mismatch("clpfd_constraint"))?;
        if let Some(&(_, own)) = COMPARISONS.iter().find(|names| goal.is(names.0, 2)) {
            constraint = m.compound(own, &[goal.arg(0), goal.arg(1)]);
        } else if Comparison::named(goal.name).is_none()
            && Connective::named(goal.name).is_none()
            && ![atom::IN, atom::FD_NOT].contains(&goal.name)
        {
            return solve(m, |m| globals::post(m, constraint));
        }
        solve(m, |m| post::constraint(m, constraint, Dialect::Swi))
    }

    fn type_of(&self, m: &mut Machine, expression: Term) -> Answer<[Term; 2]> {
        let Some(value) = define(m, expression)? else { return Ok(None) };
        if !value.is_var() {
            return Ok(Some(type_between(m, Some(value), Some(value))));
        }
        let (low, high) = Var::of(value).map_or((INF, SUP), Var::bounds);
        let [low, high] = [low, high].map(|bound| (bound != INF && bound != SUP).then(|| Term::small(bound)));
        Ok(Some(type_between(m, low, high)))
    }

    fn values(&self, m: &mut Machine, expressions: &[Term]) -> Answer<Vec<Term>> {
        search(m, "any", expressions)
    }

    fn optimum(&self, m: &mut Machine, direction: Direction, expressions: &[Term]) -> Answer<Vec<Term>> {
        search(m, if direction == Direction::Least { "min" } else { "max" }, expressions)
    }
}

/// An integer or a variable of the solver that equals the expression.
fn define(m: &mut Machine, expression: Term) -> Answer<Term> {
    let value = m.variable();
    let equation = m.compound(atom::FD_EQUAL, &[value, expression]);
    let posted = solve(m, |m| {
        post::constraint(m, equation, Dialect::Swi)?;
        if value.is_var() { post::variable(m, value, Dialect::Swi).map(drop) } else { Ok(()) }
    })?;
    Ok(posted.then(|| value.deref()))
}

fn search(m: &mut Machine, aim: &str, expressions: &[Term]) -> Answer<Vec<Term>> {
    let mut values = Vec::new();
    for &expression in expressions {
        let Some(value) = define(m, expression)? else { return Ok(None) };
        values.push(value);
    }
    // A search of its own would not run the goals that those definitions have woken.
    if !m.woken_goals_hold()? {
        return Ok(None);
    }
    // Propagation may fix an expression whose variables have no solution.
    let variables = m.list(expressions).variables();
    let variables = m.list(&variables);
    let args = [m.atom(aim), m.list_with_tail(values.iter().copied(), variables), m.variable()];
    let goal = m.structure("$fd_solution", &args);
    if !m.solve_once_in(atom::SYSTEM, goal)? {
        return Ok(None);
    }
    if !args[2].is_var() {
        return Err(Exception::instantiation().with_detail("the search needs finite domains"));
    }
    Ok(Some(values))
}
