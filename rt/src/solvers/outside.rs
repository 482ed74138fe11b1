//! The adapter for outside solvers, which know their variables by number.
//!
//! Such a variable has the attribute `'$solver'`, whose value is `Solver-Number`, or in a copy
//! what [`copies`] has put there.

use hornlift_frontend::atom;
use rustc_hash::FxHashMap;

use super::stores::{self, with_instance};
use super::{Adapter, Answer, Direction, SolverId, copies};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

/// One thread's instance of an outside solver, as the `hornlift` package's `Solver` describes it.
pub trait Plugin {
    fn checkpoint(&mut self) -> usize;
    fn undo(&mut self, checkpoint: usize);
    fn recover(&mut self);
    fn post(&mut self, call: &mut Call, constraint: Term) -> Outcome;
    fn unify(&mut self, call: &mut Call, number: usize, value: Term) -> Outcome;
    fn constraints(&mut self, call: &mut Call, numbers: &[usize]) -> Result<Vec<Term>, Exception>;
    fn type_of(&mut self, call: &mut Call, expression: Term) -> Result<[Term; 2], Exception>;
    fn values(&mut self, call: &mut Call, expressions: &[Term]) -> Answer<Vec<Term>>;
    /// The optimum of the first expression, and then the values of the others there.
    fn optimum(&mut self, call: &mut Call, direction: Direction, expressions: &[Term]) -> Answer<Vec<Term>>;
}

/// What a [`Plugin`] has of the machine during one call.
pub struct Call<'m> {
    pub m: &'m mut Machine,
    id: SolverId,
    /// The terms for the solver's variables in what it gives back. Others get fresh variables.
    pub(super) stand_ins: FxHashMap<usize, Term>,
    /// Copying cannot raise, so an interrupt that it took would be lost.
    pub(super) is_copying: bool,
}

impl Call<'_> {
    /// The number of an unbound variable, which becomes the solver's if it is not yet.
    pub fn number_of(&mut self, var: Term) -> Result<usize, Exception> {
        let var = var.deref();
        if let Some(attribute) = var.attribute(atom::SOLVER).filter(|&found| !copies::is_copy(found)) {
            return find(self.m, self.id, attribute, var);
        }
        let number = self.new_variable(var);
        let attribute = self.m.compound(atom::MINUS, &[self.id.number(), Term::small(number as i64)]);
        self.m.set_attribute(var, atom::SOLVER, Some(attribute));
        Ok(number)
    }

    fn new_variable(&mut self, home: Term) -> usize {
        let homes = &mut self.m.solvers.of(self.id).homes;
        homes.push(home);
        homes.len() - 1
    }

    fn home(&self, number: usize) -> Result<Term, Exception> {
        let home = self.m.solvers.homes(self.id).get(number).map(|home| home.deref());
        home.ok_or_else(|| self.fault(&format!("named variable {number}, which it does not have")))
    }

    /// What stands for one of the solver's variables in a term that it gives back.
    pub fn stand_in(&mut self, number: usize) -> Result<Term, Exception> {
        self.home(number)?;
        Ok(*self.stand_ins.entry(number).or_insert_with(|| self.m.variable()))
    }

    /// Binds a variable that has one value left. If Prolog has bound it already, the hook which
    /// that woke tells the solver.
    pub fn fix(&mut self, number: usize, value: Term) -> Result<(), Exception> {
        let home = self.home(number)?;
        if !value.is_ground() {
            return Err(self.fault("fixed a variable to a term with variables"));
        }
        let attribute = home.attribute(atom::SOLVER);
        if attribute.and_then(parts) == Some((self.id, number)) {
            self.m.set_attribute(home, atom::SOLVER, None);
        }
        if home.is_var() && SolverId::owner(self.m, home).is_none_or(|owner| owner == self.id) {
            self.m.bind(home, value);
        }
        Ok(())
    }

    pub fn variable_count(&self) -> usize {
        self.m.solvers.homes(self.id).len()
    }

    pub fn debug_flags(&self) -> u64 {
        self.m.solvers.debug_flags(self.id)
    }

    pub fn check_interrupt(&self) -> Result<(), Exception> {
        if self.is_copying { Ok(()) } else { self.m.check_interrupt() }
    }

    /// The error for a solver that does not keep its side of the interface.
    pub fn fault(&self, what: &str) -> Exception {
        stores::fault(self.m, self.id, what)
    }
}

