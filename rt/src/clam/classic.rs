//! The dialect `clpr`: rewrites its clauses and goals to Prolog with constraints.
//!
//! ```text
//! fib(N, A + B) :- N > 1, fib(N - 1, A).
//! fib(N, V) :- {V = A + B}, {N > 1}, {W = N - 1}, fib(W, A).
//! ```
//!
//! Whole numbers are always integers, so they unify and are indexed as in Prolog. Where two other
//! numbers may meet, they are compared as a constraint, within the tolerance.

use hornlift_frontend::{Atom, Dialect, Node, NodeId, ReadTerm, Specifier, Tree, atom};
use hornlift_wam_ir::ir::Constraint;
use rustc_hash::FxHashSet;

use super::LARGEST_WHOLE;
use crate::exception::Exception;
use crate::library;
use crate::machine::{MAX_PROCEDURE_ARITY, Machine};
use crate::program::{Hazard, Property, Runtime};
use crate::term::Term;

/// A goal that is nested deeper than this in the arguments of others is rewritten when it is called.
const MAX_NESTING: u32 = 40;

const CONTROL: [&str; 7] = ["call", "\\+", "not", "once", "findall", "forall", "catch"];

const OPERATORS: [(u16, Specifier, &str); 3] =
    [(700, Specifier::Xfx, "<="), (100, Specifier::Fx, "#"), (1200, Specifier::Fx, "::-")];

/// Gives `user` the operators and predicates of the dialect.
pub(crate) fn enter(runtime: &Runtime) {
    runtime.raise_hazard(Hazard::Coroutines);
    for (priority, specifier, name) in OPERATORS {
        // What the program's own operators have made impossible is left out.
        _ = runtime.define_operator(atom::USER, (priority, specifier, runtime.atoms.intern(name)));
    }
    for export in library::exports().iter().filter(|export| export.name.starts_with("clpr_dialect:")) {
        let predicate = |module, name| runtime.predicate(module, runtime.atoms.intern(name), export.arity);
        let own = predicate(atom::USER, export.plain_name());
        if !own.is_defined() && !own.has(Property::Import) {
            runtime.set_import(own, Some(predicate(atom::SYSTEM, export.name)));
        }
    }
}

/// Rewrites a clause or a directive of a file.
pub(crate) fn rewrite_source(runtime: &Runtime, module: Atom, read: &mut ReadTerm) {
    let names = names_of(runtime, read);
    let mut rewriter = Rewriter::new(runtime, module, &mut read.tree, names);
    read.root = match rewriter.tree.callable(read.root) {
        Some((name, &[goal])) if matches!(runtime.atoms.text(name), ":-" | "?-" | "::-") => {
            rewriter.is_query = true;
            let goal = rewriter.body(goal);
            rewriter.tree.compound(atom::NECK, &[goal])
        }
        _ => rewriter.clause(read.root),
    };
}

impl Machine {
    /// As [`Machine::from_tree`], for a query of the top level or the command line in any dialect.
    pub fn query_term(&mut self, read: &ReadTerm, variables: &mut Vec<Term>) -> Term {
        if self.flags.dialect != Dialect::Clpr {
            return self.from_tree(&read.tree, read.root, variables);
        }
        let (tree, root) = rewritten_query(self.runtime, read);
        self.from_tree(&tree, root, variables)
    }
}

/// The query first tells `dump/0` of its variables.
fn rewritten_query(runtime: &Runtime, read: &ReadTerm) -> (Tree, NodeId) {
    let mut tree = read.tree.clone();
    let goal = match tree.callable(read.root) {
        Some((atom::QUERY | atom::NECK, &[goal])) => goal,
        _ => read.root,
    };
    let mut rewriter = Rewriter::new(runtime, atom::USER, &mut tree, names_of(runtime, read));
    let (lists, goal) = (rewriter.named_variables(), rewriter.body(goal));
    let announce = rewriter.named("$classic_query", &lists);
    let root = tree.compound(atom::COMMA, &[announce, goal]);
    (tree, root)
}

/// Rewrites a goal, or with `is_clause` a clause, that has been put together at run time.
pub(crate) fn rewrite_term(m: &mut Machine, term: Term, is_clause: bool) -> Result<Term, Exception> {
    term.strip_module(atom::USER).1.expect_callable()?;
    let runtime = m.runtime;
    through_tree(m, term, |tree, root| {
        let mut rewriter =
            Rewriter { is_asserted: true, ..Rewriter::new(runtime, atom::USER, tree, Vec::new()) };
        if is_clause { rewriter.clause(root) } else { rewriter.body(root) }
    })
}

