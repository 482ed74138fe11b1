//! A solver for difference constraints over integers, such as `End >= Start + 5`.
//!
//! `X - Y =< C` is an edge of length C from Y to X, and node 0 stands for the number 0. There is a
//! solution unless a cycle has a negative length, and the shortest path from Y to X is the greatest
//! value of `X - Y`. The list of edges is the whole store, so undoing is truncating.

use std::collections::BTreeMap;

use hornlift::solver::{Context, Direction, Solver};
use hornlift::{Error, Term, Var, View};

#[derive(Default)]
pub struct Difference {
    /// From, to and length. Sums of `i64` cannot overflow `i128` in any feasible number of steps.
    edges: Vec<(usize, usize, i128)>,
}

/// `plus - minus + constant`, where the first two are nodes.
#[derive(Clone, Copy)]
struct Form {
    plus: usize,
    minus: usize,
    constant: i128,
}

impl Form {
    /// The form of a sum of terms, each with its sign. `whole` is blamed if it is no difference.
    fn of(context: &mut Context, mut pending: Vec<(&Term, i128)>, whole: &Term) -> Result<Form, Error> {
        let (mut factors, mut constant) = (BTreeMap::new(), 0);
        while let Some((term, sign)) = pending.pop() {
            context.check_interrupt()?;
            match term.view() {
                View::Var(var) => *factors.entry(node(var)).or_insert(0) += sign,
                View::Integer(value) => constant += sign * i128::from(value),
                View::Compound("+", [left, right]) => pending.extend([(left, sign), (right, sign)]),
                View::Compound("-", [left, right]) => pending.extend([(left, sign), (right, -sign)]),
                View::Compound("-", [operand]) => pending.push((operand, -sign)),
                _ => return Err(Error::type_error("difference_expression", term)),
            }
        }
        let mut form = Form { plus: 0, minus: 0, constant };
        for (node, factor) in factors {
            match factor {
                0 => {}
                1 if form.plus == 0 => form.plus = node,
                -1 if form.minus == 0 => form.minus = node,
                _ => {
                    let error = Error::domain_error("difference", whole);
                    return Err(error.with_message("it must come to X - Y and a constant"));
                }
            }
        }
        Ok(form)
    }

    fn negated(self) -> Form {
        Form { plus: self.minus, minus: self.plus, constant: -self.constant }
    }
}

fn node(var: Var) -> usize {
    var.index() + 1
}

fn node_term(node: usize) -> Term {
    node.checked_sub(1).map_or(Term::integer(0), |index| Term::variable(Var::new(index)))
}

fn integer(value: i128) -> Result<Term, Error> {
    let too_large = |_| Error::new(Term::compound("evaluation_error", [Term::atom("int_overflow")]));
    i64::try_from(value).map(Term::integer).map_err(too_large)
}

/// The length of the shortest path to each node that has one.
type Lengths = Vec<Option<i128>>;

impl Difference {
    fn at_most(&mut self, form: Form, limit: i128) {
        self.edges.push((form.minus, form.plus, limit - form.constant));
    }

    /// Bellman and Ford's method, from one node or from all. `None` if it meets a negative cycle.
    fn paths(
        &self,
        context: &mut Context,
        start: Option<usize>,
        backwards: bool,
    ) -> Result<Option<Lengths>, Error> {
        let nodes = 0..=context.variable_count();
        let mut lengths: Lengths =
            nodes.clone().map(|node| start.is_none_or(|start| start == node).then_some(0)).collect();
        for _ in nodes {
            context.check_interrupt()?;
            let mut changed = false;
            for &(from, to, length) in &self.edges {
                let (from, to) = if backwards { (to, from) } else { (from, to) };
                if let Some(reached) = lengths[from]
                    && lengths[to].is_none_or(|known| reached + length < known)
                {
                    (lengths[to], changed) = (Some(reached + length), true);
                }
            }
            if !changed {
                return Ok(Some(lengths));
            }
        }
        Ok(None)
    }

