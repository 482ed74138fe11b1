//! A solver that keeps each constraint in a log, and misbehaves in the way that the constraint names.

use hornlift::solver::{Context, Direction, Solver};
use hornlift::{Error, Term, Var, View};

#[derive(Default)]
pub struct Probe {
    log: Vec<Term>,
    /// The checkpoints that are yet to be undone.
    open: Vec<usize>,
    /// Set while `post` works.
    is_busy: bool,
}

impl Probe {
    /// Panics if `break(Method)` has been posted.
    fn enter(&self, method: &str) {
        let order = Term::compound("break", [Term::atom(method)]);
        assert!(!self.log.contains(&order), "broken {method}");
    }

    fn obey(&self, context: &mut Context, order: &Term) -> Result<bool, Error> {
        let stranger = Var::new(context.variable_count());
        match order.view() {
            View::Atom("fail") => return Ok(false),
            View::Atom("panic") => panic!("as told"),
            View::Atom("spin") => while context.check_interrupt().is_ok() {},
            View::Atom("fix_stranger") => context.fix(stranger, Term::integer(0)),
            View::Atom("blame_stranger") => return Err(Error::new(Term::variable(stranger))),
            View::Compound("raise", [formal]) => {
                return Err(Error::new(formal.clone()).with_message("as told"));
            }
            View::Compound("fix", [var, value]) if let View::Var(var) = var.view() => {
                context.fix(var, value.clone())
            }
            _ => {}
        }
        Ok(true)
    }
}

impl Solver for Probe {
    fn checkpoint(&mut self) -> usize {
        self.enter("checkpoint");
        self.open.push(self.log.len());
        self.log.len()
    }

    fn undo(&mut self, checkpoint: usize) {
        self.enter("undo");
        assert!(!self.is_busy, "undo came before recover");
        assert_eq!(self.open.pop(), Some(checkpoint), "checkpoints are undone in order");
        self.log.truncate(checkpoint);
    }

    fn recover(&mut self) {
        self.enter("recover");
        self.is_busy = false;
    }

    fn post(&mut self, context: &mut Context, constraint: &Term) -> Result<bool, Error> {
        self.is_busy = true;
        self.log.push(constraint.clone());
        let holds = self.obey(context, constraint)?;
        self.is_busy = false;
        Ok(holds)
    }

    fn constraints(&mut self, _: &mut Context, _: &[Var]) -> Result<Vec<Term>, Error> {
        self.enter("constraints");
        Ok(self.log.clone())
    }

    /// `log`, `count` and `flags` tell of the solver, and `skip` gets no value. The rest are their own values.
    fn values(&mut self, context: &mut Context, expressions: &[Term]) -> Result<Option<Vec<Term>>, Error> {
        let value = |expression: &Term| match expression.view() {
            View::Atom("log") => Some(Term::list(self.log.clone())),
            View::Atom("count") => Some(Term::integer(context.variable_count() as i64)),
            View::Atom("flags") => Some(Term::integer(context.debug_flags() as i64)),
            View::Atom("skip") => None,
            _ => Some(expression.clone()),
        };
        let values = expressions.iter().filter_map(value).collect();
        self.log.push(Term::atom("asked"));
        Ok(Some(values))
    }

    fn optimum(
        &mut self,
        context: &mut Context,
        _: Direction,
        order: &Term,
        _: &[Term],
    ) -> Result<Option<(Term, Vec<Term>)>, Error> {
        Ok(self.post(context, order)?.then(|| (Term::integer(self.log.len() as i64), Vec::new())))
    }
}

impl Drop for Probe {
    fn drop(&mut self) {
        self.enter("drop");
    }
}
