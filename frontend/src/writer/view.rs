//! How the writer looks at terms, wherever they are stored.

use std::borrow::Cow;
use std::fmt::Write;

use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::{Atom, Node, NodeId, ReadTerm, Tree};

/// The outermost layer of a term.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape<'a> {
    Var,
    Atom(Atom),
    Int(i64),
    Big(Cow<'a, IBig>),
    Rational(Cow<'a, RBig>),
    Float(f64),
    String(Cow<'a, str>),
    /// A name and an arity of at least 1. A list cell is `'.'/2`.
    Compound(Atom, usize),
}

/// A store of terms that can be written. A cyclic term ends only under a depth limit.
pub trait TermView {
    type Term: Copy;

    fn shape(&self, term: Self::Term) -> Shape<'_>;

    /// An argument of a compound, counted from 0.
    fn arg(&self, term: Self::Term, index: usize) -> Self::Term;

    /// Appends the name of a variable.
    fn variable_name(&mut self, term: Self::Term, out: &mut String);

    /// Offered each subterm before it is written, except the tails of a list. To replace the
    /// term's text, append to `out` and return true.
    fn portray(&mut self, _term: Self::Term, _out: &mut String) -> bool {
        false
    }
}

fn node_shape(node: &Node) -> Shape<'_> {
    match node {
        Node::Var(_) => Shape::Var,
        Node::Atom(name) => Shape::Atom(*name),
        Node::Int(value) => Shape::Int(*value),
        Node::Big(value) => Shape::Big(Cow::Borrowed(value)),
        Node::Rational(value) => Shape::Rational(Cow::Borrowed(value)),
        Node::Float(value) => Shape::Float(*value),
        Node::String(text) => Shape::String(Cow::Borrowed(text)),
        Node::Compound { name, arity, .. } => Shape::Compound(*name, *arity as usize),
    }
}

/// Variables are written `_0`, `_1` and so on.
impl TermView for &Tree {
    type Term = NodeId;

    fn shape(&self, term: NodeId) -> Shape<'_> {
        node_shape(self.node(term))
    }

    fn arg(&self, term: NodeId, index: usize) -> NodeId {
        self.args(term)[index]
    }

    fn variable_name(&mut self, term: NodeId, out: &mut String) {
        if let Node::Var(number) = self.node(term) {
            _ = write!(out, "_{number}");
        }
    }
}

/// Variables keep the names that they had in the source. Those without one are written `_`.
impl TermView for &ReadTerm {
    type Term = NodeId;

    fn shape(&self, term: NodeId) -> Shape<'_> {
        node_shape(self.tree.node(term))
    }

    fn arg(&self, term: NodeId, index: usize) -> NodeId {
        self.tree.args(term)[index]
    }

    fn variable_name(&mut self, term: NodeId, out: &mut String) {
        if let Node::Var(number) = *self.tree.node(term) {
            out.push_str(ReadTerm::variable_name(self, number).unwrap_or("_"));
        }
    }
}
