//! What the solver needs of a number, and how floats provide it.
//!
//! The tolerance of floats is in one place: a sum whose terms nearly cancel is zero. All else,
//! comparison included, follows from that.

use std::cmp::Ordering;
use std::fmt::Debug;

/// A sum is never rounded to zero if it is more than this part of one of its terms.
pub const WIDEST_TOLERANCE: f64 = 1e-8;
/// It always is if it is less than this part, unless the terms are whole numbers.
const NARROWEST_TOLERANCE: f64 = 1e-11;
/// Between the two, it is if it is less than this.
const ABSOLUTE_TOLERANCE: f64 = 1e-10;
const LARGEST_EXACT_INTEGER: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

pub trait Scalar: Clone + Debug + PartialEq {
    const EXACT: bool;
    const ZERO: Self;
    const ONE: Self;

    fn from_integer(value: i64) -> Self;
    /// `None` for an infinity or a NaN.
    fn from_float(value: f64) -> Option<Self>;
    fn to_float(&self) -> f64;
    /// Roughly the absolute value.
    fn magnitude(&self) -> f64;

    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// `other` is not zero.
    fn over(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn floor(&self) -> Self;
    /// To a whole exponent, which is not negative if `self` is zero. `None` if that is too large.
    fn power(&self, exponent: &Self) -> Option<Self>;
    fn sign(&self) -> Ordering;

    fn is_finite(&self) -> bool;
    /// The memory that it points to.
    fn extra_bytes(&self) -> usize;

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        self.minus(other).sign()
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.sign().is_eq()
    }

    #[inline]
    fn absolute(&self) -> Self {
        if self.sign().is_lt() { self.negated() } else { self.clone() }
    }

    fn nearest_integer(&self) -> Self {
        let below = self.floor();
        let above = below.plus(&Self::ONE);
        if self.minus(&below).compare(&above.minus(self)).is_le() { below } else { above }
    }

    fn is_integer(&self) -> bool {
        self.floor() == *self
    }
}

#[cold]
fn round_cancelled(sum: f64, left: f64, right: f64) -> f64 {
    let size = right.abs();
    let is_exact = size <= LARGEST_EXACT_INTEGER && left.fract() == 0.0 && right.fract() == 0.0;
    let is_noise = sum.abs() <= ABSOLUTE_TOLERANCE.max(NARROWEST_TOLERANCE * size);
    if is_noise && !is_exact && sum.is_finite() { 0.0 } else { sum }
}

impl Scalar for f64 {
    const EXACT: bool = false;
    const ZERO: f64 = 0.0;
    const ONE: f64 = 1.0;

    #[inline]
    fn from_integer(value: i64) -> f64 {
        value as f64
    }

    #[inline]
    fn from_float(value: f64) -> Option<f64> {
        value.is_finite().then_some(value)
    }

    #[inline]
    fn to_float(&self) -> f64 {
        *self
    }

    #[inline]
    fn magnitude(&self) -> f64 {
        self.abs()
    }

    #[inline]
    fn plus(&self, other: &f64) -> f64 {
        let sum = self + other;
        if sum.abs() > WIDEST_TOLERANCE * other.abs() {
            sum
        } else if sum == 0.0 {
            0.0
        } else {
            round_cancelled(sum, *self, *other)
        }
    }

    #[inline]
    fn times(&self, other: &f64) -> f64 {
        self * other
    }

    #[inline]
    fn over(&self, other: &f64) -> f64 {
        self / other
    }

    #[inline]
    fn negated(&self) -> f64 {
        -self
    }

    #[inline]
    fn floor(&self) -> f64 {
        f64::floor(*self)
    }

    fn power(&self, exponent: &f64) -> Option<f64> {
        f64::from_float(self.powf(*exponent))
    }

    #[inline]
    fn sign(&self) -> Ordering {
        self.partial_cmp(&0.0).unwrap_or(Ordering::Greater)
    }

    #[inline]
    fn is_finite(&self) -> bool {
        f64::is_finite(*self)
    }

    #[inline]
    fn extra_bytes(&self) -> usize {
        0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_cancels_and_small_or_whole_numbers_do_not() {
        assert!((0.1 + 0.2).compare(&0.3).is_eq());
        assert!((1.000_000_1 - 1.0).compare(&1e-7).is_eq());
        assert!(1e-30.compare(&0.0).is_gt());
        assert!(1.001e-30.compare(&1e-30).is_gt());
        assert_eq!(1_000_000_000_000_001.0.minus(&1e15), 1.0);
        assert!(!1.0.plus(&f64::INFINITY).is_finite());
    }
}
