//! Compiles goals that are passed as arguments, where they are known.
//!
//! A goal for `catch/3` and a lambda each become an auxiliary predicate. A predicate that is given
//! a known closure is copied with that closure in its clauses, so that its `call/N` is a plain call.

use hornlift_frontend::{Atom, Node, NodeId, Tree, atom};

use super::inline::{Renaming, conjunction};
use super::normalise::{Normaliser, Scope};
use super::outline::{Flow, Outline, is_test, occurrences};
use super::{Resolution, SourceClause, body_goals};
use crate::ir::Callee;

/// Through how many predicates a closure is followed.
const MAX_HANDOVERS: u32 = 3;
/// The most arguments that an auxiliary predicate may have.
const MAX_ARITY: usize = 32;

impl Normaliser<'_> {
    /// Replaces the arguments of `catch/3` that would otherwise be built and interpreted at each call.
    pub(super) fn lift_goals(&mut self, args: &mut [NodeId], scope: Scope) {
        for position in [0, 2] {
            let (module, goal) = self.strip_module(args[position], scope);
            let is_plain = body_goals(self.tree, goal).len() == 1
                && !is_test(self.tree, goal)
                && !self.is_expanded(goal);
            let shared = self.shared_variables(goal, &[goal], scope);
            if !is_plain && self.is_body(goal) && shared.len() <= MAX_ARITY {
                let lifted = self.lift(&shared, &[], goal, Scope { module, ..scope });
                args[position] =
                    if module == atom::USER { lifted } else { qualified(self.tree, module, lifted) };
            }
        }
    }

    fn is_expanded(&self, goal: NodeId) -> bool {
        matches!(
            self.tree.callable(goal),
            Some((atom::NOT_PROVABLE | atom::ONCE | atom::FORALL | atom::FINDALL, _))
        )
    }

    /// The variables of `term` that also stand outside `within`.
    fn shared_variables(&mut self, term: NodeId, within: &[NodeId], scope: Scope) -> Vec<NodeId> {
        let mut vars: Vec<u32> = self.tree.variables(term).collect();
        vars.sort_unstable();
        vars.dedup();
        vars.retain(|&var| {
            scope.inlined > 0
                || self.occurrences.get(var as usize) != Some(&occurrences(self.tree, within, var))
        });
        vars.into_iter().map(|var| self.tree.leaf(Node::Var(var))).collect()
    }

    /// Defines `aux(Passed..., Parameters...) :- Body`, and gives the closure `aux(Passed...)`.
    fn lift(&mut self, passed: &[NodeId], parameters: &[NodeId], body: NodeId, scope: Scope) -> NodeId {
        let origin = self.origin;
        let line = |goal| self.origins.get(&goal).map_or(origin.line, |origin| origin.line);
        let goal_lines = body_goals(self.tree, body).into_iter().map(line).collect();
        let (mut tree, mut renaming) = (Tree::new(), Renaming::new(self.tree));
        let head: Vec<NodeId> =
            passed.iter().chain(parameters).map(|&arg| renaming.copy(arg, &mut tree)).collect();
        let parts = [tree.compound(atom::CALL, &head), renaming.copy(body, &mut tree)];
        let root = tree.compound(atom::NECK, &parts);
        let clause = SourceClause {
            tree,
            root,
            predicate: origin.predicate,
            file: origin.file,
            line: origin.line,
            goal_lines,
        };
        let name = self.environment.auxiliary(scope.module, head.len() as u32, &[clause]);
        self.tree.compound(name, passed)
    }

    /// The predicate and arguments to call in place of a call that passes a known closure.
    pub(super) fn specialise(
        &mut self,
        callee: Callee,
        outline: &Outline,
        args: &[NodeId],
        scope: Scope,
    ) -> Option<(Atom, Vec<NodeId>)> {
        let (position, extra) = (0..args.len())
            .filter(|&position| self.tree.callable(args[position]).is_some())
            .find_map(|position| Some((position, self.extra_arguments(outline, position, MAX_HANDOVERS)?)))?;
        let closure = self.lift_lambda(args[position], extra, scope).unwrap_or(args[position]);
        let (module, goal) = match self.tree.callable(closure) {
            Some((atom::COLON, &[module, goal])) if let Node::Atom(module) = *self.tree.node(module) => {
                (Some(module), goal)
            }
            // The library has no goals of the program's own, so it takes a plain closure to be `user`'s.
            _ => ((outline.module == atom::SYSTEM).then_some(atom::USER), closure),
        };
        let (name, own) = self
            .tree
            .callable(goal)
            .filter(|(name, own)| *name != atom::COLON && args.len() + own.len() <= MAX_ARITY)?;
        if !self.environment.rely_on(callee.id) {
            return None;
        }
        let copy = |clause| with_closure(clause, position, module, name, own.len());
        let clauses: Vec<SourceClause> = outline.clauses.iter().map(copy).collect::<Option<_>>()?;
        let args = [&args[..position], &args[position + 1..], own].concat();
        Some((self.environment.auxiliary(outline.module, args.len() as u32, &clauses), args))
    }

    /// With how many more arguments the predicate calls the one at `position`, if it does.
    fn extra_arguments(&self, outline: &Outline, position: usize, handovers: u32) -> Option<usize> {
        outline.flows.iter().filter(|flow| flow.0 == position).find_map(|flow| match flow.1 {
            Flow::Called(extra) => Some(extra),
            Flow::Passed { name, arity, position } => {
                match self.environment.resolve(outline.module, name, arity) {
                    Resolution::Procedure { id, .. } => self.extra_arguments(
                        &*self.environment.outline(id)?,
                        position,
                        handovers.checked_sub(1)?,
                    ),
                    Resolution::Builtin { .. } => None,
                }
            }
        })
    }

    /// `Free/[X1, ...]>>Body` as the closure of a predicate. Variables other than the free ones are
    /// copied at each call, which for those that stand only in the lambda comes to nothing.
    pub(super) fn lift_lambda(&mut self, closure: NodeId, extra: usize, mut scope: Scope) -> Option<NodeId> {
        let lambda;
        (scope.module, lambda) = self.strip_module(closure, scope);
        let (atom::SHIFT_RIGHT, &[signature, body]) = self.tree.callable(lambda)? else { return None };
        let (free, mut list) = match self.tree.callable(signature)? {
            (atom::SLASH, &[free, list]) => (self.shared_variables(free, &[], scope), list),
            _ => (Vec::new(), signature),
        };
        let mut parameters = Vec::new();
        while let Some((atom::DOT, &[parameter, rest])) = self.tree.callable(list) {
            parameters.push(parameter);
            list = rest;
        }
        let is_free =
            |tree: &Tree, var: &NodeId| free.iter().any(|&other| tree.node(other) == tree.node(*var));
        let mut copied = self.shared_variables(lambda, &[lambda], scope);
        copied.retain(|var| !is_free(self.tree, var));
        let fits = *self.tree.node(list) == Node::Atom(atom::NIL)
            && parameters.len() == extra
            && free.len() + copied.len() + extra <= MAX_ARITY;
        if !fits
            || !self.is_body(body)
            || !self.environment.claim_builtin(scope.module, atom::SHIFT_RIGHT, 2 + extra as u32)
        {
            return None;
        }
        if copied.is_empty() {
            let closure = self.lift(&free, &parameters, body, scope);
            return Some(qualified(self.tree, scope.module, closure));
        }

        // aux(Free..., Outer..., Given...) :- copy Outer to the lambda's variables, Parameters = Given, Body.
        let tree = &mut *self.tree;
        let outer: Vec<NodeId> = copied.iter().map(|_| tree.fresh_variable()).collect();
        let given: Vec<NodeId> = parameters.iter().map(|_| tree.fresh_variable()).collect();
        let equations = |tree: &mut Tree, left: &[NodeId], right: &[NodeId]| -> Vec<NodeId> {
            left.iter()
                .zip(right)
                .map(|(&left, &right)| tree.compound(atom::EQUALS, &[left, right]))
                .collect()
        };
        let tests: Vec<NodeId> = outer.iter().map(|&var| tree.compound(atom::GROUND, &[var])).collect();
        let tests: Vec<NodeId> = tests.into_iter().map(|test| qualified(tree, atom::SYSTEM, test)).collect();
        let (tests, same) = (conjunction(tree, &tests), equations(tree, &copied, &outer));
        let same = conjunction(tree, &same);
        let shortcut = tree.compound(atom::ARROW, &[tests, same]);
        let sides = [&outer, &copied].map(|vars| tree.compound(atom::CURLY, &[&free[..], vars].concat()));
        let copy = tree.compound(atom::COPY_TERM_NAT, &sides);
        let copy = qualified(tree, atom::SYSTEM, copy);
        let mut goals = vec![tree.compound(atom::SEMICOLON, &[shortcut, copy])];
        goals.extend(equations(tree, &parameters, &given));
        goals.push(body);
        let body = conjunction(tree, &goals);
        let template = self.lift(&[&free[..], &outer].concat(), &given, body, scope);
        let (name, _) = self.tree.callable(template)?;
        let closure = self.tree.compound(name, &[free, copied].concat());
        Some(qualified(self.tree, scope.module, closure))
    }
}

