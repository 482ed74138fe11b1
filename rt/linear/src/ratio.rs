//! Exact rationals, which stay in two machine words for as long as they fit.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Div;
use std::rc::Rc;

use dashu_base::{BitTest, DivEuclid, Gcd, Sign};
use dashu_int::{IBig, UBig, Word};
use dashu_ratio::RBig;

use crate::Scalar;

/// A power may have this many bits.
const MAX_POWER_BITS: usize = 1 << 24;

#[derive(Clone, Debug, PartialEq)]
pub struct Ratio(Parts);

/// In lowest terms, and `Large` only if it does not fit `Small`.
#[derive(Clone, Debug, PartialEq)]
enum Parts {
    /// The numerator is not `i64::MIN`, and the denominator is positive.
    Small(i64, i64),
    Large(Rc<Fraction>),
}

fn gcd(mut a: u64, mut b: u64) -> i64 {
    if a == 1 || b == 1 {
        return 1;
    }
    if a == 0 || b == 0 {
        return (a | b) as i64;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    (a << twos) as i64
}

/// A numerator and a denominator. Unlike `RBig`, it can be made of parts that are known to be in
/// lowest terms, and most of the time of exact arithmetic goes to finding common factors.
type Fraction = (IBig, UBig);

fn common_factor(a: &IBig, b: &UBig) -> UBig {
    if b.is_one() || a.is_one() { UBig::ONE } else { a.gcd(b) }
}

fn without<'a, T: Clone>(value: &'a T, factor: &'a UBig) -> Cow<'a, T>
where
    &'a T: Div<&'a UBig, Output = T>,
{
    if factor.is_one() { Cow::Borrowed(value) } else { Cow::Owned(value / factor) }
}

fn large_sum((a, b): &Fraction, (c, d): &Fraction) -> Ratio {
    let g = if b.is_one() || d.is_one() { UBig::ONE } else { b.gcd(d) };
    let (b_part, d_part) = (without(b, &g), without(d, &g));
    let sum = a * &*d_part + c * &*b_part;
    if sum.is_zero() {
        return Ratio::ZERO;
    }
    let h = common_factor(&sum, &g);
    let denominator = &*b_part * &*without(d, &h);
    Ratio::from_lowest_terms(if h.is_one() { sum } else { sum / &h }, denominator)
}

fn large_product((a, b): &Fraction, (c, d): &Fraction) -> Ratio {
    let (g, h) = (common_factor(a, d), common_factor(c, b));
    Ratio::from_lowest_terms(&*without(a, &g) * &*without(c, &h), &*without(b, &h) * &*without(d, &g))
}

impl From<RBig> for Ratio {
    fn from(value: RBig) -> Ratio {
        let (numerator, denominator) = value.into_parts();
        Ratio::from_lowest_terms(numerator, denominator)
    }
}

impl Ratio {
    /// The parts must have no common factor.
    pub fn from_lowest_terms(numerator: IBig, denominator: UBig) -> Ratio {
        match (i64::try_from(&numerator), i64::try_from(&denominator)) {
            (Ok(numerator), Ok(denominator)) if numerator != i64::MIN => {
                Ratio(Parts::Small(numerator, denominator))
            }
            _ => Ratio(Parts::Large(Rc::new((numerator, denominator)))),
        }
    }

    #[inline]
    fn reduced(numerator: i128, denominator: i128) -> Ratio {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(numerator), Ok(denominator)) if numerator != i64::MIN => {
                Ratio(Parts::Small(numerator, denominator))
            }
            _ => Ratio(Parts::Large(Rc::new((numerator.into(), UBig::from(denominator as u128))))),
        }
    }

    pub fn from_big_integer(value: IBig) -> Ratio {
        Ratio::from_lowest_terms(value, UBig::ONE)
    }

    /// The numerator and the denominator, in lowest terms.
    pub fn parts(&self) -> Cow<'_, (IBig, UBig)> {
        match &self.0 {
            Parts::Small(numerator, denominator) => {
                Cow::Owned(((*numerator).into(), UBig::from(*denominator as u64)))
            }
            Parts::Large(value) => Cow::Borrowed(value),
        }
    }

    pub fn to_big(&self) -> RBig {
        let (numerator, denominator) = self.parts().into_owned();
        RBig::from_parts(numerator, denominator)
    }

    #[inline]
    pub fn to_integer(&self) -> Option<i64> {
        if let Parts::Small(value, 1) = self.0 { Some(value) } else { None }
    }

    #[inline]
    fn small_product(a: i64, b: i64, c: i64, d: i64) -> Ratio {
        if b == 1 && d == 1 || a == 0 || c == 0 {
            return Ratio::reduced(i128::from(a) * i128::from(c), 1);
        }
        let (g, h) = (gcd(a.unsigned_abs(), d as u64), gcd(c.unsigned_abs(), b as u64));
        Ratio::reduced(i128::from(a / g) * i128::from(c / h), i128::from(b / h) * i128::from(d / g))
    }
}

