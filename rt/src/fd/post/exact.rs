//! Relations with integers that no domain or coefficient can hold.
//!
//! One without variables is decided with big integers, and one that is linear in its only variable
//! is solved. Any other waits for a variable to be fixed, so it prunes little but is never wrong.

use dashu_base::{DivEuclid, RemEuclid};
use dashu_int::IBig;
use hornlift_frontend::atom;
use hornlift_wam_ir::fd::{Comparison, Function};
use hornlift_wam_ir::ir::Relation;

use super::expression::{marked_integer, not_an_expression};
use super::{Poster, of_unbound};
use crate::fd::propagators::boolean::Literal;
use crate::fd::propagators::suspended;
use crate::fd::store::{INF, SUP, Var, admissible};
use crate::fd::wide::{INFINITY, Wide};
use crate::fd::{Failed, Step, checked, require};
use crate::machine::Machine;
use crate::term::{Compound, Number, Term, View};

/// What an expression comes to.
#[derive(Clone)]
enum Value {
    /// A slope and an offset, as a function of the relation's one variable.
    Line(IBig, IBig),
    Undefined,
    Other,
}

impl Value {
    fn constant(value: impl Into<IBig>) -> Value {
        Value::Line(IBig::ZERO, value.into())
    }

    fn as_constant(&self) -> Option<&IBig> {
        match self {
            Value::Line(slope, value) if slope.is_zero() => Some(value),
            _ => None,
        }
    }
}

fn integer_of(term: Term) -> Option<IBig> {
    match term.number()? {
        Number::Int(value) => Some(value.into()),
        Number::Big(value) => Some(value),
        _ => None,
    }
}

/// A function of `is/2` on integers.
pub(super) fn evaluate(m: &mut Machine, expression: Term) -> Step<Term> {
    let value = crate::arithmetic::evaluate(m, expression);
    checked(m, value).map(|value| m.number(&value))
}

