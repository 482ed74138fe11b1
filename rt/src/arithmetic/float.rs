//! Floats: conversion from and to exact numbers, and functions whose result is a float.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Value, is_swi, mixed, undefined};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Number;

// The standard library lacks these, or computes them less exactly than the C library.
// SAFETY: these are the signatures of <math.h>, and the safe ones take any argument.
unsafe extern "C" {
    pub(super) safe fn asinh(x: f64) -> f64;
    pub(super) safe fn acosh(x: f64) -> f64;
    pub(super) safe fn atanh(x: f64) -> f64;
    pub(super) safe fn erf(x: f64) -> f64;
    pub(super) safe fn erfc(x: f64) -> f64;
    safe fn lgamma_r(x: f64, sign: &mut libc::c_int) -> f64;
}

fn overflow() -> Exception {
    Exception::evaluation("float_overflow")
}

/// The nearest float, ties to even.
pub(crate) fn convert(number: &Number) -> Result<f64, Exception> {
    let value = match number {
        Number::Float(value) => return Ok(*value),
        Number::Int(value) => *value as f64,
        Number::Big(value) => value.to_f64().value(),
        Number::Rational(value) => value.to_f64().value(),
    };
    if value.is_finite() { Ok(value) } else { Err(overflow()) }
}

pub(super) fn exact(number: &Number) -> Result<RBig, Exception> {
    number.to_rational().ok_or_else(undefined)
}

/// A NaN or an infinity is an error, unless the like came in with an operand.
pub(super) fn checked(result: f64, operands: &[f64]) -> Value {
    if result.is_nan() && !operands.iter().any(|operand| operand.is_nan()) {
        Err(undefined())
    } else if result.is_infinite() && operands.iter().all(|operand| operand.is_finite()) {
        Err(overflow())
    } else {
        Ok(Number::Float(result))
    }
}

pub(super) fn unary(x: Number, function: fn(f64) -> f64) -> Value {
    let x = convert(&x)?;
    checked(function(x), &[x])
}

pub(super) fn binary([a, b]: [Number; 2], function: fn(f64, f64) -> f64) -> Value {
    let (a, b) = (convert(&a)?, convert(&b)?);
    checked(function(a, b), &[a, b])
}

/// Rounds to an integer, by the rule given once for floats and once for rationals.
pub(super) fn to_integer(x: Number, float: fn(f64) -> f64, rational: fn(&RBig) -> IBig) -> Value {
    match x {
        Number::Float(x) if x.abs() < i64::MAX as f64 => Ok(Number::Int(float(x) as i64)),
        Number::Float(_) => Ok(exact(&x)?.into()),
        Number::Rational(x) => Ok(rational(&x).into()),
        _ => Ok(x),
    }
}

/// ISO 9.1.6.1 has `floor(X + 1/2)`; SWI-Prolog rounds a half away from zero.
pub(super) fn round(m: &mut Machine, [x]: [Number; 1]) -> Value {
    if is_swi(m) {
        return to_integer(x, f64::round, RBig::round);
    }
    let half_up = |x: f64| if x - x.trunc() == -0.5 { x.trunc() } else { x.round() };
    to_integer(x, half_up, |x| (x + RBig::from_parts(IBig::ONE, UBig::from(2u8))).floor())
}

pub(super) fn integer_part(_: &mut Machine, [x]: [Number; 1]) -> Value {
    match x {
        Number::Float(x) => Ok(Number::Float(x.trunc())),
        _ => to_integer(x, f64::trunc, RBig::trunc),
    }
}

pub(super) fn fractional_part(_: &mut Machine, [x]: [Number; 1]) -> Value {
    Ok(match x {
        Number::Float(x) => Number::Float(if x.is_infinite() { 0.0 } else { x.fract() }.copysign(x)),
        Number::Rational(x) => x.fract().into(),
        _ => Number::Int(0),
    })
}

/// The simplest rational that rounds to the same float.
pub(super) fn rationalize(_: &mut Machine, [x]: [Number; 1]) -> Value {
    match x {
        Number::Float(x) if x.fract() != 0.0 => {
            RBig::simplest_from_f64(x).map(Number::from).ok_or_else(undefined)
        }
        _ => Ok(exact(&x)?.into()),
    }
}

pub(super) fn next_toward(from: f64, to: f64) -> f64 {
    match from.partial_cmp(&to) {
        Some(std::cmp::Ordering::Less) => from.next_up(),
        Some(std::cmp::Ordering::Greater) => from.next_down(),
        Some(std::cmp::Ordering::Equal) => to,
        None => f64::NAN,
    }
}

/// Works on integers beyond the range of floats too.
pub(super) fn logarithm(x: &Number, log: fn(f64) -> f64) -> Result<f64, Exception> {
    if mixed::sign_of(x).is_some_and(|sign| sign.is_le()) {
        return Err(undefined());
    }
    match (convert(x), x) {
        (Ok(0.0), _) => Err(Exception::evaluation("underflow")),
        (Err(_), Number::Big(x)) => {
            let dropped = x.bit_len() - 64;
            Ok(log((x >> dropped).to_f64().value()) + dropped as f64 * log(2.0))
        }
        (x, _) => x.map(log),
    }
}

pub(super) fn logarithm_in_base(m: &mut Machine, [base, x]: [Number; 2]) -> Value {
    let (base, x) = (logarithm(&base, f64::ln)?, logarithm(&x, f64::ln)?);
    mixed::divide(m, [Number::Float(x), Number::Float(base)])
}

pub(super) fn log_gamma(x: f64) -> f64 {
    lgamma_r(x, &mut 0)
}

pub(super) fn atan2(m: &mut Machine, args: [Number; 2]) -> Value {
    // ISO 9.3.13.3
    if args.iter().all(mixed::is_zero) && !is_swi(m) {
        return Err(undefined());
    }
    binary(args, f64::atan2)
}
