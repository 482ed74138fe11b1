//! Compiles a predicate's clauses to the IR.

use hornlift_frontend::{Atom, NodeId, Tree, atom};

use crate::ir::{Block, Exit, Procedure};

/// A clause as it was read: `Head :- Body` or a fact, already checked to be one.
pub struct SourceClause {
    pub tree: Tree,
    pub root: NodeId,
    pub file: u32,
    pub line: u32,
    /// The line of each of the [`body_goals`]. Goals past its end are taken to be on `line`.
    pub goal_lines: Vec<u32>,
}

/// What the compiler asks about the rest of the program.
pub trait Environment {
    fn resolve(&self, module: Atom, name: Atom, arity: u32) -> Resolution;

    /// Whether a predicate that a program may replace is still the system's. If it is, the
    /// compiler builds its meaning into the code.
    fn claim_builtin(&self, module: Atom, name: Atom, arity: u32) -> bool;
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
    /// Whether ground terms may be static data.
    pub share_ground_terms: bool,
    /// Whether a call of the predicate itself means these same clauses.
    pub may_loop: bool,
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
    _module: Atom,
    name: Atom,
    arity: u32,
    _clauses: Vec<SourceClause>,
    _environment: &dyn Environment,
    _options: Options,
) -> Procedure {
    let blocks = vec![Block { insts: vec![], exit: Exit::Fail }];
    let terms = Tree::new();
    Procedure {
        name,
        arity,
        registers: arity,
        blocks,
        labels: vec![],
        callees: vec![],
        constants: vec![],
        terms,
    }
}