impl Poster<'_> {
    /// Posts that a relation holds just when `truth` does.
    #[cold]
    pub(super) fn post_exactly(&mut self, term: Term, truth: Literal) -> Step {
        self.check_progress(true)?;
        let goal = term.as_compound().ok_or(Failed)?;
        let relation = Comparison::named(goal.name).ok_or(Failed)?.relation;
        let variables = term.variables();
        let mut vars = variables
            .iter()
            .map(|&variable| of_unbound(self.m, variable, self.dialect))
            .collect::<Step<Vec<Var>>>()?;
        let difference = self.m.compound(atom::MINUS, &[goal.arg(0), goal.arg(1)]);
        match (self.value(difference, vars.len() == 1)?, truth.value(), &vars[..]) {
            (Value::Undefined, ..) => return truth.set(self.m, false),
            (Value::Line(slope, value), ..) if slope.is_zero() => {
                return truth.set(self.m, relation.holds(Some(value.cmp(&IBig::ZERO))));
            }
            (Value::Line(slope, offset), Some(holds), &[var])
                if self.solve(var, &slope, &offset, relation, holds)? =>
            {
                return Ok(());
            }
            _ => {}
        }
        vars.iter().for_each(|var| var.note_widened());
        // Solving may have fixed the variable, and then this is posted again at once.
        vars.extend((!truth.var.is_fixed()).then_some(truth.var));
        let constraint = match truth.value() {
            Some(false) => self.m.compound(atom::FD_NOT, &[term]),
            Some(true) => term,
            None => {
                let sides = [term, truth.term(self.m)];
                self.m.compound(atom::FD_EQUIVALENT, &sides)
            }
        };
        suspended::delay(self.m, constraint, self.dialect, &vars);
        Ok(())
    }

    /// Narrows a variable by `slope * var + offset Relation 0`, or its negation. Says whether the
    /// domain now tells all.
    fn solve(
        &mut self,
        var: Var,
        slope: &IBig,
        offset: &IBig,
        relation: Relation,
        holds: bool,
    ) -> Step<bool> {
        let (is_falling, size) = (*slope < IBig::ZERO, slope * slope.signum());
        let needed = if is_falling { offset.clone() } else { -offset };
        let (floor, is_whole) =
            ((&needed).div_euclid(&size), IBig::from((&needed).rem_euclid(&size)) == IBig::ZERO);
        // Whether the values below the root, the root, and those above it are allowed.
        let allowed = |order: std::cmp::Ordering| {
            relation.holds(Some(if is_falling { order.reverse() } else { order })) == holds
        };
        let [below, root, above] = [-1, 0, 1].map(|side| allowed(side.cmp(&0)));
        let near = Wide::try_from(&floor)
            .unwrap_or(if floor < IBig::ZERO { Wide::MIN } else { Wide::MAX })
            .clamp(-INFINITY / 2, INFINITY / 2);
        let keeps_floor = if is_whole { root } else { below };
        match (below, above) {
            (false, false) => {
                require(is_whole)?;
                if let Some(value) = admissible(near) {
                    return var.fix(self.m, value).map(|()| true);
                }
                require(if near > 0 { var.max() == SUP } else { var.min() == INF })?;
                let (variable, value) = (var.term(self.m), self.m.big_integer(&floor));
                require(self.m.unify_rational(variable, value)).map(|()| true)
            }
            (true, true) => match admissible(near) {
                _ if !is_whole => Ok(true),
                Some(value) => var.remove(self.m, value).map(|()| true),
                None => Ok(if near > 0 { var.max() != SUP } else { var.min() != INF }),
            },
            (true, false) => {
                let most = near - Wide::from(!keeps_floor);
                var.narrow_wide(self.m, -INFINITY, most).map(|()| var.wide().1 <= most)
            }
            (false, true) => {
                let least = near + Wide::from(!keeps_floor);
                var.narrow_wide(self.m, least, INFINITY).map(|()| var.wide().0 >= least)
            }
        }
    }

    /// With `has_one_variable`, a variable is the line through the origin.
    fn value(&mut self, expression: Term, has_one_variable: bool) -> Step<Value> {
        let (mut pending, mut values) = (vec![(expression, false)], Vec::new());
        while let Some((term, has_operands)) = pending.pop() {
            self.count_subterm()?;
            let value = match term.view() {
                View::Var(_) if has_one_variable => Value::Line(IBig::ONE, IBig::ZERO),
                View::Var(_) => Value::Other,
                View::Compound(call)
                    if let Some(function) = Function::named(call.name, call.arity, self.dialect) =>
                {
                    if !has_operands {
                        pending.push((term, true));
                        pending.extend(call.args().rev().map(|operand| (operand, false)));
                        continue;
                    }
                    let operands = values.split_off(values.len() - call.arity);
                    self.combine(function, call, &operands)?
                }
                _ => Value::constant(
                    integer_of(term).ok_or_else(|| not_an_expression(self.m, term, self.dialect))?,
                ),
            };
            values.push(value);
        }
        values.pop().ok_or(Failed)
    }

    fn combine(&mut self, function: Function, call: Compound, operands: &[Value]) -> Step<Value> {
        use Value::Line;
        if function == Function::Integer {
            marked_integer(self.m, call.arg(0))?;
        }
        Ok(match (function, operands) {
            _ if operands.iter().any(|operand| matches!(operand, Value::Undefined)) => Value::Undefined,
            (Function::Integer | Function::Identity, [value]) => value.clone(),
            (Function::Negate, [Line(slope, offset)]) => Line(-slope, -offset),
            (Function::Add, [Line(a, b), Line(c, d)]) => Line(a + c, b + d),
            (Function::Subtract, [Line(a, b), Line(c, d)]) => Line(a - c, b - d),
            (Function::Multiply, [Line(slope, scale), Line(a, b)] | [Line(a, b), Line(slope, scale)])
                if slope.is_zero() =>
            {
                Line(a * scale, b * scale)
            }
            _ => match operands.iter().map(Value::as_constant).collect::<Option<Vec<_>>>() {
                Some(numbers) => {
                    self.compute(function, call, &numbers)?.map_or(Value::Undefined, Value::constant)
                }
                None => Value::Other,
            },
        })
    }

    fn compute(&mut self, function: Function, call: Compound, numbers: &[&IBig]) -> Step<Option<IBig>> {
        let (x, y) = (numbers[0], numbers[numbers.len().min(2) - 1]);
        let is_defined = match function {
            Function::Power => *y >= IBig::ZERO || x * x.signum() == IBig::ONE,
            Function::CountOnes => *x >= IBig::ZERO,
            Function::HighestBit | Function::LowestBit => *x > IBig::ZERO,
            Function::ExactQuotient => *y != IBig::ZERO && x % y == IBig::ZERO,
            Function::QuotientAndRemainder => *y != IBig::ZERO && x % y == *numbers[2],
            _ => !function.is_partial() || *y != IBig::ZERO,
        };
        let name = match function {
            _ if !is_defined => return Ok(None),
            Function::Distance => return Ok(Some((x - y).max(y - x))),
            Function::Power => atom::CARET,
            Function::ExactQuotient | Function::QuotientAndRemainder => atom::INT_DIVIDE,
            _ => call.name,
        };
        let operands: Vec<Term> = numbers.iter().take(2).map(|number| self.m.big_integer(number)).collect();
        let expression = self.m.compound(name, &operands);
        evaluate(self.m, expression).map(integer_of)
    }
}
