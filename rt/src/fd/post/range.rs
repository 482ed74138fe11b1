//! `X in Range`: a constant domain, one with big integers in it, or else an indexical.

use hornlift_frontend::atom;
use hornlift_wam_ir::fd::Dialect;
use smallvec::{SmallVec, smallvec};

use super::{MAX_DEPTH, Poster, adopt, not_a_variable, with_bounds};
use crate::exception::Exception;
use crate::fd::propagators::boolean::Literal;
use crate::fd::propagators::reified;
use crate::fd::residual::joined;
use crate::fd::store::{INF, SUP, Set, Var, admissible};
use crate::fd::{Failed, Step, checked, indexical, raise, require, too_large};
use crate::machine::Machine;
use crate::term::{Term, View};

pub enum Range {
    Set(Set),
    /// A constant domain with an integer that no domain holds.
    Large,
    /// Anything but a constant domain as SWI-Prolog writes it.
    Other,
}

/// Reads integers, intervals, unions and complements.
pub fn read(range: Term) -> Range {
    read_within(range, MAX_DEPTH)
}

fn read_within(range: Term, depth: u32) -> Range {
    if let Some([Some(low), Some(high)]) =
        range.matches(atom::DOTS).map(|ends| ends.map(|end| end.as_small().and_then(admissible)))
    {
        return Range::Set(Set::interval(low, high));
    }
    let (mut intervals, mut is_large, mut parts) = (SmallVec::<[(i64, i64); 4]>::new(), false, 0u32);
    let mut pending: SmallVec<[Term; 4]> = smallvec![range];
    while let Some(part) = pending.pop() {
        parts += 1;
        let mut bound = |term: Term, infinity: (Term, i64)| match term.view() {
            View::Int(value) if admissible(value).is_some() => Some(value),
            View::Int(_) | View::Big(_) => {
                is_large = true;
                Some(0)
            }
            _ => (term.deref() == infinity.0).then_some(infinity.1),
        };
        if let Some([low, high]) = part.matches(atom::DOTS) {
            let (Some(low), Some(high)) =
                (bound(low, (atom::INF.into(), INF)), bound(high, (atom::SUP.into(), SUP)))
            else {
                return Range::Other;
            };
            intervals.push((low, high));
        } else if let Some(operands) = part.matches::<2>(atom::BIT_OR) {
            pending.extend(operands);
        } else if let Some([inner]) = part.matches(atom::BACKSLASH).filter(|_| depth > 0) {
            match read_within(inner, depth - 1) {
                Range::Set(set) => intervals.extend_from_slice(set.complement().intervals()),
                Range::Large => is_large = true,
                Range::Other => return Range::Other,
            }
        } else if let Some(value) = bound(part, (Term::small(0), 0)) {
            intervals.push((value, value));
        } else {
            return Range::Other;
        }
        if parts == 100_000 && !range.is_acyclic() {
            return Range::Other;
        }
    }
    if is_large { Range::Large } else { Range::Set(intervals.into_iter().collect()) }
}

/// A range that must be constant, in any syntax that `in/2` takes.
pub fn constant(m: &mut Machine, range: Term) -> Step<Set> {
    match read(range) {
        Range::Set(set) => Ok(set),
        Range::Large => Err(raise(m, too_large())),
        Range::Other => indexical::constant_range(m, range),
    }
}

/// The set of a list of integers.
pub fn listed(m: &mut Machine, list: Term) -> Step<Set> {
    let values: Step<Vec<i64>> =
        super::globals::items(m, list)?.into_iter().map(|item| super::integer(m, item)).collect();
    values.map(Set::of_values)
}