/// The top two words of a number that is not zero, and how many words it has.
fn leading(words: &[Word]) -> (f64, f64) {
    let top = words.iter().rev().take(2).rev().fold(0.0, |low, &word| low / Word::MAX as f64 + word as f64);
    (top, words.len() as f64)
}

fn bits((numerator, denominator): &Fraction) -> [usize; 2] {
    [numerator.bit_len(), denominator.bit_len()]
}

impl Scalar for Ratio {
    const EXACT: bool = true;
    const ZERO: Ratio = Ratio(Parts::Small(0, 1));
    const ONE: Ratio = Ratio(Parts::Small(1, 1));

    #[inline]
    fn from_integer(value: i64) -> Ratio {
        Ratio::reduced(value.into(), 1)
    }

    /// The simplest fraction that rounds to the float, so that 0.1 is a tenth.
    fn from_float(value: f64) -> Option<Ratio> {
        if value.fract() == 0.0 { RBig::try_from(value).ok() } else { RBig::simplest_from_f64(value) }
            .map(Ratio::from)
    }

    fn to_float(&self) -> f64 {
        self.to_big().to_f64().value()
    }

    fn magnitude(&self) -> f64 {
        match &self.0 {
            Parts::Small(numerator, denominator) => numerator.abs() as f64 / *denominator as f64,
            Parts::Large(value) => {
                let [(above, high), (below, low)] =
                    [value.0.as_sign_words().1, value.1.as_words()].map(leading);
                above / below * (f64::from(Word::BITS) * (high - low)).clamp(-800.0, 800.0).exp2()
            }
        }
    }

    #[inline]
    fn plus(&self, other: &Ratio) -> Ratio {
        match (&self.0, &other.0) {
            (Parts::Small(0, _), _) => other.clone(),
            (_, Parts::Small(0, _)) => self.clone(),
            (&Parts::Small(a, 1), &Parts::Small(c, 1)) => Ratio::reduced(i128::from(a) + i128::from(c), 1),
            (&Parts::Small(a, b), &Parts::Small(c, d)) => {
                let g = gcd(b as u64, d as u64);
                let sum = i128::from(a) * i128::from(d / g) + i128::from(c) * i128::from(b / g);
                if g == 1 {
                    return Ratio::reduced(sum, i128::from(b) * i128::from(d));
                }
                let h = gcd((sum.unsigned_abs() % g as u128) as u64, g as u64);
                Ratio::reduced(sum / i128::from(h), i128::from(b / g) * i128::from(d / h))
            }
            _ => large_sum(&self.parts(), &other.parts()),
        }
    }

    #[inline]
    fn times(&self, other: &Ratio) -> Ratio {
        match (&self.0, &other.0) {
            (Parts::Small(1, 1), _) | (_, Parts::Small(0, _)) => other.clone(),
            (_, Parts::Small(1, 1)) | (Parts::Small(0, _), _) => self.clone(),
            (&Parts::Small(a, b), &Parts::Small(c, d)) => Ratio::small_product(a, b, c, d),
            (Parts::Small(-1, 1), _) => other.negated(),
            (_, Parts::Small(-1, 1)) => self.negated(),
            _ => large_product(&self.parts(), &other.parts()),
        }
    }

