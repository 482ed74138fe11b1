//! Puts the clauses of a small predicate in place of a call of it.

use hornlift_frontend::{Node, NodeId, Tree, atom};
use rustc_hash::FxHashMap;

use super::goal::Goal;
use super::normalise::{Normaliser, Scope};
use super::outline::Outline;
use super::{SourceClause, body_goals};
use crate::ir::{Callee, Origin};

/// How many calls deep inlining goes.
const MAX_DEPTH: u32 = 3;

/// Copies terms from one clause into another tree, with a choice of what each variable becomes.
pub(super) struct Renaming<'a> {
    pub from: &'a Tree,
    pub variables: FxHashMap<u32, NodeId>,
    /// The copy of each node.
    pub copies: FxHashMap<NodeId, NodeId>,
}

impl<'a> Renaming<'a> {
    pub fn new(from: &'a Tree) -> Renaming<'a> {
        Renaming { from, variables: FxHashMap::default(), copies: FxHashMap::default() }
    }

    pub fn copy(&mut self, term: NodeId, to: &mut Tree) -> NodeId {
        for id in self.from.subterms(term).collect::<Vec<_>>().into_iter().rev() {
            let copy = match *self.from.node(id) {
                Node::Var(var) => *self.variables.entry(var).or_insert_with(|| to.fresh_variable()),
                Node::Compound { name, .. } => {
                    let args: Vec<NodeId> = self.from.args(id).iter().map(|arg| self.copies[arg]).collect();
                    to.compound(name, &args)
                }
                ref leaf => to.leaf(leaf.clone()),
            };
            self.copies.insert(id, copy);
        }
        self.copies[&term]
    }
}

pub(super) fn conjunction(tree: &mut Tree, goals: &[NodeId]) -> NodeId {
    let joined = goals.iter().copied().rev().reduce(|rest, goal| tree.compound(atom::COMMA, &[goal, rest]));
    joined.unwrap_or_else(|| tree.atom(atom::TRUE))
}

impl Normaliser<'_> {
    /// `None` if the call should stay.
    pub(super) fn inline(
        &mut self,
        callee: Callee,
        outline: &Outline,
        args: &[NodeId],
        scope: Scope,
        goals: &mut Vec<Goal>,
    ) -> Option<()> {
        let affordable =
            outline.inlinable && scope.inlined < MAX_DEPTH && outline.size <= self.inlining_budget;
        if !affordable || !self.environment.rely_on(callee.id) {
            return None;
        }
        self.inlining_budget -= outline.size;

        // A compound is built once, however often the clauses name it.
        let mut setup = Vec::new();
        let args: Vec<NodeId> = (args.iter().copied())
            .map(|arg| {
                if self.tree.args(arg).is_empty() {
                    return arg;
                }
                let var = self.tree.fresh_variable();
                setup.push(self.tree.compound(atom::EQUALS, &[var, arg]));
                var
            })
            .collect();
        let arms: Vec<NodeId> = (outline.clauses.iter().enumerate())
            .map(|(index, clause)| self.inline_clause(clause, &args, index + 1 == outline.clauses.len()))
            .collect();
        setup.extend(
            arms.into_iter().rev().reduce(|rest, arm| self.tree.compound(atom::SEMICOLON, &[arm, rest])),
        );
        let (body, origin) = (conjunction(self.tree, &setup), self.origin);
        self.opaque_body(
            body,
            Scope {
                module: outline.module,
                inlined: scope.inlined + 1,
                caller: scope.caller.or(Some(origin)),
                ..scope
            },
            goals,
        );
        self.origin = origin;
        Some(())
    }

    /// `Head unifications, Guard -> Rest`, or for the last clause a plain conjunction.
    fn inline_clause(&mut self, clause: &SourceClause, args: &[NodeId], is_last: bool) -> NodeId {
        let (head, body) = clause.parts();
        let mut renaming = Renaming::new(&clause.tree);
        let mut patterns = Vec::new();
        for (&pattern, &arg) in head.iter().zip(args) {
            match *clause.tree.node(pattern) {
                Node::Var(var) if !renaming.variables.contains_key(&var) => {
                    _ = renaming.variables.insert(var, arg)
                }
                _ => patterns.push((arg, pattern)),
            }
        }
        let unify = |(arg, pattern)| {
            let pattern = renaming.copy(pattern, self.tree);
            self.tree.compound(atom::EQUALS, &[arg, pattern])
        };
        let mut first: Vec<NodeId> = patterns.into_iter().map(unify).collect();
        let Some(body) = body else { return conjunction(self.tree, &first) };

        let whole = renaming.copy(body, self.tree);
        let lines = clause.goal_lines.iter().copied().chain(std::iter::repeat(clause.line));
        for (goal, line) in body_goals(&clause.tree, body).into_iter().zip(lines) {
            // The errors of a foreign predicate name it, and its call is a better place than its declaration.
            if !matches!(clause.tree.callable(goal), Some((atom::FOREIGN_CALL, _))) {
                self.origins.insert(renaming.copies[&goal], Origin { line, ..clause.origin() });
            }
        }
        match clause.split_at_cut() {
            Some((guard, rest)) => {
                first.extend(guard.iter().map(|goal| renaming.copies[goal]));
                let rest: Vec<NodeId> = rest.iter().map(|goal| renaming.copies[goal]).collect();
                let sides = [conjunction(self.tree, &first), conjunction(self.tree, &rest)];
                self.tree.compound(if is_last { atom::COMMA } else { atom::ARROW }, &sides)
            }
            None => {
                first.push(whole);
                conjunction(self.tree, &first)
            }
        }
    }
}
