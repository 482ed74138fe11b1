//! Rewrites a clause for the compiler, so that its calls of meta-predicates carry their module.
//!
//! ```text
//! m:p(G) :- maplist(q, L), r(G).   ==>   p(G) :- maplist(m:q, L), '$qualify'(m, G, H), r(H).
//! ```
//!
//! It enters the same constructs that the compiler expands in place. Any other goal inside an
//! argument runs as a term, and is qualified then.

use hornlift_frontend::{Atom, Node, NodeId, Tree, atom};
use hornlift_wam_ir::{SourceClause, body_goals};

use super::MetaArguments;
use crate::builtins::BuiltinCode;
use crate::program::{Predicate, Property, Runtime};

/// The compiler calls what is nested deeper than this as a term.
const MAX_NESTING: u32 = 100;

/// With `is_swi`, `arg/3` comes to enumerate an unbound index.
pub(crate) fn rewrite_clause(runtime: &Runtime, owner: &Predicate, is_swi: bool, clause: &mut SourceClause) {
    let SourceClause { tree, root, goal_lines, line, .. } = clause;
    let Some((atom::NECK, &[head, body])) = tree.callable(*root) else { return };
    let own = if owner.has(Property::Meta) { owner.meta_arguments() } else { MetaArguments::default() };
    let qualified = tree.args(head).iter().enumerate().filter(|(position, _)| own.contains(*position));
    let qualified = qualified.map(|(_, &arg)| tree.node(arg).clone()).collect();
    let context = (own.is_transparent() && !owner.has(Property::Dynamic)).then(|| tree.fresh_variable());

    let mut rewriter = Rewriter { runtime, tree, qualified, is_swi, sizes: Vec::new() };
    let mut rewritten = rewriter.body(body, Scope { module: owner.module, context, depth: 0 });
    let mut lines = Vec::new();
    if let Some(context) = context {
        let fetch = rewriter.goal_named("$caller_module", &[context]);
        rewritten = rewriter.tree.compound(atom::COMMA, &[fetch, rewritten]);
        lines.push(*line);
    }
    if rewritten != body {
        let sizes = goal_lines.iter().zip(rewriter.sizes);
        lines.extend(sizes.flat_map(|(&line, size)| std::iter::repeat_n(line, size)));
        (*root, *goal_lines) = (tree.compound(atom::NECK, &[head, rewritten]), lines);
    }
}

#[derive(Clone, Copy)]
struct Scope {
    module: Atom,
    /// In a transparent predicate, the variable that holds the caller's module.
    context: Option<NodeId>,
    depth: u32,
}

struct Rewriter<'a> {
    runtime: &'a Runtime,
    tree: &'a mut Tree,
    /// The arguments of the head that arrive with a module.
    qualified: Vec<Node>,
    is_swi: bool,
    /// How many goals each of the clause's goals has become.
    sizes: Vec<usize>,
}

