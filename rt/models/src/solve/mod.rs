//! The models of a ground program.
//!
//! `consequences` decides what it can without search. `completion` gives a SAT solver Clark's completion of
//! the rest, whose models are the supported ones. By Fages's theorem those are stable unless a positive loop
//! is left, so `unfounded` watches only the atoms on such loops.

mod completion;
mod consequences;
mod path;
mod search;
mod sweep;
mod unfounded;

pub use consequences::{Truth, WellFounded};
pub use search::Search;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Semantics {
    Stable,
    /// The models of the completion, in which a positive loop may support itself.
    Supported,
    /// One model, in which an atom may be undefined.
    WellFounded,
}
