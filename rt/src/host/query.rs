//! A query that stays open between its answers, while the host goes on with its own work.

use hornlift_frontend::atom;

use crate::engine::{Flow, OpenQuery};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::program::Hazard;
use crate::term::Term;
use crate::{debugger, library};

/// Until it is closed, the machine may run nothing else but through [`Query::answer`].
pub struct Query {
    open: OpenQuery,
    /// Until the search for the first answer.
    goal: Option<Term>,
    heap_top: u64,
}

impl Query {
    /// `build` makes the goal, and whatever else must stay in place until the query is closed. An
    /// error is a ball.
    pub fn open<T>(
        m: &mut Machine,
        build: impl FnOnce(&mut Machine) -> Result<(Term, T), Exception>,
    ) -> Result<(Query, T), Exception> {
        let heap_top = m.regs.heap_top;
        let opened = m.guarded(|m| {
            let (goal, others) = build(m)?;
            let goal = Some(debugger::prepare(m, goal));
            Ok((Query { open: m.open_query()?, goal, heap_top }, others))
        });
        opened.map_err(|error| {
            let ball = m.seal(error, None);
            m.free_heap_above(heap_top.max(m.frozen_top()));
            ball
        })
    }

    /// Looks for the next answer. After anything but one, the query must be closed.
    pub fn advance(&mut self, m: &mut Machine) -> Outcome {
        m.run_query(|m| {
            m.check_interrupt()?;
            self.goal.take().map_or(Ok(Flow::Fail), |goal| m.call_goal(atom::USER, goal))
        })
    }

    /// Lends `read` the values of `shown` in the answer, free of cycles, and the goals that must hold of
    /// them: those that tie the cycles, the constraints on `all`, and the undefined goals of tabling.
    pub fn answer<T>(
        &self,
        m: &mut Machine,
        shown: &[Term],
        all: &[Term],
        read: impl FnOnce(&mut Machine, &[Term], &[Term]) -> Result<T, Exception>,
    ) -> Result<T, Exception> {
        let work = |m: &mut Machine| {
            let values = m.list(shown);
            let goals = residual_goals(m, values, all)?;
            let whole = m.list_with_tail(shown.iter().copied(), goals);
            let (whole, equations) = m.cut_cycles(whole).unwrap_or((whole, Vec::new()));
            let terms = whole.expect_list()?;
            let (values, goals) = terms.split_at(shown.len());
            read(m, values, &[&equations, goals].concat())
        };
        m.tentatively(|m| m.guarded(work).map_err(|error| m.seal(error, None)))
    }

    /// Gives back all its memory. The error is that of a cleanup handler.
    pub fn close(self, m: &mut Machine) -> Result<(), Exception> {
        let cut = m.guarded(|m| m.cut_query(&self.open)).map_err(|error| m.seal(error, None));
        m.close_query(self.open, false);
        m.free_heap_above(self.heap_top.max(m.frozen_top()));
        m.debugger.end_query();
        cut
    }
}

fn residual_goals(m: &mut Machine, values: Term, all: &[Term]) -> Result<Term, Exception> {
    let delays = m.delays();
    let may_have_constraints =
        m.runtime.has_hazard(Hazard::Coroutines) || !values.attributed_variables().is_empty();
    if delays.is_nil() && !may_have_constraints {
        return Ok(Term::NIL);
    }
    let (name, args) = (m.intern("$answer_goals"), [m.list(all), delays, m.variable()]);
    library::autoload(m, name, args.len())?;
    let goal = m.compound(name, &args);
    match m.solve_once_in(atom::SYSTEM, goal)? {
        true => Ok(args[2].deref()),
        false => Err(Exception::system("the constraints of the answer could not be found")),
    }
}
