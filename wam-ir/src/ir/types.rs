//! Sets of the kinds of term that a register may hold.

use std::ops::{BitAnd, BitOr, Sub};

use hornlift_frontend::{Atom, atom};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Types(u16);

impl Types {
    pub const NONE: Types = Types(0);
    /// An unbound variable.
    pub const VAR: Types = Types(1);
    pub const ATOM: Types = Types(1 << 1);
    /// A small integer.
    pub const INT: Types = Types(1 << 2);
    pub const BIG: Types = Types(1 << 3);
    pub const RATIONAL: Types = Types(1 << 4);
    pub const FLOAT: Types = Types(1 << 5);
    pub const STRING: Types = Types(1 << 6);
    pub const LIST: Types = Types(1 << 7);
    pub const STRUCT: Types = Types(1 << 8);
    /// A reference to a term of one of the other kinds in the set. Without it, the register is
    /// dereferenced.
    pub const REF: Types = Types(1 << 9);

    pub const BOXED: Types = Types(Types::BIG.0 | Types::RATIONAL.0 | Types::FLOAT.0 | Types::STRING.0);
    pub const NUMBER: Types = Types(Types::INT.0 | Types::BIG.0 | Types::RATIONAL.0 | Types::FLOAT.0);
    pub const ATOMIC: Types = Types(Types::NUMBER.0 | Types::ATOM.0 | Types::STRING.0);
    pub const COMPOUND: Types = Types(Types::LIST.0 | Types::STRUCT.0);
    pub const NONVAR: Types = Types(Types::ATOMIC.0 | Types::COMPOUND.0);
    pub const DEREFERENCED: Types = Types(Types::NONVAR.0 | Types::VAR.0);
    pub const ANY: Types = Types(Types::DEREFERENCED.0 | Types::REF.0);

    pub const NAMES: [(Types, &'static str); 10] = [
        (Types::VAR, "var"),
        (Types::ATOM, "atom"),
        (Types::INT, "int"),
        (Types::BIG, "big"),
        (Types::RATIONAL, "rational"),
        (Types::FLOAT, "float"),
        (Types::STRING, "string"),
        (Types::LIST, "list"),
        (Types::STRUCT, "struct"),
        (Types::REF, "ref"),
    ];

    /// What an ISO type test of this name accepts.
    pub fn tested_by(name: Atom) -> Option<Types> {
        Some(match name {
            atom::VAR => Types::VAR,
            atom::NONVAR => Types::NONVAR,
            atom::ATOM => Types::ATOM,
            atom::NUMBER => Types::NUMBER,
            atom::ATOMIC => Types::ATOMIC,
            atom::COMPOUND => Types::COMPOUND,
            atom::CALLABLE => Types::ATOM | Types::COMPOUND,
            atom::INTEGER => Types::INT | Types::BIG,
            atom::FLOAT => Types::FLOAT,
            _ => return None,
        })
    }

    pub const fn union(self, other: Types) -> Types {
        Types(self.0 | other.0)
    }

    /// Whether the two sets share a kind.
    pub const fn meets(self, other: Types) -> bool {
        self.0 & other.0 != 0
    }

    pub const fn within(self, other: Types) -> bool {
        self.0 & !other.0 == 0
    }

    /// What is still known after some variable has been bound.
    pub const fn after_binding(self) -> Types {
        if self.meets(Types::VAR) { Types::ANY } else { self }
    }
}

impl BitOr for Types {
    type Output = Types;
    fn bitor(self, other: Types) -> Types {
        self.union(other)
    }
}

impl BitAnd for Types {
    type Output = Types;
    fn bitand(self, other: Types) -> Types {
        Types(self.0 & other.0)
    }
}

impl Sub for Types {
    type Output = Types;
    fn sub(self, other: Types) -> Types {
        Types(self.0 & !other.0)
    }
}
