//! Boolean formulas over relations, `in/2` and variables, as clauses and disjunctions.

use hornlift_frontend::atom;
use hornlift_wam_ir::fd::{Comparison, Connective, Dialect};
use hornlift_wam_ir::ir::Relation;
use smallvec::{SmallVec, smallvec};

use super::expression::{gnu_culprit, marked_integer};
use super::{MAX_DEPTH, Poster, with_bounds};
use crate::exception::Exception;
use crate::fd::propagators::boolean::{self, Literal};
use crate::fd::propagators::{disequality, either};
use crate::fd::store::{Var, admissible};
use crate::fd::unification::merge;
use crate::fd::{Step, raise, require};
use crate::term::{Compound, Term, View};

/// A formula, and whether it is meant to be negated.
type Signed = (Term, bool);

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
    #[inline]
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
                        _ => (goal.name == atom::IN).then_some(Shape::In(left, right)),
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
        let mut pending: SmallVec<[Signed; 8]> = smallvec![(formula, !holds)];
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

    /// The parts of a disjunction that are not disjunctions themselves, in order.
    fn disjuncts(&mut self, [left, right]: [Signed; 2]) -> Step<SmallVec<[Signed; 8]>> {
        let (mut found, mut pending): (_, SmallVec<[Signed; 8]>) = (SmallVec::new(), smallvec![right, left]);
        while let Some(signed) = pending.pop() {
            if signed.0.as_compound().is_some()
                && let (Shape::Or([left, right]), (_, false)) = self.shape(signed)?
            {
                pending.extend([right, left]);
            } else {
                found.push(signed);
            }
        }
        Ok(found)
    }

    /// The literals of the disjuncts that are still open; `None` if one of the others holds.
    fn literals(&mut self, disjuncts: &[Signed], depth: u32) -> Step<Option<SmallVec<[Literal; 8]>>> {
        let mut literals = SmallVec::<[Literal; 8]>::new();
        for &(term, negated) in disjuncts {
            literals.push(self.reify(term, None, depth + 1)?.negated_if(negated));
        }
        let holds = literals.iter().any(|literal| literal.value() == Some(true));
        literals.retain(|literal| !literal.var.is_fixed());
        Ok((!holds).then_some(literals))
    }

    fn hold_or(&mut self, operands: [Signed; 2]) -> Step {
        let disjuncts = self.disjuncts(operands)?;
        if disjuncts.len() <= MOST_OPTIONS
            && let Some(options) =
                disjuncts.iter().map(|&disjunct| precedence(disjunct)).collect::<Option<SmallVec<[_; 4]>>>()
        {
            return either::post(self.m, &options);
        }
        self.literals(&disjuncts, 0)?.map_or(Ok(()), |literals| boolean::post_or(self.m, &literals, None))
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
            Shape::Relation(goal, comparison) => {
                self.reify_relation(term, goal, comparison.relation, target, depth)?
            }
            Shape::In(variable, range) => self.reify_in(variable, range, target, depth)?,
            Shape::Or(operands) => {
                let disjuncts = self.disjuncts(operands)?;
                match self.literals(&disjuncts, depth)?.as_deref() {
                    None => Literal::constant(self.m, true),
                    Some([]) => Literal::constant(self.m, false),
                    Some(&[only]) => only,
                    Some(literals) => {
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
        if let Some(target) = target {
            self.link(found, target)?;
        }
        Ok(target.unwrap_or(found).negated_if(negated))
    }
}

/// A disjunct as `x + gap =< y`, if it plainly is that, on variables with finite domains.
fn precedence((term, negated): Signed) -> Option<(Var, i64, Var)> {
    let goal = term.as_compound().filter(|goal| goal.arity == 2 && !negated)?;
    let relation = Comparison::named(goal.name)?.relation;
    let (left, right) = (shifted_variable(goal.arg(0))?, shifted_variable(goal.arg(1))?);
    let ((x, before), (y, after)) = match relation {
        Relation::Less | Relation::LessEqual => (left, right),
        Relation::Greater | Relation::GreaterEqual => (right, left),
        Relation::Equal | Relation::NotEqual => return None,
    };
    let gap = admissible(before - after + i64::from(matches!(relation, Relation::Less | Relation::Greater)))?;
    (x != y).then_some((x, gap, y))
}

fn shifted_variable(term: Term) -> Option<(Var, i64)> {
    let (variable, offset) = match (term.matches(atom::PLUS), term.matches(atom::MINUS)) {
        (Some([offset, variable]), _) if variable.is_var() => (variable, offset.as_small()?),
        (Some([variable, offset]), _) => (variable, offset.as_small()?),
        (_, Some([variable, offset])) => (variable, -offset.as_small()?),
        _ => (term, 0),
    };
    Some((Var::of(variable).filter(|var| var.domain().is_finite())?, offset))
}
