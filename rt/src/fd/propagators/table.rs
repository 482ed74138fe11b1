//! The variables are one of the rows of a relation. It keeps just the values that are in a row that
//! is still possible (simple tabular reduction).
//!
//! The fields are the relation, the numbers of the rows with the possible ones first,
//! the count of those, and the variables. Only the count is trailed: backtracking makes the rows
//! after it possible again, in whatever order.

use std::ops::Range;

use hornlift_frontend::atom;

use super::{Kind, is_ground};
use crate::fd::residual::list_of;
use crate::fd::store::{Class, Event, Priority, Propagator, Set, Var};
use crate::fd::{Step, require};
use crate::machine::Machine;
use crate::term::{HeaderKind, Term};

const RELATION: usize = 0;
const ORDER: usize = 1;
const POSSIBLE: usize = 2;
const FIRST: usize = 3;

/// The marks of a value: it is in its variable's domain, and also in a possible row.
const PRESENT: u8 = 1;
const SUPPORTED: u8 = 3;

pub static TABLE: Class = Class { priority: Priority::Global, run, goal, is_arithmetic: false };

/// A box that propagators share: where each column's values end, the distinct values of each column
/// in order, and then the rows, as positions among all those values.
#[derive(Clone, Copy)]
pub struct Relation {
    term: Term,
    width: usize,
}

impl Relation {
    /// `cells` are the rows one after another. There is at least one row and one column.
    pub fn new(m: &mut Machine, width: usize, cells: &[i64]) -> Relation {
        let (mut ends, mut values, mut rows) = (Vec::new(), Vec::new(), vec![0; cells.len()]);
        for column in 0..width {
            let mut own: Vec<i64> = cells.iter().skip(column).step_by(width).copied().collect();
            own.sort_unstable();
            own.dedup();
            for cell in (column..cells.len()).step_by(width) {
                rows[cell] = (values.len() + own.partition_point(|&value| value < cells[cell])) as u64;
            }
            values.extend(own.iter().map(|&value| value as u64));
            ends.push(values.len() as u64);
        }
        Relation { term: m.boxed(HeaderKind::Big, &[&ends, &values, &rows]), width }
    }

    #[inline(always)]
    fn of(p: Propagator) -> Relation {
        Relation { term: p.field(RELATION), width: p.fields() - FIRST }
    }

    #[inline(always)]
    fn parts(self) -> [&'static [u64]; 3] {
        let (ends, rest) = self.term.payload().split_at(self.width);
        let (values, rows) = rest.split_at(ends[self.width - 1] as usize);
        [ends, values, rows]
    }
}

pub fn post(m: &mut Machine, relation: Relation, vars: &[Var]) {
    let count = relation.parts()[2].len() / relation.width;
    let order = m.boxed(HeaderKind::Big, &[&(0..count as u64).collect::<Vec<_>>()]);
    Propagator::post(
        m,
        Kind::Table,
        false,
        &[relation.term, order, Term::small(count as i64)],
        vars,
        Event::Dom,
    );
}

/// The cell that holds the number of the row at a place in the order.
#[inline(always)]
fn order_cell(p: Propagator, place: usize) -> u64 {
    p.field(ORDER).address() + 8 + 8 * place as u64
}

fn run(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let (mut few, mut many, count) = ([0; 128], Vec::new(), Relation::of(p).parts()[1].len());
    if 4 * p.integer(POSSIBLE) as usize * Relation::of(p).width < count {
        return run_by_rows(m, p);
    }
    let marks = few.get_mut(..count).unwrap_or_else(|| {
        many.resize(count, 0);
        &mut many
    });
    p.finishing(m, |m| {
        // A variable that stands in two columns can lose a value in one that the other relied on.
        loop {
            mark_present(p, marks);
            drop_rows(m, p, |row| {
                let is_possible = row.iter().fold(PRESENT, |all, &value| all & marks[value as usize]) != 0;
                if is_possible {
                    row.iter().for_each(|&value| marks[value as usize] = SUPPORTED);
                }
                is_possible
            })?;
            let supported = keep_supported(m, p, marks)?;
            if p.vars_from(FIRST).map(|var| var.domain().size()).sum::<u64>() == supported {
                return Ok(());
            }
        }
    })
}