pub(super) fn call<T>(
    m: &mut Machine,
    id: SolverId,
    work: impl FnOnce(&mut dyn Plugin, &mut Call) -> Result<T, Exception>,
) -> Result<T, Exception> {
    with_instance(m, id, |plugin, m| {
        work(plugin, &mut Call { m, id, stand_ins: FxHashMap::default(), is_copying: false })
    })
}

fn parts(attribute: Term) -> Option<(SolverId, usize)> {
    let [id, number] = attribute.matches(atom::MINUS)?.map(|part| usize::try_from(part.as_small()?).ok());
    Some((SolverId(id?), number?))
}

/// The solver that an attribute names.
pub(super) fn owner(m: &Machine, attribute: Term) -> Option<SolverId> {
    let id = SolverId(usize::try_from(attribute.as_compound()?.arg(0).as_small()?).ok()?);
    id.registration(m).map(|_| id)
}

/// The number in an attribute, if that variable of the solver stands for `term`.
pub(super) fn find(m: &Machine, id: SolverId, attribute: Term, term: Term) -> Result<usize, Exception> {
    let is_home = |number: usize| m.solvers.homes(id).get(number).is_some_and(|home| home.deref() == term);
    let found = parts(attribute).filter(|&(owner, number)| owner == id && is_home(number));
    found.map(|(_, number)| number).ok_or_else(|| orphan(term))
}

fn orphan(term: Term) -> Exception {
    Exception::existence("constraint_store", term)
        .with_detail("the variable has outlived its constraints, or was not made by the solver")
}

/// The hook of the attribute.
pub(crate) fn unified(m: &mut Machine, [attribute, value]: [Term; 2]) -> Result<Flow, Exception> {
    unify(m, attribute, value).map(Flow::from).map_err(|error| m.seal(error, Some((atom::EQUALS, 2))))
}

fn unify(m: &mut Machine, attribute: Term, value: Term) -> Outcome {
    let id = owner(m, attribute).ok_or_else(|| orphan(value))?;
    id.admit(m, value)?;
    if copies::is_copy(attribute) {
        // The constraints may not mention the variable, and the solver must still see its value.
        return Ok(copies::revive(m, id, &[value], Some(attribute))?
            && call(m, id, |plugin, call| {
                if value.is_var() {
                    return call.number_of(value).map(|_| true);
                }
                let number = call.new_variable(value);
                plugin.unify(call, number, value)
            })?);
    }
    let number = find(m, id, attribute, value)?;
    if value.is_var() && value.attribute(atom::SOLVER).is_none() {
        m.set_attribute(value, atom::SOLVER, Some(attribute));
        return Ok(true);
    }
    Ok(copies::revive(m, id, &[value], None)?
        && call(m, id, |plugin, call| plugin.unify(call, number, value))?)
}

/// Puts a question about some expressions that has one ground answer for each.
fn evaluate(
    m: &mut Machine,
    id: SolverId,
    expressions: &[Term],
    question: impl FnOnce(&mut dyn Plugin, &mut Call) -> Answer<Vec<Term>>,
) -> Answer<Vec<Term>> {
    if !copies::revive(m, id, expressions, None)? {
        return Ok(None);
    }
    call(m, id, |plugin, call| match question(plugin, call)? {
        Some(values) if values.len() != expressions.len() => {
            Err(call.fault(&format!("gave {} values where {} were due", values.len(), expressions.len())))
        }
        Some(values) if !values.iter().all(|value| value.is_ground()) => {
            Err(call.fault("gave a value with variables"))
        }
        answer => Ok(answer),
    })
}

impl Adapter for SolverId {
    fn post(&self, m: &mut Machine, constraint: Term) -> Outcome {
        Ok(copies::revive(m, *self, &[constraint], None)?
            && call(m, *self, |plugin, call| plugin.post(call, constraint))?)
    }

    fn type_of(&self, m: &mut Machine, expression: Term) -> Answer<[Term; 2]> {
        if !copies::revive(m, *self, &[expression], None)? {
            return Ok(None);
        }
        call(m, *self, |plugin, call| plugin.type_of(call, expression).map(Some))
    }

    fn values(&self, m: &mut Machine, expressions: &[Term]) -> Answer<Vec<Term>> {
        evaluate(m, *self, expressions, |plugin, call| plugin.values(call, expressions))
    }

    fn optimum(&self, m: &mut Machine, direction: Direction, expressions: &[Term]) -> Answer<Vec<Term>> {
        evaluate(m, *self, expressions, |plugin, call| plugin.optimum(call, direction, expressions))
    }
}
