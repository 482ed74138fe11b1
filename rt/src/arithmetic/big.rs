//! The common functions on unbounded integers, without the full evaluator's bookkeeping.
//!
//! Like `quick`, this has no effects, raises nothing, and gives up on anything unusual.

use dashu_base::{BitTest, RemEuclid, Signed};
use dashu_int::IBig;
use hornlift_frontend::atom;

use crate::machine::Machine;
use crate::term::{Term, View};

/// Bounds the native stack, and the time spent on shared subterms with no check for interrupts.
pub(super) const MAX_DEPTH: u32 = 6;
/// Larger products are left to the evaluator that checks the room for them.
const MAX_BITS: usize = 1 << 20;

pub(super) fn evaluate(m: &Machine, term: Term, depth: u32) -> Option<IBig> {
    match super::resolve(m, term).view() {
        View::Int(value) => Some(value.into()),
        View::Big(value) => Some(value.big_integer()),
        View::Compound(compound) if compound.arity == 2 && depth > 0 => {
            let name = compound.name;
            if !matches!(
                name,
                atom::PLUS | atom::MINUS | atom::STAR | atom::MOD | atom::INT_DIVIDE | atom::DIV | atom::GCD
            ) {
                return None;
            }
            let (a, b) = (evaluate(m, compound.arg(0), depth - 1)?, evaluate(m, compound.arg(1), depth - 1)?);
            match name {
                atom::PLUS => Some(a + b),
                atom::MINUS => Some(a - b),
                atom::STAR => (a.bit_len() + b.bit_len() <= MAX_BITS).then(|| a * b),
                atom::GCD => Some(super::integer::common_divisor(a, b).into()),
                _ if b <= IBig::ZERO => None,
                atom::MOD if !a.is_negative() => Some(a % b),
                atom::MOD => Some(a.rem_euclid(b).into()),
                _ => (name == atom::INT_DIVIDE || !a.is_negative()).then(|| a / b),
            }
        }
        _ => None,
    }
}
