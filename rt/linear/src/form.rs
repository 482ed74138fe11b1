//! Linear forms: a constant and a sum of multiples of variables.

use crate::Scalar;

/// Variables are numbered from 0 in the order of their making.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

impl Var {
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Form<N> {
    /// Sorted by variable, each once, and with no coefficient of zero.
    pub(crate) terms: Vec<(Var, N)>,
    pub constant: N,
}

impl<N: Scalar> Form<N> {
    /// The terms may come in any order, and a variable may have several.
    pub fn new(mut terms: Vec<(Var, N)>, constant: N) -> Form<N> {
        if !terms.is_sorted_by(|a, b| a.0 < b.0) {
            terms.sort_by_key(|term| term.0);
            terms.dedup_by(|later, kept| {
                if later.0 == kept.0 {
                    kept.1 = kept.1.plus(&later.1);
                }
                later.0 == kept.0
            });
        }
        terms.retain(|term| !term.1.is_zero());
        Form { terms, constant }
    }

    pub fn number(constant: N) -> Form<N> {
        Form { terms: Vec::new(), constant }
    }

    pub fn variable(var: Var) -> Form<N> {
        Form { terms: vec![(var, N::ONE)], constant: N::ZERO }
    }

    /// `var - value`.
    pub fn offset(var: Var, value: &N) -> Form<N> {
        Form { terms: vec![(var, N::ONE)], constant: value.negated() }
    }

    #[inline]
    pub fn terms(&self) -> &[(Var, N)] {
        &self.terms
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.terms.iter().map(|term| term.0)
    }

    #[inline]
    pub fn as_number(&self) -> Option<&N> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn as_variable(&self) -> Option<Var> {
        match &self.terms[..] {
            [(var, coefficient)] if *coefficient == N::ONE && self.constant.is_zero() => Some(*var),
            _ => None,
        }
    }

    #[inline]
    pub fn coefficient(&self, var: Var) -> Option<&N> {
        self.terms.binary_search_by_key(&var, |term| term.0).ok().map(|index| &self.terms[index].1)
    }

    /// The same form over other variables.
    pub fn renamed(&self, mut rename: impl FnMut(Var) -> Var) -> Form<N> {
        let terms = self.terms.iter().map(|(var, coefficient)| (rename(*var), coefficient.clone()));
        Form::new(terms.collect(), self.constant.clone())
    }

    fn map(mut self, change: impl Fn(&N) -> N) -> Form<N> {
        self.terms.retain_mut(|term| {
            term.1 = change(&term.1);
            !term.1.is_zero()
        });
        self.constant = change(&self.constant);
        self
    }

    pub fn negated(self) -> Form<N> {
        self.map(N::negated)
    }

    pub fn times(self, factor: &N) -> Form<N> {
        self.map(|number| number.times(factor))
    }

    pub fn over(self, divisor: &N) -> Form<N> {
        self.map(|number| number.over(divisor))
    }

    /// What `var` equals if the form is zero. It must have a term.
    pub(crate) fn solved_for(mut self, var: Var) -> Form<N> {
        let position = self.terms.partition_point(|term| term.0 < var);
        let divisor = self.terms.remove(position).1.negated();
        self.over(&divisor)
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: &N, other: &Form<N>) -> Form<N> {
        self.merge(None, factor, other, Vec::new(), |_| {})
    }

    /// Replaces `var`, if it is there, by what it equals.
    pub(crate) fn substitute(&mut self, var: Var, definition: &Form<N>) {
        if let Some(factor) = self.coefficient(var) {
            *self = self.merge(Some(var), factor, definition, Vec::new(), |_| {});
        }
    }

    /// `self + factor * other` without its own term of `dropped`, made in the memory of `terms`.
    /// `gained` is told of each variable that only `other` has.
    #[inline]
    pub(crate) fn merge(
        &self,
        dropped: Option<Var>,
        factor: &N,
        other: &Form<N>,
        mut terms: Vec<(Var, N)>,
        mut gained: impl FnMut(Var),
    ) -> Form<N> {
        terms.clear();
        terms.reserve_exact(self.terms.len() + other.terms.len() - usize::from(dropped.is_some()));
        let mut own = &self.terms[..];
        for (var, coefficient) in &other.terms {
            while let [first, rest @ ..] = own
                && first.0 < *var
            {
                if Some(first.0) != dropped {
                    terms.push(first.clone());
                }
                own = rest;
            }
            let mut sum = coefficient.times(factor);
            match own {
                [first, rest @ ..] if first.0 == *var => (sum, own) = (first.1.plus(&sum), rest),
                _ => gained(*var),
            }
            if !sum.is_zero() {
                terms.push((*var, sum));
            }
        }
        terms.extend(own.iter().filter(|term| Some(term.0) != dropped).cloned());
        Form { terms, constant: self.constant.plus(&other.constant.times(factor)) }
    }

    #[inline]
    pub fn is_finite(&self) -> bool {
        self.terms.iter().fold(self.constant.is_finite(), |all, term| all & term.1.is_finite())
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        let extra: usize = self.terms.iter().map(|term| term.1.extra_bytes()).sum();
        self.terms.capacity() * size_of::<(Var, N)>() + extra + self.constant.extra_bytes()
    }

    /// The variable to solve for: the cheapest of those that are safe to divide by, the newest first.
    pub(crate) fn subject<C: Ord>(&self, cost: impl Fn(Var) -> C) -> Option<Var> {
        /// A float pivot must be this part of the largest coefficient, which bounds the growth of errors.
        const THRESHOLD: f64 = 0.3;
        let magnitudes = self.terms.iter().map(|term| term.1.magnitude());
        let least = if N::EXACT { 0.0 } else { THRESHOLD * magnitudes.fold(0.0, f64::max) };
        let safe = self.terms.iter().rev().filter(|term| N::EXACT || term.1.magnitude() >= least);
        safe.map(|term| term.0).min_by_key(|&var| cost(var))
    }
}
