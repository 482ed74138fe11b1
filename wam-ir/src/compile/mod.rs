//! Compiles a predicate's clauses to the IR.

mod body;
mod builder;
mod closures;
mod constraints;
mod demands;
mod finite_domains;
mod foreign;
mod goal;
mod inline;
mod knowledge;
mod lifetimes;
mod modes;
mod normalise;
mod outline;
mod select;
mod state;
mod terms;
mod wake;

use std::sync::Arc;

use hornlift_frontend::{Atom, NodeId, Tree, atom};

use crate::fd::{Dialect, Indexical};
use crate::ir::{Domain, Modes, Origin, Procedure, Signature, Summary};
use crate::passes;
use builder::Builder;
use normalise::normalise;
pub use outline::Outline;
use select::select_clauses;

/// After so many rounds of analysis, nothing is assumed of a predicate's own calls.
const MAX_ROUNDS: u32 = 3;

/// A clause as it was read: `Head :- Body` or a fact, already checked to be one.
pub struct SourceClause {
    pub tree: Tree,
    pub root: NodeId,
    /// The number of the predicate that errors in it are blamed on.
    pub predicate: u32,
    pub file: u32,
    pub line: u32,
    /// The line of each of the [`body_goals`]. Goals past its end are taken to be on `line`.
    pub goal_lines: Vec<u32>,
}

impl SourceClause {
    fn origin(&self) -> Origin {
        Origin { predicate: self.predicate, file: self.file, line: self.line, in_frame: false }
    }
}

/// What the compiler asks about the rest of the program.
pub trait Environment {
    fn resolve(&self, module: Atom, name: Atom, arity: u32) -> Resolution;

    /// Whether a predicate that a program may replace is still the system's. If it is, the
    /// compiler builds its meaning into the code.
    fn claim_builtin(&self, module: Atom, name: Atom, arity: u32) -> bool;

    /// The solver that a call posts its one argument to, if it is the system's `{}/1`.
    fn solver(&self, module: Atom, name: Atom) -> Option<Domain>;

    /// The meaning of a finite-domain constraint's name, if the system defines it.
    fn finite_domain(&self, module: Atom, name: Atom, arity: u32) -> Option<Dialect>;

    /// The number by which the solver will know this code.
    fn indexical(&self, code: Indexical) -> u32;

    /// The signature of the C function with this number.
    fn foreign(&self, function: u32) -> Option<Arc<Signature>>;

    /// Whether a call from `module` must pass that module with its arguments, as `call/N` does.
    fn needs_module(&self, module: Atom, name: Atom, arity: u32) -> bool;

    /// `None` unless the predicate is static and compiled.
    fn outline(&self, id: u32) -> Option<Arc<Outline>>;

    /// Whether the predicate's clauses may be copied into other code, which then depends on them.
    fn rely_on(&self, id: u32) -> bool;

    /// A predicate that means the same with these modes. If there are too many variants already,
    /// the best of them that is `usable`.
    fn variant(&self, id: u32, modes: Modes, usable: &dyn Fn(Modes) -> bool) -> Option<(u32, Modes)>;

    /// What analysis knows of a variant. Code that asks goes on calling the variant as it is now.
    fn summary(&self, id: u32) -> Summary;

    /// The name of a predicate in `module` with these clauses, whatever name their heads have.
    fn auxiliary(&self, module: Atom, arity: u32, clauses: &[SourceClause]) -> Atom;
}

#[derive(Clone, Copy, Debug)]
pub enum Resolution {
    /// Deterministic, and called in line.
    Builtin { id: u32 },
    /// `may_raise` if an error may come of the call itself, and should be blamed on the caller.
    Procedure { id: u32, may_raise: bool },
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Whether unification must heed the `occurs_check` flag.
    pub occurs_check: bool,
    /// Whether a binding may wake goals.
    pub coroutines: bool,
    /// Whether ground terms may be static data.
    pub share_ground_terms: bool,
    /// Whether floats are likely enough to be worth code of their own.
    pub floats: bool,
    /// Whether to inline predicates and compile known closures.
    pub inline: bool,
    /// Whether to call variants.
    pub use_modes: bool,
    /// The modes of the variant that is being compiled.
    pub modes: Modes,
    /// The number of the predicate or variant, if a call of it means these same clauses.
    pub own: Option<u32>,
    /// Whether the level to cut to comes as one more argument.
    pub takes_level: bool,
}

/// The goals of a body that are not `,`, `;`, `->` or `*->`, left to right.
pub fn body_goals(tree: &Tree, body: NodeId) -> Vec<NodeId> {
    let (mut goals, mut pending) = (Vec::new(), vec![body]);
    while let Some(goal) = pending.pop() {
        match tree.callable(goal) {
            Some((atom::COMMA | atom::SEMICOLON | atom::ARROW | atom::SOFT_ARROW, &[left, right])) => {
                pending.extend([right, left]);
            }
            _ => goals.push(goal),
        }
    }
    goals
}

pub fn compile(
    module: Atom,
    name: Atom,
    arity: u32,
    clauses: Vec<SourceClause>,
    environment: &dyn Environment,
    options: Options,
) -> Procedure {
    let clauses: Vec<_> =
        clauses.into_iter().map(|clause| normalise(clause, module, environment, options)).collect();
    let arity = arity - options.modes.results();
    // Emitting code is abstract interpretation of the clauses. What it assumes of recursive calls
    // starts at nothing succeeding, and is widened until the code that comes out bears it out.
    let (mut assumed, mut rounds) =
        (if options.modes == Modes::default() { Summary::UNKNOWN } else { Summary::NEVER }, 1);
    let mut procedure = loop {
        let mut builder =
            Builder::new(name, arity + u32::from(options.takes_level), environment, options, assumed);
        select_clauses(&mut builder, &clauses, arity);
        let (recurs, procedure) = (builder.recurs, builder.finish());
        if !recurs || assumed.join(procedure.summary) == assumed {
            break procedure;
        }
        rounds += 1;
        assumed = if rounds > MAX_ROUNDS { Summary::UNKNOWN } else { assumed.join(procedure.summary) };
    };
    passes::simplify(&mut procedure);
    passes::remove_dead_code(&mut procedure);
    passes::simplify(&mut procedure);
    passes::describe_labels(&mut procedure);
    debug_assert_eq!(passes::verify(&procedure), Ok(()));
    procedure
}
