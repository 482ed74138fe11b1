//! Calls of tabled predicates, from the first to the completion of their tables.
//!
//! ```text
//! caller | GENERATOR | ANSWER frame | the clauses ...            a generator at work
//! caller | GENERATOR | ANSWER frame | restored frames | FEED     a consumer being given answers
//! ```
//!
//! Both end by failing into the generator's choice point. Incomplete tables stand on a stack, which
//! leaders divide into components; a call of an incomplete table merges all from its own up. A
//! generator that is a leader resumes consumers until none has work, and completes its component.
//! Any other becomes a consumer of its own table.

use std::rc::Rc;

use smallvec::SmallVec;

use super::continuation::Continuation;
use super::store::{Handle, Table, Tables};
use super::{Declaration, Tabling, negation, reader, variant};
use crate::database;
use crate::engine::{Flow, labels};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::machine::frames::ChoicePoint;
use crate::term::Term;

/// A suspended call of an incomplete table.
pub(super) struct Consumer {
    pub source: Handle,
    pub need: Need,
    pub continuation: Continuation,
}

#[derive(Clone, Copy)]
pub(super) enum Need {
    /// The answers from this number on.
    Answers(usize),
    /// That there be no answer. It is resumed once: when that is certain, or else with a delay.
    Absence { is_certain: bool },
}

struct Generator {
    choice: ChoicePoint,
    table: Handle,
    is_negated: bool,
    /// The lengths of the scheduler's stacks when it started.
    position: usize,
    first_ready: usize,
    first_waiting: usize,
    /// The next of `ready` to resume. Taking them in order keeps shortest paths polynomial.
    next_ready: usize,
    /// The consumer that is being given answers.
    current: Option<Consumer>,
    /// What its searches among negative calls have cost.
    effort: usize,
}

#[derive(Default)]
pub(super) struct Scheduler {
    /// Those whose choice points are on the stack.
    generators: Vec<Generator>,
    incomplete: Vec<Handle>,
    /// The positions in `incomplete` at which components start.
    leaders: Vec<usize>,
    /// Consumers that have work, and gaps where one has been taken.
    ready: Vec<Option<Consumer>>,
    /// Negative calls.
    waiting: Vec<Consumer>,
    searches: u64,
}

impl Scheduler {
    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        self.generators.is_empty()
    }

    /// The choice point under the clause or the consumer that is running.
    pub fn base(&mut self) -> ChoicePoint {
        self.generator().choice
    }

    #[inline]
    fn generator(&mut self) -> &mut Generator {
        self.generators.last_mut().expect("tabled clauses run above a generator")
    }
}

/// Calls a tabled predicate, whose arguments are in the registers.
pub(crate) fn call(m: &mut Machine, declaration: &'static Declaration) -> Result<Flow, Exception> {
    start(m, declaration, false)
}

/// Leaves the call in the encoder, and gives its hash. The moded arguments are taken out of the
/// registers and put in `row`, and the call's variables after them.
#[inline]
pub(super) fn encode_call(
    m: &mut Machine,
    declaration: &Declaration,
    row: &mut SmallVec<[Term; 8]>,
) -> Result<u32, Exception> {
    m.refresh_tables();
    for &(position, _) in &declaration.modes {
        row.push(std::mem::replace(&mut m.regs.args[position], Term::NIL));
    }
    let (room, args, encoder) = (m.flags.table_space(), &m.regs.args, &mut m.tabling.encoder);
    if !encoder.encode(declaration.predicate.arity, 0, |position| args[position], room)? {
        return Err(m.out_of_table_space());
    }
    row.extend_from_slice(&encoder.variables);
    Ok(variant::hash(declaration.predicate.id, encoder.key()))
}

