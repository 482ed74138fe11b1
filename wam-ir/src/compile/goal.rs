//! A clause in the form that code is made from.

use std::sync::Arc;

use hornlift_frontend::{Node, NodeId, Tree};

use crate::ir::{
    Callee, Domain, Functor, Key, Origin, Primitive, Relation, SMALL_INTEGERS, Signature, Types,
};

/// A variable of the clause, or one that the compiler adds for an argument or a cut level.
pub type Var = u32;

pub struct Clause {
    pub tree: Tree,
    pub head: Vec<NodeId>,
    /// The variables among `head` that are fresh arguments.
    pub fresh: Vec<Var>,
    /// The terms that a variant returns.
    pub results: Vec<NodeId>,
    /// Stand for the arguments until the head is unified.
    pub arguments: Vec<Var>,
    /// The level that the clause's own cuts go back to.
    pub level: Var,
    pub body: Vec<Goal>,
    /// The variables that the body needs from the head.
    pub live_in: Vec<Var>,
    pub origin: Origin,
    pub shapes: Vec<Shape>,
    /// Whether each variable stands only once in the clause.
    pub void: Vec<bool>,
}

/// What is known of each node of the tree.
#[derive(Clone, Copy)]
pub struct Shape {
    pub ground: bool,
    /// The number of nodes.
    pub size: u32,
}

pub struct Goal {
    pub kind: GoalKind,
    pub origin: Origin,
    /// The variables met so far that later goals use, sorted.
    pub live_out: Vec<Var>,
    /// Whether it only posts a constraint, and so means the same before or after any other that does.
    pub is_constraint: bool,
}

pub enum GoalKind {
    Unify(NodeId, NodeId),
    /// Unifies a fresh argument with what the head has in its place.
    Output(NodeId, NodeId),
    Test(Types, NodeId),
    Identical(NodeId, NodeId, bool),
    /// The result and the expression.
    Eval(NodeId, NodeId),
    /// The node is the whole comparison.
    Compare(Relation, NodeId),
    /// The node is the whole comparison.
    Constrain(Domain, NodeId),
    Builtin(Callee, Vec<NodeId>),
    Primitive(Primitive, Callee, Vec<NodeId>),
    /// The number of a C function, its signature and the arguments.
    Foreign(u32, Arc<Signature>, Vec<NodeId>),
    Call {
        callee: Callee,
        args: Vec<NodeId>,
        may_raise: bool,
    },
    /// Sets a variable to the newest choice point.
    Level(Var),
    Cut(Var),
    True,
    Fail,
    /// Succeeds only if no woken goal is waiting.
    Quiet,
    /// Alternatives, tried in order.
    Branch(Vec<Arm>),
}

pub struct Arm {
    pub condition: Option<Condition>,
    pub body: Vec<Goal>,
}

pub struct Condition {
    pub goals: Vec<Goal>,
    /// Whether it keeps its further solutions (`*->`).
    pub soft: bool,
    /// The level to go back to when it succeeds.
    pub level: Var,
}

impl Goal {
    pub fn new(kind: GoalKind, origin: Origin) -> Goal {
        Goal { is_constraint: matches!(kind, GoalKind::Constrain(..)), kind, origin, live_out: Vec::new() }
    }

    pub fn is_wake_point(&self) -> bool {
        let GoalKind::Branch(arms) = &self.kind else { return false };
        arms[0]
            .condition
            .as_ref()
            .is_some_and(|test| matches!(test.goals[..], [Goal { kind: GoalKind::Quiet, .. }]))
    }

    /// Whether it neither calls, nor leaves or removes a choice point.
    pub fn is_inline(&self) -> bool {
        match &self.kind {
            GoalKind::Call { .. } | GoalKind::Level(_) | GoalKind::Cut(_) => false,
            GoalKind::Branch(arms) => arms.iter().enumerate().all(|(index, arm)| {
                let decides = arm.condition.as_ref().map_or(index + 1 == arms.len(), Condition::is_inline);
                decides && arm.body.iter().all(Goal::is_inline)
            }),
            _ => true,
        }
    }
}

impl Condition {
    pub fn is_inline(&self) -> bool {
        self.goals.iter().all(Goal::is_inline)
    }
}

/// The goals at the start of a clause or an alternative that run before its choice point is pushed.
#[derive(Clone, Copy)]
pub struct Guard {
    pub length: usize,
    /// Whether a cut follows, so that no choice point is needed at all.
    pub commits: bool,
}

impl Guard {
    pub fn of(goals: &[Goal], level: Var) -> Guard {
        let inline = goals.iter().take_while(|goal| goal.is_inline()).count();
        if matches!(goals.get(inline), Some(Goal { kind: GoalKind::Cut(cut), .. }) if *cut == level) {
            return Guard { length: inline, commits: true };
        }
        let pure = goals[..inline].iter().take_while(|goal| {
            !matches!(
                goal.kind,
                GoalKind::Builtin(..)
                    | GoalKind::Primitive(..)
                    | GoalKind::Foreign(..)
                    | GoalKind::Output(..)
                    | GoalKind::Branch(_)
            )
        });
        let tests = pure.enumerate().filter(|(_, goal)| !matches!(goal.kind, GoalKind::Eval(..)));
        Guard { length: tests.last().map_or(0, |(index, _)| index + 1), commits: false }
    }
}

impl Clause {
    pub fn shape(&self, term: NodeId) -> Shape {
        self.shapes[term.index()]
    }

    pub fn var(&self, term: NodeId) -> Option<Var> {
        if let Node::Var(var) = *self.tree.node(term) { Some(var) } else { None }
    }

    /// `None` for a variable or a boxed constant.
    pub fn key(&self, term: NodeId) -> Option<Key> {
        match *self.tree.node(term) {
            Node::Atom(name) => Some(Key::Atom(name)),
            Node::Int(value) if SMALL_INTEGERS.contains(&value) => Some(Key::Int(value)),
            Node::Compound { name, arity, .. } => Some(Key::Functor(Functor { name, arity })),
            _ => None,
        }
    }

    pub fn types(&self, term: NodeId) -> Types {
        self.key(term).map_or_else(
            || match self.tree.node(term) {
                Node::Int(_) | Node::Big(_) => Types::BIG,
                Node::Rational(_) => Types::RATIONAL,
                Node::Float(_) => Types::FLOAT,
                Node::String(_) => Types::STRING,
                _ => Types::ANY,
            },
            Key::types,
        )
    }
}
