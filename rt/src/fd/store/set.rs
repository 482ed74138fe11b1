//! Sets of integers off the heap, as lists of intervals.

use smallvec::SmallVec;

use super::{BEYOND, INF, MAX_VALUE, SUP};
use crate::fd::wide::{self, INFINITY, Wide};

/// The intervals are in order, with a gap between any two.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Set(SmallVec<[(i64, i64); 4]>);

/// A bound of a domain, with a true infinity.
#[inline(always)]
pub fn widen(bound: i64) -> Wide {
    match bound {
        SUP => INFINITY,
        INF => -INFINITY,
        _ => bound.into(),
    }
}

/// The least interval that a domain can have and that covers this one.
#[inline]
pub(super) fn covering(low: Wide, high: Wide) -> (i64, i64) {
    let upper = |bound: Wide| if bound > MAX_VALUE.into() { SUP } else { bound.max((-BEYOND).into()) as i64 };
    (-upper(-low), upper(high))
}

impl Set {
    pub fn interval(low: i64, high: i64) -> Set {
        let mut set = Set::default();
        set.push(low, high);
        set
    }

    /// The union of intervals in any order. What is too large to represent is widened.
    pub fn covering(intervals: impl IntoIterator<Item = (Wide, Wide)>) -> Set {
        intervals
            .into_iter()
            .filter(|(low, high)| low <= high)
            .map(|(low, high)| covering(low, high))
            .collect()
    }

    pub fn of_values(values: impl IntoIterator<Item = i64>) -> Set {
        values.into_iter().map(|value| (value, value)).collect()
    }

    /// Adds an interval that starts no lower than any before it.
    #[inline]
    pub fn push(&mut self, low: i64, high: i64) {
        match self.0.last_mut() {
            _ if low > high => {}
            Some(last) if low <= last.1 + 1 => last.1 = last.1.max(high),
            _ => self.0.push((low, high)),
        }
    }

    pub fn intervals(&self) -> &[(i64, i64)] {
        &self.0
    }

    pub fn wide_intervals(&self) -> impl Iterator<Item = (Wide, Wide)> {
        self.0.iter().map(|&(low, high)| (widen(low), widen(high)))
    }

    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    /// `u64::MAX` if it is infinite.
    pub fn size(&self) -> u64 {
        match self.bounds() {
            Some((INF, _) | (_, SUP)) => u64::MAX,
            _ => self.0.iter().map(|&(low, high)| (high - low + 1) as u64).sum(),
        }
    }

    pub fn union(&self, other: &Set) -> Set {
        self.0.iter().chain(&other.0).copied().collect()
    }

    pub fn intersection(&self, other: &Set) -> Set {
        let (mut both, mut left, mut right) = (Set::default(), &self.0[..], &other.0[..]);
        while let ([a, more_left @ ..], [b, more_right @ ..]) = (left, right) {
            both.push(a.0.max(b.0), a.1.min(b.1));
            if a.1 < b.1 { left = more_left } else { right = more_right }
        }
        both
    }

    pub fn complement(&self) -> Set {
        let (mut others, mut next) = (Set::default(), INF);
        for &(low, high) in &self.0 {
            others.push(next, low - 1);
            next = high + 1;
        }
        others.push(next, SUP);
        others
    }

    /// Each value plus `offset`, widened where that is too large.
    pub fn shifted(&self, offset: Wide) -> Set {
        Set::covering(
            self.wide_intervals().map(|(low, high)| (wide::add(low, offset), wide::add(high, offset))),
        )
    }

    pub fn negated(&self) -> Set {
        Set(self.0.iter().rev().map(|&(low, high)| (-high, -low)).collect())
    }
}

impl FromIterator<(i64, i64)> for Set {
    fn from_iter<I: IntoIterator<Item = (i64, i64)>>(intervals: I) -> Set {
        let mut intervals: SmallVec<[(i64, i64); 16]> = intervals.into_iter().collect();
        intervals.sort_unstable();
        let mut set = Set::default();
        intervals.into_iter().for_each(|(low, high)| set.push(low, high));
        set
    }
}
