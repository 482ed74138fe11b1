//! Tabled negation, and the literals that are delayed for it.
//!
//! A negative call of an incomplete table waits. When nothing else can run, it goes on with the
//! literal delayed, and so does a call that uses an answer found in that way. The delayed literals
//! of the running derivation are a list on the heap, newest first, of
//! `delay(Table, Answer, Module:Goal)`, where `Answer` is a number or `none`.

use hornlift_frontend::atom;
use rustc_hash::FxHashMap;

use super::answers::Truth;
use super::residual::{self, Rule};
use super::schedule::{self, Consumer, Need};
use super::store::{Handle, Table, Tables};
use crate::engine::Flow;
use crate::exception::Exception;
use crate::flags::Unknown;
use crate::machine::Machine;
use crate::program::{Definition, Property};
use crate::term::{Record, Term};

/// How many tables and consumers a leader may visit in search of calls that need no delay: this
/// many, and so many more for each table of its component.
const FREE_EFFORT: usize = 1 << 20;
const EFFORT_PER_TABLE: usize = 32;

#[derive(Clone, Copy)]
pub(super) enum Literal {
    Answer(Handle, usize),
    Absence(Handle),
    Undefined,
}

impl Literal {
    pub fn of(delay: Term) -> Literal {
        let parts = delay.as_compound().filter(|parts| parts.arity == 3);
        match parts.map(|parts| (Handle::from_term(parts.arg(0)), parts.arg(1).as_small())) {
            Some((Some(table), Some(number))) => Literal::Answer(table, number as usize),
            Some((Some(table), None)) => Literal::Absence(table),
            _ => Literal::Undefined,
        }
    }

    /// What is known of it now. A table that has been abolished was complete, so it is undefined.
    pub fn truth(self, tables: &Tables) -> Truth {
        let known = match self {
            Literal::Answer(table, number) => tables
                .get(table)
                .and_then(|table| table.answers.entries.get(number))
                .map(|answer| answer.truth),
            Literal::Absence(table) => tables.get(table).and_then(|table| {
                let is_absent = table.evaluation.is_none() && table.answers.is_empty();
                table.has_true_answer.then_some(Truth::False).or(is_absent.then_some(Truth::True))
            }),
            Literal::Undefined => None,
        };
        known.unwrap_or(Truth::Conditional)
    }
}

/// One derivation of a conditional answer.
pub(super) struct Condition {
    pub answer: usize,
    literals: Box<[Literal]>,
    /// `Template-Delays`, for showing it.
    pub record: Record,
}

/// The delayed literals of the running derivation that are still in doubt.
pub(super) struct Support(Vec<Literal>);

impl Support {
    /// `None` if one has turned out false.
    #[inline]
    pub fn of(m: &Machine) -> Option<Support> {
        let delays = m.delays();
        if delays == Term::NIL {
            Some(Support(Vec::new()))
        } else {
            Support::of_list(&m.tabling.tables, delays)
        }
    }

