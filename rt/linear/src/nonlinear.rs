//! Constraints `result = function(arguments)`, which sleep until they are linear.

use std::cmp::Ordering;
use std::f64::consts::{FRAC_PI_2, PI};

use crate::{Form, Relation, Scalar, Stop, Store, Var, Watch};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Abs,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
}

/// What a known result does to a function that has it for several arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inversion {
    /// `sin`, `cos`, `tan` and `X * X` go on sleeping.
    Never,
    /// The first three take their principal value if the store allows it, and a square its roots.
    Principal,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sleeper {
    pub function: Function,
    pub result: Var,
    /// A function of one argument has it twice.
    pub arguments: [Var; 2],
    inversion: Inversion,
}

impl Sleeper {
    pub fn variables(self) -> [Var; 3] {
        [self.result, self.arguments[0], self.arguments[1]]
    }
}

fn inexact<N: Scalar>(value: f64) -> Result<N, Stop> {
    Stop::unless(!value.is_nan())?;
    N::from_float(value).ok_or(Stop::Overflow)
}

impl Function {
    pub const ALL: [Function; 11] = {
        use Function::*;
        [Multiply, Divide, Power, Min, Max, Abs, Sin, Cos, Tan, Asin, Acos]
    };

    pub fn arity(self) -> usize {
        if (self as u8) < Function::Abs as u8 { 2 } else { 1 }
    }

    /// Fails where the function has no value. One of a single argument ignores `b`.
    pub fn evaluate<N: Scalar>(self, a: &N, b: &N) -> Result<N, Stop> {
        if !a.is_finite() || !b.is_finite() {
            return Err(Stop::Overflow);
        }
        match self {
            Function::Multiply => Ok(a.times(b)),
            Function::Divide => Stop::unless(!b.is_zero()).map(|()| a.over(b)),
            Function::Power if a.is_zero() && b.sign().is_lt() => Err(Stop::Failed),
            Function::Power if b.is_integer() => {
                a.power(b).ok_or(if N::EXACT { Stop::TooLarge } else { Stop::Overflow })
            }
            Function::Power => inexact(a.to_float().powf(b.to_float())),
            Function::Min | Function::Max => {
                let order = if N::EXACT { a.compare(b) } else { a.to_float().total_cmp(&b.to_float()) };
                Ok(if order.is_lt() == (self == Function::Min) { a } else { b }.clone())
            }
            Function::Abs => Ok(a.absolute()),
            Function::Sin => inexact(periodic(a.to_float(), f64::sin)),
            Function::Cos => inexact(periodic(a.to_float(), f64::cos)),
            Function::Tan => inexact(periodic(a.to_float(), f64::tan)),
            Function::Asin => inexact(within_one(a)?.asin()),
            Function::Acos => inexact(within_one(a)?.acos()),
        }
    }
}

/// A result that is below the rounding of the angle, as the sine of pi is, is zero.
fn periodic(angle: f64, function: fn(f64) -> f64) -> f64 {
    let value = function(angle);
    if value.abs() < 4.0 * f64::EPSILON * angle.abs().min(1e3) { 0.0 } else { value }
}

fn within_one<N: Scalar>(value: &N) -> Result<f64, Stop> {
    Stop::unless(value.absolute().compare(&N::ONE).is_le())?;
    Ok(value.to_float().clamp(-1.0, 1.0))
}

/// The estimate or the integer next to it, whichever gives `wanted`. A float estimate always does.
fn confirmed<N: Scalar>(estimate: f64, wanted: &N, check: impl Fn(&N) -> Result<N, Stop>) -> Option<N> {
    let fits = |candidate: &N| check(candidate).is_ok_and(|found| found == *wanted);
    let whole = N::from_float(estimate.round()).filter(fits);
    whole.or_else(|| N::from_float(estimate).filter(|candidate| !N::EXACT || fits(candidate)))
}

impl<N: Scalar> Store<N> {
    /// A new variable for the value of a function. One of a single argument takes it twice.
    pub fn apply(
        &mut self,
        function: Function,
        [left, right]: [Form<N>; 2],
        inversion: Inversion,
        watch: Watch,
    ) -> Result<Var, Stop> {
        let is_repeated = left == right;
        let mut name = |form: Form<N>| form.as_variable().map_or_else(|| self.define(form), Ok);
        let first = name(left)?;
        let arguments = [first, if is_repeated { first } else { name(right)? }];
        let sleeper = Sleeper { function, result: self.variable(), arguments, inversion };
        let id = self.sleepers.push(Some(sleeper));
        for var in &sleeper.variables()[..if is_repeated { 2 } else { 3 }] {
            self.watchers.add(*var, id);
        }
        self.rouse(id, watch)?;
        self.settle(watch).map(|()| sleeper.result)
    }

    /// Replaces a sleeper by linear constraints, if enough is known.
    pub(crate) fn rouse(&mut self, id: Var, watch: Watch) -> Result<(), Stop> {
        let Some(sleeper) = self.sleepers[id] else { return Ok(()) };
        let constraints = self.linear_meaning(sleeper, watch)?;
        if !constraints.is_empty() {
            self.sleepers.set(id, None);
        }
        constraints.into_iter().try_for_each(|(form, relation)| self.impose(form, relation, watch))
    }

