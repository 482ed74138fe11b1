//! The variables are one of the rows of a relation. It keeps just the values that are in a row that
//! is still possible (simple tabular reduction).
//!
//! The fields are a signature, the relation, the numbers of the rows with the possible ones first,
//! the count of those, and the variables. Only the count is trailed: backtracking makes the rows
//! after it possible again, in whatever order.

use hornlift_frontend::atom;
use smallvec::SmallVec;

use super::{Kind, is_ground};
use crate::fd::residual::list_of;
use crate::fd::store::{Class, Event, Priority, Propagator, Set, Var};
use crate::fd::{Step, require};
use crate::machine::Machine;
use crate::term::{HeaderKind, Term};

const SIGNATURE: usize = 0;
const RELATION: usize = 1;
const ORDER: usize = 2;
const POSSIBLE: usize = 3;
const FIRST: usize = 4;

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

    fn of(p: Propagator) -> Relation {
        Relation { term: p.field(RELATION), width: p.fields() - FIRST }
    }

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
        &[Term::NIL, relation.term, order, Term::small(count as i64)],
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
    // A variable that stands in two columns can lose a value in one that the other relied on.
    p.when_changed(m, SIGNATURE, |m| {
        while reduce(m, p)? {}
        Ok(())
    })
}

/// Says whether a value that was found in a possible row has gone.
fn reduce(m: &mut Machine, p: Propagator) -> Step<bool> {
    const PRESENT: u8 = 1;
    const SUPPORTED: u8 = 3;
    let (relation, [ends, values, rows]) = (Relation::of(p), Relation::of(p).parts());
    let columns = || {
        p.vars_from(FIRST)
            .zip([0].iter().chain(ends).zip(ends).map(|(&start, &end)| start as usize..end as usize))
    };
    let mut marks: SmallVec<[u8; 256]> = SmallVec::with_capacity(values.len());
    for (var, column) in columns() {
        marks.extend(values[column].iter().map(|&value| u8::from(var.contains(value as i64)) * PRESENT));
    }
    let (mut place, mut possible, marks) = (0, p.integer(POSSIBLE) as usize, &mut marks[..]);
    while place < possible {
        let number = Term::load(order_cell(p, place));
        let row = &rows[number.word() as usize * relation.width..][..relation.width];
        if row.iter().all(|&value| marks[value as usize] != 0) {
            row.iter().for_each(|&value| marks[value as usize] = SUPPORTED);
            place += 1;
        } else {
            possible -= 1;
            Term::load(order_cell(p, possible)).store(order_cell(p, place));
            number.store(order_cell(p, possible));
        }
    }
    require(possible > 0)?;
    if possible as i64 != p.integer(POSSIBLE) {
        p.assign(m, POSSIBLE, Term::small(possible as i64));
    }
    let supported = |column: std::ops::Range<usize>| {
        column.filter(|&value| marks[value] == SUPPORTED).map(|value| values[value] as i64)
    };
    let mut has_narrowed = false;
    for (var, column) in
        columns().filter(|(var, column)| var.domain().size() != supported(column.clone()).count() as u64)
    {
        let base = var.min();
        has_narrowed = true;
        if var.domain().is_narrow() {
            let near = supported(column).filter(|value| (0..64).contains(&(value - base)));
            var.keep_window(m, base, near.fold(0, |bits, value| bits | 1 << (value - base)))?;
        } else {
            var.intersect(m, &Set::of_values(supported(column)))?;
        }
    }
    Ok(has_narrowed && columns().any(|(var, column)| !supported(column).all(|value| var.contains(value))))
}

fn goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    if is_ground(p) || p.vars_from(FIRST).filter(|var| !var.is_fixed()).count() == 1 {
        return None;
    }
    let (width, [_, values, rows]) = (Relation::of(p).width, Relation::of(p).parts());
    let mut numbers: Vec<usize> = (0..p.integer(POSSIBLE) as usize)
        .map(|place| Term::load(order_cell(p, place)).word() as usize)
        .collect();
    numbers.sort_unstable();
    let row = |number: usize| {
        rows[number * width..][..width].iter().map(|&value| Term::small(values[value as usize] as i64))
    };
    let possible: Vec<Term> =
        numbers.into_iter().map(|number| m.list_with_tail(row(number), Term::NIL)).collect();
    let tuple = list_of(m, p.vars_from(FIRST));
    let lists = [m.compound(atom::DOT, &[tuple, Term::NIL]), m.list(&possible)];
    Some(m.structure("tuples_in", &lists))
}
