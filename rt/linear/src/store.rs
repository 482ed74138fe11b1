//! The store: equations in solved form, and what passes between them and the other layers.

use crate::journal::{Journal, Lists, Position};
use crate::nonlinear::Sleeper;
use crate::rows::{Rows, RowsMark};
use crate::simplex::{Bound, Equated, Side, Simplex, SimplexMark, Tight};
use crate::{Form, Relation, Scalar, Stop, Var, Watch};

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Status {
    /// Its place in the tableau. If it has one, so has each parameter of its definition.
    pub cell: Option<Var>,
    pub is_nonzero: bool,
}

/// A set of constraints that has a solution, as far as its linear ones tell.
#[derive(Clone, PartialEq)]
pub struct Store<N> {
    pub(crate) equations: Rows<N>,
    pub(crate) status: Journal<Status>,
    pub(crate) simplex: Simplex<N>,
    /// The variable of each cell.
    owners: Vec<Var>,
    /// `None` once it has woken.
    pub(crate) sleepers: Journal<Option<Sleeper>>,
    /// The sleepers that each variable stands in.
    pub(crate) watchers: Lists,

    /// Equalities that the tableau has implied, and that are yet to be solved.
    tight: Tight<N>,
    /// The variables fixed since [`Store::take_fixed`], of which `served` have woken their sleepers.
    fixed: Vec<Var>,
    served: usize,
    pub(crate) roots: Vec<(Var, N)>,
}

/// A state that [`Store::undo`] can go back to.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    equations: RowsMark,
    status: Position,
    simplex: SimplexMark,
    cells: usize,
    sleepers: Position,
    watchers: Position,
}

impl<N> Default for Store<N> {
    fn default() -> Store<N> {
        Store {
            equations: Rows::default(),
            status: Journal::default(),
            simplex: Simplex::default(),
            owners: Vec::new(),
            sleepers: Journal::default(),
            watchers: Lists::default(),
            tight: Tight::new(),
            fixed: Vec::new(),
            served: 0,
            roots: Vec::new(),
        }
    }
}

impl<N: Scalar> Store<N> {
    #[inline]
    pub fn variable(&mut self) -> Var {
        self.status.push(Status::default());
        self.equations.variable()
    }

    #[inline]
    pub fn variable_count(&self) -> usize {
        self.status.len()
    }

    /// A new variable that equals a form. It changes no other, and is not reported as fixed.
    pub fn define(&mut self, form: Form<N>) -> Result<Var, Stop> {
        let (row, var) = (self.equations.expand(form), self.variable());
        self.equations.define(var, row, |_| {}).map(|()| var)
    }

    /// The only value that the linear constraints leave a variable.
    #[inline]
    pub fn value(&self, var: Var) -> Option<&N> {
        self.equations.row(var)?.as_number()
    }

    /// The only value that they leave a form.
    pub fn value_of(&self, form: Form<N>) -> Option<N> {
        self.equations.expand(form).as_number().cloned()
    }

    /// Adds a constraint, and all that follows from it.
    pub fn post(&mut self, form: Form<N>, relation: Relation, watch: Watch) -> Result<(), Stop> {
        self.impose(form, relation, watch)?;
        self.settle(watch)
    }

    /// Swaps an empty list for that of the variables that have been fixed since the last time.
    #[inline]
    pub fn take_fixed(&mut self, empty: &mut Vec<Var>) {
        std::mem::swap(&mut self.fixed, empty);
        self.served = 0;
    }

    /// A variable that has been found to be a number or its negative. The caller may try both.
    #[inline]
    pub fn take_root(&mut self) -> Option<(Var, N)> {
        self.roots.pop()
    }

    pub(crate) fn impose(&mut self, form: Form<N>, relation: Relation, watch: Watch) -> Result<(), Stop> {
        let lone = if let [term] = form.terms() { Some((term.clone(), form.constant.clone())) } else { None };
        let over_cells = self.over_existing_cells(&form).filter(|_| relation == Relation::Zero);
        let mut row = self.equations.expand(form);
        if !row.is_finite() {
            return Err(Stop::Overflow);
        }
        if let Some(value) = row.as_number() {
            return Stop::unless(relation.holds(value.sign()));
        }
        let ((var, coefficient), constant) = match (relation, row.terms(), lone) {
            (Relation::Zero, ..) => return self.equate(row, over_cells, watch),
            (Relation::NonZero, ..) => {
                let var = self.define(row)?;
                self.status.change(var).is_nonzero = true;
                return Ok(());
            }
            // A bound on a parameter needs no row in the tableau.
            (_, [term], _) => (term.clone(), row.constant.clone()),
            (_, _, Some(lone)) => lone,
            _ => {
                let constant = std::mem::replace(&mut row.constant, N::ZERO);
                ((self.define(row)?, N::ONE), constant)
            }
        };
        let bound =
            Bound { value: constant.negated().over(&coefficient), strict: relation == Relation::Positive };
        if !bound.value.is_finite() {
            return Err(Stop::Overflow);
        }
        let cell = self.cell(var)?;
        let tight = self.simplex.restrict(cell, Side::towards(coefficient.sign().reverse()), bound, watch)?;
        self.expect(tight);
        Ok(())
    }