/// A term with its floats rounded to the six digits that the dialect prints.
pub(crate) fn rounded(m: &mut Machine, term: Term) -> Result<Term, Exception> {
    through_tree(m, term, |tree, root| {
        let mut made: Vec<NodeId> = Vec::new();
        for id in (0..tree.nodes().len() as u32).map(NodeId) {
            made.push(match *tree.node(id) {
                Node::Float(value) => tree.leaf(number(format!("{value:.5e}").parse().unwrap_or(value))),
                Node::Compound { name, .. } => {
                    let args: Vec<NodeId> = tree.args(id).iter().map(|arg| made[arg.index()]).collect();
                    tree.compound(name, &args)
                }
                _ => id,
            });
        }
        made[root.index()]
    })
}

fn through_tree(
    m: &mut Machine,
    term: Term,
    change: impl FnOnce(&mut Tree, NodeId) -> NodeId,
) -> Result<Term, Exception> {
    if !term.is_acyclic() {
        return Err(Exception::type_error("acyclic_term", term));
    }
    let mut tree = Tree::new();
    let (root, mut variables) = term.to_tree(&mut tree);
    let root = change(&mut tree, root);
    Ok(m.from_tree(&tree, root, &mut variables))
}

fn names_of(runtime: &Runtime, read: &ReadTerm) -> Vec<(u32, Atom)> {
    read.variables().map(|variable| (variable.number, runtime.atoms.intern(variable.name))).collect()
}

fn number(value: f64) -> Node {
    if value.fract() == 0.0 && value.abs() < LARGEST_WHOLE {
        Node::Int(value as i64)
    } else {
        Node::Float(value)
    }
}

/// Where a term stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Argument,
    /// In the head of a static clause, which must match numbers within the tolerance.
    Pattern,
    Constraint,
}

struct Rewriter<'a> {
    runtime: &'a Runtime,
    module: Atom,
    tree: &'a mut Tree,
    /// Whether each node that was there at the start is an arithmetic expression.
    is_arithmetic: Vec<bool>,
    names: Vec<(u32, Atom)>,
    is_query: bool,
    is_asserted: bool,
    /// The variables that the head has had so far.
    seen: FxHashSet<u32>,
    depth: u32,
}

