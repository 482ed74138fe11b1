//! Random numbers, from a generator that each machine has for itself. Not for secrets.

use dashu_base::BitTest;
use dashu_int::UBig;
use fastrand::Rng;

use super::{Value, integer};
use crate::machine::Machine;
use crate::term::Number;

impl Machine {
    /// The generator, seeded on first use unless `set_random/1` came before.
    pub fn random(&mut self) -> &mut Rng {
        use std::hash::{BuildHasher, RandomState};
        self.random.get_or_insert_with(|| Rng::with_seed(RandomState::new().hash_one(0)))
    }
}

/// Uniform in `0..bound`.
pub(super) fn below(m: &mut Machine, [bound]: [Number; 1]) -> Value {
    if let Number::Int(bound @ 1..) = bound {
        return Ok(Number::Int(m.random().i64(0..bound)));
    }
    let bound = integer::expect_positive(m, bound)?;
    let mut words = vec![0; bound.as_words().len()];
    loop {
        words.fill_with(|| m.random().u64(..));
        let mut candidate = UBig::from_words(&words);
        candidate.clear_high_bits(bound.bit_len());
        if candidate < bound {
            return Ok(integer::from_natural(candidate));
        }
    }
}

/// Uniform between 0 and 1, and never either.
pub(super) fn fraction(m: &mut Machine, []: [Number; 0]) -> Value {
    const STEPS: u64 = 1 << f64::MANTISSA_DIGITS;
    Ok(Number::Float(m.random().u64(1..STEPS) as f64 / STEPS as f64))
}
