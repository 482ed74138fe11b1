//! Terms as the reader makes them and the compiler takes them.
//!
//! A [`Tree`] is an arena in which arguments come before the compound that holds them. A
//! bottom-up pass is therefore a plain loop, and no depth of nesting needs Rust recursion.

use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::atom::{self, Atom};

/// A term's place in its [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

impl NodeId {
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// One term. A list cell is the compound `'.'/2`.
#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    /// Variables are numbered from 0 within a tree.
    Var(u32),
    Atom(Atom),
    Int(i64),
    /// An integer outside the range of `i64`.
    Big(Box<IBig>),
    /// A fraction whose denominator is not 1.
    Rational(Box<RBig>),
    Float(f64),
    String(Box<String>),
    /// `first` is the position of the arguments; [`Tree::args`] gives them.
    Compound {
        name: Atom,
        first: u32,
        arity: u32,
    },
}

/// An arena of terms that share one set of variables.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    nodes: Vec<Node>,
    args: Vec<NodeId>,
    variables: u32,
}

impl Tree {
    pub fn new() -> Tree {
        Tree::default()
    }

    /// Empties the tree and keeps its memory.
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.args.clear();
        self.variables = 0;
    }

    /// Every node, arguments before their compounds.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// One more than the highest variable number.
    pub fn variable_count(&self) -> u32 {
        self.variables
    }

    /// The arguments of a compound; none for any other term.
    pub fn args(&self, id: NodeId) -> &[NodeId] {
        match *self.node(id) {
            Node::Compound { first, arity, .. } => &self.args[first as usize..][..arity as usize],
            _ => &[],
        }
    }

    /// The name and arguments of an atom or a compound.
    pub fn callable(&self, id: NodeId) -> Option<(Atom, &[NodeId])> {
        match *self.node(id) {
            Node::Atom(name) | Node::Compound { name, .. } => Some((name, self.args(id))),
            _ => None,
        }
    }

    /// Adds a term that is not a compound.
    pub fn leaf(&mut self, node: Node) -> NodeId {
        debug_assert!(!matches!(node, Node::Compound { .. }));
        if let Node::Var(number) = node {
            self.variables = self.variables.max(number + 1);
        }
        self.push(node)
    }

    pub fn atom(&mut self, name: Atom) -> NodeId {
        self.push(Node::Atom(name))
    }

    pub fn fresh_variable(&mut self) -> NodeId {
        self.leaf(Node::Var(self.variables))
    }

    /// Adds `name(args...)`, or the atom `name` when there are no arguments.
    pub fn compound(&mut self, name: Atom, args: &[NodeId]) -> NodeId {
        if args.is_empty() {
            return self.atom(name);
        }
        let first = self.args.len() as u32;
        self.args.extend_from_slice(args);
        self.push(Node::Compound { name, first, arity: args.len() as u32 })
    }

    /// `name(args...)`, which is the compound `term` itself if that has these arguments.
    pub fn with_args(&mut self, term: NodeId, name: Atom, args: &[NodeId]) -> NodeId {
        if self.args(term) == args { term } else { self.compound(name, args) }
    }

    /// Adds `[items...|tail]`.
    pub fn list(&mut self, items: &[NodeId], tail: NodeId) -> NodeId {
        items.iter().rev().fold(tail, |tail, &item| self.compound(atom::DOT, &[item, tail]))
    }

    /// The term and all its subterms, depth first and left to right.
    pub fn subterms(&self, root: NodeId) -> impl Iterator<Item = NodeId> {
        let mut pending: smallvec::SmallVec<[NodeId; 16]> = smallvec::smallvec![root];
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            pending.extend(self.args(id).iter().rev().copied());
            Some(id)
        })
    }

    /// Each occurrence of a variable in a term, left to right.
    pub fn variables(&self, root: NodeId) -> impl Iterator<Item = u32> {
        self.subterms(root).filter_map(|id| match *self.node(id) {
            Node::Var(number) => Some(number),
            _ => None,
        })
    }

    /// Copies a term of another tree into this one. Variables keep their numbers.
    pub fn import(&mut self, from: &Tree, root: NodeId) -> NodeId {
        let order: Vec<NodeId> = from.subterms(root).collect();
        let mut made: Vec<NodeId> = Vec::new();
        for &id in order.iter().rev() {
            let copy = match *from.node(id) {
                Node::Compound { name, arity, .. } => {
                    let start = made.len() - arity as usize;
                    made[start..].reverse();
                    let copy = self.compound(name, &made[start..]);
                    made.truncate(start);
                    copy
                }
                ref leaf => self.leaf(leaf.clone()),
            };
            made.push(copy);
        }
        made[0]
    }

    fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }
}
