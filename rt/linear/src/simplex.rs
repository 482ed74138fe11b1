//! Inequalities: a tableau whose variables, the cells, have bounds, and a point that meets them.
//!
//! The point stays an infinitesimal away from every bound, strict or not. Such a point exists
//! exactly when no equality is implied. So a new constraint is met by one primal climb from it,
//! and if that ends only an infinitesimal short, the bounds that stop it are the implied equalities.

use std::cmp::Ordering;

use crate::journal::{Journal, Position};
use crate::rows::{Rows, RowsMark};
use crate::{Form, Scalar, Stop, Var, Watch};

/// After so many pivots in a row that gain nothing, Bland's rule is used, which cannot cycle.
const PATIENCE: u32 = 24;
/// An exact objective with more terms is worth a careful choice of pivot.
const LONG_ROW: usize = 16;
/// Rounding may defeat that rule, so with floats a climb takes at most so many steps for each cell.
const STEPS_FOR_A_CELL: usize = 10_000;

/// `real + delta` times a positive infinitesimal.
#[derive(Clone, Debug, PartialEq)]
struct Level<N> {
    real: N,
    delta: N,
}

impl<N: Scalar> Level<N> {
    const ZERO: Level<N> = Level { real: N::ZERO, delta: N::ZERO };

    fn plus(&self, factor: &N, other: &Level<N>) -> Level<N> {
        Level {
            real: self.real.plus(&other.real.times(factor)),
            delta: self.delta.plus(&other.delta.times(factor)),
        }
    }

    fn minus(&self, other: &Level<N>) -> Level<N> {
        Level { real: self.real.minus(&other.real), delta: self.delta.minus(&other.delta) }
    }

    fn over(&self, divisor: &N) -> Level<N> {
        Level { real: self.real.over(divisor), delta: self.delta.over(divisor) }
    }

    fn sign(&self) -> Ordering {
        self.real.sign().then_with(|| self.delta.sign())
    }

