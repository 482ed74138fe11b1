//! Goes through the matching clauses on backtracking, for calls, `clause/2` and `retract/1`.
//!
//! The head's arguments are in the first registers. The next clause that may match is found before
//! the present one is tried, so the last leaves no choice point, and a query with only one needs
//! neither a choice point nor a reader.

use hornlift_frontend::atom;
use parking_lot::MappedMutexGuard;

use super::batch::Batch;
use super::heat::Verdict;
use super::search::Cursor;
use super::slab::Id;
use super::table::Table;
use super::{Reference, note_change};
use crate::engine::{Flow, Redo};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::machine::frames::ChoicePoint;
use crate::program::{Predicate, Property};
use crate::term::Term;

/// A call reads ahead as many facts as it has been retried, within these bounds.
const SMALLEST_BATCH: u8 = 8;
const LARGEST_BATCH: u8 = 64;

type Locked = MappedMutexGuard<'static, Table>;

/// What is done with each clause whose head unifies.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Action {
    Run,
    /// Unifies the body with the register after the head's arguments.
    Inspect,
    /// As `Inspect`, where that register holds `Body-Reference`.
    Identify,
    /// As `Inspect`, and then erases the clause.
    Retract,
}

/// A query that has a clause still to try. It holds its generation's registration.
struct Reader {
    predicate: &'static Predicate,
    action: Action,
    upcoming: Id,
    cursor: Cursor,
    registered: bool,
    retries: u8,
    /// The facts that come before `upcoming`.
    batch: Option<Box<Batch>>,
}

impl Drop for Reader {
    fn drop(&mut self) {
        if self.registered {
            self.predicate.clauses.table().release(self.cursor.generation);
        }
    }
}

/// Runs a predicate whose definition is `Stored`. Its arguments are in the registers.
pub fn call(m: &mut Machine, predicate: &'static Predicate) -> Result<Flow, Exception> {
    start(m, predicate, Action::Run)
}

/// `clause/2,3`, once the arguments have been checked.
pub fn inspect(
    m: &mut Machine,
    predicate: &'static Predicate,
    head: Term,
    body: Term,
    reference: Option<Term>,
) -> Result<Flow, Exception> {
    load_head(m, head);
    m.regs.args[predicate.arity] =
        reference.map_or(body, |reference| m.compound(atom::MINUS, &[body, reference]));
    start(m, predicate, if reference.is_some() { Action::Identify } else { Action::Inspect })
}

/// `retract/1`, once the arguments have been checked.
pub fn retract(
    m: &mut Machine,
    predicate: &'static Predicate,
    head: Term,
    body: Term,
) -> Result<Flow, Exception> {
    load_head(m, head);
    m.regs.args[predicate.arity] = body;
    start(m, predicate, Action::Retract)
}

/// Erases every clause whose head unifies with `head`.
pub fn retract_all(m: &mut Machine, predicate: &'static Predicate, head: Term) -> Result<(), Exception> {
    load_head(m, head);
    let (predicate, arity) = (m.holder(predicate), predicate.arity);
    let mut table = lock_for_query(m, predicate);
    let args = &m.regs.args[..arity];
    // Then no clause need be copied to the heap, which a large one may not fit.
    let takes_all = args
        .iter()
        .enumerate()
        .all(|(position, arg)| arg.is_var() && arg.attributes().is_none() && !args[..position].contains(arg));
    let mut cursor = table.search(args);
    while let Some(id) = table.advance(&mut cursor, &m.regs.args[..arity]) {
        if takes_all || m.tentatively(|m| table.slab.clause(id).unify_head(m, arity, &mut { Term::NIL }))? {
            table.erase_by(m.thread_number(), id, None);
            note_change(m.runtime, predicate, &mut table);
        }
    }
    Ok(())
}

#[inline]
fn load_head(m: &mut Machine, head: Term) {
    if let Some(head) = head.as_compound() {
        m.regs.args.iter_mut().zip(head.args()).for_each(|(register, arg)| *register = arg);
    }
}

/// Dropping a reader takes the lock, so the dead ones go first, and `push_redo` will find none.
#[inline(always)]
fn lock_for_query(m: &mut Machine, predicate: &'static Predicate) -> Locked {
    m.discard_dead_redos();
    m.regs.args[..predicate.arity].iter_mut().for_each(|arg| *arg = arg.deref());
    predicate.clauses.table()
}

#[inline(always)]
fn start(m: &mut Machine, predicate: &'static Predicate, action: Action) -> Result<Flow, Exception> {
    let predicate = m.holder(predicate);
    let mut table = lock_for_query(m, predicate);
    if action == Action::Run
        && table.note_call()
        && !predicate.has(Property::ThreadLocal)
        && !predicate.has(Property::Tabled)
    {
        drop(table);
        m.compile(predicate);
        return Ok(Flow::Enter(predicate));
    }
    let (goal, level) = (&m.regs.args[..predicate.arity], m.choice());
    let mut cursor = table.search(goal);
    let Some(id) = table.advance(&mut cursor, goal) else { return Ok(Flow::Fail) };
    let mut reader = None;
    if let Some(upcoming) = table.advance(&mut cursor, goal) {
        table.register();
        reader = Some(cursor.generation);
        Box::new(Reader { predicate, action, upcoming, cursor, registered: true, retries: 0, batch: None })
            .wait(m);
    }
    Attempt { predicate, action, id, level, reader, is_last: false }.make(m, table)
}

