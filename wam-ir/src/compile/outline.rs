//! What the compiler needs to know of a predicate to optimise calls of it.

use hornlift_frontend::{Atom, Node, NodeId, Tree, atom};

use super::{SourceClause, body_goals};
use crate::ir::{Modes, Relation, Types};

/// A predicate of more nodes is not put in place of its calls.
const MAX_INLINED: usize = 72;
/// A predicate of more nodes is not copied for a known closure.
const MAX_COPIED: usize = 400;

pub struct Outline {
    /// Where its goals are looked up.
    pub(super) module: Atom,
    /// The arguments that can be returned in registers at no cost to its last calls.
    pub(super) returnable: u32,
    /// Empty if the predicate is too large to copy.
    pub(super) clauses: Vec<SourceClause>,
    pub(super) inlinable: bool,
    /// What becomes of arguments that no clause takes apart.
    pub(super) flows: Vec<(usize, Flow)>,
    pub size: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Flow {
    /// It is called with so many more arguments.
    Called(usize),
    Passed {
        name: Atom,
        arity: u32,
        position: usize,
    },
}

impl SourceClause {
    /// The arguments of the head, and the body of a rule.
    pub(super) fn parts(&self) -> (&[NodeId], Option<NodeId>) {
        match self.tree.callable(self.root) {
            Some((atom::NECK, &[head, body])) => (self.tree.args(head), Some(body)),
            _ => (self.tree.args(self.root), None),
        }
    }

    fn goals(&self) -> Vec<NodeId> {
        self.parts().1.map_or(Vec::new(), |body| body_goals(&self.tree, body))
    }

    /// The variable that is an argument of the head, if it stands nowhere else in the head.
    pub(super) fn plain_argument(&self, position: usize) -> Option<u32> {
        let head = self.parts().0;
        let Node::Var(var) = *self.tree.node(head[position]) else { return None };
        (occurrences(&self.tree, head, var) == 1).then_some(var)
    }

    /// The goals before a cut, if they are only tests, and those after it.
    pub(super) fn split_at_cut(&self) -> Option<(Vec<NodeId>, Vec<NodeId>)> {
        let mut before = conjuncts(&self.tree, self.parts().1?);
        let cut = before.iter().position(|&goal| !is_test(&self.tree, goal))?;
        let after = before.split_off(cut + 1);
        (self.tree.node(before.pop()?) == &Node::Atom(atom::CUT)).then_some((before, after))
    }

    /// Whether it does something, and needs no frame for that. A clause that waits for a call should
    /// stand in backtraces, and one that does nothing is there to keep its arguments alive.
    fn is_light(&self) -> bool {
        let (head, body) = self.parts();
        let Some(body) = body else {
            return (0..head.len()).any(|position| self.plain_argument(position).is_none());
        };
        let last = last_goals(&self.tree, body);
        let is_cheap = |goal| {
            is_test(&self.tree, goal)
                || matches!(
                    self.tree.callable(goal),
                    Some(
                        (atom::CUT | atom::TRUE | atom::FAIL, [])
                            | (atom::ARG | atom::FUNCTOR | atom::COMPARE, [_, _, _])
                    )
                )
        };
        self.goals().into_iter().all(|goal| is_cheap(goal) || last.contains(&goal))
    }

