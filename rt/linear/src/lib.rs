//! An incremental solver for linear constraints, over floats or exact rationals. It knows no machine.
//!
//! A [`Store`] has three layers:
//!
//! | layer | holds |
//! | --- | --- |
//! | `store` | Equations in solved form: a variable is a parameter, or is defined by a form over parameters. |
//! | `simplex` | Inequalities, in a tableau of its own, so that a pivot leaves the equations alone. |
//! | `nonlinear` | Constraints that sleep until enough of their variables are fixed. |
//!
//! Every equality that the inequalities imply is passed on to the equations. So a variable is fixed
//! exactly when its definition is a constant, and the parameters always have room to move.

#![forbid(unsafe_code)]

mod elimination;
mod form;
mod journal;
mod nonlinear;
mod optimise;
mod project;
mod ratio;
mod rows;
mod scalar;
mod simplex;
mod store;

pub use form::{Form, Var};
pub use nonlinear::{Function, Inversion};
pub use optimise::Optimum;
pub use project::{Effort, Residual};
pub use ratio::Ratio;
pub use scalar::{Scalar, WIDEST_TOLERANCE};
pub use store::{Checkpoint, Store};

use std::cmp::Ordering;

/// How a form stands to zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Zero,
    NonNegative,
    Positive,
    NonZero,
}

impl Relation {
    pub const ALL: [Relation; 4] =
        [Relation::Zero, Relation::NonNegative, Relation::Positive, Relation::NonZero];

    pub fn holds(self, sign: Ordering) -> bool {
        match self {
            Relation::Zero => sign.is_eq(),
            Relation::NonNegative => sign.is_ge(),
            Relation::Positive => sign.is_gt(),
            Relation::NonZero => sign.is_ne(),
        }
    }
}

/// Why an operation did not finish. The store must then be taken back to a [`Checkpoint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The constraints have no solution.
    Failed,
    /// The [`Watch`] said so.
    Interrupted,
    /// A float is no longer finite.
    Overflow,
    /// An exact power would be too large to compute.
    TooLarge,
    /// Rounding errors keep the simplex from ending.
    Unstable,
}

impl Stop {
    pub fn unless(holds: bool) -> Result<(), Stop> {
        if holds { Ok(()) } else { Err(Stop::Failed) }
    }
}

/// Is asked during long work whether to go on, with the bytes that the part at work holds.
pub type Watch<'a> = &'a dyn Fn(usize) -> Result<(), Stop>;
