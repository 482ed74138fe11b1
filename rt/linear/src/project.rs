//! What the store says of some of its variables, in terms of those alone.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::elimination::{Inequality, eliminate};
use crate::nonlinear::Sleeper;
use crate::rows::Rows;
use crate::simplex::Side;
use crate::{Form, Function, Relation, Scalar, Stop, Store, Var, Watch};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Removes other variables only where that makes the result no longer. It takes no search.
    Quick,
    /// Removes them until the result would be too long to use, and leaves no redundant inequality.
    Thorough,
}

/// A constraint of a projection. Variable `n` is target `n`; any beyond those stand for some value.
#[derive(Clone, Debug, PartialEq)]
pub enum Residual<N> {
    /// The target stands nowhere else.
    Definition(Var, Form<N>),
    /// Never an equation.
    Linear(Form<N>, Relation),
    /// The result, and then the arguments.
    Nonlinear(Function, [Form<N>; 3]),
}

/// The part of a store that bears on some variables.
#[derive(Default)]
struct Component {
    variables: Vec<Var>,
    seen: FxHashSet<Var>,
    sleepers: Vec<Sleeper>,
    seen_sleepers: FxHashSet<Var>,
}

impl<N: Scalar> Store<N> {
    fn is_constrained(&self, var: Var) -> bool {
        let status = self.status[var];
        status.cell.is_some() || status.is_nonzero || !self.watchers[var].is_empty()
    }

    fn extend(&self, component: &mut Component, from: &[Var]) {
        let mut pending: Vec<Var> = from.to_vec();
        while let Some(var) = pending.pop() {
            if self.value(var).is_some() || !component.seen.insert(var) {
                continue;
            }
            component.variables.push(var);
            match self.equations.row(var) {
                Some(row) => pending.extend(row.variables()),
                None => pending.extend(
                    self.equations
                        .column(var)
                        .iter()
                        .map(|entry| entry.0)
                        .filter(|&row| self.is_constrained(row)),
                ),
            }
            for &id in &self.watchers[var] {
                if let Some(sleeper) = self.sleepers[id].filter(|_| component.seen_sleepers.insert(id)) {
                    component.sleepers.push(sleeper);
                    pending.extend(sleeper.variables());
                }
            }
        }
    }

    /// One variable for each group of sleeping constraints that a projection on `targets` leaves out.
    pub fn unrelated_sleepers(&self, targets: &[Var]) -> Vec<Var> {
        let (mut component, mut found) = (Component::default(), Vec::new());
        self.extend(&mut component, targets);
        for id in (0..self.sleepers.len() as u32).map(Var) {
            let Some(sleeper) = self.sleepers[id].filter(|_| !component.seen_sleepers.contains(&id)) else {
                continue;
            };
            let open = sleeper.variables().into_iter().rfind(|&var| self.value(var).is_none());
            self.extend(&mut component, open.as_slice());
            found.extend(open);
        }
        found
    }

    /// Constraints that allow the targets exactly the values that the store does. An equation
    /// defines the earliest of its targets.
    pub fn project(&self, targets: &[Var], effort: Effort, watch: Watch) -> Result<Vec<Residual<N>>, Stop> {
        let mut component = Component::default();
        self.extend(&mut component, targets);
        component.variables.sort_unstable();
        component.sleepers.sort_unstable_by_key(|sleeper| sleeper.result);

        // The parameters are numbered after the targets, and are exchanged for them where they can be.
        let (mut rows, count) = (Rows::default(), targets.len() as u32);
        targets.iter().for_each(|_| _ = rows.variable());
        let parameters = component.variables.iter().filter(|&&var| self.equations.row(var).is_none());
        let numbers: FxHashMap<Var, Var> = parameters.map(|&var| (var, rows.variable())).collect();
        let restate =
            |rows: &Rows<N>, form| rows.expand(self.equations.expand(form).renamed(|var| numbers[&var]));
        let mut residuals = Vec::new();
        for (target, &var) in (0..count).map(Var).zip(targets).rev() {
            let form = restate(&rows, Form::variable(var));
            let others =
                Form::new(form.terms().iter().filter(|term| term.0.0 >= count).cloned().collect(), N::ZERO);
            match others.subject(|other| rows.occurrences(other)) {
                Some(other) => {
                    let row = form.plus(&N::ONE.negated(), &Form::variable(target)).solved_for(other);
                    rows.define(other, row, |_| {})?;
                }
                None => residuals.push(Residual::Definition(target, form)),
            }
            watch(rows.bytes())?;
        }
        residuals.reverse();

        let (mut inequalities, mut disequations) = (Vec::new(), Vec::new());
        for &var in &component.variables {
            for side in [Side::Lower, Side::Upper] {
                if let Some(bound) = self.status[var].cell.and_then(|cell| self.simplex.bound(cell, side)) {
                    let form = restate(&rows, Form::offset(var, &bound.value)).times(&side.inwards());
                    inequalities.push(Inequality { form, strict: bound.strict });
                }
            }
            if self.status[var].is_nonzero {
                disequations.push(restate(&rows, Form::variable(var)));
            }
        }
        let sleepers = component.sleepers.iter().map(|sleeper| {
            (sleeper.function, sleeper.variables().map(|var| restate(&rows, Form::variable(var))))
        });
        let sleepers: Vec<(Function, [Form<N>; 3])> = sleepers.collect();

        let mut kept: FxHashSet<Var> = (0..count).map(Var).collect();
        kept.extend(sleepers.iter().flat_map(|sleeper| &sleeper.1).flat_map(Form::variables));
        // A variable that nothing else holds can always be chosen so that its disequations are met.
        let bounded: FxHashSet<Var> = inequalities.iter().flat_map(|each| each.form.variables()).collect();
        disequations.retain(|form| form.variables().all(|var| kept.contains(&var) || bounded.contains(&var)));
        kept.extend(disequations.iter().flat_map(Form::variables));

        residuals.extend(eliminate(inequalities, &kept, effort, watch)?.into_iter().map(|each| {
            Residual::Linear(each.form, if each.strict { Relation::Positive } else { Relation::NonNegative })
        }));
        residuals.extend(disequations.into_iter().map(|form| Residual::Linear(form, Relation::NonZero)));
        residuals.extend(sleepers.into_iter().map(|(function, forms)| Residual::Nonlinear(function, forms)));
        Ok(residuals)
    }
}
