//! Equations in solved form: each variable has a row over the variables that have none, or has none.

use crate::journal::{Journal, Lists, Position};
use crate::{Form, Scalar, Stop, Var};

/// Up to this many rows are added one by one, and more by sorting all their terms.
const MAX_MERGES: usize = 4;

#[derive(Clone)]
pub struct Rows<N> {
    rows: Journal<Option<Form<N>>>,
    /// The rows that each variable stands in. One may be listed twice, or have lost the variable.
    columns: Lists,
    /// Of the forms, logged ones included.
    bytes: usize,
    /// Memory for the next row.
    spare: Vec<(Var, N)>,
}

#[derive(Clone, Copy, Debug)]
pub struct RowsMark(Position, Position, usize);

impl<N> Default for Rows<N> {
    fn default() -> Rows<N> {
        Rows { rows: Journal::default(), columns: Lists::default(), bytes: 0, spare: Vec::new() }
    }
}

impl<N: PartialEq> PartialEq for Rows<N> {
    fn eq(&self, other: &Rows<N>) -> bool {
        self.rows == other.rows && self.columns == other.columns
    }
}

impl<N: Scalar> Rows<N> {
    #[inline]
    pub fn variable(&mut self) -> Var {
        self.rows.push(None)
    }

    #[inline]
    pub fn row(&self, var: Var) -> Option<&Form<N>> {
        self.rows[var].as_ref()
    }

    /// At least as many as the rows that a variable stands in.
    #[inline]
    pub fn occurrences(&self, var: Var) -> usize {
        self.columns[var].len()
    }

    /// The rows that a variable stands in, in order, with its coefficient in each.
    pub fn column(&self, var: Var) -> Vec<(Var, N)> {
        let entry = |&row: &Var| Some((row, self.row(row)?.coefficient(var)?.clone()));
        let mut column: Vec<(Var, N)> = self.columns[var].iter().filter_map(entry).collect();
        column.sort_unstable_by_key(|entry| entry.0);
        column.dedup_by_key(|entry| entry.0);
        column
    }

    /// Roughly how far all variables move together when this one moves by 1.
    pub fn column_length(&self, var: Var) -> f64 {
        self.column(var).iter().fold(1.0, |sum, entry| sum + entry.1.magnitude().powi(2)).sqrt()
    }

    /// The same form over the variables that have no row.
    pub fn expand(&self, mut form: Form<N>) -> Form<N> {
        let defined = form.variables().filter(|&var| self.row(var).is_some()).count();
        if defined <= MAX_MERGES {
            for _ in 0..defined {
                let found = form.variables().find_map(|var| Some((var, self.row(var)?)));
                found.into_iter().for_each(|(var, row)| form.substitute(var, row));
            }
            return form;
        }
        let (mut terms, mut constant) = (Vec::new(), form.constant);
        for (var, factor) in form.terms {
            let Some(row) = self.row(var) else {
                terms.push((var, factor));
                continue;
            };
            terms.extend(row.terms.iter().map(|(var, coefficient)| (*var, coefficient.times(&factor))));
            constant = constant.plus(&row.constant.times(&factor));
        }
        Form::new(terms, constant)
    }

    #[inline]
    fn write(&mut self, var: Var, row: Option<Form<N>>) -> Result<(), Stop> {
        if let Some(row) = &row {
            if !row.is_finite() {
                return Err(Stop::Overflow);
            }
            self.bytes += row.bytes();
        }
        if let Some(Some(old)) = self.rows.set(var, row) {
            self.bytes = self.bytes.saturating_sub(old.bytes());
            self.spare = old.terms;
        }
        Ok(())
    }

    /// Gives an expanded row to a variable that has none, and puts that in its place in all other
    /// rows. `fixed` is told of each row that is now a constant.
    pub fn define(&mut self, var: Var, row: Form<N>, mut fixed: impl FnMut(Var)) -> Result<(), Stop> {
        for other in self.columns.take(var) {
            let Some(old) = &self.rows[other] else { continue };
            let Some(factor) = old.coefficient(var) else { continue };
            let spare = std::mem::take(&mut self.spare);
            let new = old.merge(Some(var), factor, &row, spare, |gained| self.columns.add(gained, other));
            if new.terms.is_empty() {
                fixed(other);
            }
            self.write(other, Some(new))?;
        }
        if row.terms.is_empty() {
            fixed(var);
        }
        row.variables().for_each(|parameter| self.columns.add(parameter, var));
        self.write(var, Some(row))
    }

    /// Exchanges a variable that has a row with one that stands in it.
    pub fn pivot(&mut self, leaving: Var, entering: Var) -> Result<(), Stop> {
        let Some(row) = self.row(leaving) else { return Ok(()) };
        let definition = row.plus(&N::ONE.negated(), &Form::variable(leaving)).solved_for(entering);
        self.write(leaving, None)?;
        self.define(entering, definition, |_| {})
    }

    #[inline]
    pub fn mark(&mut self) -> RowsMark {
        RowsMark(self.rows.mark(), self.columns.mark(), self.bytes)
    }

    #[inline]
    pub fn undo(&mut self, RowsMark(rows, columns, bytes): RowsMark) {
        self.rows.undo(rows);
        self.columns.undo(columns);
        self.bytes = bytes;
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.bytes + self.rows.bytes() + self.columns.bytes()
    }
}
