//! What programs can learn of tables, and how they abolish them. A table is known to them by an
//! integer, which stands for nothing once the table is gone.

use std::rc::Rc;

use hornlift_frontend::{Atom, atom};
use smallvec::SmallVec;

use super::answers::Truth;
use super::negation::Literal;
use super::schedule::encode_call;
use super::store::{Handle, Table};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::program::{Definition, Predicate, Property};
use crate::term::Term;

fn table_of(m: &mut Machine, handle: Term) -> Result<Option<Rc<Table>>, Exception> {
    m.settle_batch();
    let handle = Handle::from_term(handle).ok_or_else(|| handle.mismatch("table"))?;
    Ok(m.tabling.tables.get(handle).cloned())
}

/// The predicate that a goal calls, if that is tabled.
pub(crate) fn tabled_predicate(
    m: &mut Machine,
    module: Atom,
    goal: Term,
) -> Result<Option<&'static Predicate>, Exception> {
    let (name, arity) = goal.expect_callable()?;
    let own = m.lookup(module, name, arity)?;
    Ok(m.visible(own)?.filter(|predicate| predicate.has(Property::Tabled)))
}

/// The table of a variant of the goal.
pub(crate) fn variant_table(m: &mut Machine, goal: Term) -> Result<Option<Term>, Exception> {
    let (module, goal) = goal.strip_module(atom::USER);
    let Some(predicate) = tabled_predicate(m, module, goal)? else { return Ok(None) };
    if matches!(predicate.definition(), Definition::Unresolved) {
        m.resolve(predicate)?;
    }
    let Definition::Tabled(declaration) = predicate.definition() else { return Ok(None) };
    m.load_arguments(goal);
    let hash = encode_call(m, declaration, &mut SmallVec::new())?;
    Ok(m.tabling.tables.find(declaration, hash, &m.tabling.encoder.words).map(|table| table.handle.to_term()))
}

/// The tables whose calls may unify with a goal. The module or the goal may be unbound.
pub(crate) fn tables(m: &mut Machine, goal: Term) -> Result<Vec<Term>, Exception> {
    m.refresh_tables();
    let (module, goal) = goal.strip_module(atom::USER);
    let wanted = match goal.matches(atom::COLON) {
        Some([module, _]) if module.is_var() => None,
        _ if goal.is_var() => Some((module, None)),
        _ => match tabled_predicate(m, module, goal)? {
            Some(predicate) => Some((predicate.module, Some(predicate.id))),
            None => return Ok(Vec::new()),
        },
    };
    let is_wanted = |predicate: &Predicate| {
        wanted.is_none_or(|(module, id)| predicate.module == module && id.is_none_or(|id| id == predicate.id))
    };
    let pattern = goal.as_compound().filter(|_| wanted.is_some());
    let found = m.tabling.tables.iter().filter(|table| {
        is_wanted(table.declaration.predicate) && pattern.is_none_or(|pattern| table.may_unify(pattern))
    });
    Ok(found.map(|table| table.handle.to_term()).collect())
}

pub(crate) fn describe(m: &mut Machine, [handle, goal, template]: [Term; 3]) -> Outcome {
    let Some(table) = table_of(m, handle)? else { return Ok(false) };
    let (call, general) = table.goal(m);
    let call = m.compound(atom::COLON, &[table.declaration.predicate.module.into(), call]);
    Ok(m.unify(goal, call)? && m.unify(template, general)?)
}

/// Enumerates the answers that a table has now, with their numbers, and delays nothing.
pub(crate) fn answers(m: &mut Machine, [handle, template, number]: [Term; 3]) -> Result<Flow, Exception> {
    let Some(table) = table_of(m, handle)? else { return Ok(Flow::Fail) };
    let (answers, key) = (&table.answers, table.handle);
    let numbers: Vec<usize> =
        std::iter::successors(answers.next_from(0), |&last| answers.next_from(last + 1)).collect();
    // A complete table is held, as it may be abolished meanwhile. An incomplete one must not be.
    let held = table.evaluation.is_none().then_some(table);
    m.solutions(
        [template, number],
        numbers.into_iter().map(move |found| (found, held.clone())),
        move |m, (found, held), [template, number]| {
            let table = held.or_else(|| m.tabling.tables.get(key).cloned());
            let Some(table) = table.filter(|table| found < table.answers.entries.len()) else {
                return Ok(false);
            };
            let row: Vec<Term> =
                table.answers.instantiate(m, found).iter().map(|&word| Term::from_word(word)).collect();
            let answer = m.compound(table.declaration.template_name, &row);
            Ok(m.unify(template, answer)? && m.unify(number, Term::small(found as i64))?)
        },
    )
}

/// `Template-Delays` for each derivation of a conditional answer, without the literals that have
/// become true. A true answer has none.
pub(crate) fn conditions(m: &mut Machine, [handle, number, list]: [Term; 3]) -> Outcome {
    let (Some(table), number) = (table_of(m, handle)?, number.expect_natural()?) else { return Ok(false) };
    let is_sorted = table.evaluation.is_none();
    let first =
        if is_sorted { table.conditions.partition_point(|condition| condition.answer < number) } else { 0 };
    let candidates =
        table.conditions[first..].iter().take_while(|condition| !is_sorted || condition.answer == number);
    let is_open = Literal::Answer(table.handle, number).truth(&m.tabling.tables) == Truth::Conditional;
    let mut found = Vec::new();
    for condition in candidates.filter(|condition| is_open && condition.answer == number) {
        let Some([template, delays]) = m.instantiate(condition.record.words()).matches(atom::MINUS) else {
            continue;
        };
        let truth = |delay| Literal::of(delay).truth(&m.tabling.tables);
        if delays.items().all(|delay| truth(delay) != Truth::False) {
            let open: Vec<Term> = delays.items().filter(|&delay| truth(delay) != Truth::True).collect();
            let open = m.list(&open);
            found.push(m.compound(atom::MINUS, &[template, open]));
        }
    }
    let found = m.list(&found);
    m.unify(list, found)
}

pub(crate) fn abolish(m: &mut Machine, handle: Term) -> Outcome {
    m.tabling.tables.abolish(Handle::from_term(handle).ok_or_else(|| handle.mismatch("table"))?);
    Ok(true)
}

pub(crate) fn abolish_where(m: &mut Machine, is_unwanted: impl Fn(&Predicate) -> bool) -> Outcome {
    m.tabling.readers.discard_dead(m.regs.choice);
    m.tabling.relations = Default::default();
    m.tabling.tables.abolish_where(|table| is_unwanted(table.declaration.predicate));
    Ok(true)
}

/// The bytes that count against the flag `table_space`.
pub(crate) fn space_in_use(m: &Machine) -> usize {
    m.tabling.tables.bytes()
}
