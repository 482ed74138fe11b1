//! Enumerates models where they lie close together, by unit propagation and plain backtracking.
//!
//! The SAT solver pays for a conflict and a learnt clause at each model. A sweep learns nothing, so it is
//! several times as fast between neighbours, and gives the path back when dead ends outnumber models.

use std::cmp::Reverse;

use batsat::{Lit, Var};

use super::completion::Clauses;
use super::path::Path;
use crate::{Fault, Host};

/// The dead ends that each model pays for, and the most that can be saved up.
const CREDIT_PER_MODEL: u32 = 4;
const MAX_CREDIT: u32 = 256;

struct Level {
    trail_start: usize,
    /// Every variable before this place in the order had a value when the level was opened.
    first_free: usize,
}

pub struct Sweep {
    /// The clauses of three literals or more, each watched by its first two.
    literals: Vec<Lit>,
    /// By a literal that has become true: what it implies alone, and the clauses that watch its opposite.
    implied: Vec<Vec<Lit>>,
    watchers: Vec<Vec<(u32, u32)>>,
    /// The variables as they are decided. Those in most clauses come first, so that dead ends show early.
    order: Vec<Lit>,
    /// By literal.
    is_true: Vec<bool>,
    trail: Vec<Lit>,
    propagated: usize,
    /// One for each step of the path that has been taken.
    levels: Vec<Level>,
    credit: u32,
}

fn index(literal: Lit) -> usize {
    literal.idx() as usize
}

impl Sweep {
    /// The clauses must have a model.
    pub fn new(clauses: &Clauses, variables: usize) -> Sweep {
        let mut uses = vec![0_usize; variables];
        clauses.iter().flatten().for_each(|literal| uses[literal.var().idx() as usize] += 1);
        let mut order: Vec<Lit> =
            (0..variables as u32).map(|variable| Lit::new(Var::unsafe_from_idx(variable), true)).collect();
        order.sort_by_key(|literal| Reverse(uses[literal.var().idx() as usize]));
        let mut sweep = Sweep {
            order,
            literals: Vec::new(),
            implied: vec![Vec::new(); 2 * variables],
            watchers: vec![Vec::new(); 2 * variables],
            is_true: vec![false; 2 * variables],
            trail: Vec::new(),
            propagated: 0,
            levels: Vec::new(),
            credit: 0,
        };
        let mut clause = Vec::new();
        for literals in clauses.iter() {
            clause.clear();
            clause.extend_from_slice(literals);
            clause.sort_unstable();
            clause.dedup();
            sweep.add(&clause);
        }
        sweep.propagate();
        sweep
    }

    fn add(&mut self, clause: &[Lit]) {
        match *clause {
            [] => {}
            [only] => _ = self.assign(only),
            [one, other] => {
                self.implied[index(!one)].push(other);
                self.implied[index(!other)].push(one);
            }
            [one, other, ..] => {
                let stretch = (self.literals.len() as u32, (self.literals.len() + clause.len()) as u32);
                self.literals.extend_from_slice(clause);
                self.watchers[index(!one)].push(stretch);
                self.watchers[index(!other)].push(stretch);
            }
        }
    }

    /// Gets ready for a path that the solver has moved.
    pub fn restart(&mut self) {
        self.backtrack(0);
        self.credit = MAX_CREDIT;
    }

    /// Whether a literal is true in the model that [`Sweep::advance`] has just found.
    pub fn holds(&self, literal: Lit) -> bool {
        self.is_true[index(literal)]
    }

    /// Finds the next model, unless there is none or it is far away. The path then says which.
    pub fn advance(&mut self, path: &mut Path, host: &mut dyn Host) -> Result<bool, Fault> {
        while !path.is_exhausted && self.credit > 0 {
            host.poll()?;
            self.backtrack(path.steps.len().saturating_sub(1));
            let is_model = self.descend(path);
            path.steps.truncate(self.levels.len());
            path.turn();
            if is_model {
                self.credit = (self.credit + CREDIT_PER_MODEL).min(MAX_CREDIT);
                return Ok(true);
            }
            self.credit -= 1;
        }
        Ok(false)
    }

    /// Follows the path and lengthens it, to a model or a dead end.
    fn descend(&mut self, path: &mut Path) -> bool {
        let mut first_free = self.levels.last().map_or(0, |level| level.first_free);
        loop {
            if self.levels.len() == path.steps.len() {
                let is_free = |&literal: &Lit| !self.holds(literal) && !self.holds(!literal);
                let Some(skipped) = self.order[first_free..].iter().position(is_free) else { return true };
                first_free += skipped;
                path.steps.push((self.order[first_free], false));
            }
            let decision = path.steps[self.levels.len()].0;
            self.levels.push(Level { trail_start: self.trail.len(), first_free });
            if !(self.assign(decision) && self.propagate()) {
                return false;
            }
        }
    }

    fn backtrack(&mut self, depth: usize) {
        if let Some(level) = self.levels.get(depth) {
            self.trail.drain(level.trail_start..).for_each(|literal| self.is_true[index(literal)] = false);
            self.propagated = self.trail.len();
            self.levels.truncate(depth);
        }
    }

    /// Whether the literal was not false.
    fn assign(&mut self, literal: Lit) -> bool {
        if self.holds(!literal) {
            return false;
        }
        if !std::mem::replace(&mut self.is_true[index(literal)], true) {
            self.trail.push(literal);
        }
        true
    }

    /// Whether no clause has become false.
    fn propagate(&mut self) -> bool {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let at = index(literal);
            if !((0..self.implied[at].len()).all(|next| self.assign(self.implied[at][next]))
                && self.move_watches(literal))
            {
                return false;
            }
        }
        true
    }

    fn move_watches(&mut self, literal: Lit) -> bool {
        let mut next = 0;
        while let Some(&(start, end)) = self.watchers[index(literal)].get(next) {
            let clause = &mut self.literals[start as usize..end as usize];
            if clause[0] == !literal {
                clause.swap(0, 1);
            }
            let other = clause[0];
            if !self.is_true[index(other)] {
                if let Some(open) = (2..clause.len()).find(|&at| !self.is_true[index(!clause[at])]) {
                    clause.swap(1, open);
                    self.watchers[index(!clause[1])].push((start, end));
                    self.watchers[index(literal)].swap_remove(next);
                    continue;
                }
                if !self.assign(other) {
                    return false;
                }
            }
            next += 1;
        }
        true
    }
}
