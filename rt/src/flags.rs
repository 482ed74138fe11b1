//! The Prolog flags of one machine.

use hornlift_frontend::{Dialect, Quotes};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OccursCheck {
    #[default]
    False,
    True,
    Error,
}

/// What a call of an undefined predicate does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unknown {
    #[default]
    Error,
    Fail,
    Warning,
}

#[derive(Clone, Debug, Default)]
pub struct Flags {
    pub occurs_check: OccursCheck,
    pub unknown: Unknown,
    pub dialect: Dialect,
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    /// The program's name, then its arguments.
    pub argv: Vec<String>,
    /// Whether the standard order compares a float with an integer by value, as SWI-Prolog does.
    pub order_numbers_by_value: bool,
}
