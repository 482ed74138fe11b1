//! Variables, their domains and propagators as they lie on the heap, and the propagation loop.
//!
//! A domain holds values up to [`MAX_VALUE`] in size. One that is unbounded stands for all larger
//! values too, so a variable can still be bound to a big integer: see `unification`.

mod domain;
mod narrow;
mod propagator;
pub mod queue;
mod set;
mod variable;

pub use domain::Domain;
pub use narrow::take_infinite_step;
pub use propagator::{Class, Priority, Propagator, Run};
pub use set::{Set, widen};
pub use variable::{Event, Var};

use crate::term::{SMALL_MAX, Term};

/// In place of a bound, says that there is none.
pub const SUP: i64 = SMALL_MAX;
pub const INF: i64 = -SUP;
/// The lower bound of a domain whose values are all too large. No variable is ever fixed to it.
pub const BEYOND: i64 = SUP - 1;
pub const MAX_VALUE: i64 = SUP - 2;

/// The value, if a domain can hold it.
#[inline(always)]
pub fn admissible(value: impl Into<i128>) -> Option<i64> {
    let value = value.into();
    (-i128::from(MAX_VALUE)..=i128::from(MAX_VALUE)).contains(&value).then_some(value as i64)
}

/// Offsets for generated code, each from the tagged word that points to the object.
pub mod layout {
    use crate::term::tag;

    pub const MAX_VALUE: i64 = super::MAX_VALUE;
    pub const INF: i64 = super::INF;
    pub const SUP: i64 = super::SUP;
    pub const VAR_DOMAIN: i32 = super::variable::DOMAIN as i32 - tag::STRUCT as i32;
    pub const DOMAIN_MIN: i32 = super::domain::MIN as i32 - tag::BOX as i32;
    pub const DOMAIN_MAX: i32 = super::domain::MAX as i32 - tag::BOX as i32;
    /// If this word is odd, bit `n` of it tells whether the minimum plus `n` is in the domain.
    pub const DOMAIN_SHAPE: i32 = super::domain::SHAPE as i32 - tag::BOX as i32;

    pub const fn indexical_argument(position: usize) -> i32 {
        let field = crate::fd::indexical::FIRST_ARGUMENT + position;
        super::propagator::offset(field) as i32 - tag::STRUCT as i32
    }
}

#[inline(always)]
fn read(address: u64) -> u64 {
    Term::load(address).word()
}

#[inline(always)]
fn write(address: u64, word: u64) {
    Term::from_word(word).store(address);
}