    #[inline]
    fn over(&self, other: &Ratio) -> Ratio {
        match other.0 {
            Parts::Small(c, d) => self.times(&Ratio(Parts::Small(d * c.signum(), c.abs()))),
            Parts::Large(ref divisor) => {
                let (sign, magnitude) = divisor.0.clone().into_parts();
                self.times(&Ratio::from_lowest_terms(IBig::from_parts(sign, divisor.1.clone()), magnitude))
            }
        }
    }

    #[inline]
    fn negated(&self) -> Ratio {
        Ratio(match &self.0 {
            Parts::Small(numerator, denominator) => Parts::Small(-numerator, *denominator),
            Parts::Large(value) => Parts::Large(Rc::new((-&value.0, value.1.clone()))),
        })
    }

    fn floor(&self) -> Ratio {
        match &self.0 {
            Parts::Small(numerator, denominator) => Ratio::from_integer(numerator.div_euclid(*denominator)),
            Parts::Large(value) => {
                Ratio::from_big_integer((&value.0).div_euclid(IBig::from(value.1.clone())))
            }
        }
    }

    fn power(&self, exponent: &Ratio) -> Option<Ratio> {
        if matches!(self.0, Parts::Small(-1..=1, 1)) && !exponent.is_zero() {
            let is_even = &exponent.parts().0 % IBig::from(2) == IBig::ZERO;
            return Some(if is_even { self.absolute() } else { self.clone() });
        }
        let (base, count) = (self.parts(), usize::try_from(exponent.to_integer()?.unsigned_abs()).ok()?);
        let size = bits(&base).into_iter().max()?.checked_mul(count)?;
        let parts = (size <= MAX_POWER_BITS).then(|| (base.0.pow(count), base.1.pow(count)))?;
        let power = Ratio::from_lowest_terms(parts.0, parts.1);
        Some(if exponent.sign().is_lt() { Ratio::ONE.over(&power) } else { power })
    }

    #[inline]
    fn sign(&self) -> Ordering {
        match &self.0 {
            Parts::Small(numerator, _) => numerator.cmp(&0),
            Parts::Large(value) if value.0.sign() == Sign::Negative => Ordering::Less,
            Parts::Large(_) => Ordering::Greater,
        }
    }

    #[inline]
    fn compare(&self, other: &Ratio) -> Ordering {
        match (&self.0, &other.0) {
            (&Parts::Small(a, b), &Parts::Small(c, d)) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ if self.sign() != other.sign() => self.sign().cmp(&other.sign()),
            _ => {
                let ((a, b), (c, d)) = (&*self.parts(), &*other.parts());
                (a * d).cmp(&(c * b))
            }
        }
    }

    #[inline]
    fn is_finite(&self) -> bool {
        true
    }

    #[inline]
    fn extra_bytes(&self) -> usize {
        match &self.0 {
            Parts::Small(..) => 0,
            Parts::Large(value) => size_of::<Fraction>() + bits(value).iter().sum::<usize>() / 8,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_agrees_with_big_rationals_at_the_edges_of_a_word() {
        let parts = [0, 1, 2, 3, 6, 1 << 31, 3 << 40, i64::MAX - 1, i64::MAX].map(i128::from);
        let mut values = vec![RBig::from(i64::MIN), RBig::from(1i128 << 63)];
        for (above, below) in parts.iter().flat_map(|&a| parts[1..].iter().map(move |&b| (a, b))) {
            values.extend([above, -above].map(|a| RBig::from_parts(a.into(), UBig::from(below as u128))));
        }
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (x, y) = (Ratio::from(a.clone()), Ratio::from(b.clone()));
            assert_eq!(x.plus(&y), (a + b).into());
            assert_eq!(x.minus(&y), (a - b).into());
            assert_eq!(x.times(&y), (a * b).into());
            assert_eq!(x.floor(), Ratio::from_big_integer(a.floor()));
            assert_eq!(x.times(&y).times(&x).plus(&y.times(&y)), (a * b * a + b * b).into());
            assert_eq!(x.compare(&y), a.cmp(b));
            assert!(b.is_zero() || x.over(&y) == (a / b).into());
        }
    }
}
