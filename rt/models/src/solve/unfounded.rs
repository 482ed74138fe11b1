//! Makes unfounded sets false during the search.
//!
//! Each atom on a positive loop that is not false keeps a *source*: a rule whose body is not false, and whose
//! atoms on the loop had sources before it. When a body becomes false, the atoms that rest on it look for other
//! sources, and those that find none are unfounded. Backtracking makes no body false, so sources outlast it.

use batsat::{Lit, TheoryArg, lbool};

use super::completion::Completion;
use super::consequences::Consequences;
use crate::graph::Lists;
use crate::ground::{Atom, Literal};

const NONE: u32 = u32::MAX;

/// A rule for an atom on a loop.
struct Support {
    head: Atom,
    body: Lit,
    /// How many of its atoms on the loop have no source.
    missing: u32,
}

pub struct Unfounded {
    truth: Lit,
    atoms: Vec<Lit>,
    supports: Vec<Support>,
    /// The supports by their head, by their atoms on the loop, and by the literal that refutes their body.
    of_head: Lists,
    dependents: Lists,
    refuted_by: Lists,
    /// Each support's atoms on the loop.
    needs: Lists,
    source: Vec<u32>,
    /// Atoms that may have no source.
    doubted: Vec<Atom>,
    /// False atoms with no source, which need one again after backtracking.
    parked: Vec<Atom>,
    is_listed: Vec<bool>,
    is_in_set: Vec<bool>,
    stack: Vec<Atom>,
    /// How much of the solver's trail has been seen.
    seen: usize,
    /// For each variable that has been set here, its stretch of `reasons`.
    reason_of: Vec<(u32, u32)>,
    reasons: Vec<Lit>,
    /// `seen`, and the lengths of `parked` and `reasons`, at the start of each level.
    levels: Vec<[usize; 3]>,
}

fn is_false(solver: &TheoryArg, literal: Lit) -> bool {
    solver.value(literal.var()) == lbool::new(!literal.sign())
}

impl Unfounded {
    /// `None` if the program has no positive loop.
    pub fn new(known: &Consequences, completion: &Completion, variables: usize) -> Option<Unfounded> {
        let (component, count) = (known.components(Literal::is_positive), completion.atoms.len());
        let on_loop = |head: Atom, rule| {
            let atoms = known.open_body(rule).filter(|literal| literal.is_positive()).map(Literal::atom);
            let component = &component;
            atoms.filter(move |&atom| component[atom as usize] == component[head as usize])
        };
        let loops = |&atom: &Atom| known.rules_of(atom).any(|rule| on_loop(atom, rule).next().is_some());
        let doubted: Vec<Atom> = (0..count as Atom).filter(loops).collect();
        let (mut supports, mut needs, mut is_listed) = (Vec::new(), Vec::new(), vec![false; count]);
        for (head, rule) in
            doubted.iter().flat_map(|&head| known.rules_of(head).map(move |rule| (head, rule)))
        {
            let before = needs.len();
            needs.extend(on_loop(head, rule).map(|atom| (supports.len() as u32, atom)));
            supports.push(Support {
                head,
                body: completion.bodies[rule as usize],
                missing: (needs.len() - before) as u32,
            });
            is_listed[head as usize] = true;
        }
        if supports.is_empty() {
            return None;
        }
        let numbered = || (0..).zip(&supports);
        Some(Unfounded {
            truth: completion.truth,
            atoms: completion.atoms.clone(),
            of_head: Lists::new(count, numbered().map(|(number, support)| (support.head, number))),
            dependents: Lists::new(count, needs.iter().map(|&(support, atom)| (atom, support))),
            refuted_by: Lists::new(
                2 * variables,
                numbered().map(|(number, support)| ((!support.body).idx(), number)),
            ),
            needs: Lists::new(supports.len(), needs.iter().copied()),
            supports,
            source: vec![NONE; count],
            doubted,
            parked: Vec::new(),
            is_listed,
            is_in_set: vec![false; count],
            stack: Vec::new(),
            seen: 0,
            reason_of: vec![(0, 0); variables],
            reasons: Vec::new(),
            levels: Vec::new(),
        })
    }

    pub fn open_level(&mut self) {
        self.levels.push([self.seen, self.parked.len(), self.reasons.len()]);
    }

    pub fn backtrack(&mut self, level: usize) {
        let [seen, parked, reasons] = self.levels[level];
        self.levels.truncate(level);
        self.seen = seen;
        self.doubted.extend(self.parked.drain(parked..));
        self.reasons.truncate(reasons);
    }

    /// The true literals that made this one true.
    pub fn reason(&self, literal: Lit) -> &[Lit] {
        let (start, end) = self.reason_of[literal.var().idx() as usize];
        &self.reasons[start as usize..end as usize]
    }

