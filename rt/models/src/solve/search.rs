//! Enumerates stable or supported models with a SAT solver, in constant memory.
//!
//! The solver turns the [`Path`] itself if it is told that the path is a conflict, but it may later forget
//! so. If it backtracks past a reversed decision, it is stopped, and started again with the path as assumptions.
//! Where it finds models with hardly a conflict, a [`Sweep`] takes over.

use std::cell::Cell;
use std::collections::VecDeque;
use std::rc::Rc;

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, Theory, TheoryArg, lbool};

use super::Semantics;
use super::completion::{Clauses, encode};
use super::consequences::Consequences;
use super::path::Path;
use super::sweep::Sweep;
use super::unfounded::Unfounded;
use crate::ground::{Atom, Program};
use crate::{Fault, Host};

/// The most truth values that are found ahead of need.
const MAX_AHEAD: usize = 1 << 20;
/// Models that have been found wait for at most this many decisions.
const PATIENCE: u32 = 1000;
/// How many models the solver finds between two decisions on whether to sweep.
const SAMPLE: usize = 16;

/// Tells the solver to stop.
struct Brake(Rc<Cell<bool>>);

impl Callbacks for Brake {
    fn stop(&self) -> bool {
        self.0.get()
    }
}

/// Follows the solver through one call.
struct Observer<'a> {
    unfounded: Option<&'a mut Unfounded>,
    path: &'a mut Path,
    found: &'a mut VecDeque<Box<[bool]>>,
    wanted: usize,
    host: &'a mut dyn Host,
    brake: &'a Cell<bool>,
    is_interrupted: bool,
    trail_length: usize,
    /// Where each level starts on the trail.
    levels: Vec<usize>,
    /// How many levels are assumptions, and how many are on the path.
    assumed: usize,
    on_path: usize,
    /// The decisions since the last model.
    waited: u32,
    conflict: Vec<Lit>,
}

impl Theory for Observer<'_> {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        self.trail_length = solver.model().len();
        self.is_interrupted |= self.host.poll().is_err();
        self.waited += u32::from(!self.found.is_empty());
        if self.is_interrupted || self.waited > PATIENCE {
            self.brake.set(true);
        }
        if let Some(unfounded) = &mut self.unfounded {
            unfounded.check(solver);
        }
    }

    /// The solver has just called `partial_check` on the same assignment.
    fn final_check(&mut self, solver: &mut TheoryArg) {
        let trail = solver.model();
        let mut model = vec![false; trail.len()];
        trail.iter().for_each(|literal| model[literal.var().idx() as usize] = literal.sign());
        self.found.push_back(model.into());
        self.waited = 0;
        self.path.steps.extend(self.levels[self.on_path..].iter().map(|&start| (trail[start], false)));
        let goes_on = self.levels.len() > self.assumed && self.found.len() < self.wanted;
        if goes_on {
            let assumptions = self.path.steps[..self.assumed].iter().map(|step| !step.0);
            self.conflict.clear();
            self.conflict
                .extend(assumptions.chain(self.levels[self.assumed..].iter().map(|&start| !trail[start])));
            self.on_path = self.levels.len() - 1;
            solver.raise_conflict(&self.conflict, false);
        }
        self.path.turn();
    }

    fn create_level(&mut self) {
        self.levels.push(self.trail_length);
        self.unfounded.iter_mut().for_each(|unfounded| unfounded.open_level());
    }

    fn pop_levels(&mut self, count: usize) {
        let level = self.levels.len() - count;
        self.levels.truncate(level);
        self.unfounded.iter_mut().for_each(|unfounded| unfounded.backtrack(level));
        if level < self.on_path && !self.found.is_empty() {
            self.brake.set(true);
        }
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
    path: Path,
    /// The value of each variable in the present model, and in those that have been found ahead.
    model: Box<[bool]>,
    found: VecDeque<Box<[bool]>>,
    /// How many of the solver's models have been given. At most as many again are found ahead.
    given: usize,
    clauses: Clauses,
    sweep: Option<Sweep>,
    /// Whether the present model is the sweep's.
    is_sweeping: bool,
    /// The counts of models and of the solver's conflicts when the present sample began.
    sample_start: (usize, u64),
}

