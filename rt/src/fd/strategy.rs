//! The options of a search.

use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

/// Declares an option's values, each with its name in the library's Prolog code.
macro_rules! option {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum $name { $($(#[$about])* $variant,)* }

        impl $name {
            #[inline(always)]
            fn numbered(number: u8) -> $name {
                let mut all = [$($name::$variant,)*].into_iter();
                all.find(|&value| value as u8 == number).unwrap_or([$($name::$variant,)*][0])
            }

            fn named(m: &Machine, name: Term) -> Result<$name, Exception> {
                match m.name(name.expect_atom()?) {
                    $($text => Ok($name::$variant),)*
                    _ => Err(Exception::domain("labeling_option", name)),
                }
            }
        }
    };
}

option! {
    /// Which variable comes next. Of equals it is the leftmost.
    Selection {
        Leftmost = "leftmost",
        FirstFail = "ff",
        MostConstrained = "ffc",
        Min = "min",
        Max = "max",
        /// As `Min`, and of equals the most constrained.
        Smallest = "smallest",
        Largest = "largest",
        MaxRegret = "max_regret",
        Random = "random",
    }
}

option! {
    /// Which value is tried first.
    Order {
        Up = "up",
        Down = "down",
        Middle = "middle",
        /// The least and the greatest by turns.
        Limits = "limits",
        /// As `Limits`, when it is the turn of the greatest.
        OtherLimit = "other_limit",
        Random = "random",
    }
}

option! {
    Branching {
        /// The value, or else any other.
        Step = "step",
        Bisect = "bisect",
    }
}

#[derive(Clone, Copy)]
pub struct Strategy {
    pub selection: Selection,
    pub order: Order,
    pub branching: Branching,
    /// Whether a variable that has been chosen is kept until it is fixed.
    pub stays: bool,
    /// Whether choosing a variable changes the order of the others, as it does in GNU Prolog.
    pub reorders: bool,
}

impl Strategy {
    pub const fn gnu(selection: Selection) -> Strategy {
        Strategy { selection, order: Order::Up, branching: Branching::Step, stays: true, reorders: true }
    }

    /// From three names and two Booleans, in the order of the fields.
    pub fn named(
        m: &Machine,
        [selection, order, branching, stays, reorders]: [Term; 5],
    ) -> Result<Strategy, Exception> {
        let [stays, reorders] =
            [stays, reorders].map(|flag| flag.as_atom() == Some(hornlift_frontend::atom::TRUE));
        let (selection, order, branching) =
            (Selection::named(m, selection)?, Order::named(m, order)?, Branching::named(m, branching)?);
        Ok(Strategy { selection, order, branching, stays, reorders })
    }

    /// As an integer with a byte for each field.
    #[inline(always)]
    pub(super) fn term(self) -> Term {
        let bytes = [
            self.selection as u8,
            self.order as u8,
            self.branching as u8,
            self.stays.into(),
            self.reorders.into(),
            0,
            0,
            0,
        ];
        Term::small(i64::from_le_bytes(bytes))
    }

    #[inline(always)]
    pub(super) fn of(term: Term) -> Strategy {
        let [selection, order, branching, stays, reorders, ..] = term.known_integer().to_le_bytes();
        Strategy {
            selection: Selection::numbered(selection),
            order: Order::numbered(order),
            branching: Branching::numbered(branching),
            stays: stays != 0,
            reorders: reorders != 0,
        }
    }
}
