//! The propagators. Each file opens with the constraint and the fields of its kinds.

pub mod all_different;
pub mod all_distinct;
pub mod boolean;
pub mod circuit;
pub mod count;
pub mod cumulative;
pub mod disequality;
pub mod distance;
pub mod division;
pub mod either;
pub mod element;
pub mod extremum;
pub mod lexicographic;
pub mod linear;
pub mod matching;
pub mod power;
pub mod prime;
pub mod product;
pub mod reified;
pub mod supports;
pub mod suspended;
pub mod table;

use hornlift_frontend::{Atom, atom};

use super::store::{Class, Propagator, Var};
use super::{Step, indexical};
use crate::machine::Machine;
use crate::term::Term;

macro_rules! kinds {
    ($($kind:ident => $class:path,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Kind { $($kind,)* }

        impl Kind {
            pub const CLASSES: &[&Class] = &[$(&$class,)*];
        }
    };
}

kinds! {
    NotEqual => disequality::NOT_EQUAL,
    LinearNotEqual => disequality::LINEAR,
    WideEqual => linear::WIDE_EQUAL,
    WideAtMost => linear::WIDE_AT_MOST,
    Equal => linear::EQUAL,
    AtMost => linear::AT_MOST,
    Precedes => linear::PRECEDES,
    Offset => linear::OFFSET,
    Plus => linear::PLUS,
    Triple => linear::TRIPLE,
    IsValue => reified::IS_VALUE,
    IsAtMost => reified::IS_AT_MOST,
    IsBetween => reified::IS_BETWEEN,
    IsInSet => reified::IS_IN_SET,
    IsOffset => reified::IS_OFFSET,
    IsPreceding => reified::IS_PRECEDING,
    IsLinearEqual => reified::IS_LINEAR_EQUAL,
    IsLinearAtMost => reified::IS_LINEAR_AT_MOST,
    Clause => boolean::CLAUSE,
    Or => boolean::OR,
    Xor => boolean::XOR,
    Either => either::EITHER,
    Product => product::PRODUCT,
    Quotient => division::QUOTIENT,
    Remainder => division::REMAINDER,
    Power => power::POWER,
    Distance => distance::DISTANCE,
    Extremum => extremum::EXTREMUM,
    Supports => supports::SUPPORTS,
    AllDifferent => all_different::ALL_DIFFERENT,
    AllDistinct => all_distinct::ALL_DISTINCT,
    Cardinality => all_distinct::CARDINALITY,
    Count => count::COUNT,
    CountLimit => count::LIMIT,
    Lookup => element::LOOKUP,
    Element => element::ELEMENT,
    Table => table::TABLE,
    Circuit => circuit::CIRCUIT,
    Cumulative => cumulative::CUMULATIVE,
    Lexicographic => lexicographic::LEXICOGRAPHIC,
    Prime => prime::PRIME,
    Delayed => suspended::DELAYED,
    Goal => suspended::GOAL,
    Indexical => indexical::INDEXICAL,
}

impl Kind {
    /// Those whose goals are posted with a new variable for the result.
    pub const FUNCTIONS: [Kind; 7] = [
        Kind::Product,
        Kind::Quotient,
        Kind::Remainder,
        Kind::Power,
        Kind::Distance,
        Kind::Extremum,
        Kind::Delayed,
    ];

    #[inline(always)]
    pub fn class(self) -> &'static Class {
        Kind::CLASSES[self as usize]
    }
}

/// Ends a run of `result = f(x, y)` in the fields `x, y, result`. A result that its operands leave
/// open is too large for a domain, and posting the goal again works it out.
fn finish_function(m: &mut Machine, propagator: Propagator) -> Step {
    let [x, y, result] = propagator.vars(0);
    if x.is_fixed() && y.is_fixed() && !result.is_fixed() { propagator.repost(m) } else { Ok(()) }
}

/// `x name y #= result`, for the fields `x, y, result`.
fn function_goal(m: &mut Machine, propagator: Propagator, name: Atom) -> Option<Term> {
    let [x, y, result] = open_terms(m, propagator.vars(0))?;
    let expression = m.compound(name, &[x, y]);
    Some(m.compound(atom::FD_EQUAL, &[expression, result]))
}

/// The terms of some variables, unless all are fixed.
fn open_terms<const N: usize>(m: &mut Machine, vars: [Var; N]) -> Option<[Term; N]> {
    (!vars.iter().all(|var| var.is_fixed())).then(|| vars.map(|var| var.term(m)))
}

/// Whether a function's second operand and result are fixed, and the first is down to its two ends,
/// which a propagator on bounds has checked.
fn has_only_roots(propagator: Propagator) -> bool {
    let [x, y, result] = propagator.vars(0);
    y.is_fixed() && result.is_fixed() && x.domain().size() <= 2
}

fn is_ground(propagator: Propagator) -> bool {
    propagator.all_vars().all(Var::is_fixed)
}