impl Rewriter<'_> {
    fn goal_named(&mut self, name: &str, args: &[NodeId]) -> NodeId {
        self.tree.compound(self.runtime.atoms.intern(name), args)
    }

    fn body(&mut self, body: NodeId, scope: Scope) -> NodeId {
        if scope.depth > MAX_NESTING {
            return body;
        }
        let (mut pending, mut made) = (vec![(body, false)], Vec::new());
        while let Some((term, arguments_made)) = pending.pop() {
            match self.tree.callable(term) {
                Some((name, _)) if arguments_made => {
                    let args = made.split_off(made.len() - 2);
                    made.push(self.tree.with_args(term, name, &args));
                }
                Some((atom::COMMA | atom::SEMICOLON | atom::ARROW | atom::SOFT_ARROW, &[left, right])) => {
                    pending.extend([(term, true), (right, false), (left, false)]);
                }
                _ => {
                    let goal = self.goal(term, Scope { depth: scope.depth + 1, ..scope });
                    if scope.depth == 0 {
                        self.sizes.push(if goal == term { 1 } else { body_goals(self.tree, goal).len() });
                    }
                    made.push(goal);
                }
            }
        }
        made[0]
    }

    fn goal(&mut self, goal: NodeId, scope: Scope) -> NodeId {
        let Some((name, args)) = self.tree.callable(goal) else {
            return scope.context.map_or(goal, |context| {
                let goal = self.tree.compound(atom::COLON, &[context, goal]);
                self.tree.compound(atom::CALL, &[goal])
            });
        };
        let mut args = args.to_vec();
        if args.len() >= crate::machine::MAX_PROCEDURE_ARITY {
            return goal;
        }
        let own = self.runtime.predicate(scope.module, name, args.len());
        let callee = self.runtime.provider(own).unwrap_or(own);
        let inner: &[usize] = match (name, &args[..]) {
            _ if !callee.is_system() => &[],
            (atom::COLON, &[module, inner]) => {
                let Node::Atom(module) = *self.tree.node(module) else { return goal };
                args[1] = match self.tree.callable(inner) {
                    // The body of a transparent predicate's clause that was written in another module.
                    Some((atom::COLON, &[again, body]))
                        if scope.depth == 1 && *self.tree.node(again) == Node::Atom(module) =>
                    {
                        self.body(body, Scope { module, ..scope })
                    }
                    _ => self.body(inner, Scope { module, context: None, ..scope }),
                };
                return self.tree.with_args(goal, name, &args);
            }
            (atom::NOT_PROVABLE | atom::NOT | atom::ONCE | atom::IGNORE | atom::CALL, [_]) => &[0],
            (atom::DOLLAR, []) => return self.tree.atom(atom::CUT),
            (atom::DOLLAR, &[inner]) => {
                let inner = self.body(inner, scope);
                return self.tree.compound(atom::CALL, &[inner]);
            }
            (_, [_, _]) if self.has_global_hook(name) => return self.goal_named("$getval_or_ask", &args),
            (atom::FORALL, [_, _]) => &[0, 1],
            (atom::FINDALL, [_, _, _]) => &[1],
            (atom::CALL, [closure, extra @ ..]) if let Some(whole) = self.extended(*closure, extra) => {
                let rewritten = self.body(whole, scope);
                return if rewritten == whole { goal } else { self.tree.compound(atom::CALL, &[rewritten]) };
            }
            (atom::ARG, &[index, _, _]) if self.is_swi && matches!(self.tree.node(index), Node::Var(_)) => {
                let (test, each) =
                    (self.tree.compound(atom::NONVAR, &[index]), self.goal_named("$arg_nondet", &args));
                let bound = self.tree.compound(atom::ARROW, &[test, goal]);
                return self.tree.compound(atom::SEMICOLON, &[bound, each]);
            }
            (_, &[module])
                if let Some(context) = scope.context
                    && self.runtime.atoms.text(name) == "context_module" =>
            {
                return self.tree.compound(atom::EQUALS, &[module, context]);
            }
            _ => &[],
        };
        if inner.is_empty() {
            return self.call(goal, name, args, callee, scope);
        }
        for &position in inner {
            args[position] = self.body(args[position], scope);
        }
        self.tree.with_args(goal, name, &args)
    }

    /// Whether a goal reads a global variable that the program's `exception/3` may have to make.
    fn has_global_hook(&self, name: Atom) -> bool {
        let atoms = &self.runtime.atoms;
        matches!(atoms.text(name), "nb_getval" | "b_getval")
            && self.runtime.find(atom::USER, atoms.intern("exception"), 3).is_some_and(Predicate::is_defined)
    }

    /// The goal that `call/N` makes of a closure that is known.
    fn extended(&mut self, closure: NodeId, extra: &[NodeId]) -> Option<NodeId> {
        let (name, own) = self.tree.callable(closure).filter(|closure| closure.0 != atom::COLON)?;
        let args = [own, extra].concat();
        Some(self.tree.compound(name, &args))
    }

    /// Whether it takes a look at run time to give a term exactly one module.
    fn may_hide_module(&self, term: NodeId) -> bool {
        let plain = match self.tree.callable(term) {
            Some((atom::COLON, &[_, inner])) => inner,
            _ => term,
        };
        matches!(self.tree.node(plain), Node::Var(_) | Node::Compound { name: atom::COLON, arity: 2, .. })
    }

    fn call(
        &mut self,
        goal: NodeId,
        name: Atom,
        mut args: Vec<NodeId>,
        callee: &Predicate,
        scope: Scope,
    ) -> NodeId {
        callee.set(Property::Called);
        let wanted = match scope.context {
            Some(_) => self.runtime.meta_arguments(callee),
            None => self.runtime.arguments_to_qualify(scope.module, callee),
        };
        if wanted.is_empty() {
            return goal;
        }
        let module = scope.context.unwrap_or_else(|| self.tree.atom(scope.module));
        // Such a built-in takes the module from its caller, and may mean something else by a colon.
        if callee.builtin().is_some_and(|builtin| matches!(builtin.code, BuiltinCode::Nondet(_))) {
            let qualified = self.tree.compound(atom::COLON, &[module, goal]);
            return self.tree.compound(atom::CALL, &[qualified]);
        }
        let mut before = Vec::new();
        if wanted.is_transparent() {
            before.push(self.goal_named("$set_caller_module", &[module]));
        }
        for (_, arg) in args.iter_mut().enumerate().filter(|(position, _)| wanted.contains(*position)) {
            *arg = match self.tree.node(*arg) {
                variable @ Node::Var(_) if self.qualified.contains(variable) => *arg,
                // A built-in takes off any number of modules, and keeps none.
                _ if callee.builtin().is_none() && self.may_hide_module(*arg) => {
                    let qualified = self.tree.fresh_variable();
                    before.push(self.goal_named("$qualify", &[module, *arg, qualified]));
                    qualified
                }
                Node::Compound { name: atom::COLON, arity: 2, .. } => *arg,
                _ => self.tree.compound(atom::COLON, &[module, *arg]),
            };
        }
        let call = self.tree.with_args(goal, name, &args);
        before.into_iter().rfold(call, |rest, first| self.tree.compound(atom::COMMA, &[first, rest]))
    }
}
