//! The functions that take numbers of any type, and work in the wider type of their operands.

use std::cmp::Ordering;

use dashu_base::{BitTest, DivRem};
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::{Value, check_bits, float, is_swi, undefined, wrong_type, zero_divisor};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Number;

/// Two numbers in one type.
enum Pair {
    Integers(IBig, IBig),
    Rationals(RBig, RBig),
    Floats(f64, f64),
}

fn widen(args: [Number; 2]) -> Result<Pair, Exception> {
    Ok(match args {
        [Number::Int(a), Number::Int(b)] => Pair::Integers(a.into(), b.into()),
        [Number::Big(a), Number::Int(b)] => Pair::Integers(a, b.into()),
        [Number::Int(a), Number::Big(b)] => Pair::Integers(a.into(), b),
        [Number::Big(a), Number::Big(b)] => Pair::Integers(a, b),
        [Number::Rational(a), Number::Rational(b)] => Pair::Rationals(a, b),
        [Number::Float(_), _] | [_, Number::Float(_)] => {
            Pair::Floats(float::convert(&args[0])?, float::convert(&args[1])?)
        }
        [a, b] => Pair::Rationals(float::exact(&a)?, float::exact(&b)?),
    })
}

/// The bits that an exact number takes.
pub(super) fn size(number: &Number) -> u64 {
    match number {
        Number::Big(value) => value.bit_len() as u64,
        Number::Rational(value) => (value.numerator().bit_len() + value.denominator().bit_len()) as u64,
        _ => 64,
    }
}

/// `None` for a NaN.
pub(super) fn sign_of(number: &Number) -> Option<Ordering> {
    number.compare(&Number::Int(0))
}

pub(super) fn is_zero(number: &Number) -> bool {
    matches!(number, Number::Int(0) | Number::Float(0.0))
}

pub(super) fn expect_rational(m: &mut Machine, number: Number) -> Result<RBig, Exception> {
    match number {
        Number::Float(_) => Err(wrong_type(m, "rational", &number)),
        Number::Rational(value) => Ok(value),
        _ => float::exact(&number),
    }
}

pub(crate) fn add(_: &mut Machine, args: [Number; 2]) -> Value {
    match widen(args)? {
        Pair::Integers(a, b) => Ok((a + b).into()),
        Pair::Rationals(a, b) => Ok((a + b).into()),
        Pair::Floats(a, b) => float::checked(a + b, &[a, b]),
    }
}

pub(crate) fn subtract(_: &mut Machine, args: [Number; 2]) -> Value {
    match widen(args)? {
        Pair::Integers(a, b) => Ok((a - b).into()),
        Pair::Rationals(a, b) => Ok((a - b).into()),
        Pair::Floats(a, b) => float::checked(a - b, &[a, b]),
    }
}

pub(super) fn multiply(m: &mut Machine, args: [Number; 2]) -> Value {
    check_bits(m, args.iter().map(size).sum())?;
    match widen(args)? {
        Pair::Integers(a, b) => Ok((a * b).into()),
        Pair::Rationals(a, b) => Ok((a * b).into()),
        Pair::Floats(a, b) => float::checked(a * b, &[a, b]),
    }
}

pub(super) fn divide(m: &mut Machine, args: [Number; 2]) -> Value {
    match &args {
        [_, divisor] if !is_zero(divisor) => {}
        [Number::Int(0), Number::Int(0)] => return Err(zero_divisor()),
        [Number::Float(dividend), _] if dividend.is_nan() => {}
        [dividend, _] => return Err(if is_zero(dividend) { undefined() } else { zero_divisor() }),
    }
    match widen(args)? {
        Pair::Integers(a, b) => {
            if is_swi(m)
                && let (quotient, remainder) = (&a).div_rem(&b)
                && remainder.is_zero()
            {
                return Ok(quotient.into());
            }
            if a.is_zero() {
                return Ok(Number::Float(if b < IBig::ZERO { -0.0 } else { 0.0 }));
            }
            // Rounded once, so the operands may be beyond the range of floats.
            let quotient = dashu_ratio::Relaxed::from_parts_signed(a, b).to_f64().value();
            float::checked(quotient, &[])
        }
        Pair::Rationals(a, b) => Ok((a / b).into()),
        Pair::Floats(a, b) => float::checked(a / b, &[a, b]),
    }
}

pub(super) fn rational_divide(m: &mut Machine, [a, b]: [Number; 2]) -> Value {
    let (a, b) = (expect_rational(m, a)?, expect_rational(m, b)?);
    if b.is_zero() { Err(zero_divisor()) } else { Ok((a / b).into()) }
}

pub(super) fn negate(number: Number) -> Number {
    match number {
        Number::Int(value) => (-IBig::from(value)).into(),
        Number::Big(value) => (-value).into(),
        Number::Rational(value) => Number::Rational(-value),
        Number::Float(value) => Number::Float(-value),
    }
}

pub(super) fn abs(_: &mut Machine, [x]: [Number; 1]) -> Value {
    Ok(match x {
        Number::Float(value) => Number::Float(value.abs()),
        _ if sign_of(&x) == Some(Ordering::Less) => negate(x),
        _ => x,
    })
}

pub(super) fn sign(_: &mut Machine, [x]: [Number; 1]) -> Value {
    Ok(match x {
        Number::Float(0.0) => x,
        Number::Float(value) => Number::Float(value.signum()),
        _ => Number::Int(sign_of(&x).map_or(0, |sign| sign as i64)),
    })
}

pub(super) fn min(m: &mut Machine, args: [Number; 2]) -> Value {
    Ok(extreme(m, args, Ordering::Less))
}

pub(super) fn max(m: &mut Machine, args: [Number; 2]) -> Value {
    Ok(extreme(m, args, Ordering::Greater))
}

/// A NaN wins, but not in SWI-Prolog. A float wins over an exact number of equal value, and -0.0 is
/// below other zeros.
fn extreme(m: &Machine, [a, b]: [Number; 2], wanted: Ordering) -> Number {
    let is_negative_zero = |x: &Number| matches!(x, Number::Float(x) if *x == 0.0 && x.is_sign_negative());
    let first = match a.compare(&b).map(|order| order.then(is_negative_zero(&b).cmp(&is_negative_zero(&a)))) {
        None => sign_of(&a).is_none() != is_swi(m),
        Some(Ordering::Equal) => matches!(a, Number::Float(_)),
        Some(order) => order == wanted,
    };
    if first { a } else { b }
}
