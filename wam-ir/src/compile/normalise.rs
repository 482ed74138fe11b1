//! Turns a clause's term into goals: control constructs become branches, each goal is looked up,
//! and each learns which variables outlive it.

use std::collections::BTreeSet;

use hornlift_frontend::{Atom, Node, NodeId, Tree, atom};
use rustc_hash::FxHashMap;

use super::goal::{Arm, Clause, Condition, Goal, GoalKind, Shape, Var};
use super::wake::WakePoints;
use super::{Environment, Options, Resolution, SourceClause, body_goals};
use crate::ir::{Callee, Origin, Relation, Types};

/// Control constructs nested deeper than this are called as terms, which takes no native stack.
const MAX_NESTING: u32 = 48;
/// A goal with more arguments cannot name a predicate. Calling it as a term raises the error.
const MAX_ARITY: usize = 1023;

pub fn normalise(
    source: SourceClause,
    module: Atom,
    environment: &dyn Environment,
    options: Options,
) -> Clause {
    let SourceClause { mut tree, root, predicate, file, line, goal_lines } = source;
    let origin = Origin { predicate, file, line, in_frame: false };
    let (head, body) = match tree.callable(root) {
        Some((atom::NECK, &[head, body])) => (head, Some(body)),
        _ => (root, None),
    };
    let head = tree.args(head).to_vec();
    let origins = body
        .iter()
        .flat_map(|&body| body_goals(&tree, body))
        .zip(goal_lines.into_iter().map(|line| Origin { line, ..origin }))
        .collect();
    let mut normaliser = Normaliser { tree: &mut tree, environment, origins, origin };
    let level = normaliser.variable();
    let arguments = head.iter().map(|_| normaliser.variable()).collect();
    let mut goals = Vec::new();
    if let Some(body) = body {
        normaliser.body(body, Scope { module, level, depth: 0 }, &mut goals);
    }
    if options.coroutines
        && let Resolution::Procedure { id, .. } = environment.resolve(atom::SYSTEM, atom::WAKE, 0)
    {
        let wake = Callee { name: atom::WAKE, arity: 0, id };
        WakePoints { tree: &mut tree, wake, seen: Default::default() }.insert(&head, &mut goals);
    }

    let mut lifetimes = Lifetimes::new(&tree, &head, level);
    lifetimes.number(&mut goals);
    let live_in = lifetimes.annotate(&mut goals, BTreeSet::new()).into_iter().collect();
    let void = lifetimes.occurrences.iter().map(|&count| count <= 1).collect();
    Clause { shapes: shapes(&tree), tree, head, arguments, level, body: goals, live_in, origin, void }
}

fn shapes(tree: &Tree) -> Vec<Shape> {
    let mut shapes: Vec<Shape> = Vec::with_capacity(tree.nodes().len());
    for (node, id) in tree.nodes().iter().zip(0..) {
        let own = Shape { ground: !matches!(node, Node::Var(_)), size: 1 };
        shapes.push(tree.args(NodeId(id)).iter().fold(own, |whole, arg| Shape {
            ground: whole.ground && shapes[arg.index()].ground,
            size: whole.size.saturating_add(shapes[arg.index()].size),
        }));
    }
    shapes
}

#[derive(Clone, Copy)]
struct Scope {
    module: Atom,
    /// What a cut goes back to.
    level: Var,
    depth: u32,
}

struct Normaliser<'a> {
    tree: &'a mut Tree,
    environment: &'a dyn Environment,
    origins: FxHashMap<NodeId, Origin>,
    /// That of the last goal that had one.
    origin: Origin,
}

