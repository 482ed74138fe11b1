//! Calls of C functions: their signatures, and the types in which values cross.

use std::sync::Arc;

use hornlift_frontend::Atom;

use super::{Origin, Reg, SMALL_INTEGERS, Types, Value};

/// How C holds a value. A pointer is an unsigned integer of 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CType {
    Signed(u32),
    Unsigned(u32),
    Float,
    Double,
}

impl CType {
    pub const INT: CType = CType::Signed(32);
    pub const LONG: CType = CType::Signed(64);
    pub const POINTER: CType = CType::Unsigned(64);

    /// The least and the greatest value of an integer type.
    pub fn bounds(self) -> Option<(i128, i128)> {
        match self {
            CType::Signed(bits) => Some((-1 << (bits - 1), (1 << (bits - 1)) - 1)),
            CType::Unsigned(bits) => Some((0, (1 << bits) - 1)),
            CType::Float | CType::Double => None,
        }
    }
}

/// What a value is in Prolog.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Integer,
    Positive,
    Float,
    /// An integer if it is whole, and else a float.
    Number,
    /// An atom, which C knows by its number.
    Atom,
    Boolean,
    /// With `eof`, -1 stands for the end of a file.
    Char {
        eof: bool,
    },
    Code {
        eof: bool,
    },
    Byte {
        eof: bool,
    },
    /// UTF-8 that ends with a zero. If it is `owned`, C has handed it over, to be freed.
    Text {
        form: TextForm,
        owned: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextForm {
    Atom,
    Chars,
    Codes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// C is passed the value.
    In,
    /// C is passed a place for the value.
    Out,
    /// C is passed a record of the value, of whether there is one, and of whether it gives one back.
    Either,
    /// C returns the value.
    Result,
}

/// One argument of a foreign predicate.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub direction: Direction,
    /// What errors call the type.
    pub name: &'static str,
    pub meaning: Meaning,
    pub held: CType,
}

impl Parameter {
    pub fn is_input(self) -> bool {
        matches!(self.direction, Direction::In | Direction::Either)
    }

    fn is_output(self) -> bool {
        self.direction != Direction::In
    }

    /// The least and the greatest value, if it is an integer on both sides and has no gaps.
    pub fn bounds(self) -> Option<(i128, i128)> {
        match self.meaning {
            Meaning::Integer => self.held.bounds(),
            Meaning::Positive => self.held.bounds().map(|(_, greatest)| (0, greatest)),
            Meaning::Byte { eof } => Some((-i128::from(eof), u8::MAX.into())),
            _ => None,
        }
    }

    /// What an output may turn out to be.
    pub fn types(self) -> Types {
        let is_large = |(_, greatest)| greatest > i128::from(*SMALL_INTEGERS.end());
        match self.meaning {
            _ if self.direction == Direction::Either => Types::ANY,
            _ if self.bounds().is_some_and(is_large) => Types::INT | Types::BIG,
            Meaning::Integer | Meaning::Positive | Meaning::Code { .. } | Meaning::Byte { .. } => Types::INT,
            Meaning::Float => Types::FLOAT,
            Meaning::Number => Types::INT | Types::FLOAT,
            Meaning::Atom | Meaning::Boolean | Meaning::Char { .. } => Types::ATOM,
            Meaning::Text { .. } => Types::ATOM | Types::LIST,
        }
    }
}

#[derive(Debug)]
pub struct Signature {
    pub symbol: Atom,
    pub parameters: Vec<Parameter>,
    /// Whether the function returns an `int` that is zero if the predicate fails.
    pub is_test: bool,
}

impl Signature {
    pub const MAX_PARAMETERS: usize = 64;

    /// The parameters that give values, each with its position.
    pub fn outputs(&self) -> impl Iterator<Item = (usize, Parameter)> {
        self.parameters.iter().copied().enumerate().filter(|(_, parameter)| parameter.is_output())
    }

    /// The parameter that the function returns, with its position.
    pub fn result(&self) -> Option<(usize, Parameter)> {
        self.outputs().find(|(_, parameter)| parameter.direction == Direction::Result)
    }
}

#[derive(Clone, Debug)]
pub struct ForeignCall {
    /// The number that the [`crate::Environment`] knows the function by.
    pub function: u32,
    pub signature: Arc<Signature>,
    /// Dereferenced. There is none for an output that is known to be unbound; any other is checked.
    pub args: Vec<Option<Value>>,
    /// A register for each of [`Signature::outputs`]. The call binds nothing.
    pub outputs: Vec<Reg>,
    pub origin: Origin,
}

impl ForeignCall {
    /// As [`Signature::outputs`], with the register of each.
    pub fn outputs(&self) -> impl Iterator<Item = (usize, Parameter, Reg)> {
        let outputs = self.signature.outputs().zip(&self.outputs);
        outputs.map(|((position, parameter), &reg)| (position, parameter, reg))
    }
}
