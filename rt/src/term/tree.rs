//! Conversion between the frontend's trees and heap terms.

use hornlift_frontend::{Node, NodeId, Tree};
use rustc_hash::FxHashMap;

use super::{Number, Term, View};
use crate::machine::Machine;

impl Machine {
    /// Builds a tree's term on the heap. `variables[n]` is the variable numbered `n`; those that
    /// are missing are made and appended.
    pub fn from_tree(&mut self, tree: &Tree, root: NodeId, variables: &mut Vec<Term>) -> Term {
        let mut pending = smallvec::SmallVec::<[(u64, NodeId); 16]>::new();
        let mut result = Term::NIL;
        let mut next = Some((0, root));
        while let Some((cell, id)) = next {
            let term = match tree.node(id) {
                Node::Var(number) => {
                    while variables.len() <= *number as usize {
                        variables.push(self.variable());
                    }
                    variables[*number as usize]
                }
                Node::Atom(atom) => Term::atom(*atom),
                Node::Int(value) => self.integer(*value),
                Node::Big(value) => self.big_integer(value),
                Node::Rational(value) => self.rational(value),
                Node::Float(value) => self.float(*value),
                Node::String(text) => self.string(text),
                Node::Compound { name, .. } => {
                    let args = tree.args(id);
                    let (term, cells) = self.open_compound(*name, args.len());
                    let first = cells.as_mut_ptr() as u64;
                    pending
                        .extend(args.iter().enumerate().rev().map(|(n, &arg)| (first + 8 * n as u64, arg)));
                    term
                }
            };
            if cell == 0 {
                result = term;
            } else {
                term.store(cell);
            }
            next = pending.pop();
        }
        result
    }
}

impl Term {
    /// Adds the term, which must be acyclic, to a tree. Returns it with its variables, in the
    /// order of their numbers, which follow those already in the tree.
    pub fn to_tree(self, tree: &mut Tree) -> (NodeId, Vec<Term>) {
        let mut numbers: FxHashMap<Term, NodeId> = FxHashMap::default();
        let mut variables = Vec::new();
        let mut made: Vec<NodeId> = Vec::new();
        let mut pending = vec![(self, false)];
        while let Some((term, arguments_made)) = pending.pop() {
            let id = match term.view() {
                View::Compound(compound) if arguments_made => {
                    let start = made.len() - compound.arity;
                    let id = tree.compound(compound.name, &made[start..]);
                    made.truncate(start);
                    id
                }
                View::Compound(compound) => {
                    pending.push((term, true));
                    pending.extend(compound.args().rev().map(|arg| (arg, false)));
                    continue;
                }
                View::Var(var) => *numbers.entry(var).or_insert_with(|| {
                    variables.push(var);
                    tree.fresh_variable()
                }),
                View::Atom(atom) => tree.atom(atom),
                View::String(text) => tree.leaf(Node::String(Box::new(text.to_owned()))),
                _ => tree.leaf(term.number().expect("every other kind of term is a number").into()),
            };
            made.push(id);
        }
        (made[0], variables)
    }
}

impl From<Number> for Node {
    fn from(number: Number) -> Node {
        match number {
            Number::Int(value) => Node::Int(value),
            Number::Big(value) => Node::Big(Box::new(value)),
            Number::Rational(value) => Node::Rational(Box::new(value)),
            Number::Float(value) => Node::Float(value),
        }
    }
}
