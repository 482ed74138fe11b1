//! Finds the predicates that may come to start the tracer. A goal that leads to one is interpreted
//! from its start, so that there is something to trace from there on; all else stays compiled.

use hornlift_frontend::{Atom, Atoms, Node, NodeId, Tree, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::Machine;
use crate::program::Predicate;
use crate::term::Term;

const STARTERS: [(&str, usize); 3] = [("trace", 0), ("debug", 0), ("spy", 1)];

/// The terms in whose arguments a starter counts as a goal. Elsewhere it is taken for data.
const HOLDERS: &[&str] =
    &[",", ";", "|", "->", "*->", "\\+", ":-", "call", "once", "ignore", "catch", "forall", "findall"];

/// Whether a clause or a goal has a goal that starts the tracer, and that `counts`.
pub(crate) fn calls_tracer(atoms: &Atoms, tree: &Tree, counts: impl Fn(Atom, usize) -> bool) -> bool {
    let is_starter = |&goal: &NodeId| {
        tree.callable(goal).is_some_and(|(name, args)| {
            args.len() <= 1 && STARTERS.contains(&(atoms.text(name), args.len())) && counts(name, args.len())
        })
    };
    let mut terms = (0..tree.nodes().len() as u32).filter_map(|id| tree.callable(NodeId(id)));
    terms.any(|(name, args)| args.iter().any(is_starter) && HOLDERS.contains(&atoms.text(name)))
}

/// A walk of the call graph by names, as any name in a clause may come to be called.
#[derive(Default)]
struct Search {
    /// For each name met, the predicates that mention it. `None` is the goal.
    mentions: FxHashMap<Atom, FxHashSet<Option<Atom>>>,
    pending: Vec<Atom>,
    starters: Vec<Option<Atom>>,
    tree: Tree,
}

impl Search {
    fn scan(&mut self, m: &Machine, owner: Option<Atom>, term: Term) {
        self.tree.clear();
        term.to_tree(&mut self.tree);
        let is_system =
            |name, arity| !m.runtime.find(atom::USER, name, arity).is_some_and(Predicate::is_defined);
        if calls_tracer(&m.runtime.atoms, &self.tree, is_system) {
            self.starters.push(owner);
        }
        for node in self.tree.nodes() {
            if let Node::Atom(name) | Node::Compound { name, .. } = *node {
                let owners = self.mentions.entry(name).or_default();
                self.pending.extend(owners.is_empty().then_some(name));
                owners.insert(owner);
            }
        }
    }
}

/// Notes the leads that a goal can reach, and says whether it may start the tracer.
pub(super) fn find(m: &mut Machine, goal: Term) -> bool {
    if !goal.is_acyclic() {
        return false;
    }
    let mut by_name: FxHashMap<Atom, Vec<&Predicate>> = FxHashMap::default();
    for own in m.runtime.predicates().filter(|own| own.module == atom::USER && own.is_defined()) {
        by_name.entry(own.name).or_default().push(own);
    }
    let mut search = Search::default();
    search.scan(m, None, goal);
    while let Some(name) = search.pending.pop() {
        // Tables of facts are not worth the time, and cyclic clauses count as tables too.
        for own in by_name.remove(&name).into_iter().flatten().filter(|own| !own.clauses.is_table()) {
            own.clauses.for_each(|words, _, _, _| {
                m.tentatively(|m| {
                    let clause = m.with_spare_heap(|m| m.instantiate(words));
                    search.scan(m, Some(name), clause);
                });
            });
        }
    }
    let mut goal_leads = false;
    while let Some(lead) = search.starters.pop() {
        match lead {
            Some(name) => {
                m.debugger.leads.insert(name);
                search.starters.extend(search.mentions.remove(&name).into_iter().flatten());
            }
            None => goal_leads = true,
        }
    }
    goal_leads
}
