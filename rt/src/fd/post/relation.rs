//! The six relations between expressions, as demands and with a truth value.

use hornlift_frontend::atom;
use hornlift_wam_ir::fd::{Comparison, Dialect, Form};
use hornlift_wam_ir::ir::Relation;

use super::expression::{Sum, small};
use super::{Poster, Stop};
use crate::exception::Exception;
use crate::fd::propagators::boolean::{self, Literal};
use crate::fd::propagators::supports::{self, Formula};
use crate::fd::propagators::{Kind, disequality, linear, reified};
use crate::fd::store::{Var, admissible};
use crate::fd::unification::merge;
use crate::fd::wide::{Wide, floor_divide};
use crate::fd::{Failed, Step, raise, require};
use crate::machine::Machine;
use crate::term::{Compound, Term};

/// What is said of a sum.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Claim {
    Zero,
    NotZero,
    AtMostZero,
}

/// Posts a relation that the compiler has made into a [`Form`] and the terms that it multiplies.
pub fn normalised(m: &mut Machine, form: Term, parts: Term) -> Step {
    let (Some(numbers), Some(terms)) = (form.as_compound(), parts.as_compound()) else {
        return Err(raise(m, Exception::type_error("linear_form", form)));
    };
    let number = |position| numbers.arg(position).as_small().unwrap_or(0);
    let Some(Form { comparison, dialect }) =
        Form::read(numbers.name, number(0)).filter(|_| numbers.arity == terms.arity + 2)
    else {
        return Err(raise(m, Exception::type_error("linear_form", form)));
    };
    let (mut poster, mut sum) = (Poster::new(m, parts, dialect), Sum::default());
    (sum.constant, poster.is_full) = (number(1).into(), comparison.carries_holes);
    let mut post = || {
        for position in 0..terms.arity {
            poster.add(&mut sum, number(position + 2), terms.arg(position), 0)?;
        }
        poster.demand(&mut sum, comparison.relation)
    };
    match post() {
        Err(Stop::TooLarge) => {
            let goal = written_out(m, numbers, terms);
            let truth = Literal::constant(m, true);
            Poster::new(m, goal, dialect).post_exactly(goal, truth)
        }
        posted => posted.map_err(|_| Failed),
    }
}

#[cold]
fn written_out(m: &mut Machine, numbers: Compound, terms: Compound) -> Term {
    let sum = numbers.args().skip(2).zip(terms.args()).fold(numbers.arg(1), |sum, (coefficient, term)| {
        let product = m.compound(atom::STAR, &[coefficient, term]);
        m.compound(atom::PLUS, &[sum, product])
    });
    m.compound(numbers.name, &[sum, Term::small(0)])
}

impl Sum {
    /// Simplifies `self Relation 0`, and divides out the common factor. Gives the claim that is left,
    /// or else whether the relation holds.
    #[inline(always)]
    fn claim(&mut self, relation: Relation) -> Result<Result<Claim, bool>, Stop> {
        self.simplify()?;
        if self.terms.is_empty() {
            return Ok(Err(relation.holds(Some(self.constant.cmp(&0)))));
        }
        if matches!(relation, Relation::Greater | Relation::GreaterEqual) {
            self.negate();
        }
        self.constant += Wide::from(matches!(relation, Relation::Greater | Relation::Less));
        let claim = match relation {
            Relation::Equal => Claim::Zero,
            Relation::NotEqual => Claim::NotZero,
            _ => Claim::AtMostZero,
        };
        if self.terms.iter().all(|term| term.0.abs() != 1) {
            let factor = self.terms.iter().fold(0, |factor, term| gcd(factor, term.0.abs()));
            if claim != Claim::AtMostZero && self.constant % Wide::from(factor) != 0 {
                return Ok(Err(claim == Claim::NotZero));
            }
            self.terms.iter_mut().for_each(|term| term.0 /= factor);
            self.constant = -floor_divide(-self.constant, factor.into());
        }
        Ok(Ok(claim))
    }

    /// As `x + gap - y`.
    #[inline(always)]
    fn difference(&self) -> Option<(Var, i64, Var)> {
        let (&[(1, x), (-1, y)] | &[(-1, y), (1, x)]) = &self.terms[..] else { return None };
        Some((x, admissible(self.constant)?, y))
    }
}

fn gcd(mut a: i64, mut b: i64) -> i64 {
    while a != 0 && a != 1 {
        (a, b) = (b % a, a);
    }
    if a == 1 { 1 } else { b }
}

