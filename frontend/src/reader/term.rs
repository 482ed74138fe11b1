//! A term as read: its tree, the names of its variables and where each node came from.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::{Node, NodeId, Position, Span, Tree};

/// A named variable of a [`ReadTerm`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable<'a> {
    pub name: &'a str,
    /// Its number in [`Node::Var`].
    pub number: u32,
    pub occurrences: u32,
    /// Where it first occurs.
    pub span: Span,
}

#[derive(Clone, Debug)]
struct Named {
    name: Range<usize>,
    number: u32,
    occurrences: u32,
    first: NodeId,
}

/// A span with offsets from the start of the term: there is one for each node, so size counts.
#[derive(Clone, Copy, Debug)]
struct Place {
    start: u32,
    end: u32,
    line: u32,
    column: u32,
}

/// One term read from a source. Variables are numbered in order of appearance, `_` among them.
#[derive(Clone, Debug)]
pub struct ReadTerm {
    pub tree: Tree,
    pub root: NodeId,
    /// Where the first token starts.
    pub start: Position,
    /// The offset just past the full stop.
    pub end: usize,
    places: Vec<Place>,
    names: String,
    named: Vec<Named>,
    /// Positions in `named`, by name.
    by_name: HashTable<usize>,
}

impl Default for ReadTerm {
    fn default() -> ReadTerm {
        ReadTerm {
            tree: Tree::new(),
            root: NodeId(0),
            start: Position::START,
            end: 0,
            places: Vec::new(),
            names: String::new(),
            named: Vec::new(),
            by_name: HashTable::new(),
        }
    }
}

impl ReadTerm {
    /// The variables other than `_`, in order of appearance.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable<'_>> + DoubleEndedIterator {
        self.named.iter().map(|named| Variable {
            name: &self.names[named.name.clone()],
            number: named.number,
            occurrences: named.occurrences,
            span: self.span(named.first),
        })
    }

    /// The name of a variable, unless it is anonymous.
    pub fn variable_name(&self, number: u32) -> Option<&str> {
        let index = self.named.binary_search_by_key(&number, |named| named.number).ok()?;
        Some(&self.names[self.named[index].name.clone()])
    }

    /// The variables that occur once and whose names do not start with `_`: those worth a warning.
    pub fn singletons(&self) -> impl Iterator<Item = Variable<'_>> {
        self.variables().filter(|variable| variable.occurrences == 1 && !variable.name.starts_with('_'))
    }

    /// The text of a node. A node added after reading has that of the whole term.
    pub fn span(&self, id: NodeId) -> Span {
        let Some(&Place { start, end, line, column }) = self.places.get(id.index()) else {
            return Span { start: self.start, end: self.end };
        };
        let base = self.start.offset;
        Span { start: Position { offset: base + start as usize, line, column }, end: base + end as usize }
    }

    pub(super) fn begin(&mut self, start: Position) {
        // Clearing costs the table's capacity, which one huge term must not add to all later ones.
        if self.by_name.capacity() > 256 {
            self.by_name = HashTable::new();
        }
        self.by_name.clear();
        self.tree.clear();
        self.places.clear();
        self.names.clear();
        self.named.clear();
        self.start = start;
    }

    /// Gives `span` to the nodes that were added since the last call.
    #[inline]
    pub(super) fn place(&mut self, span: Span) {
        let relative = |offset: usize| offset.saturating_sub(self.start.offset) as u32;
        let Position { offset, line, column } = span.start;
        let place = Place { start: relative(offset), end: relative(span.end), line, column };
        self.places.resize(self.tree.nodes().len(), place);
    }

    /// Adds an occurrence of a variable.
    pub(super) fn variable(&mut self, name: &str) -> NodeId {
        if name == "_" {
            return self.tree.fresh_variable();
        }
        let hash = FxBuildHasher.hash_one(name);
        let text = |&index: &usize| &self.names[self.named[index].name.clone()];
        if let Some(&index) = self.by_name.find(hash, |index| text(index) == name) {
            self.named[index].occurrences += 1;
            return self.tree.leaf(Node::Var(self.named[index].number));
        }
        self.by_name.insert_unique(hash, self.named.len(), |index| FxBuildHasher.hash_one(text(index)));
        let number = self.tree.variable_count();
        let first = self.tree.fresh_variable();
        let start = self.names.len();
        self.names.push_str(name);
        self.named.push(Named { name: start..self.names.len(), number, occurrences: 1, first });
        first
    }
}
