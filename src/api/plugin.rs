//! Presents a public [`Solver`] to the runtime.

use hornlift_rt::solvers::{self, Answer, Call, Plugin};
use hornlift_rt::{self as rt, Exception, Outcome};

use super::conversion::{exception, export, export_all, import};
use super::error::Error;
use super::term::{Term, Var};
use crate::solver::{Context, Direction, Solver};

pub struct Outside<S>(pub S);

/// What a solver has given, and the variables that it has fixed meanwhile.
type Reply<T> = Result<(T, Vec<(Var, Term)>), Exception>;

fn consult<T>(call: &mut Call, method: impl FnOnce(&mut Context) -> Result<T, Error>) -> Reply<T> {
    let poll = || call.check_interrupt();
    let mut context = Context::new(call.variable_count(), call.debug_flags(), &poll);
    let result = method(&mut context);
    // An interrupt counts even if the solver has ignored it.
    let fixed = context.finish()?;
    Ok((result.map_err(|error| exception(call, &error))?, fixed))
}

fn change(call: &mut Call, method: impl FnOnce(&mut Context) -> Result<bool, Error>) -> Outcome {
    let (true, fixed) = consult(call, method)? else { return Ok(false) };
    for (var, value) in fixed {
        let value = import(call, &value)?;
        call.fix(var.index(), value)?;
    }
    Ok(true)
}

fn import_all(call: &mut Call, terms: &[Term]) -> Result<Vec<rt::Term>, Exception> {
    terms.iter().map(|term| import(call, term)).collect()
}

impl<S: Solver> Plugin for Outside<S> {
    fn checkpoint(&mut self) -> usize {
        self.0.checkpoint()
    }

    fn undo(&mut self, checkpoint: usize) {
        self.0.undo(checkpoint);
    }

    fn recover(&mut self) {
        self.0.recover();
    }

    fn post(&mut self, call: &mut Call, constraint: rt::Term) -> Outcome {
        let constraint = export(call, constraint)?;
        change(call, |context| self.0.post(context, &constraint))
    }

    fn unify(&mut self, call: &mut Call, number: usize, value: rt::Term) -> Outcome {
        let value = export(call, value)?;
        change(call, |context| self.0.unify(context, Var::new(number), &value))
    }

    fn constraints(&mut self, call: &mut Call, numbers: &[usize]) -> Result<Vec<rt::Term>, Exception> {
        let vars: Vec<Var> = numbers.iter().copied().map(Var::new).collect();
        let (constraints, _) = consult(call, |context| self.0.constraints(context, &vars))?;
        import_all(call, &constraints)
    }

    fn type_of(&mut self, call: &mut Call, expression: rt::Term) -> Result<[rt::Term; 2], Exception> {
        let expression = export(call, expression)?;
        let ((name, details), _) = consult(call, |context| self.0.type_of(context, &expression))?;
        Ok([call.m.atom(&name), import(call, &details)?])
    }

    fn values(&mut self, call: &mut Call, expressions: &[rt::Term]) -> Answer<Vec<rt::Term>> {
        let expressions = export_all(call, expressions)?;
        let (values, _) = consult(call, |context| self.0.values(context, &expressions))?;
        values.map(|values| import_all(call, &values)).transpose()
    }

    fn optimum(
        &mut self,
        call: &mut Call,
        direction: solvers::Direction,
        expressions: &[rt::Term],
    ) -> Answer<Vec<rt::Term>> {
        let direction = if direction == solvers::Direction::Least { Direction::Min } else { Direction::Max };
        let expressions = export_all(call, expressions)?;
        let (found, _) =
            consult(call, |context| self.0.optimum(context, direction, &expressions[0], &expressions[1..]))?;
        found.map(|(best, others)| import_all(call, &[vec![best], others].concat())).transpose()
    }
}
