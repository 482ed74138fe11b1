//! Numbers off the heap, and their boxed forms on it.

use std::cmp::Ordering;

use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;

use super::{HeaderKind, Term, View};
use crate::machine::Machine;

/// A number in its simplest form: `Big` never fits an `i64`, and `Rational` is never whole.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    Big(IBig),
    Rational(RBig),
    Float(f64),
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Number {
        i64::try_from(&value).map_or(Number::Big(value), Number::Int)
    }
}

impl From<RBig> for Number {
    fn from(value: RBig) -> Number {
        if value.is_int() { value.into_parts().0.into() } else { Number::Rational(value) }
    }
}

impl Number {
    /// The exact value; `None` for an infinity or a NaN.
    pub fn to_rational(&self) -> Option<RBig> {
        match self {
            Number::Int(value) => Some((*value).into()),
            Number::Big(value) => Some(value.clone().into()),
            Number::Rational(value) => Some(value.clone()),
            Number::Float(value) => RBig::try_from(*value).ok(),
        }
    }

    /// Compares exact values, whatever their types. `None` if either is a NaN.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        const EXACT_IN_FLOAT: u64 = 1 << f64::MANTISSA_DIGITS;
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => Some(a.cmp(b)),
            (Number::Big(a), Number::Big(b)) => Some(a.cmp(b)),
            (Number::Big(a), Number::Int(_)) => Some(a.cmp(&IBig::ZERO)),
            (Number::Float(a), Number::Float(b)) => a.partial_cmp(b),
            (Number::Float(a), Number::Int(b)) if b.unsigned_abs() <= EXACT_IN_FLOAT => {
                a.partial_cmp(&(*b as f64))
            }
            (Number::Float(a), _) if !a.is_finite() => a.partial_cmp(&0.0),
            (_, Number::Float(_)) | (Number::Int(_), Number::Big(_)) => {
                other.compare(self).map(Ordering::reverse)
            }
            _ => Some(self.to_rational()?.cmp(&other.to_rational()?)),
        }
    }
}

fn signed(sign: u64, limbs: &[u64]) -> IBig {
    IBig::from_parts(if sign == 0 { Sign::Positive } else { Sign::Negative }, UBig::from_words(limbs))
}

impl Term {
    /// The value of what [`View::Big`] holds.
    #[inline]
    pub(crate) fn big_integer(self) -> IBig {
        signed(self.payload()[0], &self.payload()[1..])
    }

    /// The numerator and the denominator of what [`View::Rational`] holds, in lowest terms.
    pub(crate) fn fraction(self) -> (IBig, UBig) {
        let payload = self.payload();
        let (numerator, denominator) = payload[2..].split_at(payload[1] as usize);
        (signed(payload[0], numerator), UBig::from_words(denominator))
    }

    #[inline]
    pub fn number(self) -> Option<Number> {
        match self.view() {
            View::Int(value) => Some(Number::Int(value)),
            View::Float(value) => Some(Number::Float(value)),
            View::Big(term) => Some(term.big_integer().into()),
            View::Rational(term) => {
                let (numerator, denominator) = term.fraction();
                Some(Number::Rational(RBig::from_parts(numerator, denominator)))
            }
            _ => None,
        }
    }
}

impl Machine {
    #[inline]
    pub fn integer(&mut self, value: i64) -> Term {
        Term::try_small(value)
            .unwrap_or_else(|| self.boxed(HeaderKind::Big, &[&[u64::from(value < 0), value.unsigned_abs()]]))
    }

    #[inline]
    pub fn float(&mut self, value: f64) -> Term {
        self.boxed(HeaderKind::Float, &[&[value.to_bits()]])
    }

    pub fn big_integer(&mut self, value: &IBig) -> Term {
        if let Ok(value) = i64::try_from(value) {
            return self.integer(value);
        }
        let (sign, limbs) = value.as_sign_words();
        self.boxed(HeaderKind::Big, &[&[u64::from(sign == Sign::Negative)], limbs])
    }

    pub fn rational(&mut self, value: &RBig) -> Term {
        self.fraction(value.numerator(), value.denominator())
    }

    /// The parts must be in lowest terms.
    pub(crate) fn fraction(&mut self, numerator: &IBig, denominator: &UBig) -> Term {
        if denominator.is_one() {
            return self.big_integer(numerator);
        }
        let (sign, numerator) = numerator.as_sign_words();
        let prefix = [u64::from(sign == Sign::Negative), numerator.len() as u64];
        self.boxed(HeaderKind::Rational, &[&prefix, numerator, denominator.as_words()])
    }

    #[inline]
    pub fn number(&mut self, number: &Number) -> Term {
        match number {
            Number::Int(value) => self.integer(*value),
            Number::Float(value) => self.float(*value),
            Number::Big(value) => self.big_integer(value),
            Number::Rational(value) => self.rational(value),
        }
    }
}