impl Normaliser<'_> {
    fn variable(&mut self) -> Var {
        self.tree.fresh_variable();
        self.tree.variable_count() - 1
    }

    fn emit(&self, kind: GoalKind, goals: &mut Vec<Goal>) {
        goals.push(Goal::new(kind, self.origin));
    }

    fn body(&mut self, body: NodeId, scope: Scope, goals: &mut Vec<Goal>) {
        if scope.depth > MAX_NESTING {
            let (module, level) = (self.tree.atom(scope.module), self.tree.leaf(Node::Var(scope.level)));
            let body = self.tree.compound(atom::COLON, &[module, body]);
            return self.call(atom::CALL_BODY, vec![body, level], scope, goals);
        }
        let scope = Scope { depth: scope.depth + 1, ..scope };
        let mut pending = vec![body];
        while let Some(goal) = pending.pop() {
            self.origin = self.origins.get(&goal).copied().unwrap_or(self.origin);
            match self.tree.callable(goal) {
                Some((atom::COMMA, &[left, right])) => pending.extend([right, left]),
                Some((name, args)) => self.goal(goal, name, args.to_vec(), scope, goals),
                None => self.call(atom::CALL, vec![goal], scope, goals),
            }
        }
    }

    fn goal(&mut self, goal: NodeId, name: Atom, args: Vec<NodeId>, scope: Scope, goals: &mut Vec<Goal>) {
        let claim = || self.environment.claim_builtin(scope.module, name, args.len() as u32);
        let kind = match (name, &args[..]) {
            (atom::TRUE, []) => return,
            (atom::FAIL | atom::FALSE, []) => GoalKind::Fail,
            (atom::CUT, []) => GoalKind::Cut(scope.level),
            (atom::SEMICOLON | atom::ARROW | atom::SOFT_ARROW, [_, _]) => self.branch(goal, scope),
            (atom::COLON, &[module, inner])
                if let Node::Atom(module) = *self.tree.node(module)
                    && self.is_body(inner) =>
            {
                return self.body(inner, Scope { module, ..scope }, goals);
            }
            (atom::EQUALS, &[left, right]) => GoalKind::Unify(left, right),
            (atom::IDENTICAL | atom::NOT_IDENTICAL, &[left, right]) => {
                GoalKind::Identical(left, right, name == atom::IDENTICAL)
            }
            (atom::IS, &[result, expression]) => GoalKind::Eval(result, expression),
            (_, [_, _]) if let Some(relation) = Relation::named(name) => GoalKind::Compare(relation, goal),
            (_, &[term]) if let Some(types) = Types::tested_by(name) => GoalKind::Test(types, term),
            (atom::NOT_UNIFIABLE, [_, _]) => {
                let unify = self.tree.compound(atom::EQUALS, &args);
                self.negation(unify, scope)
            }
            (atom::NOT_PROVABLE, &[inner]) => self.negation(inner, scope),
            (atom::NOT, &[inner]) if claim() => self.negation(inner, scope),
            (atom::ONCE, &[inner]) => GoalKind::Branch(vec![self.committed(inner, scope)]),
            (atom::IGNORE, &[inner]) if claim() => GoalKind::Branch(vec![
                self.committed(inner, scope),
                Arm { condition: None, body: Vec::new() },
            ]),
            (atom::FORALL, &[condition, action]) if claim() => {
                let condition = self.tree.compound(atom::CALL, &[condition]);
                let refuted = self.tree.compound(atom::NOT_PROVABLE, &[action]);
                let counterexample = self.tree.compound(atom::COMMA, &[condition, refuted]);
                self.negation(counterexample, scope)
            }
            (atom::FINDALL, &[template, inner, list]) if self.is_body(inner) => {
                return self.findall(template, inner, list, scope, goals);
            }
            (atom::CALL, &[inner]) if self.is_body(inner) => return self.opaque(inner, scope, goals),
            (atom::CALL, [closure, extra @ ..]) if !extra.is_empty() && args.len() <= 8 => {
                let Some((name, own)) =
                    self.tree.callable(*closure).filter(|closure| closure.0 != atom::COLON)
                else {
                    return self.call(name, args, scope, goals);
                };
                let whole = self.tree.compound(name, &[own, extra].concat());
                return self.opaque(whole, scope, goals);
            }
            _ if args.len() > MAX_ARITY => return self.call(atom::CALL, vec![goal], scope, goals),
            _ => return self.call(name, args, scope, goals),
        };
        self.emit(kind, goals);
    }

    fn call(&mut self, name: Atom, args: Vec<NodeId>, scope: Scope, goals: &mut Vec<Goal>) {
        let arity = args.len() as u32;
        let kind = match self.environment.resolve(scope.module, name, arity) {
            Resolution::Builtin { id } => GoalKind::Builtin(Callee { name, arity, id }, args),
            Resolution::Procedure { id, may_raise } => {
                GoalKind::Call { callee: Callee { name, arity, id }, args, may_raise }
            }
        };
        self.emit(kind, goals);
    }

    /// Whether a term means the same compiled in place as it does when called. A variable among
    /// its goals does not: it may turn out to be a cut, or to make the whole term uncallable.
    fn is_body(&self, term: NodeId) -> bool {
        body_goals(self.tree, term).iter().all(|&goal| self.tree.callable(goal).is_some())
    }

    /// Compiles `call(term)`.
    fn opaque(&mut self, term: NodeId, scope: Scope, goals: &mut Vec<Goal>) {
        if self.is_body(term) {
            self.opaque_body(term, scope, goals);
        } else {
            self.call(atom::CALL, vec![term], scope, goals);
        }
    }

    fn opaque_body(&mut self, body: NodeId, scope: Scope, goals: &mut Vec<Goal>) {
        let (level, start) = (self.variable(), goals.len());
        self.body(body, Scope { level, ..scope }, goals);
        if self.cuts_to(&goals[start..], level) {
            goals.insert(start, Goal::new(GoalKind::Level(level), self.origin));
        }
    }

    fn cuts_to(&self, goals: &[Goal], level: Var) -> bool {
        goals.iter().any(|goal| match &goal.kind {
            GoalKind::Cut(cut) => *cut == level,
            GoalKind::Branch(arms) => arms.iter().any(|arm| self.cuts_to(&arm.body, level)),
            GoalKind::Call { callee, args, .. } if callee.name == atom::CALL_BODY => {
                args.last().is_some_and(|&arg| *self.tree.node(arg) == Node::Var(level))
            }
            _ => false,
        })
    }

    fn branch(&mut self, mut rest: NodeId, scope: Scope) -> GoalKind {
        let mut arms = Vec::new();
        while let Some((atom::SEMICOLON, &[first, others])) = self.tree.callable(rest) {
            arms.push(self.arm(first, scope));
            rest = others;
        }
        arms.push(self.arm(rest, scope));
        GoalKind::Branch(arms)
    }

    fn arm(&mut self, term: NodeId, scope: Scope) -> Arm {
        let (condition, then) = match self.tree.callable(term) {
            Some((name @ (atom::ARROW | atom::SOFT_ARROW), &[test, then])) => {
                let mut goals = Vec::new();
                self.opaque_body(test, scope, &mut goals);
                (Some(Condition { goals, soft: name == atom::SOFT_ARROW, level: self.variable() }), then)
            }
            _ => (None, term),
        };
        let mut body = Vec::new();
        self.body(then, scope, &mut body);
        Arm { condition, body }
    }

    /// The arm `call(goal) -> true`.
    fn committed(&mut self, goal: NodeId, scope: Scope) -> Arm {
        let mut goals = Vec::new();
        self.opaque(goal, scope, &mut goals);
        Arm { condition: Some(Condition { goals, soft: false, level: self.variable() }), body: Vec::new() }
    }

    fn negation(&mut self, goal: NodeId, scope: Scope) -> GoalKind {
        let mut refuted = self.committed(goal, scope);
        self.emit(GoalKind::Fail, &mut refuted.body);
        GoalKind::Branch(vec![refuted, Arm { condition: None, body: Vec::new() }])
    }

    fn findall(&mut self, template: NodeId, goal: NodeId, list: NodeId, scope: Scope, goals: &mut Vec<Goal>) {
        let (bag, nil) = (self.tree.fresh_variable(), self.tree.atom(atom::NIL));
        self.call(atom::FINDALL_OPEN, vec![bag, list], scope, goals);
        let (mut collect, mut close) = (Vec::new(), Vec::new());
        self.opaque(goal, scope, &mut collect);
        self.call(atom::FINDALL_ADD, vec![bag, template], scope, &mut collect);
        self.emit(GoalKind::Fail, &mut collect);
        self.call(atom::FINDALL_CLOSE, vec![bag, list, nil], scope, &mut close);
        self.emit(GoalKind::Branch([collect, close].map(|body| Arm { condition: None, body }).into()), goals);
    }
}

