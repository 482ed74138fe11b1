//! Grounding: the instances of a program's rules that can matter.
//!
//! `normalise` makes plain rules of the written ones. `components` takes their predicates in order of
//! dependency and runs each set to its fixed point, semi-naively. `plan` orders a body, `join` finds its
//! instances in the `store`, and `instance` adds them to the ground program, with `counting` for braces.

mod components;
mod constants;
mod counting;
pub(crate) mod evaluate;
mod instance;
pub(crate) mod join;
mod normalise;
pub(crate) mod plan;
mod program;
pub(crate) mod rules;
pub(crate) mod store;

pub use program::{Atom, Literal, Program, Rule};

use crate::solve::Semantics;
use crate::{Fault, Host, Symbol, syntax};
use rules::Rules;
use store::Store;

/// The default for [`Options::limit`].
pub const DEFAULT_LIMIT: usize = 10_000_000;
/// Above this limit, the numbers of atoms and literals would not fit their words.
pub const HIGHEST_LIMIT: usize = 200_000_000;

#[derive(Clone, Copy)]
pub struct Options {
    /// The most terms, atoms and rules. There may be 10 times as many literals and 200 times as many steps.
    pub limit: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options { limit: DEFAULT_LIMIT }
    }
}

/// Which instances are wanted.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mode {
    /// Facts are taken out of bodies, and rules that they decide are left out.
    pub simplifies: bool,
    /// Atoms that only a positive loop supports count as possible.
    pub keeps_loops: bool,
    /// A rule with no variables stays even if it can never apply.
    pub keeps_written: bool,
    /// An unsafe variable is no error, and ranges over the universe.
    pub allows_unsafe: bool,
    /// Complementary atoms may both be derived, and each instance keeps the values of its variables.
    pub is_ordered: bool,
}

/// A ground program that has the same models under `semantics`.
pub fn ground(
    source: &syntax::Program,
    semantics: Semantics,
    options: Options,
    host: &mut dyn Host,
) -> Result<Program, Fault> {
    let mode = Mode { simplifies: true, keeps_loops: semantics == Semantics::Supported, ..Mode::default() };
    let (_, store) = instantiate(source, mode, options, host)?;
    Ok(store.finish())
}

/// A program's errors other than those of syntax, such as unsafe variables.
pub fn validate(source: &syntax::Program) -> Result<(), Fault> {
    normalise::normalise(source, &mut source.symbols.clone(), Mode::default(), &mut crate::NoHost).map(drop)
}

pub(crate) fn instantiate<'a>(
    source: &'a syntax::Program,
    mode: Mode,
    options: Options,
    host: &'a mut dyn Host,
) -> Result<(Rules, Store<'a>), Fault> {
    let mut symbols = source.symbols.clone();
    let rules = normalise::normalise(source, &mut symbols, mode, host)?;
    let mut universe = Vec::new();
    if mode.keeps_loops || mode.allows_unsafe {
        universe = rules.constants(&symbols);
        universe.extend(&source.hidden_constants);
    }
    if mode.keeps_loops {
        // Intervals and arithmetic make constants too, and only a grounding finds those.
        let plain = Mode { simplifies: true, allows_unsafe: mode.allows_unsafe, ..Mode::default() };
        let mut store = Store::new(source, &rules, symbols, distinct(universe.clone()), plain, options, host);
        components::ground(&rules, &mut store)?;
        universe.extend(store.arguments());
        symbols = store.program.symbols;
    }
    if mode.keeps_written && universe.is_empty() {
        // A Herbrand universe is never empty.
        let name = symbols.name("c");
        universe.push(symbols.function(name, false, &[]));
    }
    let mut store = Store::new(source, &rules, symbols, distinct(universe), mode, options, host);
    components::ground(&rules, &mut store)?;
    Ok((rules, store))
}

fn distinct(mut symbols: Vec<Symbol>) -> Vec<Symbol> {
    symbols.sort_unstable();
    symbols.dedup();
    symbols
}