/// With few rows left among many values, it is quicker not to mark those.
fn run_by_rows(m: &mut Machine, p: Propagator) -> Step {
    let values = Relation::of(p).parts()[1];
    let cell = |row: &[u64], column: usize| values[row[column] as usize] as i64;
    drop_rows(m, p, |row| (0..row.len()).all(|column| p.var(FIRST + column).contains(cell(row, column))))?;
    for (column, var) in p.vars_from(FIRST).enumerate().filter(|(_, var)| !var.is_fixed()) {
        var.intersect(
            m,
            &Set::of_values((0..p.integer(POSSIBLE) as usize).map(|place| cell(row_at(p, place), column))),
        )?;
    }
    Ok(())
}

#[inline(always)]
fn row_at(p: Propagator, place: usize) -> &'static [u64] {
    let relation = Relation::of(p);
    &relation.parts()[2][Term::load(order_cell(p, place)).word() as usize * relation.width..]
        [..relation.width]
}

/// Each variable, with the positions of its column's values.
#[inline(always)]
fn columns(p: Propagator) -> impl Iterator<Item = (Var, Range<usize>)> {
    let (ends, mut start) = (Relation::of(p).parts()[0], 0);
    (0..ends.len()).map(move |column| {
        (p.var(FIRST + column), std::mem::replace(&mut start, ends[column] as usize)..ends[column] as usize)
    })
}

#[inline(always)]
fn mark_present(p: Propagator, marks: &mut [u8]) {
    let values = Relation::of(p).parts()[1];
    for (var, column) in columns(p) {
        let domain = var.domain();
        let (base, window, is_narrow) = (domain.min(), domain.window(domain.min()), domain.is_narrow());
        for position in column {
            let value = values[position] as i64;
            let place = (value - base) as u64;
            marks[position] = u8::from(if is_narrow {
                (place < 64) & (window >> (place & 63) & 1 != 0)
            } else {
                domain.contains(value)
            });
        }
    }
}

#[inline(always)]
fn drop_rows(m: &mut Machine, p: Propagator, mut is_possible: impl FnMut(&[u64]) -> bool) -> Step {
    let (width, rows) = (Relation::of(p).width, Relation::of(p).parts()[2]);
    let (mut place, mut possible) = (0, p.integer(POSSIBLE) as usize);
    while place < possible {
        let number = Term::load(order_cell(p, place));
        if is_possible(&rows[number.word() as usize * width..][..width]) {
            place += 1;
        } else {
            possible -= 1;
            Term::load(order_cell(p, possible)).store(order_cell(p, place));
            number.store(order_cell(p, possible));
        }
    }
    if possible as i64 != p.integer(POSSIBLE) {
        p.assign(m, POSSIBLE, Term::small(possible as i64));
    }
    require(possible > 0)
}

/// Gives the count of supported values in all columns.
#[inline(always)]
fn keep_supported(m: &mut Machine, p: Propagator, marks: &[u8]) -> Step<u64> {
    let (values, mut total) = (Relation::of(p).parts()[1], 0);
    for (var, column) in columns(p) {
        let (base, mut bits, mut count) = (var.min(), 0, 0);
        for position in column.clone() {
            let (is_supported, place) =
                (marks[position] == SUPPORTED, (values[position] as i64 - base) as u64);
            (bits, count) = (
                bits | u64::from(is_supported & (place < 64)) << (place & 63),
                count + u64::from(is_supported),
            );
        }
        total += count;
        if var.domain().is_narrow() {
            var.keep_window(m, base, bits)?;
        } else {
            let supported = column.filter(|&position| marks[position] == SUPPORTED);
            var.intersect(m, &Set::of_values(supported.map(|position| values[position] as i64)))?;
        }
    }
    Ok(total)
}

fn goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    if is_ground(p) || p.vars_from(FIRST).filter(|var| !var.is_fixed()).count() == 1 {
        return None;
    }
    let values = Relation::of(p).parts()[1];
    let mut rows: Vec<&[u64]> = (0..p.integer(POSSIBLE) as usize).map(|place| row_at(p, place)).collect();
    rows.sort_unstable_by_key(|row| row.as_ptr());
    let integer = |&value: &u64| Term::small(values[value as usize] as i64);
    let possible: Vec<Term> =
        rows.into_iter().map(|row| m.list_with_tail(row.iter().map(integer), Term::NIL)).collect();
    let tuple = list_of(m, p.vars_from(FIRST));
    let lists = [m.compound(atom::DOT, &[tuple, Term::NIL]), m.list(&possible)];
    Some(m.structure("tuples_in", &lists))
}