/// Works out `live_out`. A variable is left out before its first goal, which keeps the sets small.
struct Lifetimes<'a> {
    tree: &'a Tree,
    /// The number of the goal in which each variable first stands; 0 is the head.
    first: Vec<u32>,
    occurrences: Vec<u32>,
    /// Counts up as goals are numbered, and back down as they are annotated.
    position: u32,
}

impl<'a> Lifetimes<'a> {
    fn new(tree: &'a Tree, head: &[NodeId], level: Var) -> Lifetimes<'a> {
        let count = tree.variable_count() as usize;
        let mut lifetimes =
            Lifetimes { tree, first: vec![u32::MAX; count], occurrences: vec![0; count], position: 0 };
        head.iter().flat_map(|&arg| tree.variables(arg)).chain([level]).for_each(|var| lifetimes.note(var));
        lifetimes
    }

    fn note(&mut self, var: Var) {
        self.first[var as usize] = self.first[var as usize].min(self.position);
        self.occurrences[var as usize] += 1;
    }

    /// The variables that stand in a goal, not counting those of its arms.
    fn variables(&self, goal: &GoalKind) -> Vec<Var> {
        let of = |terms: &[NodeId]| terms.iter().flat_map(|&term| self.tree.variables(term)).collect();
        match goal {
            GoalKind::Unify(left, right)
            | GoalKind::Identical(left, right, _)
            | GoalKind::Eval(left, right) => of(&[*left, *right]),
            GoalKind::Test(_, term) | GoalKind::Compare(_, term) => of(&[*term]),
            GoalKind::Builtin(_, args) | GoalKind::Call { args, .. } => of(args),
            GoalKind::Level(level) | GoalKind::Cut(level) => vec![*level],
            GoalKind::Fail | GoalKind::Quiet | GoalKind::Branch(_) => Vec::new(),
        }
    }

    fn number(&mut self, goals: &mut [Goal]) {
        for goal in goals {
            self.position += 1;
            self.variables(&goal.kind).into_iter().for_each(|var| self.note(var));
            let GoalKind::Branch(arms) = &mut goal.kind else { continue };
            for arm in arms {
                if let Some(condition) = &mut arm.condition {
                    self.note(condition.level);
                    self.number(&mut condition.goals);
                }
                self.number(&mut arm.body);
            }
        }
    }

    /// Takes the variables that are live after the goals, and gives those live before.
    fn annotate(&mut self, goals: &mut [Goal], mut live: BTreeSet<Var>) -> BTreeSet<Var> {
        for goal in goals.iter_mut().rev() {
            goal.live_out = live.iter().copied().collect();
            match &mut goal.kind {
                GoalKind::Fail => live.clear(),
                GoalKind::Branch(arms) => {
                    let after = std::mem::take(&mut live);
                    for arm in arms.iter_mut().rev() {
                        let mut before = self.annotate(&mut arm.body, after.clone());
                        if let Some(condition) = &mut arm.condition {
                            before.insert(condition.level);
                            before = self.annotate(&mut condition.goals, before);
                        }
                        live.extend(before);
                    }
                }
                kind => live.extend(self.variables(kind)),
            }
            live.retain(|&var| self.first[var as usize] < self.position);
            self.position -= 1;
        }
        live
    }
}
