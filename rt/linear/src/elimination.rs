//! Removes variables from inequalities by the method of Fourier and Motzkin, and inequalities that
//! follow from the others by the simplex. The inequalities must imply no equality.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::simplex::{Bound, Side, Simplex};
use crate::{Effort, Form, Scalar, Stop, Var, Watch};

/// A variable stays if removing it would add more inequalities than this.
const MAX_GROWTH: isize = 1000;

/// The form is positive, or if not `strict`, perhaps zero.
#[derive(Clone)]
pub struct Inequality<N> {
    pub form: Form<N>,
    pub strict: bool,
}

/// The positions of the inequalities that bound a variable from below, and from above.
type Sides = [Vec<usize>; 2];

fn growth([lower, upper]: &Sides) -> isize {
    (lower.len() * upper.len()) as isize - (lower.len() + upper.len()) as isize
}

pub fn eliminate<N: Scalar>(
    mut system: Vec<Inequality<N>>,
    kept: &FxHashSet<Var>,
    effort: Effort,
    watch: Watch,
) -> Result<Vec<Inequality<N>>, Stop> {
    let mut is_minimal = false;
    loop {
        watch(system.iter().map(|each| each.form.bytes()).sum())?;
        system.retain(|each| each.form.as_number().is_none());
        let (mut others, mut shown) = (BTreeMap::<Var, Sides>::new(), FxHashSet::default());
        for (position, each) in system.iter().enumerate() {
            for (var, coefficient) in each.form.terms() {
                if kept.contains(var) {
                    shown.insert(*var);
                } else {
                    others.entry(*var).or_default()[usize::from(coefficient.sign().is_lt())].push(position);
                }
            }
        }
        let mut order: Vec<(&Var, &Sides)> = others.iter().collect();
        order.sort_by_key(|entry| growth(entry.1));
        let free = order.partition_point(|entry| growth(entry.1) <= 0);
        if free > 0 {
            (system, is_minimal) = (combine(system, &order[..free]), false);
        } else if effort == Effort::Quick {
            return Ok(system);
        } else if shown.len() <= 1 && !order.is_empty() {
            return shown.into_iter().next().map_or(Ok(Vec::new()), |var| interval(&system, var, watch));
        } else if !is_minimal {
            (system, is_minimal) = (without_redundant(system, watch)?, true);
        } else if order.first().is_some_and(|entry| growth(entry.1) <= MAX_GROWTH) {
            (system, is_minimal) = (combine(system, &order[..1]), false);
        } else {
            return Ok(system);
        }
    }
}

/// Removes each of the variables that shares no inequality with an earlier one.
fn combine<N: Scalar>(mut system: Vec<Inequality<N>>, variables: &[(&Var, &Sides)]) -> Vec<Inequality<N>> {
    let mut is_used = vec![false; system.len()];
    for &(&var, sides @ [lower, upper]) in variables {
        if sides.iter().flatten().any(|&position| is_used[position]) {
            continue;
        }
        for &position in sides.iter().flatten() {
            is_used[position] = true;
            let form = &mut system[position].form;
            if let Some(size) = form.coefficient(var).map(N::absolute) {
                *form = form.clone().over(&size);
            }
        }
        for (&below, &above) in lower.iter().flat_map(|below| upper.iter().map(move |above| (below, above))) {
            let (below, above) = (&system[below], &system[above]);
            system.push(Inequality {
                form: below.form.plus(&N::ONE, &above.form),
                strict: below.strict || above.strict,
            });
        }
    }
    let mut is_used = is_used.into_iter();
    system.retain(|_| is_used.next() != Some(true));
    system
}

/// A tableau with a cell for each variable, and one for each inequality.
struct Tableau<N> {
    simplex: Simplex<N>,
    cells: FxHashMap<Var, Var>,
}

impl<N: Scalar> Tableau<N> {
    fn new() -> Tableau<N> {
        Tableau { simplex: Simplex::default(), cells: FxHashMap::default() }
    }

    fn over_cells(&mut self, form: &Form<N>) -> Form<N> {
        form.renamed(|var| *self.cells.entry(var).or_insert_with(|| self.simplex.cell()))
    }

    fn add(&mut self, inequality: &Inequality<N>, watch: Watch) -> Result<Var, Stop> {
        let form = Form { constant: N::ZERO, ..self.over_cells(&inequality.form) };
        let cell = self.simplex.cell_for(form)?;
        self.restrict(cell, inequality, watch).map(|()| cell)
    }

    fn restrict(&mut self, cell: Var, inequality: &Inequality<N>, watch: Watch) -> Result<(), Stop> {
        let bound = Bound { value: inequality.form.constant.negated(), strict: inequality.strict };
        match self.simplex.restrict(cell, Side::Lower, bound, watch) {
            Ok(tight) if tight.is_empty() => Ok(()),
            Ok(_) | Err(Stop::Failed) => Err(Stop::Unstable),
            Err(stop) => Err(stop),
        }
    }

    fn entails(&mut self, inequality: &Inequality<N>, watch: Watch) -> Result<bool, Stop> {
        let opposite = self.over_cells(&inequality.form).negated();
        Ok(self.simplex.exceed_zero(opposite, watch)?.is_some_and(|summit| {
            !inequality.strict || !summit.value.is_zero() || !self.simplex.attains(&summit)
        }))
    }
}

fn without_redundant<N: Scalar>(
    system: Vec<Inequality<N>>,
    watch: Watch,
) -> Result<Vec<Inequality<N>>, Stop> {
    let attempt = || {
        // Most of the redundant ones follow from earlier ones, and so never burden the tableau.
        let (mut tableau, mut added, mut needed) = (Tableau::new(), Vec::new(), Vec::new());
        for inequality in &system {
            if !tableau.entails(inequality, watch)? {
                added.push((tableau.add(inequality, watch)?, inequality));
            }
        }
        for (cell, inequality) in added {
            tableau.simplex.release(cell);
            if !tableau.entails(inequality, watch)? {
                tableau.restrict(cell, inequality, watch)?;
                needed.push(inequality.clone());
            }
        }
        Ok(needed)
    };
    match attempt() {
        // Rounding has made a thin region look flat. The inequalities are right all the same.
        Err(Stop::Unstable) => Ok(system),
        result => result,
    }
}

/// The projection on one variable, which takes two optimisations however many others there are.
fn interval<N: Scalar>(system: &[Inequality<N>], var: Var, watch: Watch) -> Result<Vec<Inequality<N>>, Stop> {
    let (mut tableau, mut bounds) = (Tableau::new(), Vec::new());
    match system.iter().try_for_each(|inequality| tableau.add(inequality, watch).map(drop)) {
        Err(Stop::Unstable) => return Ok(system.to_vec()),
        added => added?,
    }
    for side in [Side::Lower, Side::Upper] {
        let form = Form::variable(var).times(&side.inwards());
        let outwards = tableau.over_cells(&form).negated();
        if let Some(summit) = tableau.simplex.maximum(outwards, watch)? {
            let strict = !tableau.simplex.attains(&summit);
            bounds.push(Inequality { form: Form { constant: summit.value, ..form }, strict });
        }
    }
    Ok(bounds)
}