impl<'a> Rewriter<'a> {
    fn new(runtime: &'a Runtime, module: Atom, tree: &'a mut Tree, names: Vec<(u32, Atom)>) -> Rewriter<'a> {
        let mut is_arithmetic: Vec<bool> = Vec::new();
        for (node, id) in tree.nodes().iter().zip((0..).map(NodeId)) {
            is_arithmetic.push(match *node {
                Node::Atom(_) | Node::String(_) => false,
                Node::Compound { name, arity: 1, .. } if matches!(runtime.atoms.text(name), "#" | "eval") => {
                    true
                }
                Node::Compound { name, arity, .. } => {
                    is_operation(name, arity) && tree.args(id).iter().all(|arg| is_arithmetic[arg.index()])
                }
                _ => true,
            });
        }
        let seen = FxHashSet::default();
        Rewriter {
            runtime,
            module,
            tree,
            is_arithmetic,
            names,
            is_query: false,
            is_asserted: false,
            seen,
            depth: 0,
        }
    }

    fn named(&mut self, name: &str, args: &[NodeId]) -> NodeId {
        self.tree.compound(self.runtime.atoms.intern(name), args)
    }

    fn after(&mut self, before: Vec<NodeId>, goal: NodeId) -> NodeId {
        before.into_iter().rfold(goal, |rest, first| self.tree.compound(atom::COMMA, &[first, rest]))
    }

    fn post(&mut self, name: Atom, sides: [NodeId; 2]) -> NodeId {
        let comparison = self.tree.compound(name, &sides);
        self.named("$classic_post", &[comparison])
    }

    /// `( number(A), number(B) -> {A = B} ; A = B )`.
    fn same(&mut self, sides: [NodeId; 2]) -> NodeId {
        let tests = sides.map(|side| self.tree.compound(atom::NUMBER, &[side]));
        let parts = [self.tree.compound(atom::COMMA, &tests), self.post(atom::EQUALS, sides)];
        let arms = [self.tree.compound(atom::ARROW, &parts), self.tree.compound(atom::EQUALS, &sides)];
        self.tree.compound(atom::SEMICOLON, &arms)
    }

    fn clause(&mut self, clause: NodeId) -> NodeId {
        let (head, body) = match self.tree.callable(clause) {
            Some((atom::NECK, &[head, body])) => (head, Some(body)),
            _ => (clause, None),
        };
        let Some((name, args)) = self.tree.callable(head).filter(|head| head.1.len() < MAX_PROCEDURE_ARITY)
        else {
            return clause;
        };
        // The facts of a dynamic predicate must stay facts, for `retract/1` to find them.
        let is_dynamic =
            self.is_asserted || self.runtime.predicate(self.module, name, args.len()).has(Property::Dynamic);
        let (place, mut goals) = (if is_dynamic { Place::Argument } else { Place::Pattern }, Vec::new());
        let args: Vec<NodeId> = args.to_vec();
        let args: Vec<NodeId> = args.into_iter().map(|arg| self.term(arg, place, &mut goals)).collect();
        let head = self.tree.with_args(head, name, &args);
        let Some(last) = body.map(|body| self.body(body)).or_else(|| goals.pop()) else { return head };
        let body = self.after(goals, last);
        self.tree.compound(atom::NECK, &[head, body])
    }

    /// A term with variables for its arithmetic parts. Adds the goals that give them their values.
    fn term(&mut self, whole: NodeId, place: Place, goals: &mut Vec<NodeId>) -> NodeId {
        let (mut pending, mut made) = (vec![(whole, place, false)], Vec::new());
        while let Some((term, place, has_arguments)) = pending.pop() {
            let is_expression = self.is_arithmetic[term.index()];
            let result = match self.tree.node(term).clone() {
                Node::Compound { name, arity, .. } if has_arguments => {
                    let args = made.split_off(made.len() - arity as usize);
                    let built = self.tree.with_args(term, name, &args);
                    if is_expression && place != Place::Constraint {
                        self.value_of(built, goals)
                    } else {
                        built
                    }
                }
                Node::Compound { name, arity: 1, .. }
                    if let Some(result) = self.special(name, term, goals) =>
                {
                    result
                }
                Node::Compound { .. } => {
                    let inner = if is_expression { Place::Constraint } else { place };
                    pending.push((term, place, true));
                    pending.extend(self.tree.args(term).iter().rev().map(|&arg| (arg, inner, false)));
                    continue;
                }
                Node::Float(value) if let whole @ Node::Int(_) = number(value) => self.tree.leaf(whole),
                Node::Float(_) if place == Place::Pattern => self.value_of(term, goals),
                Node::Var(var) if place == Place::Pattern && !self.seen.insert(var) => {
                    let again = self.tree.fresh_variable();
                    goals.push(self.same([again, term]));
                    again
                }
                _ => term,
            };
            made.push(result);
        }
        made[0]
    }

    fn value_of(&mut self, expression: NodeId, goals: &mut Vec<NodeId>) -> NodeId {
        let value = self.tree.fresh_variable();
        goals.push(self.post(atom::EQUALS, [value, expression]));
        value
    }

    /// `quote(Term)`, `eval(Term)` and `#Name`.
    fn special(&mut self, name: Atom, term: NodeId, goals: &mut Vec<NodeId>) -> Option<NodeId> {
        let inner = self.tree.args(term)[0];
        let predicate = match self.runtime.atoms.text(name) {
            "quote" => return Some(inner),
            "eval" => "$classic_eval",
            "#" => "$classic_constant",
            _ => return None,
        };
        let value = self.tree.fresh_variable();
        goals.push(self.named(predicate, &[inner, value]));
        Some(value)
    }

    fn body(&mut self, body: NodeId) -> NodeId {
        if self.depth > MAX_NESTING {
            return self.named("$classic_call", &[body]);
        }
        self.depth += 1;
        let (mut pending, mut made) = (vec![(body, false)], Vec::new());
        while let Some((term, has_arguments)) = pending.pop() {
            match self.tree.callable(term) {
                Some((name, _)) if has_arguments => {
                    let args = made.split_off(made.len() - 2);
                    made.push(self.tree.with_args(term, name, &args));
                }
                Some((atom::COMMA | atom::SEMICOLON | atom::ARROW | atom::SOFT_ARROW, &[left, right])) => {
                    pending.extend([(term, true), (right, false), (left, false)]);
                }
                Some((name, args)) if args.len() < MAX_PROCEDURE_ARITY => {
                    let (args, mut before) = (args.to_vec(), Vec::new());
                    let goal = self.goal(term, name, args, &mut before);
                    made.push(self.after(before, goal));
                }
                _ if matches!(self.tree.node(term), Node::Var(_)) => {
                    made.push(self.named("$classic_call", &[term]))
                }
                _ => made.push(term),
            }
        }
        self.depth -= 1;
        made[0]
    }

    fn goal(&mut self, goal: NodeId, name: Atom, mut args: Vec<NodeId>, before: &mut Vec<NodeId>) -> NodeId {
        let provider = self.runtime.provider(self.runtime.predicate(self.module, name, args.len()));
        let system =
            provider.filter(|found| found.is_system()).map(|found| self.runtime.atoms.text(found.name));
        match (system.unwrap_or_default(), &args[..]) {
            (_, &[left, right]) if Constraint::sign_named(name).is_some() => {
                return self.comparison(name, [left, right], before);
            }
            (_, &[outer, inner]) if matches!(name, atom::COLON | atom::CARET) => {
                args = vec![outer, self.body(inner)]
            }
            ("is" | "$classic_post" | "clpr_dialect:{}" | "clpr:{}" | "clpq:{}", _) => {}
            ("clpr_dialect:dump", []) if self.is_query => args = self.named_variables().into(),
            ("clpr_dialect:dump", &[list]) if let Some(names) = self.names_in(list) => {
                args = vec![self.term(list, Place::Argument, before), names];
            }
            ("dynamic", &[name, arity]) if matches!(self.tree.node(arity), Node::Int(_)) => {
                args = vec![self.tree.compound(atom::SLASH, &[name, arity])];
            }
            (how @ ("assert" | "asserta" | "assertz"), &[clause]) => {
                let is_rule = matches!(self.tree.callable(clause), Some((atom::NECK, [_, _])));
                let clause = if is_rule { clause } else { self.term(clause, Place::Argument, before) };
                let how = self.named(how, &[]);
                return self.named("$classic_assert", &[how, clause]);
            }
            ("write" | "writeln" | "print", &[term]) => {
                let (term, shown) = (self.term(term, Place::Argument, before), self.tree.fresh_variable());
                before.push(self.named("$classic_rounded", &[term, shown]));
                args[0] = shown;
            }
            _ => {
                let specifiers =
                    provider.and_then(|found| self.runtime.specifiers_of(found)).unwrap_or_default();
                // The program may go on to define a name such as `limit/2` for numbers of its own.
                let is_control = system.is_some_and(|name| CONTROL.contains(&name));
                for (position, arg) in args.iter_mut().enumerate() {
                    *arg = match specifiers.get(position) {
                        Some(&"0") if is_control || !self.is_arithmetic[arg.index()] => self.body(*arg),
                        Some(&"^") => self.quantified(*arg),
                        _ => self.term(*arg, Place::Argument, before),
                    };
                }
            }
        }
        self.tree.with_args(goal, name, &args)
    }

    fn comparison(&mut self, name: Atom, sides: [NodeId; 2], before: &mut Vec<NodeId>) -> NodeId {
        let is_constraint = name != atom::EQUALS || sides.iter().all(|side| self.is_arithmetic[side.index()]);
        let sides = sides.map(|side| {
            self.term(side, if is_constraint { Place::Constraint } else { Place::Argument }, before)
        });
        if name == atom::EQUALS && sides.iter().all(|&side| matches!(self.tree.node(side), Node::Var(_))) {
            self.same(sides)
        } else if is_constraint {
            self.post(name, sides)
        } else {
            self.tree.compound(name, &sides)
        }
    }

    /// The goal of `bagof/3`, whose answers the variables that are added here must not divide.
    fn quantified(&mut self, goal: NodeId) -> NodeId {
        let (first, goal) = (self.tree.variable_count(), self.body(goal));
        (first..self.tree.variable_count()).fold(goal, |goal, var| {
            let var = self.tree.leaf(Node::Var(var));
            self.tree.compound(atom::CARET, &[var, goal])
        })
    }

    /// The list of the variables that have names, and that of the names.
    fn named_variables(&mut self) -> [NodeId; 2] {
        let shown = self.names.iter().filter(|(_, name)| !self.runtime.atoms.text(*name).starts_with('_'));
        let (variables, names): (Vec<NodeId>, Vec<NodeId>) =
            shown.map(|&(var, name)| (self.tree.leaf(Node::Var(var)), self.tree.atom(name))).unzip();
        let nil = self.tree.atom(atom::NIL);
        [variables, names].map(|items| self.tree.list(&items, nil))
    }

    /// The names that a list of variables is written with.
    fn names_in(&mut self, mut list: NodeId) -> Option<NodeId> {
        let mut names = Vec::new();
        while let Some((atom::DOT, &[item, rest])) = self.tree.callable(list) {
            let name = self.names.iter().find(|entry| *self.tree.node(item) == Node::Var(entry.0))?.1;
            names.push(self.tree.atom(name));
            list = rest;
        }
        (*self.tree.node(list) == Node::Atom(atom::NIL)).then(|| self.tree.list(&names, list))
    }
}

/// `^` is left to `bagof/3`, and the names that only SWI-Prolog has are left to programs.
fn is_operation(name: Atom, arity: u32) -> bool {
    match name {
        atom::PLUS | atom::MINUS => arity <= 2,
        atom::CARET | atom::POWER | atom::EXP | atom::RDIV | atom::TAN | atom::ASIN | atom::ACOS => false,
        _ => Constraint::function_named(name, arity as usize).is_some(),
    }
}
