//! Recognises the plainest relations by their look, without changing the store. Formulas are mostly
//! made of these, and some combinations of them have propagators of their own.

use hornlift_frontend::atom;
use hornlift_wam_ir::fd::Comparison;
use hornlift_wam_ir::ir::Relation;

use super::range;
use crate::fd::store::{Set, Var, admissible};
use crate::term::{Compound, Term};

/// A formula, and whether it is meant to be negated.
pub type Signed = (Term, bool);

/// No integer of a plain relation is larger than this, so that no sum of them is too large.
const LARGEST: i64 = 1 << 56;

/// An integer, or a variable of the solver plus one.
#[inline(always)]
fn side(term: Term) -> Option<(Option<Var>, i64)> {
    let leaf = |term: Term| match term.as_small() {
        Some(value) => (value.abs() <= LARGEST).then_some((None, value)),
        None => Some((Some(Var::of(term)?), 0)),
    };
    let Some(sum) = term.as_compound() else { return leaf(term) };
    match (sum.name, sum.arity) {
        (atom::PLUS, 2) => match (leaf(sum.arg(0))?, leaf(sum.arg(1))?) {
            ((var, a), (None, b)) | ((None, a), (var, b)) => Some((var, a + b)),
            _ => None,
        },
        (atom::MINUS, 2) if let ((var, a), (None, b)) = (leaf(sum.arg(0))?, leaf(sum.arg(1))?) => {
            Some((var, a - b))
        }
        _ => None,
    }
}

/// `x = value` or `x =< value`, or the negation of that.
#[derive(Clone, Copy)]
pub struct Unary {
    pub x: Var,
    pub is_order: bool,
    pub value: i64,
    pub negated: bool,
}

#[inline(always)]
pub fn unary(goal: Compound, relation: Relation) -> Option<Unary> {
    let (x, value, is_turned) = match (side(goal.arg(0))?, side(goal.arg(1))?) {
        ((Some(x), offset), (None, value)) => (x, value - offset, false),
        ((None, value), (Some(x), offset)) => (x, value - offset, true),
        _ => return None,
    };
    let (is_order, is_below, negated) = match (relation, is_turned) {
        (Relation::Equal | Relation::NotEqual, _) => (false, false, relation == Relation::NotEqual),
        (Relation::LessEqual, false) | (Relation::GreaterEqual, true) => (true, false, false),
        (Relation::Less, false) | (Relation::Greater, true) => (true, true, false),
        (Relation::Greater, false) | (Relation::Less, true) => (true, false, true),
        (Relation::GreaterEqual, false) | (Relation::LessEqual, true) => (true, true, true),
    };
    Some(Unary { x, is_order, value: value - i64::from(is_below), negated })
}

#[inline(always)]
fn relation_of(term: Term) -> Option<(Compound, Relation)> {
    let goal = term.as_compound().filter(|goal| goal.arity == 2)?;
    Some((goal, Comparison::named(goal.name)?.relation))
}

/// The variable and the interval, if two disjuncts say that it is below that or above it.
#[inline]
pub fn outside_interval(disjuncts: [Signed; 2]) -> Option<(Var, i64, i64)> {
    let bound = |(term, negated): Signed| {
        let (goal, relation) =
            relation_of(term).filter(|found| !matches!(found.1, Relation::Equal | Relation::NotEqual))?;
        unary(goal, relation).map(|found| Unary { negated: found.negated ^ negated, ..found })
    };
    let (first, second) = (bound(disjuncts[0])?, bound(disjuncts[1])?);
    let (below, above) = if first.negated { (second, first) } else { (first, second) };
    (below.x == above.x && !below.negated && above.negated && below.value < above.value).then_some((
        below.x,
        below.value + 1,
        above.value,
    ))
}

/// A disjunct as `x + gap =< y`, on variables with finite domains.
#[inline]
pub fn precedence((term, negated): Signed) -> Option<(Var, i64, Var)> {
    let (goal, relation) = relation_of(term).filter(|_| !negated)?;
    let (left, right) = match relation {
        Relation::Less | Relation::LessEqual => (goal.arg(0), goal.arg(1)),
        Relation::Greater | Relation::GreaterEqual => (goal.arg(1), goal.arg(0)),
        Relation::Equal | Relation::NotEqual => return None,
    };
    let ((Some(x), before), (Some(y), after)) = (side(left)?, side(right)?) else { return None };
    let gap = admissible(before - after + i64::from(matches!(relation, Relation::Less | Relation::Greater)))?;
    (x != y && x.domain().is_finite() && y.domain().is_finite()).then_some((x, gap, y))
}

/// The variable and its values, if each disjunct is `X #= Integer` or `X in Domain` for one `X`.
pub fn choice_of_values(disjuncts: &[Signed]) -> Option<(Term, Set)> {
    let (mut chosen, mut intervals) = (None, Vec::new());
    for &(term, negated) in disjuncts {
        let (variable, values) = match (term.matches(atom::FD_EQUAL), term.matches(atom::IN)) {
            (Some([variable, value] | [value, variable]), _) if value.as_small().is_some() => {
                (variable, value)
            }
            (_, Some([variable, domain])) => (variable, domain),
            _ => return None,
        };
        let is_same =
            !negated && variable.is_var() && *chosen.get_or_insert(variable.deref()) == variable.deref();
        let range::Range::Set(set) = is_same.then(|| range::read(values))? else { return None };
        intervals.extend_from_slice(set.intervals());
    }
    Some((chosen?, intervals.into_iter().collect()))
}