impl Reader {
    #[inline]
    fn wait(self: Box<Self>, m: &mut Machine) {
        m.push_redo(self.predicate.arity + usize::from(self.action != Action::Run), self);
    }

    /// The last clause is left out, as it must take the choice point away.
    fn read_ahead(&mut self, table: &mut Table, goal: &[Term]) {
        if !Batch::takes(table.slab.clause(self.upcoming)) {
            return;
        }
        let batch = self.batch.get_or_insert_default();
        batch.clear();
        for _ in 0..self.retries {
            if !Batch::takes(table.slab.clause(self.upcoming)) {
                break;
            }
            let Some(next) = table.advance(&mut self.cursor, goal) else { break };
            batch.push(table.slab.clause(std::mem::replace(&mut self.upcoming, next)));
        }
        self.retries = self.retries.saturating_mul(2);
    }
}

impl Redo for Reader {
    fn redo_in_place(&mut self, m: &mut Machine) -> Result<Option<bool>, Exception> {
        let Some(fact) = self.batch.as_mut().and_then(|batch| batch.take()) else { return Ok(None) };
        fact.unify_head(m, self.predicate.arity, &mut { Term::NIL }).map(Some)
    }

    fn redo(mut self: Box<Self>, m: &mut Machine) -> Result<Flow, Exception> {
        let (predicate, action, id) = (self.predicate, self.action, self.upcoming);
        let mut table = lock_for_query(m, predicate);
        let (level, reader) = (m.choice(), Some(self.cursor.generation));
        let upcoming = table.advance(&mut self.cursor, &m.regs.args[..predicate.arity]);
        match upcoming {
            Some(upcoming) => {
                self.upcoming = upcoming;
                self.retries = self.retries.saturating_add(1).min(LARGEST_BATCH);
                if self.retries >= SMALLEST_BATCH && action == Action::Run {
                    self.read_ahead(&mut table, &m.regs.args[..predicate.arity]);
                }
                self.wait(m);
            }
            None => self.registered = false,
        }
        Attempt { predicate, action, id, level, reader, is_last: upcoming.is_none() }.make(m, table)
    }
}

/// One clause to try.
struct Attempt {
    predicate: &'static Predicate,
    action: Action,
    id: Id,
    /// Where a cut in the clause goes back to.
    level: ChoicePoint,
    /// The generation that the query has registered.
    reader: Option<u64>,
    /// Whether that registration ends with this attempt.
    is_last: bool,
}

/// What follows an attempt, once the lock has been given up.
enum Sequel {
    Done(bool),
    Body(Term),
    Enter(&'static Predicate),
    Compile(Box<super::Source>, u64, u64),
}

impl Attempt {
    #[inline(always)]
    fn make(self, m: &mut Machine, mut table: Locked) -> Result<Flow, Exception> {
        // A full heap must not unwind past the release.
        let sequel = m.guarded(|m| self.try_clause(m, &mut table));
        if let Some(generation) = self.reader.filter(|_| self.is_last) {
            table.release(generation);
        }
        drop(table);
        let code = match sequel? {
            Sequel::Done(succeeded) => return Ok(succeeded.into()),
            Sequel::Body(body) => return m.call_body(self.predicate.module, body, self.level),
            Sequel::Enter(code) => code,
            Sequel::Compile(source, birth, epoch) => {
                let code = m.compile_clause(self.predicate, *source);
                let mut table = self.predicate.clauses.table();
                if table.is_living(self.id, birth) && table.heat.epoch == epoch {
                    table.heat.keep_rule(self.id, code);
                }
                code
            }
        };
        m.regs.args[self.predicate.arity] = self.level.level();
        Ok(Flow::Enter(code))
    }

    #[inline(always)]
    fn try_clause(&self, m: &mut Machine, table: &mut Table) -> Result<Sequel, Exception> {
        let slot = *table.slab.slot(self.id);
        let runs_body = self.action == Action::Run && slot.shape().is_rule();
        if runs_body && !self.predicate.has(Property::ThreadLocal) {
            match table.note_run(self.id) {
                Verdict::Interpret => {}
                Verdict::Run(code) => return Ok(Sequel::Enter(code)),
                Verdict::Compile => {
                    return Ok(Sequel::Compile(
                        Box::new(table.source(self.id)),
                        slot.birth(),
                        table.heat.epoch,
                    ));
                }
            }
        }
        let mut body = Term::atom(atom::TRUE);
        if !table.slab.clause(self.id).unify_head(m, self.predicate.arity, &mut body)? {
            return Ok(Sequel::Done(false));
        }
        match self.action {
            Action::Run if runs_body => Ok(Sequel::Body(body)),
            Action::Run => Ok(Sequel::Done(true)),
            _ => self.take_body(m, table, body).map(Sequel::Done),
        }
    }

    #[inline(always)]
    fn take_body(&self, m: &mut Machine, table: &mut Table, mut body: Term) -> Outcome {
        if self.action == Action::Retract && table.is_taken_from(m.thread_number(), self.id) {
            return Ok(false);
        }
        if self.action == Action::Identify {
            let reference = Reference::new(self.predicate, table, self.id).to_term(m);
            body = m.compound(atom::MINUS, &[body, reference]);
        }
        let unified = m.unify(body, m.regs.args[self.predicate.arity])?;
        if unified && self.action == Action::Retract {
            table.erase_by(m.thread_number(), self.id, self.reader);
            note_change(m.runtime, self.predicate, table);
        }
        Ok(unified)
    }
}
