//! Questions about a whole term: its cycles, its variables, its variants and its hash.

use std::hash::Hasher;

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::{Compound, Term, View, Visits};
use crate::machine::Machine;

/// How many subterms count towards a hash. Equal terms agree on them, however they share or loop.
const HASHED_SUBTERMS: usize = 1 << 20;

/// The subterms still to be seen in a walk that goes depth first, from left to right.
struct Preorder {
    root: Option<Term>,
    /// Compounds, each with the index of its next argument.
    open: SmallVec<[(Compound, usize); 8]>,
}

impl Preorder {
    fn new(root: Term) -> Preorder {
        Preorder { root: Some(root), open: SmallVec::new() }
    }

    /// Makes the arguments of `compound` come next.
    fn enter(&mut self, compound: Compound) {
        self.open.push((compound, 0));
    }

    #[inline]
    fn next(&mut self) -> Option<Term> {
        let Some((compound, index)) = self.open.last_mut() else { return self.root.take().map(Term::deref) };
        let term = compound.arg(*index);
        *index += 1;
        if *index == compound.arity {
            self.open.pop();
        }
        Some(term.deref())
    }
}

const SHALLOW_COMPOUNDS: u32 = 256;

impl Term {
    pub fn is_ground(self) -> bool {
        let quick = self.is_ground_within(&mut { SHALLOW_COMPOUNDS });
        quick.unwrap_or_else(|| self.variable_occurrences().next().is_none())
    }

    /// Recursion is quicker than a walk, to which a term of more than `budget` compounds is left.
    fn is_ground_within(mut self, budget: &mut u32) -> Option<bool> {
        loop {
            let compound = match self.view() {
                View::Compound(compound) => compound,
                view => return Some(!matches!(view, View::Var(_))),
            };
            *budget = budget.checked_sub(1)?;
            for arg in compound.args().take(compound.arity - 1) {
                if arg.is_pointer() && !arg.is_ground_within(budget)? {
                    return Some(false);
                }
            }
            self = compound.arg(compound.arity - 1);
        }
    }

    /// The distinct unbound variables, depth first and left to right.
    pub fn variables(self) -> Vec<Term> {
        // Each is bound while the walk lasts, so that it is found only once.
        let hide = |var: Term| {
            let content = Term::load(var.address());
            Term::NIL.store(var.address());
            content
        };
        // A variable's cell points to itself, with or without the tag for attributes.
        let mut found: Vec<Term> = self.variable_occurrences().map(hide).collect();
        for content in &mut found {
            content.store(content.address());
            *content = Term::from_word(content.address());
        }
        found
    }

    /// As [`Term::variables`], each with whether it would be written more than once.
    pub fn variables_and_repeats(self) -> Vec<(Term, bool)> {
        self.count_variables(false).or_else(|| self.count_variables(true)).unwrap_or_default()
    }

    /// Unless it is told that the term `is_graph`, it gives up on one that is cyclic or heavily shared.
    fn count_variables(self, is_graph: bool) -> Option<Vec<(Term, bool)>> {
        let (mut walk, mut visits) = (Preorder::new(self), Visits::default());
        let (mut counts, mut variables) = (FxHashMap::<Term, u8>::default(), Vec::new());
        let mut count =
            |term| *counts.entry(term).and_modify(|count| *count = count.saturating_add(1)).or_insert(1);
        while let Some(term) = walk.next() {
            match term.view() {
                View::Var(var) if count(var) == 1 => variables.push(var),
                // Whatever is in a subterm that is shared occurs twice, so none need be entered more often.
                View::Compound(_) if is_graph && count(term) > 2 => {}
                View::Compound(_) if !is_graph && (visits.repeats(term.word()) || visits.is_tangled()) => {
                    return None;
                }
                View::Compound(compound) => walk.enter(compound),
                _ => {}
            }
        }
        Some(variables.into_iter().map(|var| (var, counts[&var] > 1)).collect())
    }

    /// Whether the term is finite. It takes linear time even where subterms are shared.
    pub fn is_acyclic(self) -> bool {
        let (mut walk, mut visits) = (Preorder::new(self), Visits::default());
        while let Some(term) = walk.next() {
            if let Some(compound) = term.as_compound() {
                if visits.repeats(term.word()) || visits.is_tangled() {
                    return self.is_acyclic_graph();
                }
                walk.enter(compound);
            }
        }
        true
    }

    /// Looks for a compound that is reached again before its arguments are finished.
    fn is_acyclic_graph(self) -> bool {
        let mut finished = FxHashMap::default();
        let mut pending = vec![(self.deref(), false)];
        while let Some((term, leaving)) = pending.pop() {
            let Some(compound) = term.as_compound() else { continue };
            match finished.get(&term) {
                Some(false) if leaving => _ = finished.insert(term, true),
                Some(false) => return false,
                Some(true) => {}
                None => {
                    finished.insert(term, false);
                    pending.push((term, true));
                    pending.extend(compound.args().map(|arg| (arg.deref(), false)));
                }
            }
        }
        true
    }

    /// Whether a one-to-one renaming of variables makes the terms, and their attributes, equal (ISO 7.1.6.1).
    pub fn is_variant(self, other: Term) -> bool {
        let (mut left, mut right, mut visits) =
            (Preorder::new(self), Preorder::new(other), Visits::default());
        let (mut forth, mut back) = (FxHashMap::default(), FxHashMap::default());
        while let Some((a, b)) = left.next().zip(right.next()) {
            let alike = match (a.view(), b.view()) {
                (View::Var(a), View::Var(b)) => {
                    let chain = |var: Term| var.attributes().and_then(Term::as_compound);
                    if let (Some(x), Some(y), false) = (chain(a), chain(b), forth.contains_key(&a)) {
                        left.enter(x);
                        right.enter(y);
                    }
                    chain(a).is_some() == chain(b).is_some()
                        && *forth.entry(a).or_insert(b) == b
                        && *back.entry(b).or_insert(a) == a
                }
                (View::Compound(x), View::Compound(y)) if x.is(y.name, y.arity) => {
                    if !visits.repeats_pair(a.word(), b.word()) {
                        left.enter(x);
                        right.enter(y);
                    }
                    true
                }
                _ => a == b || (a.tag() == super::tag::BOX && b.tag() == super::tag::BOX && a.same_box(b)),
            };
            if !alike {
                return false;
            }
        }
        true
    }
}

impl Machine {
    /// A hash that is the same for variants, and from one run to the next.
    pub fn hash_term(&self, term: Term) -> u64 {
        let (mut walk, mut hasher) = (Preorder::new(term), FxHasher::default());
        let mut numbers = FxHashMap::default();
        for _ in 0..HASHED_SUBTERMS {
            let Some(term) = walk.next() else { break };
            match term.view() {
                View::Var(var) => {
                    let next = numbers.len() + 1;
                    hasher.write_usize(*numbers.entry(var).or_insert(next));
                }
                View::Int(_) => hasher.write_u64(term.word()),
                View::Atom(name) => hasher.write(self.name(name).as_bytes()),
                View::Compound(compound) => {
                    hasher.write(self.name(compound.name).as_bytes());
                    hasher.write_usize(compound.arity);
                    walk.enter(compound);
                }
                _ => term.payload().iter().for_each(|&word| hasher.write_u64(word)),
            }
        }
        // The last words have not yet reached the low bits.
        let hash = hasher.finish();
        (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32)
    }
}