pub(super) fn start(
    m: &mut Machine,
    declaration: &'static Declaration,
    is_negated: bool,
) -> Result<Flow, Exception> {
    let mut row = SmallVec::new();
    let hash = encode_call(m, declaration, &mut row)?;
    if let Some(&bound) = row[..declaration.modes.len()].iter().find(|value| !value.is_var()) {
        return Err(Exception::uninstantiation(bound).with_detail("an argument with a mode must be unbound"));
    }
    let template = m.compound(declaration.template_name, &row);
    if let Some(table) = m.tabling.tables.find(declaration, hash, &m.tabling.encoder.words) {
        return consume(m, table.clone(), template, is_negated);
    }

    let cost = Tables::cost(&m.tabling.encoder.words);
    if cost > m.table_room() || m.tabling.tables.is_full() {
        return Err(m.out_of_table_space());
    }
    m.note_kept(cost);
    m.settle_batch();
    // The caller's own variables in moded places may be shared with the key, or constrained.
    for (&(position, _), value) in declaration.modes.iter().zip(&mut row) {
        *value = m.variable();
        m.regs.args[position] = *value;
    }
    let own =
        if declaration.modes.is_empty() { template } else { m.compound(declaration.template_name, &row) };

    let choice = m.push_choice(&labels::GENERATOR, &[template]);
    let Tabling { tables, scheduler, encoder, .. } = &mut m.tabling;
    let position = scheduler.incomplete.len();
    let table = tables.insert(declaration, hash, &encoder.words, row.len(), position);
    scheduler.incomplete.push(table);
    scheduler.leaders.push(position);
    scheduler.generators.push(Generator {
        choice,
        table,
        is_negated,
        position,
        first_ready: scheduler.ready.len(),
        first_waiting: scheduler.waiting.len(),
        next_ready: scheduler.ready.len(),
        current: None,
        effort: 0,
    });
    let frame = m.push_frame(2);
    own.store(frame.slot(0));
    table.to_term().store(frame.slot(1));
    m.regs.continuation = &labels::ANSWER;
    m.set_delays(Term::NIL);
    match declaration.worker {
        Some(worker) => Ok(Flow::Enter(worker)),
        None => database::call(m, declaration.predicate),
    }
}

/// Answers a call from a table that exists, or suspends it.
fn consume(m: &mut Machine, table: Rc<Table>, template: Term, is_negated: bool) -> Result<Flow, Exception> {
    if table.is_settled() || is_negated && table.has_true_answer {
        return Ok(Flow::from(!is_negated));
    }
    match (table.evaluation.as_ref().map(|evaluation| evaluation.position), is_negated) {
        (Some(position), _) => return suspend(m, table, position, template, is_negated),
        (None, true) if !table.answers.is_empty() => negation::delay_absence(m, &table),
        (None, true) => {}
        (None, false) => return Ok(reader::first_answer(m, &table, template).into()),
    }
    Ok(Flow::Proceed)
}

fn suspend(
    m: &mut Machine,
    table: Rc<Table>,
    position: usize,
    template: Term,
    is_negated: bool,
) -> Result<Flow, Exception> {
    let base = m.tabling.scheduler.base();
    let Some(continuation) = Continuation::capture(m, template, base) else {
        let goal = negation::instance(m, &table, template).strip_module(hornlift_frontend::atom::USER).1;
        return Err(Exception::permission("suspend", "tabled_call", goal).with_detail(
            "its table depends on this call, which stands inside findall/3 or a similar built-in",
        ));
    };
    let source = table.handle;
    drop(table);
    m.charge_suspension(continuation.owner, continuation.bytes())?;
    let scheduler = &mut m.tabling.scheduler;
    while scheduler.leaders.pop_if(|leader| *leader > position).is_some() {}
    let need = if is_negated { Need::Absence { is_certain: false } } else { Need::Answers(0) };
    m.tabling.park(Consumer { source, need, continuation });
    Ok(Flow::Fail)
}

impl Tabling {
    fn park(&mut self, consumer: Consumer) {
        match consumer.need {
            Need::Absence { .. } => self.scheduler.waiting.push(consumer),
            Need::Answers(next) if self.tables.at(consumer.source).answers.next_from(next).is_some() => {
                self.scheduler.ready.push(Some(consumer));
            }
            Need::Answers(_) => {
                let idle = &mut self.tables.evaluation(consumer.source).idle;
                idle.reserve_exact(usize::from(idle.capacity() == 0));
                idle.push(consumer);
            }
        }
    }

    /// To be called when a table has a new answer.
    #[inline]
    pub(super) fn wake(&mut self, table: Handle) {
        let idle = &mut self.tables.evaluation(table).idle;
        if !idle.is_empty() {
            self.scheduler.ready.extend(idle.drain(..).map(Some));
        }
    }

    /// The next consumer of the newest generator's component that has work.
    fn take_ready(&mut self) -> Option<Consumer> {
        let Scheduler { generators, ready, .. } = &mut self.scheduler;
        let generator = generators.last_mut()?;
        while let Some(entry) = ready.get_mut(generator.next_ready) {
            let consumer = entry.take();
            generator.next_ready += 1;
            // The gaps are closed when they are most of the queue.
            if 2 * generator.next_ready > ready.len() + generator.first_ready {
                ready.drain(generator.first_ready..generator.next_ready);
                generator.next_ready = generator.first_ready;
            }
            if consumer.as_ref().is_some_and(|found| self.tables.wants_answers(found.continuation.owner)) {
                return consumer;
            }
        }
        None
    }

