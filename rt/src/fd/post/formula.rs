//! Boolean formulas over relations, `in/2` and variables, as clauses and disjunctions.

use hornlift_frontend::atom;
use hornlift_wam_ir::fd::{Comparison, Connective, Dialect};
use smallvec::SmallVec;

use super::expression::{gnu_culprit, marked_integer};
use super::globals::items;
use super::plain::{self, Signed, choice_of_values, precedence};
use super::{MAX_DEPTH, Poster, of_unbound, range, with_bounds};
use crate::exception::Exception;
use crate::fd::propagators::boolean::{self, Literal};
use crate::fd::propagators::{Kind, disequality, either, reified};
use crate::fd::residual::joined;
use crate::fd::store::Var;
use crate::fd::unification::merge;
use crate::fd::{Step, checked, raise, require};
use crate::term::{Compound, Term, View};

type Parts = SmallVec<[Signed; 8]>;
type Literals = SmallVec<[Literal; 8]>;

/// The most alternatives that are given to one [`either`].
const MOST_OPTIONS: usize = 8;

enum Shape {
    Constant(bool),
    Variable(Term),
    Relation(Compound, Comparison),
    In(Term, Term),
    Or([Signed; 2]),
    Xor([Term; 2]),
}

impl Poster<'_> {
    /// The outermost part of a formula under any negations, and whether it is negated in all.
    #[inline(always)]
    fn shape(&mut self, (mut term, mut negated): Signed) -> Step<(Shape, Signed)> {
        loop {
            self.count_subterm()?;
            let shape = match term.view() {
                View::Var(variable) => Some(Shape::Variable(variable)),
                View::Int(value @ 0..=1) => Some(Shape::Constant(value == 1)),
                View::Compound(goal) if goal.arity == 2 => {
                    let [left, right] = [goal.arg(0), goal.arg(1)];
                    match (Comparison::named(goal.name), Connective::named(goal.name)) {
                        (Some(comparison), _) => Some(Shape::Relation(goal, comparison)),
                        (_, Some(Connective::Or { operands, whole })) => {
                            negated ^= whole;
                            Some(Shape::Or([(left, operands[0]), (right, operands[1])]))
                        }
                        (_, Some(Connective::Xor { whole })) => {
                            negated ^= whole;
                            Some(Shape::Xor([left, right]))
                        }
                        _ if goal.name == atom::IN => Some(Shape::In(left, right)),
                        _ if self.m.name(goal.name) == "tuples_in" => {
                            term = self.table_formula(left, right)?;
                            continue;
                        }
                        _ => None,
                    }
                }
                View::Compound(goal) if goal.is(atom::FD_NOT, 1) => {
                    (term, negated) = (goal.arg(0), !negated);
                    continue;
                }
                View::Compound(goal) if goal.is(atom::QUESTION, 1) || goal.is(atom::HASH, 1) => {
                    term = marked_integer(self.m, goal.arg(0))?;
                    continue;
                }
                _ => None,
            };
            let Some(shape) = shape else {
                let error = match self.dialect {
                    Dialect::Swi => Exception::domain("clpfd_reifiable_expression", term),
                    Dialect::Gnu => Exception::type_error("fd_bool_evaluable", gnu_culprit(self.m, term)),
                };
                return Err(raise(self.m, error));
            };
            return Ok((shape, (term, negated)));
        }
    }

    /// Demands that a formula is true, or that it is false.
    pub(super) fn hold(&mut self, formula: Term, holds: bool) -> Step {
        let mut pending = Parts::new();
        pending.push((formula, !holds));
        while let Some(signed) = pending.pop() {
            let (shape, (term, negated)) = self.shape(signed)?;
            match shape {
                Shape::Constant(value) => require(value != negated)?,
                Shape::Variable(variable) => self.boolean(variable)?.set(self.m, !negated)?,
                Shape::Relation(goal, comparison) if !negated => {
                    self.hold_relation(term, goal, comparison)?
                }
                Shape::In(variable, range) if !negated => self.hold_in(variable, range)?,
                Shape::Relation(..) | Shape::In(..) => {
                    let falsity = Literal::constant(self.m, false);
                    self.reify(term, Some(falsity), 0)?;
                }
                Shape::Or([left, right]) if negated => {
                    pending.extend([(right.0, !right.1), (left.0, !left.1)])
                }
                Shape::Or(operands) => self.hold_or(operands)?,
                Shape::Xor(operands) => self.equate(operands, !negated)?,
            }
        }
        Ok(())
    }

    /// Demands that two formulas have the same truth, or the opposite.
    fn equate(&mut self, [mut left, mut right]: [Term; 2], are_opposite: bool) -> Step {
        if right.as_compound().is_none() {
            (left, right) = (right, left);
        }
        if let Some(value @ 0..=1) = left.as_small() {
            let negation = self.m.compound(atom::FD_NOT, &[right]);
            self.m
                .fd
                .deferred
                .push((if (value == 1) == are_opposite { negation } else { right }, self.dialect));
            return Ok(());
        }
        let truth = self.reify(left, None, 0)?.negated_if(are_opposite);
        match self.shape((right, false))? {
            (Shape::Variable(variable), (_, negated)) => {
                let other = self.boolean(variable)?.negated_if(negated);
                if truth.negated == other.negated {
                    merge(self.m, truth.var, other.var)
                } else {
                    self.link(truth, other)
                }
            }
            _ => self.reify(right, Some(truth), 0).map(drop),
        }
    }

    /// Posts that two literals have the same truth. Both stay usable.
    fn link(&mut self, one: Literal, other: Literal) -> Step {
        match (one.value(), other.value()) {
            (Some(holds), _) => other.set(self.m, holds),
            (_, Some(holds)) => one.set(self.m, holds),
            _ if one.var == other.var => require(one.negated == other.negated),
            _ if one.negated != other.negated => {
                disequality::post(self.m, one.var, 0, other.var);
                Ok(())
            }
            _ => boolean::post_or(self.m, &[one], Some(other)),
        }
    }

    #[inline]
    fn boolean(&mut self, variable: Term) -> Step<Literal> {
        let var = match Var::of(variable) {
            Some(var) => var.narrow(self.m, 0, 1).map(|()| var)?,
            None => with_bounds(self.m, variable, self.dialect, (0, 1))?,
        };
        Ok(Literal { var, negated: false })
    }

    /// Adds the parts of a disjunction that are not disjunctions themselves, in order.
    #[inline]
    fn disjuncts(&mut self, [mut signed, right]: [Signed; 2], found: &mut Parts) -> Step {
        let mut pending = Parts::new();
        pending.push(right);
        loop {
            if may_be_disjunction(signed.0)
                && let (Shape::Or([left, right]), (_, false)) = self.shape(signed)?
            {
                pending.push(right);
                signed = left;
                continue;
            }
            found.push(signed);
            let Some(next) = pending.pop() else { return Ok(()) };
            signed = next;
        }
    }

    /// Adds the literals of the disjuncts that are still open, and says whether one of the others holds.
    #[inline]
    fn literals(&mut self, disjuncts: &[Signed], depth: u32, open: &mut Literals) -> Step<bool> {
        let mut holds = false;
        for &(term, negated) in disjuncts {
            let literal = match term.view() {
                View::Var(variable) => self.boolean(variable)?,
                _ => self.reify(term, None, depth + 1)?,
            };
            match literal.value() {
                Some(value) => holds |= value != negated,
                None => open.push(literal.negated_if(negated)),
            }
        }
        Ok(holds)
    }

    fn hold_or(&mut self, operands: [Signed; 2]) -> Step {
        let (mut disjuncts, mut literals) = (Parts::new(), Literals::new());
        self.disjuncts(operands, &mut disjuncts)?;
        if !disjuncts[0].0.is_var() {
            let options = || disjuncts.iter().map(|&disjunct| precedence(disjunct));
            if disjuncts.len() <= MOST_OPTIONS && options().all(|option| option.is_some()) {
                return either::post(self.m, &options().flatten().collect::<SmallVec<[_; MOST_OPTIONS]>>());
            } else if let Some((variable, set)) = choice_of_values(&disjuncts) {
                let var = of_unbound(self.m, variable, self.dialect)?;
                return var.intersect(self.m, &set);
            }
        }
        if self.literals(&disjuncts, 0, &mut literals)? {
            Ok(())
        } else {
            boolean::post_or(self.m, &literals, None)
        }
    }

    /// `tuples_in/2` as a conjunction of disjunctions.
    fn table_formula(&mut self, tuples: Term, rows: Term) -> Step<Term> {
        let (m, mut all) = (&mut *self.m, Vec::new());
        let rows = items(m, rows)?.into_iter().map(|row| items(m, row)).collect::<Step<Vec<_>>>()?;
        rows.iter().flatten().try_for_each(|value| checked(m, value.expect_integer()).map(drop))?;
        for tuple in items(m, tuples)? {
            let (tuple, mut options) = (items(m, tuple)?, Vec::new());
            tuple.iter().try_for_each(|&term| range::restrict_if_bound(m, term, Dialect::Swi))?;
            for row in rows.iter().filter(|row| row.len() == tuple.len()) {
                let equations = tuple
                    .iter()
                    .zip(row)
                    .map(|(&term, &value)| m.compound(atom::FD_EQUAL, &[term, value]))
                    .collect();
                options.push(joined(m, atom::FD_AND, equations).unwrap_or(Term::small(1)));
            }
            all.push(joined(m, atom::FD_OR, options).unwrap_or(Term::small(0)));
        }
        Ok(joined(m, atom::FD_AND, all).unwrap_or(Term::small(1)))
    }

    /// The truth of a formula, which is `target` if there is one.
    pub(super) fn reify(&mut self, formula: Term, target: Option<Literal>, depth: u32) -> Step<Literal> {
        if depth > MAX_DEPTH && formula.as_compound().is_some() {
            let truth = target.unwrap_or_else(|| Literal::new(self.m));
            let sides = [truth.term(self.m), formula];
            let definition = self.m.compound(atom::FD_EQUIVALENT, &sides);
            return self.defer(definition).map(|()| truth);
        }
        let (shape, (term, negated)) = self.shape((formula, false))?;
        let target = target.map(|target| target.negated_if(negated));
        let found = match shape {
            Shape::Constant(value) => Literal::constant(self.m, value),
            Shape::Variable(variable) => self.boolean(variable)?,
            Shape::Relation(goal, comparison)
                if let Some(plain) = plain::unary(goal, comparison.relation) =>
            {
                let (truth, kind) = (
                    target.unwrap_or_else(|| Literal::new(self.m)),
                    if plain.is_order { Kind::IsAtMost } else { Kind::IsValue },
                );
                reified::post_unary(self.m, kind, truth.negated_if(plain.negated), plain.x, plain.value)?;
                return Ok(truth.negated_if(negated));
            }
            Shape::Or(operands) if let Some(interval) = plain::outside_interval(operands) => {
                let truth = target.unwrap_or_else(|| Literal::new(self.m).negated_if(negated));
                reified::post_between(self.m, truth.negated_if(true), interval)?;
                return Ok(truth.negated_if(negated));
            }
            Shape::Relation(goal, comparison) => {
                self.reify_relation(term, goal, comparison.relation, target, depth)?
            }
            Shape::In(variable, range) => self.reify_in(variable, range, target, depth)?,
            Shape::Or(operands) => {
                let (mut disjuncts, mut literals) = (Parts::new(), Literals::new());
                self.disjuncts(operands, &mut disjuncts)?;
                match (self.literals(&disjuncts, depth, &mut literals)?, &literals[..]) {
                    (holds @ true, _) | (holds, []) => Literal::constant(self.m, holds),
                    (_, &[only]) => only,
                    (_, literals) => {
                        let truth = target.unwrap_or_else(|| Literal::new(self.m).negated_if(negated));
                        boolean::post_or(self.m, literals, Some(truth)).map(|()| truth)?
                    }
                }
            }
            Shape::Xor([left, right]) => {
                let (left, right) = (self.reify(left, None, depth + 1)?, self.reify(right, None, depth + 1)?);
                match (left.value(), right.value()) {
                    (Some(holds), _) => right.negated_if(holds),
                    (_, Some(holds)) => left.negated_if(holds),
                    _ => {
                        let truth = target.unwrap_or_else(|| Literal::new(self.m));
                        boolean::post_xor(self.m, [left, right, truth.negated_if(true)]).map(|()| truth)?
                    }
                }
            }
        };
        if let Some(target) = target.filter(|&target| target != found) {
            self.link(found, target)?;
        }
        Ok(target.unwrap_or(found).negated_if(negated))
    }
}

#[inline(always)]
fn may_be_disjunction(term: Term) -> bool {
    term.as_compound().is_some_and(|goal| Connective::named(goal.name).is_some())
}
