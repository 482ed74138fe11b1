//! Powers (ISO 9.3.1, 9.3.10).

use dashu_base::{BitTest, EstimatedLog2, UnsignedAbs};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Value, check_bits, float, integer, is_swi, mixed, undefined, wrong_type, zero_divisor};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Number;

fn is_integer(number: &Number) -> bool {
    matches!(number, Number::Int(_) | Number::Big(_))
}

fn is_negative(number: &Number) -> bool {
    mixed::sign_of(number).is_some_and(|sign| sign.is_lt())
}

/// `**`, which on integers gives a float. In SWI-Prolog it is the same as `^`.
pub(super) fn float_power(m: &mut Machine, args: [Number; 2]) -> Value {
    if args.iter().all(is_integer) && !is_swi(m) { inexact(m, args) } else { power(m, args) }
}

/// `^`, which on integers gives an integer.
pub(super) fn power(m: &mut Machine, [base, exponent]: [Number; 2]) -> Value {
    if is_swi(m) && (exponent == Number::Int(0) || base == Number::Int(1)) {
        return Ok(Number::Int(1));
    }
    if matches!(base, Number::Float(_)) || !is_integer(&exponent) {
        return inexact(m, [base, exponent]);
    }
    let inverse = is_negative(&exponent);
    let count = integer::expect(m, exponent)?.unsigned_abs();
    match base {
        Number::Int(0) if inverse => Err(zero_to_negative(m)),
        Number::Int(0) => Ok(Number::Int(count.is_zero().into())),
        Number::Int(1 | -1) => Ok(if count.bit(0) { base } else { Number::Int(1) }),
        Number::Rational(base) => {
            let (numerator, denominator) = base.into_parts();
            let (above, below) = (raise(m, &numerator, &count)?, raise(m, &denominator.into(), &count)?);
            let (above, below) = if inverse { (below, above) } else { (above, below) };
            Ok(RBig::from_parts_signed(above, below).into())
        }
        _ if inverse && is_swi(m) => inexact(m, [base, mixed::negate(integer::from_natural(count))]),
        _ if inverse => Err(wrong_type(m, "float", &base)),
        _ => {
            let base = integer::expect(m, base)?;
            Ok(raise(m, &base, &count)?.into())
        }
    }
}

fn raise(m: &Machine, base: &IBig, count: &UBig) -> Result<IBig, Exception> {
    if base.unsigned_abs().is_one() {
        return Ok(if count.bit(0) { base.clone() } else { IBig::ONE });
    }
    let count = usize::try_from(count).unwrap_or(usize::MAX);
    check_bits(m, (f64::from(base.log2_bounds().1) * count as f64) as u64)?;
    Ok(base.pow(count))
}

fn inexact(m: &Machine, args: [Number; 2]) -> Value {
    if mixed::is_zero(&args[0]) && is_negative(&args[1]) {
        return Err(zero_to_negative(m));
    }
    float::binary(args, f64::powf)
}

fn zero_to_negative(m: &Machine) -> Exception {
    if is_swi(m) { zero_divisor() } else { undefined() }
}

pub(super) fn modular_power(m: &mut Machine, [base, exponent, modulus]: [Number; 3]) -> Value {
    let (base, exponent) = (integer::expect_natural(m, base)?, integer::expect_natural(m, exponent)?);
    let modulus = integer::expect_positive(m, modulus)?;
    if modulus.is_one() {
        return Ok(Number::Int(0));
    }
    Ok(integer::from_natural(ConstDivisor::new(modulus).reduce(base).pow(&exponent).residue()))
}
