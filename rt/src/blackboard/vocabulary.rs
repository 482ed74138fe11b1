//! The constraints that travel with terms. What comes from a board is data, so these are the only goals
//! that are ever called for it. None of them calls an argument, or has any effect but on its variables.

use crate::machine::Machine;
use crate::term::Term;

type Indicator = (&'static str, usize);

#[rustfmt::skip]
const FINITE_DOMAINS: &[Indicator] = &[
    ("in", 2), ("ins", 2),
    ("#=", 2), ("#\\=", 2), ("#<", 2), ("#=<", 2), ("#>", 2), ("#>=", 2),
    ("#\\", 1), ("#\\", 2), ("#/\\", 2), ("#\\/", 2), ("#==>", 2), ("#<==", 2), ("#<==>", 2),
    ("sum", 3), ("scalar_product", 4), ("all_different", 1), ("all_distinct", 1), ("element", 3),
    ("global_cardinality", 2), ("global_cardinality", 3), ("tuples_in", 2), ("circuit", 1),
    ("cumulative", 1), ("cumulative", 2), ("serialized", 2), ("disjoint2", 1),
    ("automaton", 3), ("automaton", 8), ("lex_chain", 1), ("chain", 2), ("zcompare", 3),
];

/// Those that need no import: `dif/2`, and GNU Prolog's.
#[rustfmt::skip]
const BUILT_IN: &[Indicator] = &[
    ("dif", 2),
    ("#=#", 2), ("#\\=#", 2), ("#<#", 2), ("#=<#", 2), ("#>#", 2), ("#>=#", 2),
    ("#<=>", 2), ("#\\<=>", 2), ("##", 2), ("#\\==>", 2), ("#\\/\\", 2), ("#\\\\/", 2),
    ("fd_prime", 1), ("fd_not_prime", 1), ("fd_atmost", 3), ("fd_atleast", 3), ("fd_exactly", 3),
];

/// By the module that a goal is written with.
const VOCABULARY: &[(&str, &[Indicator])] =
    &[("clpfd", FINITE_DOMAINS), ("clpr", &[("{}", 1)]), ("clpq", &[("{}", 1)]), ("system", BUILT_IN)];

/// Whether `module:goal` is in the vocabulary.
pub(crate) fn may_travel(m: &Machine, module: Term, goal: Term) -> bool {
    let (Some(module), Some((name, arity))) = (module.as_atom(), goal.functor()) else { return false };
    let has = |&(owner, goals): &(&str, &[Indicator])| {
        owner == m.name(module) && goals.contains(&(m.name(name), arity))
    };
    VOCABULARY.iter().any(has)
}
