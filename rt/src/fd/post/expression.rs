//! Arithmetic expressions as sums of variables. Each part that is not linear gets a variable.

use hornlift_frontend::atom;
use hornlift_wam_ir::fd::{Dialect, Function};
use smallvec::SmallVec;

use super::{MAX_DEPTH, Poster, Stop, of_unbound};
use crate::exception::Exception;
use crate::fd::store::{Var, admissible};
use crate::fd::wide::Wide;
use crate::fd::{Failed, raise};
use crate::machine::Machine;
use crate::term::{Term, View};

/// The most that the sizes of a sum's coefficients may add up to, so that its bounds fit [`Wide`].
const MOST_WEIGHT: Wide = 1 << 63;

#[derive(Default)]
pub(super) struct Sum {
    pub terms: SmallVec<[(i64, Var); 8]>,
    pub constant: Wide,
}

/// Expressions that are still to be added, each with its factor, the next one last.
type Later = SmallVec<[(i64, Term); 8]>;

#[inline]
pub(super) fn small(value: Wide) -> Result<i64, Stop> {
    admissible(value).ok_or(Stop::TooLarge)
}

#[inline]
fn small_product(a: i64, b: i64) -> Result<i64, Stop> {
    small(Wide::from(a) * Wide::from(b))
}

impl Sum {
    #[inline]
    fn add_constant(&mut self, factor: i64, value: i64) -> Result<(), Stop> {
        self.constant += Wide::from(factor) * Wide::from(value);
        if self.constant.abs() > 1 << 124 { Err(Stop::TooLarge) } else { Ok(()) }
    }

    fn add_scaled(&mut self, factor: i64, other: &Sum) -> Result<(), Stop> {
        for &(coefficient, var) in &other.terms {
            self.terms.push((small_product(factor, coefficient)?, var));
        }
        self.add_constant(factor, small(other.constant)?)
    }

    #[inline]
    pub fn negate(&mut self) {
        self.constant = -self.constant;
        self.terms.iter_mut().for_each(|term| term.0 = -term.0);
    }

    /// Leaves each open variable once, and no coefficient zero.
    #[inline(always)]
    pub fn simplify(&mut self) -> Result<(), Stop> {
        let (mut kept, mut weight, mut has_zero, terms) = (0, 0, false, &mut self.terms[..]);
        for position in 0..terms.len() {
            let (coefficient, var) = terms[position];
            weight += Wide::from(coefficient.abs());
            if var.is_fixed() {
                self.constant += Wide::from(coefficient) * Wide::from(var.min());
                if weight > MOST_WEIGHT {
                    break;
                }
            } else if let Some(earlier) = terms[..kept].get_mut(var.note()).filter(|term| term.1 == var) {
                earlier.0 = small(Wide::from(earlier.0) + Wide::from(coefficient))?;
                has_zero |= earlier.0 == 0;
            } else {
                var.set_note(kept);
                (terms[kept], kept, has_zero) = ((coefficient, var), kept + 1, has_zero || coefficient == 0);
            }
        }
        self.terms.truncate(kept);
        if has_zero {
            self.terms.retain(|term| term.0 != 0);
        }
        if weight > MOST_WEIGHT { Err(Stop::TooLarge) } else { Ok(()) }
    }

    /// Its value, if it is simplified and has no variables.
    pub fn value(&self) -> Result<Option<i64>, Stop> {
        self.terms.is_empty().then(|| small(self.constant)).transpose()
    }
}

pub(super) fn not_an_expression(m: &mut Machine, term: Term, dialect: Dialect) -> Failed {
    let error = match dialect {
        Dialect::Swi => Exception::domain("clpfd_expression", term),
        Dialect::Gnu => Exception::type_error("fd_evaluable", gnu_culprit(m, term)),
    };
    raise(m, error)
}

pub(super) fn gnu_culprit(m: &mut Machine, term: Term) -> Term {
    term.functor().map_or(term, |(name, arity)| m.indicator(name, arity))
}

/// The argument of `?/1` or `#/1`, which must be a variable or an integer.
pub(super) fn marked_integer(m: &mut Machine, term: Term) -> Result<Term, Failed> {
    match term.view() {
        View::Var(_) | View::Int(_) | View::Big(_) => Ok(term),
        _ => Err(raise(m, Exception::type_error("integer", term))),
    }
}

