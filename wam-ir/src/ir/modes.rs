//! How a variant of a predicate is called, and what is known of its answers.

use super::{Reg, Types};

/// How a variant of a predicate takes its arguments, as sets of their positions. The general
/// version, which anything may call, has none in any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Modes {
    /// An unbound variable without attributes, which no other argument can reach.
    pub fresh: u32,
    /// Not passed: the variant returns what it would have bound such a variable to.
    pub out: u32,
    /// A dereferenced float.
    pub floats: u32,
}

impl Modes {
    pub const POSITIONS: usize = 32;
    /// Results travel in the argument registers.
    pub const MAX_RESULTS: usize = 4;

    pub fn is_fresh(self, position: usize) -> bool {
        position < Modes::POSITIONS && self.fresh & 1 << position != 0
    }

    pub fn is_out(self, position: usize) -> bool {
        position < Modes::POSITIONS && self.out & 1 << position != 0
    }

    pub fn is_float(self, position: usize) -> bool {
        position < Modes::POSITIONS && self.floats & 1 << position != 0
    }

    /// The registers in which floats arrive.
    pub fn float_registers(self) -> impl Iterator<Item = Reg> {
        let passed = (0..Modes::POSITIONS).filter(move |&position| !self.is_out(position));
        passed.zip(0..).filter(move |entry| self.is_float(entry.0)).map(|entry| Reg(entry.1))
    }

    pub fn results(self) -> u32 {
        self.out.count_ones()
    }

    /// One sign for each of `arity` arguments: `?` for any term, `-` if fresh, `>` if returned,
    /// `f` for a float.
    pub fn signs(self, arity: usize) -> String {
        let sign = |position| {
            if self.is_out(position) {
                '>'
            } else if self.is_fresh(position) {
                '-'
            } else if self.is_float(position) {
                'f'
            } else {
                '?'
            }
        };
        (0..arity).map(sign).collect()
    }
}

/// What is known of every success of a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    /// The types of a variant's results.
    pub results: [Types; Modes::MAX_RESULTS],
    /// Whether it leaves no choice point.
    pub determinate: bool,
}

impl Summary {
    /// That of a predicate which never succeeds.
    pub const NEVER: Summary = Summary { results: [Types::NONE; Modes::MAX_RESULTS], determinate: true };
    pub const UNKNOWN: Summary = Summary { results: [Types::ANY; Modes::MAX_RESULTS], determinate: false };

    /// What holds of a success that either describes.
    pub fn join(self, other: Summary) -> Summary {
        let results = std::array::from_fn(|index| self.results[index] | other.results[index]);
        Summary { results, determinate: self.determinate && other.determinate }
    }
}
