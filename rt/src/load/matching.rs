//! SWI-Prolog's rules with one-way matching: `Head, Guard => Body`, and `==>` in grammars.
//!
//! The head becomes tests that bind none of the caller's variables, and that clause selection can use.
//!
//! ```text
//! p(f(X), X), g(X) => b.   ==>   p(A, B) :- nonvar(A), A = f(X), B == X, g(X), !, b.
//! ```

use hornlift_frontend::dcg::{self, DcgError};
use hornlift_frontend::{Node, NodeId, Tree, atom};
use rustc_hash::FxHashSet;

use super::deferral;
use crate::database::Place;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::program::Predicate;
use crate::term::Term;

/// The clause for such a rule. Any other term is given back as it is.
pub(super) fn translate_rule(tree: &mut Tree, rule: NodeId) -> Result<NodeId, DcgError> {
    let Some((arrow @ (atom::MATCHING_RULE | atom::MATCHING_GRAMMAR_RULE), &[left, body])) =
        tree.callable(rule)
    else {
        return Ok(rule);
    };
    let (head, guard) = match tree.callable(left) {
        Some((atom::COMMA, &[head, guard])) => (head, Some(guard)),
        _ => (left, None),
    };
    let cut = tree.atom(atom::CUT);
    let body = conjunction(tree, guard.into_iter().chain([cut]).collect(), body);
    let neck = if arrow == atom::MATCHING_RULE { atom::NECK } else { atom::GRAMMAR_RULE };
    let plain = tree.compound(neck, &[head, body]);
    let clause = dcg::translate_rule(tree, plain)?;
    let &[head, body] = tree.args(clause) else { return Ok(clause) };
    Ok(match_head(tree, head, body))
}

fn conjunction(tree: &mut Tree, goals: Vec<NodeId>, last: NodeId) -> NodeId {
    goals.into_iter().rfold(last, |rest, goal| tree.compound(atom::COMMA, &[goal, rest]))
}

fn match_head(tree: &mut Tree, mut head: NodeId, mut body: NodeId) -> NodeId {
    let mut module = None;
    while let Some((atom::COLON, &[qualifier, inner])) = tree.callable(head) {
        (module, head) = (Some(qualifier), inner);
    }
    let mut matcher = Matcher::default();
    let general = matcher.general(tree, head);
    matcher.finish(tree);
    // A guard that starts with `Argument = Pattern` matches too, and names the argument.
    while let Some((atom::COMMA, &[first, rest])) = tree.callable(body) {
        match tree.callable(first) {
            Some((atom::COMMA, &[left, right])) => body = conjunction(tree, vec![left, right], rest),
            Some((atom::EQUALS, &[subject, pattern]))
                if matches!(tree.node(subject), Node::Var(_))
                    && !matches!(tree.node(pattern), Node::Var(_))
                    && tree.args(head).iter().any(|&arg| tree.node(arg) == tree.node(subject)) =>
            {
                matcher.pending.push((subject, pattern));
                matcher.finish(tree);
                body = rest;
            }
            _ => break,
        }
    }
    let head = module.map_or(general, |module| tree.compound(atom::COLON, &[module, general]));
    let body = conjunction(tree, matcher.tests, body);
    tree.compound(atom::NECK, &[head, body])
}

#[derive(Default)]
struct Matcher {
    seen: FxHashSet<u32>,
    /// Variables, each with the pattern that it must match.
    pending: Vec<(NodeId, NodeId)>,
    tests: Vec<NodeId>,
}

impl Matcher {
    /// The pattern's functor with distinct variables as its arguments.
    fn general(&mut self, tree: &mut Tree, pattern: NodeId) -> NodeId {
        let Some((name, args)) = tree.callable(pattern) else { return pattern };
        let (mut args, first) = (args.to_vec(), self.pending.len());
        for arg in &mut args {
            if !matches!(*tree.node(*arg), Node::Var(number) if self.seen.insert(number)) {
                let subject = tree.fresh_variable();
                self.pending.push((subject, std::mem::replace(arg, subject)));
            }
        }
        self.pending[first..].reverse();
        tree.compound(name, &args)
    }

    fn finish(&mut self, tree: &mut Tree) {
        while let Some((subject, pattern)) = self.pending.pop() {
            if matches!(tree.node(pattern), Node::Var(_)) {
                self.tests.push(tree.compound(atom::IDENTICAL, &[subject, pattern]));
            } else {
                let general = self.general(tree, pattern);
                self.tests.push(tree.compound(atom::NONVAR, &[subject]));
                self.tests.push(tree.compound(atom::EQUALS, &[subject, general]));
            }
        }
    }
}

/// The predicates of one file that have such rules. Each ends in a clause that raises an error,
/// which is added before any goal can call it, and moved if more rules come.
#[derive(Default)]
pub(super) struct Endings {
    due: Vec<&'static Predicate>,
}

impl Endings {
    /// To be called when a rule has been added.
    pub fn note(&mut self, m: &Machine, predicate: &'static Predicate) {
        if self.due.iter().rev().all(|due| due.id != predicate.id) {
            predicate.clauses.remove_where(|file, line| file != 0 && line == 0);
            m.runtime.changed(predicate);
            self.due.push(predicate);
        }
    }

    pub fn add(&mut self, m: &mut Machine, file: u32) -> Result<(), Exception> {
        for predicate in self.due.drain(..) {
            let head = m.skeleton(predicate.name, predicate.arity);
            let args = [m.atom("matching_rule"), m.qualify_outside_user(predicate.module, head)];
            let context = [m.indicator_of(predicate), m.variable()];
            let error: [Term; 2] =
                [m.structure("existence_error", &args), m.compound(atom::CONTEXT, &context)];
            let ball = m.compound(atom::ERROR, &error);
            let body = m.compound(atom::THROW, &[ball]);
            let clause = m.compound(atom::NECK, &[head, body]);
            deferral::add_clause(m, predicate.module, predicate, clause, Place { file, ..Place::default() })?;
        }
        Ok(())
    }
}
