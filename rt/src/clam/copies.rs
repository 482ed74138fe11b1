//! Lets constraints go with a copy of their variables, off the heap and to other threads.
//!
//! In a copy, the attribute is `'$copied'(Revived, Domain, Constraints)`, one term for all its
//! variables. The constraints are posted again when any of them is first used or bound.

use hornlift_frontend::atom;
use hornlift_linear::{Effort, Ratio};

use super::field::Field;
use super::residuals::Targets;
use super::{Domain, Refusal, Solved, post};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

impl Machine {
    /// Runs `copy`, which copies `term` with its attributes to some place off the heap.
    #[inline(always)]
    pub(crate) fn copying<T>(&mut self, term: Term, copy: impl FnOnce(&mut Machine) -> T) -> T {
        if self.clam.real.homes.is_empty()
            && self.clam.rational.homes.is_empty()
            && !self.solvers.has_variables()
        {
            return copy(self);
        }
        self.copying_constraints(term, copy)
    }

    #[inline(never)]
    fn copying_constraints<T>(&mut self, term: Term, copy: impl FnOnce(&mut Machine) -> T) -> T {
        let variables = term.attributed_variables();
        if variables.is_empty() {
            return copy(self);
        }
        self.tentatively(|m| {
            detach::<f64>(m, &variables);
            detach::<Ratio>(m, &variables);
            crate::solvers::detach(m, &variables);
            copy(m)
        })
    }
}

fn detach<N: Field>(m: &mut Machine, variables: &[Term]) {
    let targets = Targets::among::<N>(m, variables);
    let Some(domain) = targets.domain::<N>(m) else { return };
    let projected = N::solver(&m.clam).store.borrow().project(&targets.vars, Effort::Quick, &|_| Ok(()));
    let constraints = match projected {
        Ok(residuals) => targets.constraints(m, domain, residuals),
        // Copying cannot raise, so the use of the copy does.
        Err(_) => {
            let sides = [targets.terms[0], m.float(f64::INFINITY)];
            vec![m.compound(atom::EQUALS, &sides)]
        }
    };
    let args =
        [m.variable(), Term::small(domain as i64), m.nested(atom::COMMA, &constraints).unwrap_or(Term::NIL)];
    let attribute = m.compound(atom::COPIED, &args);
    targets.terms.iter().for_each(|&var| m.set_attribute(var, N::ATTRIBUTE, Some(attribute)));
}

pub(super) fn domain_of(attribute: Term) -> Option<Domain> {
    let [_, domain, _] = attribute.matches(atom::COPIED)?;
    Domain::ALL.get(usize::try_from(domain.as_small()?).ok()?).copied()
}

/// Posts the constraints in the attribute of `owner`, unless that has been done.
#[cold]
pub(super) fn revive(m: &mut Machine, attribute: Term, owner: Term) -> Solved<()> {
    let (Some([revived, _, constraints]), Some(domain)) =
        (attribute.matches(atom::COPIED), domain_of(attribute))
    else {
        let error = Exception::existence("constraint_store", owner);
        return Err(error
            .with_detail("the variable has outlived its constraints, or was not made by the solver")
            .into());
    };
    if !revived.is_var() || constraints.is_nil() {
        return Ok(());
    }
    m.bind(revived.deref(), atom::TRUE.into());
    if post(m, domain, constraints)? { Ok(()) } else { Err(Refusal::Failed) }
}
