//! The relations, connectives and functions of finite-domain constraints, by name.

use hornlift_frontend::{Atom, atom};

use crate::ir::Relation;

/// Whose meaning a constraint has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// That of `library(clpfd)`: a new variable may be any integer.
    Swi,
    /// GNU Prolog's, which needs no import: a new variable is 0 or more.
    Gnu,
}

impl Dialect {
    /// Compiled code and the library pass it as 0 or 1.
    #[inline]
    pub fn numbered(number: i64) -> Dialect {
        if number == Dialect::Gnu as i64 { Dialect::Gnu } else { Dialect::Swi }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub relation: Relation,
    /// Whether it is one of GNU Prolog's that ask for more than bounds, such as `#=#`.
    pub carries_holes: bool,
}

impl Comparison {
    #[inline]
    pub fn named(name: Atom) -> Option<Comparison> {
        let (relation, carries_holes) = match name {
            atom::FD_EQUAL => (Relation::Equal, false),
            atom::FD_NOT_EQUAL => (Relation::NotEqual, false),
            atom::FD_LESS => (Relation::Less, false),
            atom::FD_LESS_EQUAL => (Relation::LessEqual, false),
            atom::FD_GREATER => (Relation::Greater, false),
            atom::FD_GREATER_EQUAL => (Relation::GreaterEqual, false),
            atom::FULL_EQUAL => (Relation::Equal, true),
            atom::FULL_NOT_EQUAL => (Relation::NotEqual, true),
            atom::FULL_LESS => (Relation::Less, true),
            atom::FULL_LESS_EQUAL => (Relation::LessEqual, true),
            atom::FULL_GREATER => (Relation::Greater, true),
            atom::FULL_GREATER_EQUAL => (Relation::GreaterEqual, true),
            _ => return None,
        };
        Some(Comparison { relation, carries_holes })
    }
}

/// A binary connective, as `or` or `xor` with some negations.
#[derive(Clone, Copy)]
pub enum Connective {
    Or { operands: [bool; 2], whole: bool },
    Xor { whole: bool },
}

impl Connective {
    #[inline]
    pub fn named(name: Atom) -> Option<Connective> {
        let or = |left, right, whole| Some(Connective::Or { operands: [left, right], whole });
        match name {
            atom::FD_OR => or(false, false, false),
            atom::FD_NOR => or(false, false, true),
            atom::FD_AND => or(true, true, true),
            atom::FD_NAND => or(true, true, false),
            atom::FD_IMPLIES => or(true, false, false),
            atom::FD_NOT_IMPLIES => or(true, false, true),
            atom::FD_IMPLIED => or(false, true, false),
            atom::FD_EQUIVALENT | atom::GNU_EQUIVALENT => Some(Connective::Xor { whole: true }),
            atom::FD_NOT | atom::GNU_XOR | atom::GNU_NOT_EQUIVALENT => Some(Connective::Xor { whole: false }),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Add,
    Subtract,
    Negate,
    Identity,
    /// `?(X)` or `#(X)`, where `X` may not be an expression.
    Integer,
    Multiply,
    Quotient,
    FloorQuotient,
    /// It has a value only where nothing remains.
    ExactQuotient,
    QuotientAndRemainder,
    Remainder,
    Modulus,
    Power,
    Abs,
    Distance,
    Min,
    Max,
    Complement,
    And,
    Or,
    Xor,
    Shift,
    HighestBit,
    LowestBit,
    CountOnes,
}

impl Function {
    #[inline]
    pub fn named(name: Atom, arity: usize, dialect: Dialect) -> Option<Function> {
        Some(match (name, arity, dialect) {
            (atom::PLUS, 2, _) => Function::Add,
            (atom::MINUS, 2, _) => Function::Subtract,
            (atom::STAR, 2, _) => Function::Multiply,
            (atom::MINUS, 1, _) => Function::Negate,
            (atom::QUESTION | atom::HASH, 1, _) => Function::Integer,
            (atom::INT_DIVIDE, 2, _) => Function::Quotient,
            (atom::DIV, 2, _) => Function::FloorQuotient,
            (atom::REM, 2, _) => Function::Remainder,
            (atom::MOD, 2, _) => Function::Modulus,
            (atom::CARET, 2, _) | (atom::POWER, 2, Dialect::Gnu) => Function::Power,
            (atom::ABS, 1, _) => Function::Abs,
            (atom::MIN, 2, _) => Function::Min,
            (atom::MAX, 2, _) => Function::Max,
            (atom::BACKSLASH, 1, _) => Function::Complement,
            (atom::BIT_AND, 2, _) => Function::And,
            (atom::BIT_OR, 2, _) => Function::Or,
            (atom::XOR, 2, _) => Function::Xor,
            (atom::SHIFT_LEFT | atom::SHIFT_RIGHT, 2, _) => Function::Shift,
            (atom::MSB, 1, _) => Function::HighestBit,
            (atom::LSB, 1, _) => Function::LowestBit,
            (atom::POPCOUNT, 1, _) => Function::CountOnes,
            (atom::PLUS, 1, Dialect::Gnu) => Function::Identity,
            (atom::SLASH, 2, Dialect::Gnu) | (atom::RDIV, 2, _) => Function::ExactQuotient,
            (atom::DIST, 2, Dialect::Gnu) => Function::Distance,
            (atom::QUOT_REM, 3, Dialect::Gnu) => Function::QuotientAndRemainder,
            _ => return None,
        })
    }

    /// Whether it has no value for some integers.
    pub fn is_partial(self) -> bool {
        use Function::*;
        matches!(
            self,
            Quotient
                | FloorQuotient
                | ExactQuotient
                | QuotientAndRemainder
                | Remainder
                | Modulus
                | Power
                | HighestBit
                | LowestBit
                | CountOnes
        )
    }
}

/// The head of a linear relation that the compiler has normalised. The relation is the ground term
/// `Name(Dialect, Constant, Coefficient...)` and a compound of the terms that the coefficients
/// multiply, and says `Constant + Sum Name 0`.
pub struct Form {
    pub comparison: Comparison,
    pub dialect: Dialect,
}

impl Form {
    #[inline]
    pub fn read(name: Atom, dialect: i64) -> Option<Form> {
        Some(Form { comparison: Comparison::named(name)?, dialect: Dialect::numbered(dialect) })
    }
}