    /// As `paths`, for a store that is known to have a solution.
    fn distances(&self, context: &mut Context, start: usize, backwards: bool) -> Result<Lengths, Error> {
        Ok(self.paths(context, Some(start), backwards)?.expect("the store has no negative cycle"))
    }
}

impl Solver for Difference {
    fn checkpoint(&mut self) -> usize {
        self.edges.len()
    }

    fn undo(&mut self, checkpoint: usize) {
        self.edges.truncate(checkpoint);
    }

    fn post(&mut self, context: &mut Context, constraint: &Term) -> Result<bool, Error> {
        let View::Compound(relation @ ("=<" | "<" | ">=" | ">" | "=" | "=:="), [left, right]) =
            constraint.view()
        else {
            return Err(Error::type_error("difference_constraint", constraint));
        };
        let form = Form::of(context, vec![(left, 1), (right, -1)], constraint)?;
        let limit = if matches!(relation, "<" | ">") { -1 } else { 0 };
        if !matches!(relation, ">" | ">=") {
            self.at_most(form, limit);
        }
        if !matches!(relation, "<" | "=<") {
            self.at_most(form.negated(), limit);
        }
        if self.paths(context, None, false)?.is_none() {
            return Ok(false);
        }
        let (above, below) = (self.distances(context, 0, false)?, self.distances(context, 0, true)?);
        for var in (0..context.variable_count()).map(Var::new) {
            if let Some(value) = above[node(var)].filter(|&most| below[node(var)] == Some(-most)) {
                context.fix(var, integer(value)?);
            }
        }
        Ok(true)
    }

    fn constraints(&mut self, context: &mut Context, vars: &[Var]) -> Result<Vec<Term>, Error> {
        let nodes: Vec<usize> = [0].into_iter().chain(vars.iter().copied().map(node)).collect();
        let (upper, mut constraints) = (self.distances(context, 0, false)?, Vec::new());
        for &from in &nodes {
            let lengths = self.distances(context, from, false)?;
            for &to in nodes.iter().filter(|&&to| to != from) {
                let Some(length) = lengths[to] else { continue };
                let (name, left, right) = match (from, to) {
                    (0, _) => ("=<", node_term(to), length),
                    (_, 0) => (">=", node_term(from), -length),
                    // The bounds of the two say as much.
                    _ if lengths[0].zip(upper[to]).is_some_and(|(down, up)| down + up == length) => continue,
                    _ => ("=<", Term::compound("-", [node_term(to), node_term(from)]), length),
                };
                constraints.push(Term::compound(name, [left, integer(right)?]));
            }
        }
        Ok(constraints)
    }

    fn values(&mut self, context: &mut Context, expressions: &[Term]) -> Result<Option<Vec<Term>>, Error> {
        let Some(lengths) = self.paths(context, None, true)? else { return Ok(None) };
        let value = |expression| {
            let form = Form::of(context, vec![(expression, 1)], expression)?;
            integer(lengths[form.minus].unwrap_or(0) - lengths[form.plus].unwrap_or(0) + form.constant)
        };
        expressions.iter().map(value).collect::<Result<_, _>>().map(Some)
    }

    fn optimum(
        &mut self,
        context: &mut Context,
        direction: Direction,
        objective: &Term,
        others: &[Term],
    ) -> Result<Option<(Term, Vec<Term>)>, Error> {
        let sign = if direction == Direction::Max { 1 } else { -1 };
        let form = Form::of(context, vec![(objective, sign)], objective)?;
        let Some(length) = self.distances(context, form.minus, false)?[form.plus] else { return Ok(None) };
        let greatest = length + form.constant;
        // This leaves only the best solutions, until Hornlift undoes it.
        self.at_most(form.negated(), -greatest);
        let best = integer(sign * greatest)?;
        Ok(self.values(context, others)?.map(|values| (best, values)))
    }
}