impl Search {
    /// Any semantics but [`Semantics::Supported`] means stable models.
    pub fn new(program: &Program, semantics: Semantics, host: &mut dyn Host) -> Result<Search, Fault> {
        let known = Consequences::new(program);
        // Fewer learnt clauses and restarts than MiniSat has. Most clauses here are binary, and cost little.
        let options = SolverOpts {
            min_learnts_lim: 1000,
            learntsize_factor: 0.05,
            luby_restart: false,
            restart_inc: 1.3,
            ..SolverOpts::default()
        };
        let mut solver = Solver::new(options, Brake(Rc::default()));
        let completion = encode(&mut solver, program, &known, host)?;
        let unfounded = match semantics {
            Semantics::Supported => None,
            _ => Unfounded::new(&known, &completion, solver.num_vars() as usize),
        };
        Ok(Search {
            solver,
            atoms: completion.atoms,
            unfounded,
            path: Path::default(),
            model: Box::default(),
            found: VecDeque::new(),
            given: 0,
            clauses: completion.clauses,
            sweep: None,
            is_sweeping: false,
            sample_start: (0, 0),
        })
    }

    /// Whether the search must check for unfounded sets.
    pub fn has_positive_loops(&self) -> bool {
        self.unfounded.is_some()
    }

    /// Whether it is known that no model is left.
    pub fn is_exhausted(&self) -> bool {
        self.path.is_exhausted && self.found.is_empty()
    }

    /// Whether an atom is in the model that [`Search::advance`] has just found.
    pub fn holds(&self, atom: Atom) -> bool {
        let literal = self.atoms[atom as usize];
        match &self.sweep {
            Some(sweep) if self.is_sweeping => sweep.holds(literal),
            _ => self.model[literal.var().idx() as usize] == literal.sign(),
        }
    }

    /// Finds the next model, and says whether there is one.
    pub fn advance(&mut self, host: &mut dyn Host) -> Result<bool, Fault> {
        if !self.is_sweeping && self.found.is_empty() && self.given >= self.sample_start.0 + SAMPLE {
            self.consider_sweeping();
        }
        if let Some(sweep) = self.sweep.as_mut().filter(|_| self.is_sweeping) {
            self.is_sweeping = sweep.advance(&mut self.path, host)?;
            if self.is_sweeping {
                return Ok(true);
            }
        }
        while self.found.is_empty() && !self.path.is_exhausted {
            self.solve(host)?;
        }

        self.given += 1;
        Ok(self.found.pop_front().map(|model| self.model = model).is_some())
    }

    /// Starts a sweep if the last models took the solver at most one conflict each, beside their own.
    fn consider_sweeping(&mut self) {
        let now = (self.given, self.solver.num_conflicts());
        let (given, conflicts) = std::mem::replace(&mut self.sample_start, now);
        self.is_sweeping = self.unfounded.is_none()
            && !self.path.is_exhausted
            && now.1 - conflicts <= 2 * (now.0 - given) as u64;
        if self.is_sweeping {
            let variables = self.solver.num_vars() as usize;
            self.sweep
                .get_or_insert_with(|| Sweep::new(&std::mem::take(&mut self.clauses), variables))
                .restart();
        }
    }

    fn solve(&mut self, host: &mut dyn Host) -> Result<(), Fault> {
        let brake = Rc::clone(&self.solver.cb().0);
        let assumptions: Vec<Lit> = self.path.steps.iter().map(|step| step.0).collect();
        let mut observer = Observer {
            unfounded: self.unfounded.as_mut(),
            path: &mut self.path,
            found: &mut self.found,
            wanted: self.given.min(MAX_AHEAD / self.solver.num_vars() as usize),
            host,
            brake: &brake,
            is_interrupted: false,
            trail_length: 0,
            levels: Vec::new(),
            assumed: assumptions.len(),
            on_path: assumptions.len(),
            waited: 0,
            conflict: Vec::new(),
        };
        brake.set(false);
        let outcome = self.solver.solve_limited_th(&mut observer, &assumptions);
        if observer.is_interrupted {
            return Err(Fault::Stopped);
        }
        if outcome == lbool::FALSE {
            self.path.steps.truncate(assumptions.len());
            self.path.turn();
        }
        Ok(())
    }
}
