//! Turns a clause's term into goals: control constructs become branches, and each goal is looked up.

use hornlift_frontend::{Atom, Node, NodeId, Tree, atom};
use rustc_hash::FxHashMap;

use super::goal::{Arm, Clause, Condition, Goal, GoalKind, Shape, Var};
use super::lifetimes::lifetimes;
use super::modes::Head;
use super::wake::WakePoints;
use super::{Environment, Options, Resolution, SourceClause, body_goals};
use crate::ir::{Callee, Modes, Origin, Primitive, Relation, Types};

/// Control constructs nested deeper than this are called as terms, which takes no native stack.
const MAX_NESTING: u32 = 48;
/// So is what follows this many alternatives, which keeps compile time in bounds.
const MAX_ARMS: usize = 2000;
/// A goal with more arguments cannot name a predicate. Calling it as a term raises the error.
const MAX_ARITY: usize = 1023;
/// How many nodes of other predicates one clause may take in.
const INLINING_BUDGET: usize = 240;

pub fn normalise(
    source: SourceClause,
    module: Atom,
    environment: &dyn Environment,
    options: Options,
) -> Clause {
    let (origin, body) = (source.origin(), source.parts().1);
    let args = source.parts().0.to_vec();
    let SourceClause { mut tree, root, goal_lines, .. } = source;
    let origins = goal_lines.into_iter().map(|line| Origin { line, ..origin });
    let origins = body.iter().flat_map(|&body| body_goals(&tree, body)).zip(origins).collect();
    let mut occurrences = vec![0; tree.variable_count() as usize];
    tree.variables(root).for_each(|var| occurrences[var as usize] += 1);
    // A call and a return run woken goals, and a cut commits to their answers. Inlining would lose both.
    let inlining_budget = if options.inline && !options.coroutines { INLINING_BUDGET } else { 0 };
    let mut normaliser = Normaliser {
        tree: &mut tree,
        environment,
        options,
        origins,
        origin,
        occurrences,
        inlining_budget,
        last_test: None,
    };
    let level = normaliser.variable();
    let arguments = (options.modes.results() as usize..args.len()).map(|_| normaliser.variable()).collect();
    let mut goals = Vec::new();
    if let Some(body) = body {
        normaliser.body(body, Scope { module, level, depth: 0, inlined: 0, caller: None }, &mut goals);
    }
    let Head { passed: head, fresh, results } =
        Head::new(&mut tree, &args, options.modes, &mut goals, origin);
    if options.coroutines
        && let Resolution::Procedure { id, .. } = environment.resolve(atom::SYSTEM, atom::WAKE, 0)
    {
        let wake = Callee { name: atom::WAKE, arity: 0, id, modes: Modes::default() };
        WakePoints { tree: &mut tree, wake, seen: Default::default() }.insert(&head, &mut goals);
    }
    let (live_in, void) = lifetimes(&tree, &head, level, &mut goals, &results);
    Clause {
        shapes: shapes(&tree),
        tree,
        head,
        fresh,
        results,
        arguments,
        level,
        body: goals,
        live_in,
        origin,
        void,
    }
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
pub(super) struct Scope {
    pub module: Atom,
    /// What a cut goes back to.
    pub level: Var,
    pub depth: u32,
    /// How many inlined calls the goal stands in.
    pub inlined: u32,
    /// The outermost of those calls.
    pub caller: Option<Origin>,
}

pub(super) struct Normaliser<'a> {
    pub tree: &'a mut Tree,
    pub environment: &'a dyn Environment,
    options: Options,
    /// How often each variable stands in the clause as it was written.
    pub occurrences: Vec<usize>,
    pub inlining_budget: usize,
    pub origins: FxHashMap<NodeId, Origin>,
    /// That of the last goal that had one.
    pub origin: Origin,
    /// The goal that ends the condition being compiled, if that commits.
    pub last_test: Option<NodeId>,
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
            // People write this to keep a call from being a last call.
            (atom::TRUE, [])
                if scope.inlined == 0
                    && matches!(goals.last(), Some(Goal { kind: GoalKind::Call { .. }, .. })) =>
            {
                GoalKind::True
            }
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
                let mut counterexample = Vec::new();
                self.opaque(condition, scope, &mut counterexample);
                let refuted = self.negation(action, scope);
                self.emit(refuted, &mut counterexample);
                self.refutation(counterexample)
            }
            (atom::FINDALL, &[template, inner, list]) if self.is_body(inner) => {
                return self.findall(template, inner, list, scope, goals);
            }
            (atom::CALL, &[inner]) if self.is_body(inner) => {
                let (module, inner) = self.strip_module(inner, scope);
                return self.opaque(inner, Scope { module, ..scope }, goals);
            }
            (atom::CALL, [closure, extra @ ..]) if (2..=8).contains(&args.len()) => {
                let lifted = self.options.inline.then(|| self.lift_lambda(*closure, extra.len(), scope));
                let (module, closure) = self.strip_module(lifted.flatten().unwrap_or(*closure), scope);
                let Some((name, own)) =
                    self.tree.callable(closure).filter(|closure| closure.0 != atom::COLON)
                else {
                    return self.call(name, args, scope, goals);
                };
                let whole = self.tree.compound(name, &[own, extra].concat());
                let arity = self.tree.args(whole).len() as u32;
                if !self.is_body(whole) || self.environment.needs_module(module, name, arity) {
                    return self.call(atom::CALL, args, scope, goals);
                }
                return self.opaque_body(whole, Scope { module, ..scope }, goals);
            }
            (atom::FOREIGN_CALL, &[function, list]) if let Some(call) = self.foreign(function, list) => call,
            (atom::CATCH, [_, _, _]) if self.options.inline => {
                let mut args = args;
                self.lift_goals(&mut args, scope);
                return self.call(name, args, scope, goals);
            }
            (_, &[formula])
                if let Some(domain) = self.environment.solver(scope.module, name)
                    && let Some(constraints) = self.constraints(domain, formula) =>
            {
                return goals.extend(constraints);
            }
            _ if super::finite_domains::is_candidate(name, args.len())
                && let Some(dialect) =
                    self.environment.finite_domain(scope.module, name, args.len() as u32) =>
            {
                return self.finite_domain(goal, name, dialect, scope, goals);
            }
            _ if args.len() > MAX_ARITY => return self.call(atom::CALL, vec![goal], scope, goals),
            _ => return self.call(name, args, scope, goals),
        };
        self.emit(kind, goals);
    }

    /// The module in which `call/N` looks a closure up. The library's own calls look in `user`.
    pub fn strip_module(&self, closure: NodeId, scope: Scope) -> (Atom, NodeId) {
        match self.tree.callable(closure) {
            Some((atom::COLON, &[module, inner]))
                if let Node::Atom(module) = *self.tree.node(module)
                    && self.is_body(inner) =>
            {
                (module, inner)
            }
            _ => (if scope.module == atom::SYSTEM { atom::USER } else { scope.module }, closure),
        }
    }

    fn call(&mut self, name: Atom, args: Vec<NodeId>, scope: Scope, goals: &mut Vec<Goal>) {
        let arity = args.len() as u32;
        let callee = |id| Callee { name, arity, id, modes: Modes::default() };
        let (callee, may_raise) = match self.environment.resolve(scope.module, name, arity) {
            Resolution::Builtin { id } => {
                let kind = self.builtin(callee(id), args);
                return self.emit(kind, goals);
            }
            Resolution::Procedure { id, may_raise } => (callee(id), may_raise),
        };
        if let Some(outline) = self.options.inline.then(|| self.environment.outline(callee.id)).flatten() {
            if let Some((name, args)) = self.specialise(callee, &outline, &args, scope) {
                return self.call(name, args, Scope { module: outline.module, ..scope }, goals);
            }
            // The library's errors are blamed on its caller, which the runtime learns of from the call.
            let keeps_blame = outline.module != atom::SYSTEM || scope.module == atom::SYSTEM;
            if keeps_blame && self.inline(callee, &outline, &args, scope, goals).is_some() {
                return;
            }
        }
        // It was a last call where it stood, so it is the caller that waits for it.
        let origin = scope.caller.filter(|_| !may_raise).unwrap_or(self.origin);
        goals.push(Goal::new(GoalKind::Call { callee, args, may_raise }, origin));
    }

    fn builtin(&mut self, callee: Callee, args: Vec<NodeId>) -> GoalKind {
        let primitive = |primitive| GoalKind::Primitive(primitive, callee, args.clone());
        match (callee.name, &args[..]) {
            (atom::ARG, [_, _, _]) => primitive(Primitive::Arg),
            (atom::COMPARE, [_, _, _]) => primitive(Primitive::Order),
            (atom::FUNCTOR, &[term, _, _]) => {
                let test = vec![Goal::new(GoalKind::Test(Types::NONVAR, term), self.origin)];
                let conditions = [Some(Condition { goals: test, soft: false, level: self.variable() }), None];
                let bodies = [Primitive::FunctorOf, Primitive::Skeleton]
                    .map(|kind| vec![Goal::new(primitive(kind), self.origin)]);
                GoalKind::Branch(
                    conditions
                        .into_iter()
                        .zip(bodies)
                        .map(|(condition, body)| Arm { condition, body })
                        .collect(),
                )
            }
            _ => GoalKind::Builtin(callee, args),
        }
    }

    /// Whether a term means the same compiled in place as it does when called. A variable among
    /// its goals does not: it may turn out to be a cut, or to make the whole term uncallable.
    pub fn is_body(&self, term: NodeId) -> bool {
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

    pub fn opaque_body(&mut self, body: NodeId, scope: Scope, goals: &mut Vec<Goal>) {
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
            if arms.len() == MAX_ARMS {
                let mut body = Vec::new();
                self.body(rest, Scope { depth: MAX_NESTING + 1, ..scope }, &mut body);
                arms.push(Arm { condition: None, body });
                return GoalKind::Branch(arms);
            }
        }
        arms.push(self.arm(rest, scope));
        GoalKind::Branch(arms)
    }

    fn arm(&mut self, term: NodeId, scope: Scope) -> Arm {
        let (condition, then) = match self.tree.callable(term) {
            Some((name @ (atom::ARROW | atom::SOFT_ARROW), &[test, then])) => {
                let mut goals = Vec::new();
                self.last_test =
                    Some(test).filter(|_| name == atom::ARROW).map(|test| self.last_conjunct(test));
                self.opaque_body(test, scope, &mut goals);
                self.last_test = None;
                (Some(Condition { goals, soft: name == atom::SOFT_ARROW, level: self.variable() }), then)
            }
            _ => (None, term),
        };
        let mut body = Vec::new();
        self.body(then, scope, &mut body);
        Arm { condition, body }
    }

    fn last_conjunct(&self, mut goal: NodeId) -> NodeId {
        while let Some((atom::COMMA, &[_, right])) = self.tree.callable(goal) {
            goal = right;
        }
        goal
    }

    /// The arm `call(goal) -> true`.
    fn committed(&mut self, goal: NodeId, scope: Scope) -> Arm {
        let mut goals = Vec::new();
        self.opaque(goal, scope, &mut goals);
        Arm { condition: Some(Condition { goals, soft: false, level: self.variable() }), body: Vec::new() }
    }

    fn negation(&mut self, goal: NodeId, scope: Scope) -> GoalKind {
        let mut goals = Vec::new();
        self.opaque(goal, scope, &mut goals);
        self.refutation(goals)
    }

    /// `( goals -> fail ; true )`.
    fn refutation(&mut self, goals: Vec<Goal>) -> GoalKind {
        let condition = Some(Condition { goals, soft: false, level: self.variable() });
        let refuted = Arm { condition, body: vec![Goal::new(GoalKind::Fail, self.origin)] };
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
