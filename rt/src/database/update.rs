//! Adds clauses and declares predicates, with the checks of ISO 8.9.

use hornlift_frontend::{Atom, atom};

use super::clause::cells;
use super::{End, Place, Reference, note_change};
use crate::exception::Exception;
use crate::machine::{MAX_PROCEDURE_ARITY, Machine};
use crate::program::{Definition, Predicate, Property, Runtime};
use crate::term::{Header, HeaderKind, Term, Visits, tag};

/// After a larger clause than this, the buffer that it went through gives its memory back.
const KEPT_BUFFER_WORDS: usize = 1 << 16;

/// A clause taken apart.
pub struct Parts {
    /// The module of the predicate.
    pub module: Atom,
    pub head: Term,
    /// The module of the body.
    pub context: Atom,
    pub body: Term,
}

impl Parts {
    #[inline]
    pub fn of(clause: Term, module: Atom) -> Parts {
        let (context, clause) = clause.strip_module(module);
        let Some([head, body]) = clause.matches(atom::NECK) else {
            return Parts { module: context, head: clause, context, body: Term::atom(atom::TRUE) };
        };
        let (module, head) = head.strip_module(context);
        Parts { module, head, context, body: body.deref() }
    }

    /// The predicate, and the term to store: the head of a fact, or a rule with its body converted.
    #[inline]
    fn convert(self, m: &mut Machine) -> Result<(&'static Predicate, Term), Exception> {
        let predicate = predicate_of(m, self.module, self.head)?;
        if self.body == Term::atom(atom::TRUE) {
            return Ok((predicate, self.head));
        }
        let mut body = m.convert_body(self.body)?;
        if self.context != predicate.module {
            body = m.compound(atom::COLON, &[self.context.into(), body]);
            // Said twice, the module only finds the goals, which still act for the caller.
            let is_transparent = predicate.has(Property::Meta) && predicate.meta_arguments().is_transparent();
            if is_transparent && !predicate.has(Property::Dynamic) {
                body = m.compound(atom::COLON, &[self.context.into(), body]);
            }
        }
        Ok((predicate, m.compound(atom::NECK, &[self.head, body])))
    }
}

/// The predicate of `module`, or imported by it, that a head names. The head has been stripped of its module.
#[inline]
pub fn predicate_of(m: &mut Machine, module: Atom, head: Term) -> Result<&'static Predicate, Exception> {
    if let Some([qualifier, _]) = head.matches(atom::COLON) {
        return Err(qualifier.mismatch("module"));
    }
    let (name, arity) = head.expect_callable()?;
    m.lookup(module, name, arity).map(|own| m.runtime.owner(own))
}

pub fn static_procedure(m: &mut Machine, predicate: &Predicate) -> Exception {
    Exception::permission("modify", "static_procedure", m.indicator_of(predicate))
}

/// Whether no program may have a predicate of this name.
pub fn is_reserved(m: &Machine, predicate: &Predicate) -> bool {
    let (name, arity) = (predicate.name, predicate.arity);
    let is_iso = m.runtime.find(atom::SYSTEM, name, arity).is_some_and(|system| system.has(Property::Iso))
        || crate::library::find(m.name(name), arity).is_some_and(|export| export.iso);
    matches!((name, arity), (atom::NECK | atom::DOT | atom::COLON, 2)) || (!predicate.is_system() && is_iso)
}

/// Refuses a predicate that may not be given clauses or declarations.
pub fn check_definable(m: &mut Machine, predicate: &Predicate) -> Result<(), Exception> {
    let is_fixed = predicate.has(Property::Sealed) || predicate.builtin().is_some();
    if is_fixed || (!predicate.is_defined() && is_reserved(m, predicate)) {
        return Err(static_procedure(m, predicate));
    }
    Ok(())
}

/// Makes a predicate dynamic, unless it has static clauses.
#[inline]
pub fn make_dynamic(m: &mut Machine, predicate: &'static Predicate) -> Result<(), Exception> {
    if predicate.has(Property::Dynamic) {
        return Ok(());
    }
    // The clauses may be those that another thread has asserted since the test above.
    let has_clauses = !predicate.clauses.is_empty() || matches!(predicate.definition(), Definition::Linked);
    if has_clauses && !predicate.has(Property::Dynamic) {
        return Err(static_procedure(m, predicate));
    }
    declare_dynamic(m, predicate)
}

