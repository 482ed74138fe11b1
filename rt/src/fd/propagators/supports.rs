//! Keeps just the values of three variables that are part of a solution, by trying every pair of
//! the first two once there are few enough. It stands beside a propagator on bounds, for `#=#`.
//!
//! The fields are the three variables, and the [`Formula`] as four integers.

use super::Kind;
use super::division::divide;
use crate::fd::Step;
use crate::fd::store::{Class, Event, Priority, Propagator, Set, Var, admissible};
use crate::fd::wide::{Wide, power};
use crate::machine::Machine;
use crate::term::Term;

const MOST_PAIRS: u64 = 1 << 14;

pub static SUPPORTS: Class =
    Class { priority: Priority::Global, run, goal: |_, _| None, is_arithmetic: true };

/// How the third variable follows from the others.
pub enum Formula {
    /// The coefficients of the three and a constant, for a sum that is zero.
    Linear([i64; 4]),
    /// The function of a kind, and its variant.
    Function(Kind, bool),
}

pub fn post(m: &mut Machine, vars: [Var; 3], formula: Formula) {
    let (is_linear, numbers) = match formula {
        Formula::Linear(numbers) => (true, numbers),
        Formula::Function(kind, variant) => (false, [kind as i64, variant.into(), 0, 0]),
    };
    let fields = [&vars.map(Var::handle)[..], &numbers.map(Term::small)].concat();
    let p = Propagator::new(m, Kind::Supports, is_linear, &fields);
    vars.iter().for_each(|var| var.watch(m, Event::Dom, p));
    p.schedule(m);
}

fn third(p: Propagator, x: i64, y: i64) -> Option<Wide> {
    let ([a, b, c, constant], is) =
        ([3, 4, 5, 6].map(|field| Wide::from(p.integer(field))), |kind: Kind| p.integer(3) == kind as i64);
    let (wide_x, wide_y, variant) = (Wide::from(x), Wide::from(y), b == 1);
    if p.variant() {
        let rest = a * wide_x + b * wide_y + constant;
        (rest % c == 0).then(|| -rest / c)
    } else if is(Kind::Product) {
        Some(wide_x * wide_y)
    } else if is(Kind::Power) {
        (y >= 0 || x.abs() == 1).then(|| power(wide_x, wide_y.abs()))
    } else if is(Kind::Distance) {
        Some((wide_x - wide_y).abs())
    } else if is(Kind::Extremum) {
        Some(if variant { wide_x.min(wide_y) } else { wide_x.max(wide_y) })
    } else {
        (y != 0)
            .then(|| divide(x, y, variant))
            .map(|(quotient, remainder)| if is(Kind::Quotient) { quotient } else { remainder }.into())
    }
}

fn run(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let vars @ [x, y, z] = p.vars(0);
    if x.domain().size().saturating_mul(y.domain().size()) > MOST_PAIRS || !z.domain().is_finite() {
        return Ok(());
    }
    p.finishing(m, |m| {
        let pairs = x.domain().values().flat_map(|x| y.domain().values().map(move |y| (x, y)));
        let solution =
            |(x, y)| Some([x, y, third(p, x, y).and_then(admissible).filter(|&value| z.contains(value))?]);
        let solutions: Vec<[i64; 3]> = pairs.filter_map(solution).collect();
        (0..3).try_for_each(|place| {
            vars[place].intersect(m, &Set::of_values(solutions.iter().map(|solution| solution[place])))
        })
    })
}
