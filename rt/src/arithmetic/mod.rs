//! Evaluation of arithmetic expressions (ISO 9).

use hornlift_frontend::atom;

use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Number, Term, View};

/// The value of an expression, or of a pattern whose operands are in the argument registers.
pub fn evaluate(m: &mut Machine, expression: Term) -> Result<Number, Exception> {
    match expression.view() {
        View::Atom(name) if let Some(number) = Term::operand_number(name) => evaluate(m, m.regs.args[number]),
        View::Compound(sum) if sum.is(atom::PLUS, 2) || sum.is(atom::MINUS, 2) => {
            match (evaluate(m, sum.arg(0))?, evaluate(m, sum.arg(1))?) {
                (Number::Int(a), Number::Int(b)) => {
                    Ok(Number::Int(if sum.name == atom::PLUS { a + b } else { a - b }))
                }
                _ => Err(Exception::evaluation("undefined")),
            }
        }
        _ => expression.number().ok_or_else(Exception::instantiation),
    }
}
