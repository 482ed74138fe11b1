//! Enumerates stable or supported models with a SAT solver.
//!
//! The decisions that led to a model become assumptions, and the last that has not been tried both ways is
//! reversed. So no clause is added for a model, and the millionth costs what the first did.

use std::cell::Cell;
use std::rc::Rc;

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, Theory, TheoryArg, lbool};

use super::Semantics;
use super::completion::encode;
use super::consequences::Consequences;
use super::unfounded::Unfounded;
use crate::ground::{Atom, Program};
use crate::{Fault, Host};

/// Learnt clauses that are kept however small the program is.
const MIN_LEARNT: i32 = 2000;

/// Tells the solver that the host has asked to stop.
struct Brake(Rc<Cell<bool>>);

impl Callbacks for Brake {
    fn stop(&self) -> bool {
        self.0.get()
    }
}

/// Follows the solver through one call.
struct Observer<'a> {
    unfounded: Option<&'a mut Unfounded>,
    host: &'a mut dyn Host,
    brake: &'a Cell<bool>,
    trail_length: usize,
    /// Where each level starts on the trail.
    levels: Vec<usize>,
    /// How many levels are assumptions.
    assumed: usize,
    /// The decisions that have led to a full assignment.
    decisions: Vec<Lit>,
}

impl Theory for Observer<'_> {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        self.trail_length = solver.model().len();
        if self.host.poll().is_err() {
            self.brake.set(true);
        }
        if let Some(unfounded) = &mut self.unfounded {
            unfounded.check(solver);
        }
    }

    /// The solver has just called `partial_check` on the same assignment.
    fn final_check(&mut self, solver: &mut TheoryArg) {
        self.decisions = self.levels[self.assumed..].iter().map(|&start| solver.model()[start]).collect();
    }

    fn create_level(&mut self) {
        self.levels.push(self.trail_length);
        self.unfounded.iter_mut().for_each(|unfounded| unfounded.open_level());
    }

    fn pop_levels(&mut self, count: usize) {
        let level = self.levels.len() - count;
        self.levels.truncate(level);
        self.unfounded.iter_mut().for_each(|unfounded| unfounded.backtrack(level));
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, literal: Lit) -> &[Lit] {
        self.unfounded.as_ref().map_or(&[], |unfounded| unfounded.reason(literal))
    }
}

pub struct Search {
    solver: Solver<Brake>,
    atoms: Vec<Lit>,
    unfounded: Option<Unfounded>,
    /// The part of the search space that comes next.
    path: Vec<Lit>,
    /// For each literal of the path, whether its opposite has been searched.
    is_reversed: Vec<bool>,
    is_exhausted: bool,
}

impl Search {
    /// Any semantics but [`Semantics::Supported`] means stable models.
    pub fn new(program: &Program, semantics: Semantics, host: &mut dyn Host) -> Result<Search, Fault> {
        let known = Consequences::new(program);
        let options = SolverOpts { min_learnts_lim: MIN_LEARNT, ..SolverOpts::default() };
        let mut solver = Solver::new(options, Brake(Rc::default()));
        let completion = encode(&mut solver, program, &known, host)?;
        let unfounded = match semantics {
            Semantics::Supported => None,
            _ => Unfounded::new(&known, &completion, solver.num_vars() as usize),
        };
        let (path, is_reversed) = (Vec::new(), Vec::new());
        Ok(Search { solver, atoms: completion.atoms, unfounded, path, is_reversed, is_exhausted: false })
    }

    /// Whether the search must check for unfounded sets.
    pub fn has_positive_loops(&self) -> bool {
        self.unfounded.is_some()
    }

    /// Whether it is known that no model is left.
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// Whether an atom is in the model that [`Search::advance`] has just found.
    pub fn holds(&self, atom: Atom) -> bool {
        self.solver.value_lit(self.atoms[atom as usize]) == lbool::TRUE
    }

    /// Finds the next model, and says whether there is one.
    pub fn advance(&mut self, host: &mut dyn Host) -> Result<bool, Fault> {
        let brake = Rc::clone(&self.solver.cb().0);
        while !self.is_exhausted {
            let mut observer = Observer {
                unfounded: self.unfounded.as_mut(),
                host: &mut *host,
                brake: &brake,
                trail_length: 0,
                levels: Vec::new(),
                assumed: self.path.len(),
                decisions: Vec::new(),
            };
            let outcome = self.solver.solve_limited_th(&mut observer, &self.path);
            if brake.take() {
                return Err(Fault::Stopped);
            }
            if outcome == lbool::TRUE {
                self.path.extend(observer.decisions);
                self.is_reversed.resize(self.path.len(), false);
                self.turn();
                return Ok(true);
            }
            self.turn();
        }
        Ok(false)
    }

    /// Goes on from a path below which all has been searched.
    fn turn(&mut self) {
        while let (Some(last), Some(is_reversed)) = (self.path.pop(), self.is_reversed.pop()) {
            if !is_reversed {
                self.path.push(!last);
                return self.is_reversed.push(true);
            }
        }
        self.is_exhausted = true;
    }
}