    /// Makes one unfounded set false, or raises a conflict, if there is any. Unit propagation is done.
    pub fn check(&mut self, solver: &mut TheoryArg) {
        for literal in &solver.model()[self.seen..] {
            for &support in self.refuted_by.of(literal.idx()) {
                let head = self.supports[support as usize].head;
                if self.source[head as usize] == support {
                    self.source[head as usize] = NONE;
                    self.stack.push(head);
                }
            }
        }
        self.seen = solver.model().len();
        self.withdraw_sources();
        for position in 0..self.doubted.len() {
            self.seek_source(self.doubted[position], solver);
        }
        self.doubted.retain(|&atom| {
            let has_source = self.source[atom as usize] != NONE;
            let is_parked = !has_source && is_false(solver, self.atoms[atom as usize]);
            self.parked.extend(is_parked.then_some(atom));
            self.is_listed[atom as usize] = !has_source;
            !has_source && !is_parked
        });
        let is_true = |&&atom: &&Atom| is_false(solver, !self.atoms[atom as usize]);
        if let Some(&atom) = self.doubted.iter().find(is_true).or(self.doubted.first()) {
            self.refute(atom, solver);
        }
    }

    /// Takes away the sources that rest on the atoms of the stack, which have lost theirs.
    fn withdraw_sources(&mut self) {
        while let Some(atom) = self.stack.pop() {
            if !std::mem::replace(&mut self.is_listed[atom as usize], true) {
                self.doubted.push(atom);
            }
            for &number in self.dependents.of(atom) {
                let support = &mut self.supports[number as usize];
                support.missing += 1;
                if self.source[support.head as usize] == number {
                    self.source[support.head as usize] = NONE;
                    self.stack.push(support.head);
                }
            }
        }
    }

    /// Gives an atom a source if it can have one now, and then those that can rest on it.
    fn seek_source(&mut self, atom: Atom, solver: &TheoryArg) {
        let is_usable = |support: &Support| support.missing == 0 && !is_false(solver, support.body);
        if self.source[atom as usize] != NONE || is_false(solver, self.atoms[atom as usize]) {
            return;
        }
        let Some(&found) =
            self.of_head.of(atom).iter().find(|&&number| is_usable(&self.supports[number as usize]))
        else {
            return;
        };
        self.source[atom as usize] = found;
        self.stack.push(atom);
        // Breadth first, so that chains of sources stay short and few atoms rest on any one.
        let mut next = 0;
        while let Some(&atom) = self.stack.get(next) {
            next += 1;
            for &number in self.dependents.of(atom) {
                let support = &mut self.supports[number as usize];
                support.missing -= 1;
                if self.source[support.head as usize] == NONE && is_usable(support) {
                    self.source[support.head as usize] = number;
                    self.stack.push(support.head);
                }
            }
        }
        self.stack.clear();
    }

    /// Grows an unfounded set from an atom with no source. Its reason is that the bodies from outside are false.
    fn refute(&mut self, atom: Atom, solver: &mut TheoryArg) {
        let (mut set, mut next) = (vec![atom], 0);
        self.is_in_set[atom as usize] = true;
        let is_inner =
            |is_in_set: &[bool], support| self.needs.of(support).iter().any(|&atom| is_in_set[atom as usize]);
        while let Some(&member) = set.get(next) {
            next += 1;
            for &support in self.of_head.of(member) {
                if !is_false(solver, self.supports[support as usize].body)
                    && !is_inner(&self.is_in_set, support)
                    && let Some(&needed) =
                        self.needs.of(support).iter().find(|&&atom| self.source[atom as usize] == NONE)
                {
                    self.is_in_set[needed as usize] = true;
                    set.push(needed);
                }
            }
        }
        let outer = set
            .iter()
            .flat_map(|&member| self.of_head.of(member))
            .filter(|&&support| !is_inner(&self.is_in_set, support));
        let mut bodies: Vec<Lit> = outer.map(|&support| self.supports[support as usize].body).collect();
        bodies.sort_unstable();
        bodies.dedup();
        set.iter().for_each(|&member| self.is_in_set[member as usize] = false);

        let start = self.reasons.len() as u32;
        self.reasons.extend(bodies.iter().map(|&body| !body));
        let first = self.atoms[atom as usize];
        if is_false(solver, !first) {
            // The solver mistakes a conflict of one literal for a new fact, so there is always a second.
            bodies.extend([!first, !self.truth]);
            self.reasons.truncate(start as usize);
            return solver.raise_conflict(&bodies, false);
        }
        // Atoms that share a variable may contradict one another. The next check finds those.
        for literal in set.into_iter().map(|member| self.atoms[member as usize]) {
            if solver.value(literal.var()) == lbool::UNDEF {
                self.reason_of[literal.var().idx() as usize] = (start, self.reasons.len() as u32);
                solver.propagate(!literal);
            }
        }
    }
}
