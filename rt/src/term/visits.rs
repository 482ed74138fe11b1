//! Keeps walks over terms finite on cycles and linear on shared subterms, without writing to the
//! terms, which may be static and in use by other threads.

use rustc_hash::FxHashSet;

/// Steps that a walk takes before any bookkeeping starts.
const FREE_STEPS: u64 = 1 << 14;
/// One place in 2^6 is sampled, chosen by its hash.
const SAMPLE_BITS: u32 = 6;
/// How many times over, on average, a walk may visit its places before each visit is recorded.
const TOLERATED_REPEATS: u64 = 8;

/// The places that one walk has been to.
///
/// It estimates the number of distinct places from a sample. Only when the walk has taken many
/// more steps than that does it pay for recording each one.
#[derive(Default)]
pub struct Visits {
    steps: u64,
    exact: bool,
    places: FxHashSet<(u64, u64)>,
}

impl Visits {
    /// Notes a visit to a compound. `true` means that it was certainly visited before.
    #[inline]
    pub fn repeats(&mut self, address: u64) -> bool {
        self.repeats_pair(address, 0)
    }

    /// As [`Visits::repeats`], for a walk over two terms in step.
    #[inline]
    pub fn repeats_pair(&mut self, left: u64, right: u64) -> bool {
        self.steps += 1;
        self.steps > FREE_STEPS && self.note((left, right))
    }

    /// Whether the term has turned out to be cyclic or heavily shared.
    #[inline]
    pub fn is_tangled(&self) -> bool {
        self.exact
    }

    fn note(&mut self, place: (u64, u64)) -> bool {
        if self.exact {
            return !self.places.insert(place);
        }
        let hash = (place.0 ^ place.1.rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        if hash >> (64 - SAMPLE_BITS) == 0 {
            self.places.insert(place);
        }
        let estimate = (self.places.len() as u64) << SAMPLE_BITS;
        self.exact = self.steps > 2 * FREE_STEPS + TOLERATED_REPEATS * estimate;
        false
    }
}