/// Makes a predicate dynamic, with the clauses that it has.
pub fn declare_dynamic(m: &mut Machine, predicate: &'static Predicate) -> Result<(), Exception> {
    if predicate.has(Property::Dynamic) {
        return Ok(());
    }
    check_definable(m, predicate)?;
    predicate.set(Property::Dynamic);
    predicate.set(Property::Defined);
    m.runtime.changed(predicate);
    Ok(())
}

/// Adds a clause of a source file at the end of its predicate, which it returns.
pub fn load_clause(
    m: &mut Machine,
    module: Atom,
    clause: Term,
    place: Place,
) -> Result<&'static Predicate, Exception> {
    let (predicate, clause) = Parts::of(clause, module).convert(m)?;
    check_definable(m, predicate)?;
    m.record_buffer.set(clause);
    add_recorded(m, predicate, End::Back, &place)?;
    if !predicate.has(Property::Dynamic) {
        predicate.set(Property::Defined);
        m.runtime.changed(predicate);
    }
    Ok(predicate)
}

/// `asserta/1` and `assertz/1`.
#[inline]
pub fn assert(m: &mut Machine, module: Atom, clause: Term, end: End) -> Result<Reference, Exception> {
    let (predicate, clause) = Parts::of(clause, module).convert(m)?;
    m.record_buffer.set(clause);
    if m.flags.is_lax() && !predicate.is_system() {
        check_for_swi(m, predicate, clause)?;
    }
    make_dynamic(m, predicate)?;
    if clause.matches::<2>(atom::NECK).is_some() {
        observe(m.runtime, &m.record_buffer.words);
    }
    add_recorded(m, predicate, end, &Place::default())
}

/// Refuses what SWI-Prolog refuses, and what it would take for a rule. The clause is in the record buffer.
#[inline]
fn check_for_swi(m: &Machine, predicate: &Predicate, clause: Term) -> Result<(), Exception> {
    if m.record_buffer.tangled && !clause.is_acyclic() {
        return Err(Exception::representation("cyclic_term"));
    }
    if m.record_buffer.words.len() > MAX_PROCEDURE_ARITY
        && clause.matches(atom::NECK).is_some_and(|[_, body]| has_oversized_goal(body))
    {
        return Err(Exception::representation("max_procedure_arity"));
    }
    // A program that has declared `=>/2` dynamic wants its facts.
    if (predicate.name, predicate.arity) == (atom::MATCHING_RULE, 2) && !predicate.has(Property::Dynamic) {
        return Err(Exception::permission("assert", "matching_rule", clause)
            .with_detail("`=>` rules can only be loaded from a file"));
    }
    Ok(())
}

fn has_oversized_goal(body: Term) -> bool {
    let (mut pending, mut visits) = (vec![body], Visits::default());
    while let Some(term) = pending.pop() {
        let Some(goal) = term.deref().as_compound() else { continue };
        match (goal.name, goal.arity) {
            (_, MAX_PROCEDURE_ARITY..) => return true,
            (atom::COMMA | atom::SEMICOLON | atom::ARROW | atom::SOFT_ARROW | atom::COLON, 2)
            | (atom::NOT_PROVABLE, 1)
                if !visits.repeats(goal.cell(0)) =>
            {
                pending.extend((0..goal.arity).map(|position| goal.arg(position)));
            }
            _ => {}
        }
    }
    false
}

fn observe(runtime: &Runtime, rule: &[u64]) {
    for (_, term) in cells(rule) {
        let header = Header(term.word());
        match term.tag() {
            tag::HEADER if header.kind() == HeaderKind::Functor => runtime.observe_name(header.name()),
            tag::ATOM => term.as_atom().into_iter().for_each(|name| runtime.observe_name(name)),
            _ => {}
        }
    }
}

/// Adds the clause that is in the machine's record buffer.
#[inline]
fn add_recorded(
    m: &mut Machine,
    predicate: &'static Predicate,
    end: End,
    place: &Place,
) -> Result<Reference, Exception> {
    let (predicate, record) = (m.holder(predicate), &m.record_buffer.words);
    m.note_kept(8 * record.len());
    let mut table = predicate.clauses.table();
    let id = table.add(record, end, place.file, place.line, &place.goal_lines).ok_or_else(super::no_room)?;
    note_change(m.runtime, predicate, &mut table);
    if record.len() > KEPT_BUFFER_WORDS {
        m.record_buffer = Default::default();
    }
    Ok(Reference::new(predicate, &table, id))
}