/// `Module:Goal`.
fn qualified(tree: &mut Tree, module: Atom, goal: NodeId) -> NodeId {
    let module = tree.atom(module);
    tree.compound(atom::COLON, &[module, goal])
}

/// The clause with `Module:name(V1, ...)` for its argument at `position`, and `V1, ...` as last arguments.
fn with_closure(
    clause: &SourceClause,
    position: usize,
    module: Option<Atom>,
    name: Atom,
    arity: usize,
) -> Option<SourceClause> {
    let (mut tree, mut renaming) = (Tree::new(), Renaming::new(&clause.tree));
    let own: Vec<NodeId> = (0..arity).map(|_| tree.fresh_variable()).collect();
    let mut closure = tree.compound(name, &own);
    if let Some(module) = module {
        closure = qualified(&mut tree, module, closure);
    }
    renaming.variables.insert(clause.plain_argument(position)?, closure);
    let (head, body) = clause.parts();
    let others =
        head.iter().enumerate().filter(|arg| arg.0 != position).map(|arg| renaming.copy(*arg.1, &mut tree));
    let args: Vec<NodeId> = others.chain(own).collect();
    let mut root = tree.compound(atom::CALL, &args);
    if let Some(body) = body {
        let body = renaming.copy(body, &mut tree);
        root = tree.compound(atom::NECK, &[root, body]);
    }
    Some(SourceClause { tree, root, goal_lines: clause.goal_lines.clone(), ..*clause })
}
