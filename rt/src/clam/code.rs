//! Runs the CLAM instructions of one constraint, for the interpreter and for native code that has
//! met an unknown.

use hornlift_frontend::atom;
use hornlift_linear::{Relation, Stop};
use hornlift_wam_ir::ir::Operation;

use super::accumulator::Accumulator;
use super::field::Field;
use super::{Domain, Solved, as_unification, conclude, in_domain};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Compound, Term};

#[inline]
fn integer_at(code: Compound, position: usize) -> i64 {
    code.arg(position).as_small().expect("the compiler has put an integer there")
}

/// The operands are in the argument registers. Gives the result, `[]` if the constraint has none,
/// or `None` if it fails.
pub(crate) fn run(m: &mut Machine, encoded: Term) -> Result<Option<Term>, Exception> {
    let code = encoded.as_compound().expect("the code of a constraint is a compound");
    let domain = Domain::ALL[integer_at(code, 0) as usize];
    let mut solved = in_domain!(domain, execute(m, domain, code));
    if solved.is_err() {
        let last = Operation::decode(integer_at(code, code.arity - 2));
        let is_equation =
            matches!(last, Operation::Solve(Relation::Zero) | Operation::Get(_) | Operation::Define);
        solved = as_unification(domain, is_equation, solved);
    }
    conclude(domain, solved).map_err(|error| m.seal(error, Some((atom::CURLY, 1))))
}

fn execute<N: Field>(m: &mut Machine, domain: Domain, code: Compound) -> Solved<Term> {
    Accumulator::<N>::with(m, domain, |form, m| {
        for position in (1..code.arity).step_by(2) {
            let coefficient = N::of_term(code.arg(position + 1))?.ok_or(Stop::Overflow)?;
            match Operation::decode(integer_at(code, position)) {
                Operation::Init => form.begin(coefficient),
                Operation::AddValue(operand) | Operation::AddVariable(operand) => {
                    form.add(m, m.regs.args[operand as usize], coefficient)?
                }
                Operation::Apply(function) => form.apply(m, function, &coefficient)?,
                Operation::Solve(relation) => form.solve(m, relation)?,
                Operation::Get(operand) => form.equate(m, m.regs.args[operand as usize])?,
                Operation::Define => return form.define(m),
                Operation::Bound(relation, operand) => {
                    form.add(m, m.regs.args[operand as usize], coefficient)?;
                    form.solve(m, relation)?;
                }
            }
        }
        Ok(Term::NIL)
    })
}