    fn compare(&self, other: &Level<N>) -> Ordering {
        self.real.compare(&other.real).then_with(|| self.delta.compare(&other.delta))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    /// The bound that a cell meets if it moves in the direction of `sign`.
    pub fn towards(sign: Ordering) -> Side {
        if sign.is_gt() { Side::Upper } else { Side::Lower }
    }

    /// 1 or -1: the direction from the bound into the room that it leaves.
    pub fn inwards<N: Scalar>(self) -> N {
        N::from_integer(if self == Side::Lower { 1 } else { -1 })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Bound<N> {
    pub value: N,
    pub strict: bool,
}

/// Cells that are found to have one value each. They have lost their bounds, and the caller must
/// equate each with its value.
pub type Tight<N> = Vec<(Var, N)>;

/// What has come of an equation.
pub enum Equated<N> {
    Solved,
    /// It holds exactly if these do, and has not been added.
    Replaced(Tight<N>),
}

/// The highest value of a form, with the cells that hold it there.
pub struct Summit<N> {
    pub value: N,
    row: Form<N>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Climb {
    Arrived,
    Stuck,
    Unbounded,
}

/// What ends a step.
#[derive(Clone, Copy)]
enum Obstacle {
    Goal,
    OwnBound,
    /// With the bound that it meets, and the size of the pivot.
    Row(Var, Side, f64),
}

#[derive(Clone, PartialEq)]
pub struct Simplex<N> {
    rows: Rows<N>,
    bounds: Journal<[Option<Bound<N>>; 2]>,
    point: Journal<Level<N>>,
}

#[derive(Clone, Copy, Debug)]
pub struct SimplexMark(RowsMark, Position, Position);

impl<N> Default for Simplex<N> {
    fn default() -> Simplex<N> {
        Simplex { rows: Rows::default(), bounds: Journal::default(), point: Journal::default() }
    }
}

impl<N: Scalar> Simplex<N> {
    pub fn cell(&mut self) -> Var {
        self.bounds.push([None, None]);
        self.point.push(Level::ZERO);
        self.rows.variable()
    }

    /// A new cell that equals a form.
    pub fn cell_for(&mut self, form: Form<N>) -> Result<Var, Stop> {
        let (row, cell) = (self.rows.expand(form), self.cell());
        self.point.set(cell, self.evaluate(&row));
        self.rows.define(cell, row, |_| {}).map(|()| cell)
    }

    pub fn bound(&self, cell: Var, side: Side) -> Option<&Bound<N>> {
        self.bounds[cell][side as usize].as_ref()
    }

    pub fn release(&mut self, cell: Var) {
        self.bounds.set(cell, [None, None]);
    }

    /// Where the point is, but for the infinitesimal.
    pub fn value(&self, cell: Var) -> &N {
        &self.point[cell].real
    }

    /// Gains and losses are added up apart, so that the tolerance is that of their totals.
    fn evaluate(&self, form: &Form<N>) -> Level<N> {
        let mut totals = [N::ZERO, N::ZERO];
        let mut add = |term: N| {
            let total = &mut totals[usize::from(term.sign().is_lt())];
            *total = total.plus(&term);
        };
        add(form.constant.clone());
        let mut delta = N::ZERO;
        for (cell, coefficient) in form.terms() {
            add(self.point[*cell].real.times(coefficient));
            delta = delta.plus(&self.point[*cell].delta.times(coefficient));
        }
        Level { real: totals[0].plus(&totals[1]), delta }
    }

    /// The nearest that a cell may come to a bound.
    fn limit(&self, cell: Var, side: Side) -> Option<Level<N>> {
        self.bound(cell, side).map(|bound| Level { real: bound.value.clone(), delta: side.inwards() })
    }

    /// How far a cell may move towards a bound, if it has one.
    fn room(&self, cell: Var, side: Side) -> Option<Level<N>> {
        let (limit, level) = (self.limit(cell, side)?, &self.point[cell]);
        let room = if side == Side::Upper { limit.minus(level) } else { level.minus(&limit) };
        Some(if room.sign().is_lt() { Level::ZERO } else { room })
    }

    /// The cell to move so that the objective grows. One that stands in no row disturbs nothing.
    fn entering(&self, objective: &Form<N>, by_bland: bool) -> Option<(Var, N)> {
        let mut movable = objective.terms().iter().filter(|(cell, gain)| {
            self.room(*cell, Side::towards(gain.sign())).is_none_or(|room| room.sign().is_gt())
        });
        if by_bland {
            return movable.next().cloned();
        }
        // The steepest edge takes long to find, but saves pivots, which with long exact rows take longer.
        let is_dear = N::EXACT && objective.terms().len() > LONG_ROW;
        let merit = |(cell, gain): &(Var, N)| {
            let cost = if is_dear {
                self.rows.column_length(*cell)
            } else {
                (1 + self.rows.occurrences(*cell).min(2)) as f64
            };
            gain.magnitude() / cost
        };
        movable.map(|term| (merit(term), term)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1.clone())
    }

    /// Raises an expanded form until it is `goal`, or as far as it goes. It is kept expanded.
    fn climb(
        &mut self,
        objective: &mut Form<N>,
        goal: Option<&Level<N>>,
        watch: Watch,
    ) -> Result<Climb, Stop> {
        let (mut idle, mut steps) = (0, 0);
        loop {
            if !objective.is_finite() {
                return Err(Stop::Overflow);
            }
            let gap = goal.map(|goal| goal.minus(&self.evaluate(objective)));
            if gap.as_ref().is_some_and(|gap| gap.sign().is_le()) {
                return Ok(Climb::Arrived);
            }
            let by_bland = idle > PATIENCE;
            let Some((entering, gain)) = self.entering(objective, by_bland) else { return Ok(Climb::Stuck) };
            let (side, column) = (Side::towards(gain.sign()), self.rows.column(entering));
            let to_goal = gap.map(|gap| gap.over(&gain.absolute()));
            let Some((length, obstacle)) = self.ratio_test(entering, side, &column, to_goal, by_bland) else {
                return Ok(Climb::Unbounded);
            };
            idle = if length.sign().is_eq() { idle + 1 } else { 0 };
            if idle == 0 {
                self.shift(entering, &length.over(&side.inwards::<N>().negated()), &column)?;
            }
            match obstacle {
                Obstacle::Goal => return Ok(Climb::Arrived),
                Obstacle::OwnBound => self.place(entering, side),
                Obstacle::Row(leaving, side, _) => {
                    self.place(leaving, side);
                    self.rows.pivot(leaving, entering)?;
                    self.rows.row(entering).into_iter().for_each(|row| objective.substitute(entering, row));
                }
            }
            steps += 1;
            if !N::EXACT && steps > STEPS_FOR_A_CELL * self.point.len() {
                return Err(Stop::Unstable);
            }
            watch(self.bytes())?;
        }
    }

    /// How far `entering` can move towards `side`, and what stops it.
    fn ratio_test(
        &self,
        entering: Var,
        side: Side,
        column: &[(Var, N)],
        to_goal: Option<Level<N>>,
        by_bland: bool,
    ) -> Option<(Level<N>, Obstacle)> {
        let mut nearest = to_goal.map(|length| (length, Obstacle::Goal));
        let own = self.room(entering, side).map(|room| (room, Obstacle::OwnBound));
        let rows = column.iter().filter_map(|(row, coefficient)| {
            let sign = if side == Side::Upper { coefficient.sign() } else { coefficient.sign().reverse() };
            let length = self.room(*row, Side::towards(sign))?.over(&coefficient.absolute());
            Some((length, Obstacle::Row(*row, Side::towards(sign), coefficient.magnitude())))
        });
        for (length, obstacle) in own.into_iter().chain(rows) {
            let is_nearer =
                nearest.as_ref().is_none_or(|(best, rival)| match (length.compare(best), obstacle, *rival) {
                    (Ordering::Equal, Obstacle::Row(.., size), Obstacle::Row(.., other)) => {
                        !by_bland && size > other
                    }
                    (order, ..) => order.is_lt(),
                });
            if is_nearer {
                nearest = Some((length, obstacle));
            }
        }
        nearest
    }

    fn shift(&mut self, cell: Var, step: &Level<N>, column: &[(Var, N)]) -> Result<(), Stop> {
        for (moved, factor) in column.iter().chain([&(cell, N::ONE)]) {
            let level = self.point[*moved].plus(factor, step);
            if !level.real.is_finite() || !level.delta.is_finite() {
                return Err(Stop::Overflow);
            }
            self.point.set(*moved, level);
        }
        Ok(())
    }

    /// Puts a cell that has come to a bound exactly there, whatever the rounding.
    fn place(&mut self, cell: Var, side: Side) {
        if let Some(limit) = self.limit(cell, side) {
            self.point.set(cell, limit);
        }
    }

    fn summit(&self, row: Form<N>) -> Summit<N> {
        Summit { value: self.evaluate(&row).real, row }
    }

    fn supports(&self, summit: &Summit<N>) -> impl Iterator<Item = (Var, &Bound<N>)> {
        let terms = summit.row.terms().iter();
        terms.filter_map(|(cell, gain)| Some((*cell, self.bound(*cell, Side::towards(gain.sign()))?)))
    }

    /// Whether some solution has the highest value itself.
    pub fn attains(&self, summit: &Summit<N>) -> bool {
        self.supports(summit).all(|(_, bound)| !bound.strict)
    }

    /// Keeps only the solutions at the summit.
    pub fn confine(&mut self, summit: &Summit<N>) -> Result<Tight<N>, Stop> {
        Stop::unless(self.attains(summit))?;
        let tight: Tight<N> =
            self.supports(summit).map(|(cell, bound)| (cell, bound.value.clone())).collect();
        tight.iter().for_each(|(cell, _)| self.release(*cell));
        Ok(tight)
    }

    /// Moves the point to where a form is highest. `None` if it has no upper bound.
    pub fn maximum(&mut self, form: Form<N>, watch: Watch) -> Result<Option<Summit<N>>, Stop> {
        let mut row = self.rows.expand(form);
        Ok((self.climb(&mut row, None, watch)? == Climb::Stuck).then(|| self.summit(row)))
    }

    /// Moves the point to where a form is positive. If there is no such place, gives its summit.
    pub fn exceed_zero(&mut self, form: Form<N>, watch: Watch) -> Result<Option<Summit<N>>, Stop> {
        let (mut row, goal) = (self.rows.expand(form), Level { real: N::ZERO, delta: N::ONE });
        Ok((self.climb(&mut row, Some(&goal), watch)? == Climb::Stuck).then(|| self.summit(row)))
    }

    pub fn restrict(
        &mut self,
        cell: Var,
        side: Side,
        bound: Bound<N>,
        watch: Watch,
    ) -> Result<Tight<N>, Stop> {
        if let Some(old) = self.bound(cell, side) {
            let order = bound.value.compare(&old.value);
            let order = if side == Side::Lower { order } else { order.reverse() };
            if order.is_eq() && bound.strict {
                let strict = Bound { strict: true, value: old.value.clone() };
                self.bounds.change(cell)[side as usize] = Some(strict);
            }
            if order.is_le() {
                return Ok(Tight::new());
            }
        }
        let slack = Form::offset(cell, &bound.value).times(&side.inwards());
        let Some(summit) = self.exceed_zero(slack, watch)? else {
            self.bounds.change(cell)[side as usize] = Some(bound);
            return Ok(Tight::new());
        };
        Stop::unless(summit.value.is_zero() && !bound.strict)?;
        self.confine(&summit)
    }

    /// Makes a form zero. One that `is_implied` cannot fail, so a gap that is left is rounding.
    pub fn equate(&mut self, form: Form<N>, is_implied: bool, watch: Watch) -> Result<Equated<N>, Stop> {
        let mut row = self.rows.expand(form);
        if self.evaluate(&row).sign().is_gt() {
            row = row.negated();
        }
        if self.climb(&mut row, Some(&Level::ZERO), watch)? == Climb::Stuck {
            let summit = self.summit(row);
            Stop::unless(is_implied || summit.value.is_zero())?;
            return self.confine(&summit).map(Equated::Replaced);
        }
        let Some(subject) = row.subject(|cell| self.rows.occurrences(cell)) else {
            return Ok(Equated::Replaced(Tight::new()));
        };
        self.rows.define(subject, row.solved_for(subject), |_| {}).map(|()| Equated::Solved)
    }

    #[inline]
    pub fn mark(&mut self) -> SimplexMark {
        SimplexMark(self.rows.mark(), self.bounds.mark(), self.point.mark())
    }

    #[inline]
    pub fn undo(&mut self, SimplexMark(rows, bounds, point): SimplexMark) {
        self.rows.undo(rows);
        self.bounds.undo(bounds);
        self.point.undo(point);
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.rows.bytes() + self.bounds.bytes() + self.point.bytes()
    }
}