    /// Makes some of the component's negative calls ready, and says whether it had any.
    fn release_negations(&mut self) -> bool {
        let Scheduler { generators, waiting, ready, incomplete, searches, .. } = &mut self.scheduler;
        let Some(generator) = generators.last_mut().filter(|last| waiting.len() > last.first_waiting) else {
            return false;
        };
        *searches += 1;
        let (calls, size) =
            (waiting.split_off(generator.first_waiting), incomplete.len() - generator.position);
        let (released, kept) =
            negation::release(&mut self.tables, calls, *searches, &mut generator.effort, size);
        ready.extend(released.into_iter().map(Some));
        waiting.extend(kept);
        true
    }

    /// Removes every table that was started since a generator that an exception has passed. No older
    /// table has had an answer from them, as the generator had not returned.
    #[cold]
    fn abandon(&mut self, generator: Generator) {
        let scheduler = &mut self.scheduler;
        scheduler.ready.truncate(generator.first_ready);
        scheduler.waiting.truncate(generator.first_waiting);
        while scheduler.leaders.pop_if(|leader| *leader >= generator.position).is_some() {}
        scheduler.incomplete.drain(generator.position..).for_each(|table| self.tables.remove(table));
    }
}

impl Machine {
    /// To be called when choice points have been removed by an exception.
    #[inline]
    pub(crate) fn abandon_dead_generators(&mut self) {
        let newest = self.regs.choice;
        while let Some(generator) = self.tabling.scheduler.generators.pop_if(|last| last.choice > newest) {
            self.settle_batch();
            self.tabling.abandon(generator);
        }
    }
}

/// Backtracking has come to a generator's choice point, which is still there.
pub(crate) fn retry_generator(m: &mut Machine) -> Result<Flow, Exception> {
    m.check_interrupt()?;
    m.settle_batch();
    if let Some(consumer) = m.tabling.scheduler.generator().current.take() {
        m.tabling.park(consumer);
    }
    let Generator { position, table, is_negated, .. } = *m.tabling.scheduler.generator();
    let table = if m.tabling.scheduler.leaders.last() == Some(&position) {
        loop {
            if let Some(consumer) = m.tabling.take_ready() {
                return resume(m, consumer);
            }
            if !m.tabling.release_negations() {
                break complete(m, position)?;
            }
        }
    } else {
        m.tabling.tables.at(table).clone()
    };
    let template = Term::load(m.regs.choice.saved(0));
    m.tabling.scheduler.generators.pop();
    m.pop_choice();
    consume(m, table, template, is_negated)
}

/// Completes the newest component, and gives the table of its leader.
fn complete(m: &mut Machine, position: usize) -> Result<Rc<Table>, Exception> {
    let Tabling { tables, scheduler, .. } = &m.tabling;
    let component = &scheduler.incomplete[position..];
    if component.iter().any(|&table| !tables.at(table).conditions.is_empty()) {
        let component = component.to_vec();
        negation::decide(m, &component)?;
    }
    let Tabling { tables, scheduler, .. } = &mut m.tabling;
    let leader = scheduler.incomplete[position];
    scheduler.leaders.pop();
    scheduler.incomplete.drain(position..).skip(1).for_each(|table| drop(tables.complete(table)));
    Ok(tables.complete(leader))
}

fn resume(m: &mut Machine, consumer: Consumer) -> Result<Flow, Exception> {
    let template = consumer.continuation.restore(m)?;
    match consumer.need {
        Need::Answers(_) => {
            m.tabling.scheduler.generator().current = Some(consumer);
            m.push_choice(&labels::FEED, &[template]);
            Ok(feed(m).into())
        }
        Need::Absence { is_certain } => {
            let table = m.tabling.tables.at(consumer.source).clone();
            if !is_certain && !table.has_true_answer {
                negation::delay_absence(m, &table);
            }
            Ok(Flow::from(!table.has_true_answer))
        }
    }
}

/// Gives the current consumer its next answer. Its choice point is the newest, and stays while
/// there are answers, as the consumer may itself add some.
#[inline(always)]
pub(crate) fn feed(m: &mut Machine) -> bool {
    loop {
        let Tabling { tables, scheduler, .. } = &mut m.tabling;
        if let Some(Consumer { source, need: Need::Answers(next), .. }) = &mut scheduler.generator().current
            && let table = tables.at(*source)
            && let Some(number) = table.answers.next_from(*next)
        {
            *next = number + 1;
            table.unread.set(table.unread.get().max(*next));
            let (table, template) = (table.clone(), Term::load(m.regs.choice.saved(0)));
            return reader::give(m, &table, number, template);
        }
        if !m.settle_batch() {
            m.pop_choice();
            return false;
        }
    }
}
