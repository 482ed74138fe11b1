//! The parts of an expression that are not linear, each as a propagator with a new variable.

use hornlift_frontend::{Atom, atom};
use hornlift_wam_ir::fd::{Dialect, Function};

use super::expression::{Sum, small};
use super::{Poster, Stop};
use crate::fd::Step;
use crate::fd::propagators::supports::{self, Formula};
use crate::fd::propagators::{Kind, suspended};
use crate::fd::store::{Event, Propagator, SUP, Var};
use crate::fd::wide::power;
use crate::term::{Compound, Term};

/// Whether some part of an acyclic expression may have no value.
pub(super) fn is_partial(term: Term, dialect: Dialect) -> bool {
    let mut pending = vec![term];
    while let Some(compound) = pending.pop().map(Term::as_compound) {
        let Some(compound) = compound else { continue };
        if Function::named(compound.name, compound.arity, dialect).is_some_and(Function::is_partial) {
            return true;
        }
        pending.extend(compound.args());
    }
    false
}

impl Poster<'_> {
    /// The variable for a function that is not linear.
    pub(super) fn apply(&mut self, function: Function, call: Compound, depth: u32) -> Result<Var, Stop> {
        if function == Function::Abs {
            return self.size(call.arg(0), depth);
        }
        let x = self.operand(call.arg(0), depth)?;
        let y = if call.arity > 1 { self.operand(call.arg(1), depth)? } else { x };
        match function {
            Function::Min | Function::Max => self.define(Kind::Extremum, function == Function::Min, [x, y]),
            Function::Distance => self.define(Kind::Distance, self.dialect == Dialect::Swi, [x, y]),
            Function::Power => self.power(x, y, depth),
            Function::Quotient | Function::FloorQuotient => {
                let y = self.divisor(y, depth)?;
                self.define(Kind::Quotient, function == Function::FloorQuotient, [x, y])
            }
            Function::Remainder | Function::Modulus => {
                let y = self.divisor(y, depth)?;
                self.define(Kind::Remainder, function == Function::Modulus, [x, y])
            }
            Function::ExactQuotient | Function::QuotientAndRemainder => {
                let y = self.divisor(y, depth)?;
                let remainder = self.define(Kind::Remainder, false, [x, y])?;
                let sides =
                    [remainder.term(self.m), if call.arity == 3 { call.arg(2) } else { Term::small(0) }];
                self.presume(atom::FD_EQUAL, &sides)?;
                self.define(Kind::Quotient, false, [x, y])
            }
            _ => self.when_known(function, call, [x, y], depth),
        }
    }

    fn size(&mut self, term: Term, depth: u32) -> Result<Var, Stop> {
        let sum = self.sum(term, depth)?;
        let operands = match (&sum.terms[..], small(sum.constant)?) {
            ([], value) => return Ok(Var::constant(self.m, value.abs())),
            (&[(1, x), (-1, y)] | &[(-1, y), (1, x)], 0) => [x, y],
            (&[(sign @ (1 | -1), x)], offset) => [x, Var::constant(self.m, -sign * offset)],
            _ => [self.var_for(sum)?, Var::constant(self.m, 0)],
        };
        self.define(Kind::Distance, self.dialect == Dialect::Swi, operands)
    }

    pub(super) fn product(&mut self, [x, y]: [Var; 2]) -> Result<Var, Stop> {
        if x == y {
            let two = Var::constant(self.m, 2);
            return self.define(Kind::Power, false, [x, two]);
        }
        self.define(Kind::Product, false, [x, y])
    }

    fn power(&mut self, x: Var, mut y: Var, depth: u32) -> Result<Var, Stop> {
        match (x.value(), y.value()) {
            (_, Some(1)) => return Ok(x),
            (Some(base), Some(exponent @ 0..)) => {
                return Ok(Var::constant(self.m, small(power(base.into(), exponent.into()))?));
            }
            _ => {}
        }
        if self.conditions.is_some() && y.min() < 0 {
            let ([base, exponent], [zero, one]) =
                ([x, y].map(|var| var.term(self.m)), [0, 1].map(Term::small));
            let size = self.m.compound(atom::ABS, &[base]);
            let cases = [
                self.m.compound(atom::FD_GREATER_EQUAL, &[exponent, zero]),
                self.m.compound(atom::FD_EQUAL, &[size, one]),
            ];
            self.presume(atom::FD_OR, &cases)?;
            // The powers of 1 and -1 are the same for an exponent and its negation.
            y = self.size(exponent, depth)?;
        }
        self.define(Kind::Power, false, [x, y])
    }

    /// A variable that is never zero, and equals `y` wherever the division has a value.
    fn divisor(&mut self, y: Var, depth: u32) -> Result<Var, Stop> {
        if self.conditions.is_none() || !y.contains(0) {
            y.remove(self.m, 0)?;
            return Ok(y);
        }
        let sides = [y.term(self.m), Term::small(0)];
        self.presume(atom::FD_NOT_EQUAL, &sides)?;
        let is_zero = self.m.compound(atom::FD_EQUAL, &sides);
        let is_zero = self.reify(is_zero, None, depth)?;
        let mut sum = Sum::default();
        sum.terms.extend([(1, y), (if is_zero.negated { -1 } else { 1 }, is_zero.var)]);
        sum.constant = is_zero.negated.into();
        let safe = self.var_for(sum)?;
        safe.remove(self.m, 0)?;
        Ok(safe)
    }

    /// Demands a formula, or in a reified relation makes it a condition of that.
    fn presume(&mut self, name: Atom, operands: &[Term]) -> Step {
        let formula = self.m.compound(name, operands);
        match &mut self.conditions {
            Some(conditions) => conditions.push(formula),
            None => self.m.fd.deferred.push((formula, self.dialect)),
        }
        Ok(())
    }

    /// The operations on bits have no propagators, and wait for their operands.
    fn when_known(
        &mut self,
        function: Function,
        call: Compound,
        [mut x, y]: [Var; 2],
        depth: u32,
    ) -> Result<Var, Stop> {
        if function.is_partial() {
            let least = Term::small((function != Function::CountOnes).into());
            let sides = [x.term(self.m), least];
            self.presume(atom::FD_GREATER_EQUAL, &sides)?;
            let safe = self.m.compound(atom::MAX, &sides);
            x = self.operand(safe, depth)?;
        }
        let vars = &[x, y][..call.arity];
        let operands: Vec<Term> = vars.iter().map(|var| var.term(self.m)).collect();
        let expression = self.m.compound(call.name, &operands);
        if vars.iter().all(|var| var.is_fixed()) {
            let value = super::exact::evaluate(self.m, expression)?.as_small().ok_or(Stop::TooLarge)?;
            return Ok(Var::constant(self.m, small(value.into())?));
        }
        let result = Var::unbounded(self.m);
        if matches!(function, Function::And | Function::Or | Function::Xor) && x.min() >= 0 && y.min() >= 0 {
            let all_bits = (x.max().max(y.max()) as u64 + 1).next_power_of_two() - 1;
            result.narrow(self.m, 0, (all_bits as i64).min(SUP))?;
        }
        let sides = [expression, result.term(self.m)];
        let definition = self.m.compound(atom::FD_EQUAL, &sides);
        let open: Vec<Var> = vars.iter().copied().filter(|var| !var.is_fixed()).collect();
        suspended::delay(self.m, definition, Dialect::Swi, &open);
        Ok(result)
    }

    /// Posts `result = f(x, y)` for a new result.
    fn define(&mut self, kind: Kind, variant: bool, [x, y]: [Var; 2]) -> Result<Var, Stop> {
        let result = Var::unbounded(self.m);
        let p = Propagator::new(self.m, kind, variant, &[x, y, result].map(Var::handle));
        let reads_holes =
            matches!(kind, Kind::Quotient | Kind::Remainder) || kind == Kind::Distance && variant;
        [x, y, result]
            .iter()
            .for_each(|var| var.watch(self.m, if reads_holes { Event::Dom } else { Event::Bounds }, p));
        if self.is_full {
            supports::post(self.m, [x, y, result], Formula::Function(kind, variant));
        }
        let (waiting, were_known) = (self.m.fd.deferred.len(), x.is_fixed() && y.is_fixed());
        p.run(self.m)?;
        if were_known && !result.is_fixed() {
            // Posting it again would only come back here.
            self.m.fd.deferred.truncate(waiting);
            return Err(Stop::TooLarge);
        }
        Ok(result)
    }
}