    fn over_existing_cells(&self, form: &Form<N>) -> Option<Form<N>> {
        let has_cells = form.variables().all(|var| self.status[var].cell.is_some());
        has_cells.then(|| form.renamed(|var| self.status[var].cell.unwrap_or(var)))
    }

    /// An expanded form over cells, which are made as needed.
    pub(crate) fn over_cells(&mut self, row: &Form<N>) -> Form<N> {
        row.renamed(|var| self.parameter_cell(var))
    }

    fn parameter_cell(&mut self, var: Var) -> Var {
        self.status[var].cell.unwrap_or_else(|| {
            let cell = self.simplex.cell();
            self.adopt(var, cell)
        })
    }

    fn adopt(&mut self, var: Var, cell: Var) -> Var {
        self.owners.push(var);
        self.status.change(var).cell = Some(cell);
        cell
    }

    fn cell(&mut self, var: Var) -> Result<Var, Stop> {
        match (self.status[var].cell, self.equations.row(var)) {
            (None, Some(row)) => {
                let form = self.over_cells(&row.clone());
                let cell = self.simplex.cell_for(form)?;
                Ok(self.adopt(var, cell))
            }
            _ => Ok(self.parameter_cell(var)),
        }
    }

    fn subject(&self, row: &Form<N>) -> Option<Var> {
        row.subject(|var| (self.status[var].cell.is_some(), self.equations.occurrences(var)))
    }

    fn equate(&mut self, row: Form<N>, over_cells: Option<Form<N>>, watch: Watch) -> Result<(), Stop> {
        let Some(subject) = self.subject(&row) else { return Ok(()) };
        // No inequality bears on a parameter without a cell.
        if self.status[subject].cell.is_some() {
            let form = over_cells.unwrap_or_else(|| self.over_cells(&row));
            if let Equated::Replaced(tight) = self.simplex.equate(form, false, watch)? {
                self.expect(tight);
                return Ok(());
            }
        }
        self.solve(subject, row)
    }

    fn solve(&mut self, subject: Var, row: Form<N>) -> Result<(), Stop> {
        self.equations.define(subject, row.solved_for(subject), |var| self.fixed.push(var))
    }

    /// Parameters are solved first, which is cheap and gives them their bounds without rounding.
    pub(crate) fn expect(&mut self, mut tight: Tight<N>) {
        tight.sort_by_key(|(cell, _)| self.equations.row(self.owners[cell.index()]).is_none());
        self.tight.append(&mut tight);
    }

    /// Passes implied equalities to the equations and fixed values to the sleepers, until none is left.
    pub(crate) fn settle(&mut self, watch: Watch) -> Result<(), Stop> {
        loop {
            if let Some((cell, value)) = self.tight.pop() {
                match self.simplex.equate(Form::offset(cell, &value), true, watch)? {
                    Equated::Replaced(tight) => self.expect(tight),
                    Equated::Solved => {
                        let row = self.equations.expand(Form::offset(self.owners[cell.index()], &value));
                        self.subject(&row).map_or(Ok(()), |subject| self.solve(subject, row))?;
                    }
                }
                watch(self.bytes())?;
            } else if let Some(&var) = self.fixed.get(self.served) {
                self.served += 1;
                Stop::unless(!self.status[var].is_nonzero || !self.value(var).is_some_and(N::is_zero))?;
                for sleeper in self.watchers.take(var) {
                    self.rouse(sleeper, watch)?;
                    watch(self.bytes())?;
                }
            } else {
                return Ok(());
            }
        }
    }

    #[inline]
    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint {
            equations: self.equations.mark(),
            status: self.status.mark(),
            simplex: self.simplex.mark(),
            cells: self.owners.len(),
            sleepers: self.sleepers.mark(),
            watchers: self.watchers.mark(),
        }
    }

    /// Restores the store bit for bit. Later checkpoints are lost, and so is what was not taken.
    pub fn undo(&mut self, checkpoint: &Checkpoint) {
        self.equations.undo(checkpoint.equations);
        self.status.undo(checkpoint.status);
        self.simplex.undo(checkpoint.simplex);
        self.owners.truncate(checkpoint.cells);
        self.sleepers.undo(checkpoint.sleepers);
        self.watchers.undo(checkpoint.watchers);
        self.tight.clear();
        self.fixed.clear();
        self.roots.clear();
        self.served = 0;
    }

    /// Roughly the memory in use, with what undoing needs.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.equations.bytes()
            + self.status.bytes()
            + self.simplex.bytes()
            + self.sleepers.bytes()
            + self.watchers.bytes()
    }
}
