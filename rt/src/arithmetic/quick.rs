//! The common functions on machine integers and finite floats, without allocation.
//!
//! This has no effects and raises nothing: on anything unusual it gives up. Where it does give a
//! value, that is the one that the full evaluator gives.

use hornlift_frontend::{Atom, atom};

use super::is_swi;
use crate::machine::Machine;
use crate::term::{HeaderKind, Term, tag};

/// Bounds the native stack, and the time spent on shared subterms with no check for interrupts.
const MAX_DEPTH: u32 = 24;
/// Integers up to this size are floats exactly.
const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;

#[derive(Clone, Copy)]
pub(super) enum Scalar {
    Int(i64),
    Float(f64),
    Unknown,
}

#[derive(Clone, Copy)]
enum Kind {
    Int,
    Float,
    Unknown,
}

/// A [`Scalar`] in a form that is returned in two registers.
#[derive(Clone, Copy)]
pub(super) struct Packed(Kind, u64);

const UNKNOWN: Packed = Packed(Kind::Unknown, 0);

impl Packed {
    #[inline(always)]
    pub(super) fn unpack(self) -> Scalar {
        match self.0 {
            Kind::Int => Scalar::Int(self.1 as i64),
            Kind::Float => Scalar::Float(f64::from_bits(self.1)),
            Kind::Unknown => Scalar::Unknown,
        }
    }
}

#[inline(always)]
fn int(value: i64) -> Packed {
    Packed(Kind::Int, value as u64)
}

#[inline(always)]
fn checked(value: Option<i64>) -> Packed {
    value.map_or(UNKNOWN, int)
}

#[inline(always)]
fn float(value: f64) -> Packed {
    if value.is_finite() { Packed(Kind::Float, value.to_bits()) } else { UNKNOWN }
}

/// The integer part.
#[inline(always)]
fn truncated(value: f64) -> Packed {
    if value.abs() < EXACT as f64 { int(value as i64) } else { UNKNOWN }
}

#[inline(always)]
pub(super) fn evaluate(m: &Machine, term: Term) -> Packed {
    value(m, term, MAX_DEPTH)
}

#[inline(always)]
fn value(m: &Machine, term: Term, depth: u32) -> Packed {
    let mut term = term.deref();
    if term.tag() == tag::ATOM {
        let name = Atom::from_index((term.word() >> tag::BITS) as u32);
        match Term::operand_number(name) {
            Some(number) => term = m.regs.args[number].deref(),
            None if name == atom::PI => return float(std::f64::consts::PI),
            None => return UNKNOWN,
        }
    }
    match term.tag() {
        tag::INT => int(term.word() as i64 >> tag::BITS),
        tag::STRUCT if depth > 0 => application(m, term, depth - 1),
        tag::BOX => match (term.header().kind(), term.payload()) {
            (HeaderKind::Float, &[bits]) => float(f64::from_bits(bits)),
            _ => UNKNOWN,
        },
        _ => UNKNOWN,
    }
}

fn application(m: &Machine, term: Term, depth: u32) -> Packed {
    let (name, arity) = (term.header().name(), term.header().arity());
    let left = value(m, Term::load(term.address() + 8), depth).unpack();
    match (arity, left) {
        (_, Scalar::Unknown) => UNKNOWN,
        (2, _) => match (left, value(m, Term::load(term.address() + 16), depth).unpack()) {
            (Scalar::Float(a), Scalar::Float(b)) => binary_float(name, a, b),
            (Scalar::Int(a), Scalar::Int(b)) => binary_int(m, name, a, b),
            // The type of these powers depends on the dialect.
            (_, Scalar::Int(0)) | (Scalar::Int(1), _) if matches!(name, atom::POWER | atom::CARET) => UNKNOWN,
            (Scalar::Float(a), Scalar::Int(b)) => binary_float(name, a, b as f64),
            (Scalar::Int(a), Scalar::Float(b)) => binary_float(name, a as f64, b),
            _ => UNKNOWN,
        },
        (1, Scalar::Int(a)) => unary_int(name, a),
        (1, Scalar::Float(a)) => unary_float(name, a),
        _ => UNKNOWN,
    }
}

#[inline(always)]
fn binary_float(name: Atom, a: f64, b: f64) -> Packed {
    float(match name {
        atom::PLUS => a + b,
        atom::MINUS => a - b,
        atom::STAR => a * b,
        atom::SLASH => a / b,
        atom::POWER | atom::CARET => a.powf(b),
        atom::ATAN2 | atom::ATAN if a != 0.0 => a.atan2(b),
        _ => return UNKNOWN,
    })
}

#[inline(always)]
fn binary_int(m: &Machine, name: Atom, a: i64, b: i64) -> Packed {
    let power = || checked(u32::try_from(b).ok().and_then(|b| a.checked_pow(b)));
    match name {
        atom::PLUS => checked(a.checked_add(b)),
        atom::MINUS => checked(a.checked_sub(b)),
        atom::STAR => checked(a.checked_mul(b)),
        atom::SLASH if is_swi(m) && a.checked_rem(b) == Some(0) => int(a / b),
        atom::SLASH if a.unsigned_abs().max(b.unsigned_abs()) <= EXACT => float(a as f64 / b as f64),
        atom::INT_DIVIDE => checked(a.checked_div(b)),
        atom::REM => checked(a.checked_rem(b)),
        atom::MOD if b > 0 => int(a.rem_euclid(b)),
        atom::DIV if b > 0 => int(a.div_euclid(b)),
        atom::MIN => int(a.min(b)),
        atom::MAX => int(a.max(b)),
        atom::BIT_AND => int(a & b),
        atom::BIT_OR => int(a | b),
        atom::XOR => int(a ^ b),
        atom::SHIFT_RIGHT if b >= 0 => int(a >> b.min(63)),
        atom::SHIFT_LEFT if (0..64).contains(&b) && (a << b) >> b == a => int(a << b),
        atom::CARET => power(),
        atom::POWER if is_swi(m) => power(),
        atom::POWER => float((a as f64).powf(b as f64)),
        _ => UNKNOWN,
    }
}

fn unary_int(name: Atom, a: i64) -> Packed {
    match name {
        atom::MINUS => checked(a.checked_neg()),
        atom::ABS => checked(a.checked_abs()),
        atom::SIGN => int(a.signum()),
        atom::BACKSLASH => int(!a),
        atom::PLUS | atom::TRUNCATE | atom::ROUND | atom::CEILING | atom::FLOOR | atom::INTEGER => int(a),
        _ => real_function(name, a as f64),
    }
}

fn unary_float(name: Atom, a: f64) -> Packed {
    match name {
        atom::MINUS => float(-a),
        atom::PLUS => float(a),
        atom::ABS => float(a.abs()),
        atom::TRUNCATE => truncated(a),
        atom::FLOOR => truncated(a.floor()),
        atom::CEILING => truncated(a.ceil()),
        atom::INTEGER => truncated(a.round()),
        atom::ROUND if a >= 0.0 => truncated(a.round()),
        _ => real_function(name, a),
    }
}

fn real_function(name: Atom, a: f64) -> Packed {
    float(match name {
        atom::FLOAT => a,
        atom::SQRT => a.sqrt(),
        atom::SIN => a.sin(),
        atom::COS => a.cos(),
        atom::TAN => a.tan(),
        atom::ASIN => a.asin(),
        atom::ACOS => a.acos(),
        atom::ATAN => a.atan(),
        atom::EXP => a.exp(),
        atom::LOG => a.ln(),
        _ => return UNKNOWN,
    })
}
