//! The least value of a form, over all solutions or over those in which some forms are integers.

use crate::simplex::Summit;
use crate::{Checkpoint, Form, Relation, Scalar, Stop, Store, Watch};

#[derive(Clone, Debug, PartialEq)]
pub struct Optimum<N> {
    pub value: N,
    /// Strict inequalities may keep every solution from the value itself.
    pub is_attained: bool,
}

/// A part of the search: the store as it was, and one more constraint.
type Branch<N> = (Checkpoint, Form<N>, Relation);

impl<N: Scalar> Store<N> {
    fn descend(&mut self, form: Form<N>, watch: Watch) -> Result<Option<Summit<N>>, Stop> {
        let row = self.equations.expand(form);
        if row.variables().any(|var| self.status[var].cell.is_none()) {
            return Ok(None);
        }
        let form = self.over_cells(&row).negated();
        self.simplex.maximum(form, watch)
    }

    /// The infimum under the linear constraints; `None` if there is no lower bound. The solutions
    /// stay the same, and [`Store::at_vertex`] then tells where the infimum is.
    pub fn minimum(&mut self, form: Form<N>, watch: Watch) -> Result<Option<Optimum<N>>, Stop> {
        Ok(self.descend(form, watch)?.map(|summit| Optimum {
            value: N::ZERO.minus(&summit.value),
            is_attained: self.simplex.attains(&summit),
        }))
    }

    /// The value of a form at the point that the simplex has come to.
    pub fn at_vertex(&self, form: Form<N>) -> N {
        let row = self.equations.expand(form);
        let terms = row.terms().iter().filter_map(|(var, factor)| Some((self.status[*var].cell?, factor)));
        terms.fold(N::ZERO.plus(&row.constant), |sum, (cell, factor)| {
            sum.plus(&self.simplex.value(cell).times(factor))
        })
    }

    /// Keeps only the solutions in which a form is least. Fails if there are none.
    pub fn minimise(&mut self, form: Form<N>, watch: Watch) -> Result<(), Stop> {
        let summit = self.descend(form, watch)?.ok_or(Stop::Failed)?;
        let tight = self.simplex.confine(&summit)?;
        self.expect(tight);
        self.settle(watch)
    }

    /// The infimum where each of `integers` is within `slack` of an integer, and those integers, by
    /// branch and bound. Fails if there is none. The store is left as it was.
    pub fn integer_minimum(
        &mut self,
        objective: &Form<N>,
        integers: &[Form<N>],
        slack: &N,
        watch: Watch,
    ) -> Result<(N, Vec<N>), Stop> {
        let start = self.checkpoint();
        let (mut best, mut pending) = (None, vec![(start, Form::number(N::ZERO), Relation::Zero)]);
        let mut outcome = Ok(());
        while let (Ok(()) | Err(Stop::Failed), Some((checkpoint, form, relation))) = (outcome, pending.pop())
        {
            self.undo(&checkpoint);
            outcome = watch(self.bytes() + size_of_val(&pending[..]))
                .and_then(|()| self.post(form, relation, watch))
                .and_then(|()| self.explore(objective, integers, slack, &mut best, watch))
                .map(|branches| pending.extend(branches));
        }
        self.undo(&start);
        match outcome {
            Ok(()) | Err(Stop::Failed) => best.ok_or(Stop::Failed),
            Err(stop) => Err(stop),
        }
    }

    /// Improves on `best` or gives the branches to try, the most promising last.
    fn explore(
        &mut self,
        objective: &Form<N>,
        integers: &[Form<N>],
        slack: &N,
        best: &mut Option<(N, Vec<N>)>,
        watch: Watch,
    ) -> Result<Vec<Branch<N>>, Stop> {
        let least = self.minimum(objective.clone(), watch)?.ok_or(Stop::Failed)?.value;
        Stop::unless(best.as_ref().is_none_or(|best| least.compare(&best.0).is_lt()))?;
        let values: Vec<N> = integers.iter().map(|form| self.at_vertex(form.clone())).collect();
        let nearest: Vec<N> = values.iter().map(N::nearest_integer).collect();
        let distance = |index: usize| values[index].minus(&nearest[index]).absolute();
        let offset = |index: usize, value: &N| integers[index].plus(value, &Form::number(N::ONE.negated()));
        let checkpoint = self.checkpoint();
        let at_least = |index, value: &N| (checkpoint, offset(index, value), Relation::NonNegative);
        let at_most = |index, value: &N| (checkpoint, offset(index, value).negated(), Relation::NonNegative);

        let fractional = (0..integers.len()).filter(|&index| distance(index).compare(slack).is_gt());
        if let Some(index) = fractional.max_by(|&a, &b| distance(a).compare(&distance(b))) {
            let floor = values[index].floor();
            let (below, above) = (at_most(index, &floor), at_least(index, &floor.plus(&N::ONE)));
            return Ok(if floor == nearest[index] { vec![above, below] } else { vec![below, above] });
        }

        // A strict inequality, a disequation or a sleeper may yet rule the vertex out.
        let open = (0..integers.len()).find(|&index| self.value_of(integers[index].clone()).is_none());
        let fixed = (0..integers.len())
            .try_for_each(|index| self.post(offset(index, &values[index]), Relation::Zero, watch))
            .and_then(|()| self.minimum(objective.clone(), watch));
        match (fixed, open) {
            (Err(stop), _) if stop != Stop::Failed => Err(stop),
            (Ok(Some(found)), _) if found.value.compare(&least).is_le() || open.is_none() => {
                *best = Some((found.value, nearest));
                Ok(Vec::new())
            }
            (_, None) => Err(Stop::Failed),
            (_, Some(index)) => Ok(vec![
                at_most(index, &nearest[index].minus(&N::ONE)),
                at_least(index, &nearest[index].plus(&N::ONE)),
                (checkpoint, offset(index, &nearest[index]), Relation::Zero),
            ]),
        }
    }
}