    /// Nothing if it must go on sleeping.
    fn linear_meaning(&mut self, sleeper: Sleeper, watch: Watch) -> Result<Vec<(Form<N>, Relation)>, Stop> {
        use Function::*;
        let [z, a, b] = sleeper.variables();
        let fix = |var, value: &N| vec![(Form::offset(var, value), Relation::Zero)];
        let scale = |left, by: N, right, times: &N| {
            (Form::new(vec![(left, by), (right, times.negated())], N::ZERO), Relation::Zero)
        };
        let (function, inverts) = (sleeper.function, sleeper.inversion == Inversion::Principal);
        Ok(match (function, sleeper.variables().map(|var| self.value(var).cloned())) {
            (_, [_, Some(x), Some(y)]) => fix(z, &function.evaluate(&x, &y)?),
            (Multiply, [_, Some(x), _]) => vec![scale(z, N::ONE, b, &x)],
            (Multiply, [_, _, Some(y)]) => vec![scale(z, N::ONE, a, &y)],
            (Multiply, [Some(w), ..]) if a == b && inverts => self.root(a, &w, &N::from_integer(2))?,
            (Multiply, [Some(w), ..]) if a == b => Stop::unless(w.sign().is_ge()).map(|()| Vec::new())?,
            (Divide, [_, _, Some(y)]) => {
                Stop::unless(!y.is_zero()).map(|()| vec![scale(a, N::ONE, z, &y)])?
            }
            (Divide, [Some(w), ..]) => vec![scale(a, N::ONE, b, &w), (Form::variable(b), Relation::NonZero)],
            (Power, [_, _, Some(y)]) if y.is_zero() => fix(z, &N::ONE),
            (Power, [_, _, Some(y)]) if y == N::ONE => vec![scale(z, N::ONE, a, &y)],
            (Power, [_, Some(x), _]) if x == N::ONE => fix(z, &x),
            (Power, [Some(w), _, Some(y)]) => self.root(a, &w, &y)?,
            (Power, [Some(w), Some(x), _]) if x.sign().is_gt() => {
                Stop::unless(w.sign().is_gt())?;
                let estimate = w.to_float().ln() / x.to_float().ln();
                confirmed(estimate, &w, |y| Power.evaluate(&x, y)).map_or(Vec::new(), |y| fix(b, &y))
            }
            (Min | Max, [Some(w), known @ ..])
                if let Some(position) = known.iter().position(Option::is_some) =>
            {
                let (other, sign) = ([b, a][position], N::from_integer(if function == Min { 1 } else { -1 }));
                let excess = known[position].as_ref().map_or(N::ZERO, |x| x.minus(&w).times(&sign));
                Stop::unless(excess.sign().is_ge())?;
                let relation = if excess.is_zero() { Relation::NonNegative } else { Relation::Zero };
                vec![(Form::offset(other, &w).times(&sign), relation)]
            }
            (Abs, [Some(w), ..]) => match w.sign() {
                Ordering::Less => return Err(Stop::Failed),
                Ordering::Equal => fix(a, &w),
                Ordering::Greater => Vec::new(),
            },
            (Sin | Cos | Tan, [Some(w), ..]) => {
                let angle = inexact(match function {
                    Sin => within_one(&w)?.asin(),
                    Cos => within_one(&w)?.acos(),
                    _ => w.to_float().atan(),
                })?;
                if inverts && self.admits(a, &angle, watch)? { fix(a, &angle) } else { Vec::new() }
            }
            (Asin | Acos, [Some(w), ..]) => {
                let (range, inverse) =
                    if function == Asin { (-FRAC_PI_2..=FRAC_PI_2, Sin) } else { (0.0..=PI, Cos) };
                Stop::unless(range.contains(&w.to_float()))?;
                fix(a, &inverse.evaluate(&w, &w)?)
            }
            _ => Vec::new(),
        })
    }

    /// What `base ^ exponent = power` says of the base. Of two roots the caller is told.
    fn root(&mut self, base: Var, power: &N, exponent: &N) -> Result<Vec<(Form<N>, Relation)>, Stop> {
        let is_even = exponent.over(&N::from_integer(2)).is_integer();
        let is_odd = exponent.is_integer() && !is_even;
        Stop::unless(power.sign().is_gt() || if power.is_zero() { exponent.sign().is_gt() } else { is_odd })?;
        let estimate = power.to_float().abs().powf(exponent.to_float().recip()).copysign(power.to_float());
        Ok(match confirmed(estimate, power, |root| Function::Power.evaluate(root, exponent)) {
            Some(root) if is_even && !root.is_zero() => {
                self.roots.push((base, root));
                Vec::new()
            }
            Some(root) => vec![(Form::offset(base, &root), Relation::Zero)],
            None => Vec::new(),
        })
    }

    /// Whether a value lies within the bounds that the inequalities imply for a variable.
    fn admits(&mut self, var: Var, value: &N, watch: Watch) -> Result<bool, Stop> {
        let offset = Form::offset(var, value);
        for form in [offset.clone(), offset.negated()] {
            let least = self.minimum(form, watch)?;
            if least.is_some_and(|least| {
                least.value.sign().is_gt() || least.value.is_zero() && !least.is_attained
            }) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