    fn of_list(tables: &Tables, delays: Term) -> Option<Support> {
        let mut open = Vec::new();
        for literal in delays.items().map(Literal::of) {
            match literal.truth(tables) {
                Truth::True => {}
                Truth::Conditional => open.push(literal),
                Truth::False => return None,
            }
        }
        Some(Support(open))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Makes an answer that is not yet true rest on these literals too.
    #[inline]
    pub fn apply(
        self,
        m: &mut Machine,
        handle: Handle,
        answer: usize,
        template: Term,
    ) -> Result<(), Exception> {
        if !self.is_empty() {
            return self.keep(m, handle, answer, template);
        }
        let table = m.tabling.tables.incomplete(handle);
        table.answers.entries[answer].truth = Truth::True;
        table.has_true_answer = true;
        Ok(())
    }

    fn keep(self, m: &mut Machine, handle: Handle, answer: usize, template: Term) -> Result<(), Exception> {
        let shown = m.compound(atom::MINUS, &[template, m.delays()]);
        let record = Record::from_words(m.record_buffer.set(shown));
        let bytes = size_of::<Condition>() + size_of_val(&*self.0) + size_of_val(record.words()) + 32;
        m.charge_table(handle, bytes)?;
        m.tabling.tables.incomplete(handle).conditions.push(Condition {
            answer,
            literals: self.0.into(),
            record,
        });
        Ok(())
    }
}

/// A table's call as `Module:Goal`, with the arguments of a template for its variables.
pub(super) fn instance(m: &mut Machine, table: &Table, template: Term) -> Term {
    let (goal, general) = table.goal(m);
    m.unify_rational(general, template);
    m.compound(atom::COLON, &[table.declaration.predicate.module.into(), goal])
}

fn delay(m: &mut Machine, parts: [Term; 3]) {
    let literal = m.structure("delay", &parts);
    let delays = m.compound(atom::DOT, &[literal, m.delays()]);
    m.set_delays(delays);
}

#[cold]
pub(super) fn delay_answer(m: &mut Machine, table: &Table, number: usize, template: Term) {
    let goal = instance(m, table, template);
    delay(m, [table.handle.to_term(), Term::small(number as i64), goal]);
}

/// The literal has variables of its own, as it denies every instance.
pub(super) fn delay_absence(m: &mut Machine, table: &Table) {
    let general = m.variable();
    let goal = instance(m, table, general);
    delay(m, [table.handle.to_term(), m.atom("none"), goal]);
}

/// `undefined/0`.
pub(crate) fn undefined(m: &mut Machine) -> Flow {
    let (none, goal) = (m.atom("none"), m.compound(atom::COLON, &[atom::SYSTEM.into(), m.atom("undefined")]));
    delay(m, [none, Term::small(0), goal]);
    Flow::Proceed
}

/// `tnot/1`.
pub(crate) fn tnot(m: &mut Machine, goal: Term) -> Result<Flow, Exception> {
    let (module, goal) = goal.strip_module(m.context_module());
    let (name, arity) = goal.expect_callable()?;
    let own = m.lookup(module, name, arity)?;
    let Some(predicate) = m.visible(own)? else {
        return match m.flags.unknown {
            Unknown::Error => Err(Exception::existence("procedure", m.indicator_of(own))),
            _ => Ok(Flow::Proceed),
        };
    };
    while predicate.has(Property::Tabled) {
        if let Definition::Tabled(declaration) = predicate.definition() {
            m.load_arguments(goal);
            if predicate.has(Property::Meta) {
                m.pass_module(module, predicate.meta_arguments());
            }
            return schedule::start(m, declaration, true);
        }
        if !m.resolve(predicate)? {
            break;
        }
    }
    if predicate.is_system() && (m.name(name), arity) == ("undefined", 0) {
        return Ok(undefined(m));
    }
    Err(Exception::permission("tnot", "non_tabled_procedure", m.indicator_of(predicate))
        .with_detail("tnot/1 needs a tabled predicate; not_exists/1 takes any goal"))
}

/// Divides the negative calls of a component in which nothing else can run into those that go on
/// now and those that keep waiting.
///
/// Only resuming a negative call can bring new answers, so a table that none of them feeds has all
/// of its own, and calls of such tables go first. If there are none, the calls are in a loop
/// through negation, and all are delayed. Delaying is always sound, but runs goals that the
/// program may have meant to guard, so it is put off while the searches stay cheap.
pub(super) fn release(
    tables: &mut Tables,
    mut calls: Vec<Consumer>,
    search: u64,
    effort: &mut usize,
    size: usize,
) -> (Vec<Consumer>, Vec<Consumer>) {
    calls.retain(|call| {
        tables.wants_answers(call.continuation.owner) && !tables.at(call.source).has_true_answer
    });
    if *effort > FREE_EFFORT + EFFORT_PER_TABLE * size {
        return (calls, Vec::new());
    }
    let mut pending: Vec<Handle> = calls.iter().map(|call| call.continuation.owner).collect();
    while let Some(table) = pending.pop() {
        *effort += 1;
        if tables.wants_answers(table) {
            let evaluation = tables.evaluation(table);
            if std::mem::replace(&mut evaluation.mark, search) != search {
                pending.extend(evaluation.idle.iter().map(|consumer| consumer.continuation.owner));
            }
        }
    }
    let (mut decided, open): (Vec<_>, Vec<_>) =
        calls.into_iter().partition(|call| tables.evaluation(call.source).mark != search);
    for call in &mut decided {
        call.need = Need::Absence { is_certain: tables.at(call.source).answers.is_empty() };
    }
    if decided.is_empty() { (open, decided) } else { (decided, open) }
}

/// Gives the conditional answers of a component that has all its answers their well-founded values.
pub(super) fn decide(m: &mut Machine, component: &[Handle]) -> Result<(), Exception> {
    // A table with conditions has an atom for "it has an answer", and then one for each answer.
    let (tables, mut atoms, mut count) = (&m.tabling.tables, FxHashMap::default(), 0);
    let doubtful: Vec<Handle> =
        component.iter().copied().filter(|&table| !tables.at(table).conditions.is_empty()).collect();
    for &table in &doubtful {
        atoms.insert(table, count);
        count += 1 + tables.at(table).answers.entries.len();
    }
    let mut rules = Vec::new();
    for table in doubtful.iter().map(|&table| tables.at(table)) {
        let first = atoms[&table.handle];
        for (answer, head) in table.answers.entries.iter().zip(first + 1..) {
            rules.push(Rule { head: first, body: [(head, true)].into_iter().collect(), is_undefined: false });
            rules.extend((answer.truth == Truth::True).then(|| Rule { head, ..Rule::default() }));
        }
        rules.extend(table.conditions.iter().filter_map(|condition| rule(tables, &atoms, first, condition)));
    }
    let model = residual::well_founded_model(count, &rules, || m.check_interrupt())?;

    for &handle in &doubtful {
        let table = m.tabling.tables.incomplete(handle);
        let truths = &model[atoms[&handle]..];
        table.has_true_answer = truths[0] == Truth::True;
        table.answers.entries.iter_mut().zip(&truths[1..]).for_each(|(answer, &truth)| answer.truth = truth);
        let mut standing = table.answers.entries.iter().filter(|answer| !answer.is_superseded);
        if standing.any(|answer| answer.is_contested && answer.truth == Truth::False) {
            let predicate = table.declaration.predicate;
            return Err(Exception::permission("subsume", "conditional_answer", m.indicator_of(predicate))
                .with_detail(
                    "an answer that was preferred to others has proved false in a loop through tnot/1",
                ));
        }
        table.conditions.sort_by_key(|condition| condition.answer);
    }
    Ok(())
}

/// `None` if the body is false.
fn rule(
    tables: &Tables,
    atoms: &FxHashMap<Handle, usize>,
    first: usize,
    condition: &Condition,
) -> Option<Rule> {
    let mut rule = Rule { head: first + 1 + condition.answer, ..Rule::default() };
    for &literal in &condition.literals {
        match (literal.truth(tables), literal) {
            (Truth::False, _) => return None,
            (Truth::True, _) => {}
            (_, Literal::Answer(table, number)) if let Some(first) = atoms.get(&table) => {
                rule.body.push((first + 1 + number, true));
            }
            (_, Literal::Absence(table)) if let Some(&any) = atoms.get(&table) => {
                rule.body.push((any, false))
            }
            (_, Literal::Absence(table))
                if tables.get(table).is_some_and(|table| table.answers.is_empty()) => {}
            _ => rule.is_undefined = true,
        }
    }
    Some(rule)
}