impl Poster<'_> {
    #[inline(always)]
    fn add_sides(&mut self, sum: &mut Sum, goal: Compound, depth: u32) -> Result<(), Stop> {
        self.add(sum, 1, goal.arg(0), depth)?;
        self.add(sum, -1, goal.arg(1), depth)
    }

    /// Demands a relation, whose goal is `term`.
    pub(super) fn hold_relation(&mut self, term: Term, goal: Compound, comparison: Comparison) -> Step {
        if comparison.relation == Relation::NotEqual && self.hold_apart(goal)? {
            return Ok(());
        }
        let mut sum = Sum::default();
        self.is_full = comparison.carries_holes;
        match self.add_sides(&mut sum, goal, 0).and_then(|()| self.demand(&mut sum, comparison.relation)) {
            Err(Stop::TooLarge) => {
                let truth = Literal::constant(self.m, true);
                self.post_exactly(term, truth)
            }
            posted => posted.map_err(|_| Failed),
        }
    }

    /// Posts `abs(E) #\= C` as two disequalities, if the goal is that.
    fn hold_apart(&mut self, goal: Compound) -> Step<bool> {
        let apart = |size: Term, distance: Term| {
            Some((size.matches::<1>(atom::ABS)?[0], distance.as_small().and_then(admissible)?))
        };
        let Some((term, distance @ 0..)) =
            apart(goal.arg(0), goal.arg(1)).or_else(|| apart(goal.arg(1), goal.arg(0)))
        else {
            return Ok(false);
        };
        let posted = self.sum(term, 0).and_then(|sum| {
            [distance, -distance][..1 + usize::from(distance != 0)].iter().try_for_each(|&distance| {
                let mut shifted =
                    Sum { terms: sum.terms.clone(), constant: sum.constant + Wide::from(distance) };
                self.demand(&mut shifted, Relation::NotEqual)
            })
        });
        match posted {
            Err(Stop::Failed) => Err(Failed),
            _ => Ok(posted.is_ok()),
        }
    }

    /// Demands `sum Relation 0`.
    pub(super) fn demand(&mut self, sum: &mut Sum, relation: Relation) -> Result<(), Stop> {
        let claim = match sum.claim(relation)? {
            Ok(claim) => claim,
            Err(holds) => return Ok(require(holds)?),
        };
        let (m, constant) = (&mut *self.m, small(sum.constant)?);
        match (claim, &sum.terms[..], sum.difference()) {
            (Claim::Zero, &[(sign, x)], _) => x.fix(m, -sign * constant)?,
            (Claim::NotZero, &[(sign, x)], _) => x.remove(m, -sign * constant)?,
            (Claim::AtMostZero, &[(1, x)], _) => x.set_max(m, -constant)?,
            (Claim::AtMostZero, &[(_, x)], _) => x.set_min(m, constant)?,
            (Claim::Zero, _, Some((x, 0, y))) => merge(m, x, y)?,
            (Claim::Zero, ..) => self.post_equation(sum)?,
            (Claim::NotZero, _, Some((x, gap, y))) => disequality::post(m, x, gap, y),
            (Claim::NotZero, terms, _) => disequality::post_linear(m, terms, constant),
            (Claim::AtMostZero, _, Some((x, gap, y))) if x.domain().is_finite() && y.domain().is_finite() => {
                linear::post_precedes(m, x, gap, y)?
            }
            (Claim::AtMostZero, terms, _) => linear::post_at_most(m, terms, constant)?,
        }
        Ok(())
    }

    /// Posts that a simplified sum of two or more variables is zero.
    pub(super) fn post_equation(&mut self, sum: &mut Sum) -> Result<(), Stop> {
        if 2 * sum.terms.iter().filter(|term| term.0 > 0).count() < sum.terms.len() {
            sum.negate();
        }
        let is_short = sum.terms.len() <= 3 && sum.terms.iter().all(|term| term.0.abs() == 1);
        let carries_holes = self.is_full || is_short && self.dialect == Dialect::Swi;
        if let (true, &[(a, x), (b, y), (c, z)]) = (self.is_full, &sum.terms[..]) {
            supports::post(self.m, [x, y, z], Formula::Linear([a, b, c, small(sum.constant)?]));
        }
        Ok(linear::post_equal(self.m, &sum.terms, small(sum.constant)?, carries_holes)?)
    }

    /// The truth of a relation, which is `target` if there is one.
    pub(super) fn reify_relation(
        &mut self,
        term: Term,
        goal: Compound,
        relation: Relation,
        target: Option<Literal>,
        depth: u32,
    ) -> Step<Literal> {
        let outer = self.conditions.replace(Default::default());
        let mut sum = Sum::default();
        let added = self.add_sides(&mut sum, goal, depth);
        let conditions = std::mem::replace(&mut self.conditions, outer).unwrap_or_default();
        let truth = target.unwrap_or_else(|| Literal::new(self.m));
        let own = if conditions.is_empty() { truth } else { Literal::new(self.m) };
        match added.and_then(|()| self.tie(&mut sum, relation, own)) {
            Ok(()) if conditions.is_empty() => {}
            Ok(()) => {
                let mut faults = vec![own.negated_if(true)];
                for condition in conditions {
                    faults.push(self.reify(condition, None, depth)?.negated_if(true));
                }
                boolean::post_or(self.m, &faults, Some(truth.negated_if(true)))?;
            }
            Err(Stop::TooLarge) => self.post_exactly(term, truth)?,
            Err(Stop::Failed) => return Err(Failed),
        }
        Ok(truth)
    }

    /// Posts that `sum Relation 0` holds just when `truth` does.
    fn tie(&mut self, sum: &mut Sum, relation: Relation, truth: Literal) -> Result<(), Stop> {
        let claim = match sum.claim(relation)? {
            Ok(claim) => claim,
            Err(holds) => return Ok(truth.set(self.m, holds)?),
        };
        let (m, constant, is_order) = (&mut *self.m, small(sum.constant)?, claim == Claim::AtMostZero);
        let truth = truth.negated_if(claim == Claim::NotZero);
        let finite = sum.difference().filter(|(x, _, y)| x.domain().is_finite() && y.domain().is_finite());
        Ok(match (&sum.terms[..], finite) {
            (&[(sign, x)], _) if !is_order => {
                reified::post_unary(m, Kind::IsValue, truth, x, -sign * constant)
            }
            (&[(1, x)], _) => reified::post_unary(m, Kind::IsAtMost, truth, x, -constant),
            (&[(_, x)], _) => reified::post_unary(
                m,
                Kind::IsAtMost,
                truth.negated_if(true),
                x,
                small((constant - 1).into())?,
            ),
            (_, Some(parts)) => reified::post_binary(
                m,
                if is_order { Kind::IsPreceding } else { Kind::IsOffset },
                truth,
                parts,
            ),
            (terms, None) => reified::post_linear(
                m,
                if is_order { Kind::IsLinearAtMost } else { Kind::IsLinearEqual },
                truth,
                terms,
                constant,
            ),
        }?)
    }
}
