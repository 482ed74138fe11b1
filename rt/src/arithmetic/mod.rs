//! Evaluation of arithmetic expressions (ISO 9).
//!
//! [`quick`] tries first, on machine integers and floats alone. Whatever it gives up on is
//! evaluated again from the top by the loop here, which knows every function and every error.

mod big;
mod float;
mod functions;
mod integer;
mod mixed;
mod power;
mod quick;
mod random;

use hornlift_frontend::{Dialect, atom};
use smallvec::SmallVec;

pub(crate) use float::convert as nearest_float;
pub use functions::NAMES as FUNCTION_NAMES;
pub(crate) use integer::{floor_divide, modulo};
pub(crate) use mixed::{add, subtract};

use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Compound, Number, Term, View};
use functions::Function;
use quick::Scalar;

type Value = Result<Number, Exception>;

/// The value of an expression, or of a pattern whose operands are in the argument registers.
#[inline]
pub fn evaluate(m: &mut Machine, expression: Term) -> Result<Number, Exception> {
    match quick::evaluate(m, expression).unpack() {
        Scalar::Int(value) => Ok(Number::Int(value)),
        Scalar::Float(value) => Ok(Number::Float(value)),
        Scalar::Unknown => match big::evaluate(m, expression, big::MAX_DEPTH) {
            Some(value) => Ok(value.into()),
            None => evaluate_fully(m, expression),
        },
    }
}

/// A function that waits for the values of its arguments.
struct Application {
    term: Compound,
    function: Function,
    evaluated: usize,
}

#[inline(never)]
fn evaluate_fully(m: &mut Machine, mut term: Term) -> Value {
    let mut pending = SmallVec::<[Application; 8]>::new();
    let mut values = SmallVec::<[Number; 4]>::new();
    loop {
        let mut value = match term.view() {
            View::Atom(name) if let Some(number) = Term::operand_number(name) => {
                term = m.regs.args[number];
                continue;
            }
            View::Compound(list) if list.is(atom::DOT, 2) => character_in_list(m, list)?,
            View::Compound(compound) => {
                // Floyd's test: an endless descent comes to repeat the term at half its depth.
                if pending.get(pending.len() / 2).is_some_and(|above| above.term.cell(0) == compound.cell(0))
                {
                    return Err(Exception::type_error("expression", term).with_detail("the term is cyclic"));
                }
                m.check_interrupt()?;
                let function = functions::find(m, compound.name, compound.arity)?;
                pending.push(Application { term: compound, function, evaluated: 0 });
                term = compound.arg(0);
                continue;
            }
            View::Atom(name) => functions::find(m, name, 0)?(m, &mut [])?,
            View::String(text) => character_in_string(term, text)?,
            _ => term.number().ok_or_else(Exception::instantiation)?,
        };
        term = loop {
            let Some(application) = pending.last_mut() else { return Ok(value) };
            values.push(value);
            application.evaluated += 1;
            if application.evaluated < application.term.arity {
                break application.term.arg(application.evaluated);
            }
            let first = values.len() - application.evaluated;
            value = (application.function)(m, &mut values[first..])?;
            values.truncate(first);
            pending.pop();
        };
    }
}

/// `[X]`, which is how `"a"` reads.
fn character_in_list(m: &mut Machine, list: Compound) -> Value {
    let [item, tail] = [list.arg(0), list.arg(1)].map(|part| resolve(m, part));
    if !tail.is_nil() {
        let culprit = if tail.is_var() { tail } else { m.indicator(atom::DOT, 2) };
        return Err(culprit.mismatch("evaluable").with_detail("only a list of one element is a number"));
    }
    let code = m.as_char(item).map(|c| Number::Int(c as i64));
    code.or_else(|| item.number()).ok_or_else(|| match item.functor() {
        Some((name, arity)) => Exception::type_error("evaluable", m.indicator(name, arity)),
        None => item.mismatch("evaluable"),
    })
}

fn character_in_string(term: Term, text: &str) -> Value {
    let mut chars = text.chars();
    let only = chars.next().filter(|_| chars.as_str().is_empty());
    only.map(|c| Number::Int(c as i64)).ok_or_else(|| Exception::type_error("character", term))
}

/// The term that an operand stands for; any other term as it is.
fn resolve(m: &Machine, term: Term) -> Term {
    term.as_atom().and_then(Term::operand_number).map_or(term, |number| m.regs.args[number])
}

fn is_swi(m: &Machine) -> bool {
    m.flags.dialect == Dialect::Swi
}

fn undefined() -> Exception {
    Exception::evaluation("undefined")
}

fn zero_divisor() -> Exception {
    Exception::evaluation("zero_divisor")
}

fn wrong_type(m: &mut Machine, expected: &'static str, culprit: &Number) -> Exception {
    Exception::type_error(expected, m.number(culprit))
}

/// Refuses a result of so many bits that it would not fit with the space needed to compute it.
fn check_bits(m: &Machine, bits: u64) -> Result<(), Exception> {
    const WORKING_COPIES: u64 = 4;
    m.check_room(bits / 8 * WORKING_COPIES)
        .map_err(|error| error.with_detail("the number would be too large for the stack limit"))
}