    fn is_returnable(&self, position: usize) -> bool {
        let mut last_calls = self.parts().1.map_or(Vec::new(), |body| last_goals(&self.tree, body));
        last_calls.retain(|&goal| !is_test(&self.tree, goal) && !is_control(&self.tree, goal));
        last_calls.into_iter().all(|goal| {
            self.plain_argument(position).is_some_and(|var| {
                let args = self.tree.args(goal);
                args.iter().any(|&arg| *self.tree.node(arg) == Node::Var(var))
                    && occurrences(&self.tree, args, var) == 1
            })
        })
    }
}

pub(super) fn occurrences(tree: &Tree, terms: &[NodeId], var: u32) -> usize {
    terms.iter().flat_map(|&term| tree.variables(term)).filter(|&found| found == var).count()
}

fn conjuncts(tree: &Tree, mut body: NodeId) -> Vec<NodeId> {
    let mut goals = Vec::new();
    while let Some((atom::COMMA, &[first, rest])) = tree.callable(body) {
        goals.push(first);
        body = rest;
    }
    goals.push(body);
    goals
}

fn last_goals(tree: &Tree, body: NodeId) -> Vec<NodeId> {
    let (mut goals, mut pending) = (Vec::new(), vec![body]);
    while let Some(goal) = pending.pop() {
        match tree.callable(goal) {
            Some((atom::COMMA | atom::ARROW | atom::SOFT_ARROW, &[_, last])) => pending.push(last),
            Some((atom::SEMICOLON, &[left, right])) => pending.extend([left, right]),
            _ => goals.push(goal),
        }
    }
    goals
}

/// Whether a goal is unification, a test or arithmetic.
pub(super) fn is_test(tree: &Tree, goal: NodeId) -> bool {
    match tree.callable(goal) {
        Some((
            atom::EQUALS | atom::NOT_UNIFIABLE | atom::IDENTICAL | atom::NOT_IDENTICAL | atom::IS,
            [_, _],
        )) => true,
        Some((name, [_, _])) => Relation::named(name).is_some(),
        Some((name, [_])) => Types::tested_by(name).is_some(),
        _ => false,
    }
}

fn is_control(tree: &Tree, goal: NodeId) -> bool {
    matches!(
        tree.callable(goal),
        Some(
            (atom::TRUE | atom::FAIL | atom::FALSE | atom::CUT, [])
                | (atom::THROW | atom::NOT_PROVABLE, [_])
                | (atom::FOREIGN_CALL, [_, _])
                | (atom::FINDALL, [_, _, _])
        )
    )
}

impl Outline {
    pub fn new(module: Atom, name: Atom, arity: usize, mut clauses: Vec<SourceClause>) -> Outline {
        let positions = || 0..arity.min(Modes::POSITIONS);
        let returnable =
            positions().filter(|&position| clauses.iter().all(|clause| clause.is_returnable(position)));
        let returnable = returnable.map(|position| 1 << position).sum();
        let size = clauses.iter().map(|clause| clause.tree.nodes().len()).sum();
        if size > MAX_COPIED {
            clauses.clear();
        }
        let is_own = |node: &Node| matches!(*node, Node::Compound { name: found, arity: count, .. } if (found, count as usize) == (name, arity));
        let recurs = |clause: &SourceClause| {
            clause.goals().into_iter().flat_map(|goal| clause.tree.subterms(goal)).any(|id| {
                is_own(clause.tree.node(id)) || (arity == 0 && *clause.tree.node(id) == Node::Atom(name))
            })
        };
        // Only where each clause but the last commits is a chain of tests as good as clause selection.
        let inlinable = size <= MAX_INLINED
            && (1..=3).contains(&clauses.len())
            && clauses.iter().all(SourceClause::is_light)
            && !clauses.iter().any(recurs)
            && clauses.iter().rev().skip(1).all(|clause| clause.split_at_cut().is_some());
        let flows = positions()
            .flat_map(|position| flows(&clauses, position).into_iter().map(move |flow| (position, flow)));
        Outline { module, returnable, flows: flows.collect(), clauses, inlinable, size }
    }
}

fn flows(clauses: &[SourceClause], position: usize) -> Vec<Flow> {
    let mut flows = Vec::new();
    for clause in clauses {
        let Some(var) = clause.plain_argument(position) else { return Vec::new() };
        for (name, args) in clause.goals().into_iter().filter_map(|goal| clause.tree.callable(goal)) {
            flows.extend(match args.iter().position(|&arg| *clause.tree.node(arg) == Node::Var(var)) {
                Some(0) if name == atom::CALL => Some(Flow::Called(args.len() - 1)),
                found => found.map(|position| Flow::Passed { name, arity: args.len() as u32, position }),
            });
        }
    }
    flows
}