/// Keeps a variable or an integer within a set.
#[inline]
pub fn restrict(m: &mut Machine, term: Term, set: &Set, dialect: Dialect) -> Step {
    let term = term.deref();
    match term.view() {
        View::Var(_) => match (Var::of(term), set.intervals()) {
            (Some(var), _) => var.intersect(m, set),
            (None, []) => Err(Failed),
            (None, &[interval]) => with_bounds(m, term, dialect, interval).map(drop),
            (None, _) => {
                let var = Var::in_set(m, set);
                if dialect == Dialect::Gnu {
                    var.make_quiet();
                }
                adopt(m, term, var)
            }
        },
        View::Int(_) | View::Big(_) => {
            let value = checked(m, term.expect_integer())?.clamp(INF, SUP);
            let intervals = set.intervals();
            let nearest = intervals.get(intervals.partition_point(|part| part.1 < value));
            require(nearest.is_some_and(|part| part.0 <= value))
        }
        _ => Err(raise(m, not_a_variable(term, dialect))),
    }
}

/// Raises an error unless the term is a variable or an integer.
#[inline]
pub fn restrict_if_bound(m: &mut Machine, term: Term, dialect: Dialect) -> Step {
    if term.is_var() || super::is_integer(term) {
        Ok(())
    } else {
        Err(raise(m, not_a_variable(term, dialect)))
    }
}

/// `Terms ins Range`.
pub fn restrict_all(m: &mut Machine, terms: &[Term], range: Term, dialect: Dialect) -> Step {
    let set = match read(range) {
        Range::Set(set) => set,
        Range::Other if terms.is_empty() => constant(m, range)?,
        _ => return terms.iter().try_for_each(|&term| Poster::new(m, range, dialect).hold_in(term, range)),
    };
    terms.iter().try_for_each(|&term| restrict(m, term, &set, dialect))
}

impl Poster<'_> {
    pub(super) fn hold_in(&mut self, term: Term, range: Term) -> Step {
        match read(range) {
            Range::Set(set) => restrict(self.m, term, &set, self.dialect),
            Range::Large => {
                restrict(self.m, term, &Set::interval(INF, SUP), self.dialect)?;
                let formula = self.as_formula(term, range);
                self.m.fd.deferred.push((formula, self.dialect));
                Ok(())
            }
            Range::Other => indexical::post_range(self.m, term, range),
        }
    }

    pub(super) fn reify_in(
        &mut self,
        term: Term,
        range: Term,
        target: Option<Literal>,
        depth: u32,
    ) -> Step<Literal> {
        restrict(self.m, term, &Set::interval(INF, SUP), Dialect::Swi)?;
        if let Range::Large = read(range) {
            let formula = self.as_formula(term, range);
            return self.reify(formula, target, depth + 1);
        }
        let set = constant(self.m, range)?;
        let Some(var) = Var::of(term) else {
            let holds = restrict(self.m, term, &set, self.dialect).is_ok();
            return Ok(Literal::constant(self.m, holds));
        };
        let truth = target.unwrap_or_else(|| Literal::new(self.m));
        reified::post_in_set(self.m, truth, var, &set).map(|()| truth)
    }

    /// Membership of a constant domain, as relations. [`read`] has bounded the depth of complements.
    fn as_formula(&mut self, term: Term, range: Term) -> Term {
        let (mut pending, mut options) = (vec![range], Vec::new());
        while let Some(part) = pending.pop() {
            if let Some(operands) = part.matches::<2>(atom::BIT_OR) {
                pending.extend(operands);
            } else if let Some([inner]) = part.matches(atom::BACKSLASH) {
                let formula = self.as_formula(term, inner);
                options.push(self.m.compound(atom::FD_NOT, &[formula]));
            } else if let Some(ends) = part.matches::<2>(atom::DOTS) {
                let mut side = |relation, end: Term| {
                    if end.is_number() { self.m.compound(relation, &[term, end]) } else { Term::small(1) }
                };
                let sides = [side(atom::FD_GREATER_EQUAL, ends[0]), side(atom::FD_LESS_EQUAL, ends[1])];
                options.push(self.m.compound(atom::FD_AND, &sides));
            } else {
                options.push(self.m.compound(atom::FD_EQUAL, &[term, part]));
            }
        }
        joined(self.m, atom::FD_OR, options).unwrap_or(Term::small(0))
    }
}

pub fn not_a_domain(range: Term) -> Exception {
    Exception::domain("clpfd_domain", range)
}
