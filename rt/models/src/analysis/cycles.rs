//! Finds short cycles of each kind in a graph with signed edges.

use std::collections::VecDeque;

use crate::Place;
use crate::graph::Lists;
use crate::syntax::Sign;

/// A rule at `place` has `from` in its head, and `to` in its body.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub sign: Sign,
    pub place: Place,
}

/// An edge between nodes that have names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub from: String,
    pub to: String,
    pub sign: Sign,
    pub place: Place,
}

pub struct Graph<'a> {
    pub nodes: usize,
    pub edges: &'a [Edge],
}

impl Graph<'_> {
    pub fn components(&self, follows: impl Fn(&Edge) -> bool) -> Vec<u32> {
        let edges = self.edges.iter().filter(|edge| follows(edge));
        Lists::new(self.nodes, edges.map(|edge| (edge.from, edge.to))).components()
    }

    /// A cycle with some negation on it.
    pub fn negative_cycle(&self) -> Option<Vec<Edge>> {
        self.cycle_through(|edge| edge.sign != Sign::Positive, |_| true)
    }

    pub fn positive_cycle(&self) -> Option<Vec<Edge>> {
        self.cycle_through(|edge| edge.sign == Sign::Positive, |edge| edge.sign == Sign::Positive)
    }

    fn cycle_through(&self, wanted: fn(&Edge) -> bool, follows: fn(&Edge) -> bool) -> Option<Vec<Edge>> {
        let component = self.components(follows);
        let first = self
            .edges
            .iter()
            .find(|edge| wanted(edge) && component[edge.from as usize] == component[edge.to as usize])?;
        let rest = self.path(2 * first.to, 2 * first.from, |edge| follows(edge).then_some(0))?;
        Some([&[*first], &rest[..]].concat())
    }

    /// A cycle with an odd number of negations. It is a path from a node to its twin, in the graph that has
    /// each node once for each parity.
    pub fn odd_cycle(&self) -> Option<Vec<Edge>> {
        let parity = |edge: &Edge| u32::from(edge.sign == Sign::Negative);
        let doubled = self
            .edges
            .iter()
            .flat_map(|edge| [0, 1].map(|side| (2 * edge.from + side, 2 * edge.to + (side ^ parity(edge)))));
        let component = Lists::new(2 * self.nodes, doubled).components();
        let is_odd = |edge: &&Edge| {
            let (from, to) = (2 * edge.from as usize, 2 * edge.to as usize);
            parity(edge) == 1 && component[from] == component[from + 1] && component[from] == component[to]
        };
        let start = 2 * self.edges.iter().find(is_odd)?.from;
        let walk = self.path(start, start + 1, |edge| Some(parity(edge)))?;
        // A shortest path meets a node again only with the other parity, so its first loop is odd.
        let mut left_at = vec![None; self.nodes];
        walk.iter().enumerate().find_map(|(position, edge)| {
            left_at[edge.from as usize] = Some(position);
            left_at[edge.to as usize].map(|first| walk[first..=position].to_vec())
        })
    }

    /// A shortest path between two states, each twice a node plus a parity. `flip` says whether an edge
    /// may be taken, and how it changes the parity.
    fn path(&self, start: u32, goal: u32, flip: impl Fn(&Edge) -> Option<u32>) -> Option<Vec<Edge>> {
        let leaving = Lists::new(self.nodes, (0..).zip(self.edges).map(|(number, edge)| (edge.from, number)));
        let mut reached_by: Vec<Option<(u32, u32)>> = vec![None; 2 * self.nodes];
        let mut queue = VecDeque::from([start]);
        while let Some(state) = queue.pop_front().filter(|&state| state != goal) {
            for &number in leaving.of(state / 2) {
                let edge = &self.edges[number as usize];
                let Some(next) = flip(edge).map(|flip| 2 * edge.to + ((state % 2) ^ flip)) else { continue };
                if next != start && reached_by[next as usize].is_none() {
                    reached_by[next as usize] = Some((state, number));
                    queue.push_back(next);
                }
            }
        }
        let (mut path, mut state) = (Vec::new(), goal);
        while state != start {
            let (previous, number) = reached_by[state as usize]?;
            path.push(self.edges[number as usize]);
            state = previous;
        }
        path.reverse();
        Some(path)
    }
}

/// The cycle with each stretch through nameless nodes as one link.
pub fn links(mut cycle: Vec<Edge>, name: impl Fn(u32) -> Option<String>) -> Vec<Link> {
    let first = cycle.iter().position(|edge| name(edge.from).is_some()).unwrap_or(0);
    cycle.rotate_left(first);
    let mut links: Vec<Link> = Vec::new();
    for edge in cycle {
        let to = name(edge.to).unwrap_or_default();
        match (name(edge.from), links.last_mut()) {
            (None, Some(last)) => (last.to, last.sign) = (to, last.sign.over(edge.sign)),
            (from, _) => {
                links.push(Link { from: from.unwrap_or_default(), to, sign: edge.sign, place: edge.place })
            }
        }
    }
    links
}