impl Poster<'_> {
    /// Adds `factor` times an expression.
    #[inline(always)]
    pub(super) fn add(&mut self, sum: &mut Sum, factor: i64, term: Term, depth: u32) -> Result<(), Stop> {
        match term.view() {
            View::Int(value) => sum.add_constant(factor, value),
            View::Var(variable) => {
                sum.terms.push((factor, of_unbound(self.m, variable, self.dialect)?));
                Ok(())
            }
            _ => self.add_compound(sum, factor, term, depth + 1),
        }
    }

    /// The terms keep the order in which they were written.
    fn add_compound(&mut self, sum: &mut Sum, factor: i64, term: Term, depth: u32) -> Result<(), Stop> {
        let mut later = Later::new();
        self.add_first(sum, factor, term, depth, &mut later)?;
        while let Some((factor, term)) = later.pop() {
            self.add_first(sum, factor, term, depth, &mut later)?;
        }
        Ok(())
    }

    /// Adds the first terms of an expression, and leaves the others for later.
    fn add_first(
        &mut self,
        sum: &mut Sum,
        mut factor: i64,
        mut term: Term,
        depth: u32,
        later: &mut Later,
    ) -> Result<(), Stop> {
        loop {
            self.count_subterm()?;
            let compound = match term.view() {
                View::Compound(compound) => compound,
                View::Int(_) | View::Var(_) => return self.add(sum, factor, term, depth),
                View::Big(_) => return Err(Stop::TooLarge),
                _ => return Err(not_an_expression(self.m, term, self.dialect).into()),
            };
            let Some(function) = Function::named(compound.name, compound.arity, self.dialect) else {
                return Err(not_an_expression(self.m, term, self.dialect).into());
            };
            if depth > MAX_DEPTH {
                sum.terms.push((factor, self.stand_in(term)?));
                return Ok(());
            }
            let (left, right) = (compound.arg(0), compound.arg(compound.arity.min(2) - 1));
            term = left;
            match function {
                Function::Add | Function::Subtract => {
                    let right_factor = if function == Function::Add { factor } else { -factor };
                    if left.as_compound().is_none() {
                        self.add(sum, factor, left, depth)?;
                        (factor, term) = (right_factor, right);
                    } else {
                        later.push((right_factor, right));
                    }
                }
                Function::Negate => factor = -factor,
                Function::Identity => {}
                Function::Integer => term = marked_integer(self.m, left)?,
                Function::Complement => {
                    sum.add_constant(factor, -1)?;
                    factor = -factor;
                }
                Function::Multiply => match (left.as_small(), right.as_small()) {
                    (Some(scale), _) => (factor, term) = (small_product(factor, scale)?, right),
                    (_, Some(scale)) => factor = small_product(factor, scale)?,
                    _ => return self.add_product(sum, factor, [left, right], depth),
                },
                _ => {
                    sum.terms.push((factor, self.apply(function, compound, depth)?));
                    return Ok(());
                }
            }
        }
    }

    /// A variable for an expression that is nested too deep.
    fn stand_in(&mut self, term: Term) -> Result<Var, Stop> {
        if self.conditions.is_some() && super::function::is_partial(term, self.dialect) {
            let detail = format!(
                "in a reified constraint, a division or a power may be nested at most {MAX_DEPTH} deep"
            );
            return Err(raise(self.m, Exception::resource("expression_depth").with_detail(detail)).into());
        }
        let var = Var::unbounded(self.m);
        let sides = [term, var.term(self.m)];
        let definition = self.m.compound(atom::FD_EQUAL, &sides);
        self.defer(definition)?;
        Ok(var)
    }

    fn add_product(
        &mut self,
        sum: &mut Sum,
        factor: i64,
        [left, right]: [Term; 2],
        depth: u32,
    ) -> Result<(), Stop> {
        let (left, right) = (self.sum(left, depth)?, self.sum(right, depth)?);
        match (left.value()?, right.value()?) {
            (Some(scale), _) => sum.add_scaled(small_product(factor, scale)?, &right),
            (_, Some(scale)) => sum.add_scaled(small_product(factor, scale)?, &left),
            _ => {
                let operands = [self.var_for(left)?, self.var_for(right)?];
                sum.terms.push((factor, self.product(operands)?));
                Ok(())
            }
        }
    }

    /// An expression as a simplified sum.
    pub(super) fn sum(&mut self, term: Term, depth: u32) -> Result<Sum, Stop> {
        let mut sum = Sum::default();
        self.add(&mut sum, 1, term, depth)?;
        sum.simplify().map(|()| sum)
    }

    /// A variable that equals an expression.
    pub(super) fn operand(&mut self, term: Term, depth: u32) -> Result<Var, Stop> {
        if term.is_var() {
            return Ok(of_unbound(self.m, term.deref(), self.dialect)?);
        }
        let sum = self.sum(term, depth)?;
        self.var_for(sum)
    }

    pub(super) fn var_for(&mut self, mut sum: Sum) -> Result<Var, Stop> {
        sum.simplify()?;
        match (&sum.terms[..], small(sum.constant)?) {
            ([], value) => Ok(Var::constant(self.m, value)),
            (&[(1, var)], 0) => Ok(var),
            _ => {
                let var = Var::unbounded(self.m);
                sum.terms.push((-1, var));
                self.post_equation(&mut sum).map(|()| var)
            }
        }
    }
}
