//! The recorded database, whose records are the clauses of `system:'$recorded'(Key, Value)`, and
//! `flag/3`. Both are shared between threads, and both know a compound key by its functor alone.

use hornlift_frontend::atom;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::clauses::assert_named;
use crate::arithmetic::evaluate;
use crate::database::{self, End, Reference};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Header, Record, Term, View};

builtins! {
    /// Records a copy of Value before the others under Key.
    extra det "recorda"/2 "+Key, ?Value" => |m, [key, value]| record(m, key, value, None, End::Front);
    /// As recorda/2; Reference names the record.
    extra det "recorda"/3 "+Key, ?Value, -Reference" => |m, [key, value, reference]| {
        record(m, key, value, Some(reference), End::Front)
    };
    /// Records a copy of Value after the others under Key.
    extra det "recordz"/2 "+Key, ?Value" => |m, [key, value]| record(m, key, value, None, End::Back);
    /// As recordz/2; Reference names the record.
    extra det "recordz"/3 "+Key, ?Value, -Reference" => |m, [key, value, reference]| {
        record(m, key, value, Some(reference), End::Back)
    };
    /// Value is recorded under Key.
    extra nondet "recorded"/2 "?Key, ?Value" => |m, [key, value]| recorded(m, key, value, None);
    /// As recorded/2; Reference names the record.
    extra nondet "recorded"/3 "?Key, ?Value, ?Reference" => |m, [key, value, reference]| {
        recorded(m, key, value, Some(reference))
    };
    /// Term is the record or the clause that Reference names.
    extra det "instance"/2 "+Reference, ?Term" => instance;
    /// In one step, unifies Old with a flag, which starts at 0, and sets it to New: an atom, or
    /// else an expression to evaluate.
    extra det "flag"/3 "+Key, ?Old, +New" => flag;
}

/// The values of `flag/3`, by the word of an atomic key or the header of a compound one.
#[derive(Default)]
pub(crate) struct FlagValues(Mutex<FxHashMap<u64, Record>>);

fn bad_key(key: Term) -> Exception {
    key.mismatch("key")
}

fn record_head(m: &mut Machine, key: Term, value: Term) -> Result<Term, Exception> {
    let key = match key.view() {
        View::Var(_) | View::Atom(_) | View::Int(_) => key,
        View::Compound(compound) => m.skeleton(compound.name, compound.arity),
        _ => return Err(bad_key(key)),
    };
    Ok(m.compound(atom::RECORDED, &[key, value]))
}

fn record(m: &mut Machine, key: Term, value: Term, reference: Option<Term>, end: End) -> Outcome {
    if key.is_var() {
        return Err(Exception::instantiation());
    }
    let head = record_head(m, key, value)?;
    let fact = m.compound(atom::COLON, &[atom::SYSTEM.into(), head]);
    let reference = reference.unwrap_or_else(|| m.variable());
    assert_named(m, [fact, reference], end)
}

fn recorded(m: &mut Machine, key: Term, value: Term, reference: Option<Term>) -> Result<Flow, Exception> {
    let head = record_head(m, key, value)?;
    if let Some(reference) = reference.filter(|reference| !reference.is_var()) {
        let found = Reference::from_term(m, reference)?.clause(m);
        return found.map_or(Ok(Flow::Fail), |[found, _]| m.unify(head, found).map(Flow::from));
    }
    let records = m.lookup(atom::SYSTEM, atom::RECORDED, 2)?;
    database::inspect(m, records, head, atom::TRUE.into(), reference)
}

fn instance(m: &mut Machine, [reference, term]: [Term; 2]) -> Outcome {
    let Some([head, body]) = Reference::from_term(m, reference)?.clause(m) else { return Ok(false) };
    let found = match head.matches(atom::RECORDED) {
        Some([_, value]) => value,
        None if body.as_atom() == Some(atom::TRUE) => head,
        None => m.compound(atom::NECK, &[head, body]),
    };
    m.unify(term, found)
}

fn flag(m: &mut Machine, [key, old, new]: [Term; 3]) -> Outcome {
    let key = match key.view() {
        View::Atom(_) | View::Int(_) => key.word(),
        View::Compound(compound) => Header::functor(compound.name, compound.arity).0,
        _ => return Err(bad_key(key)),
    };
    let mut flags = m.runtime.flag_values.0.lock();
    let before = flags.get(&key).map_or(Term::small(0), |value| m.instantiate(value.words()));
    if !m.unify(old, before)? {
        return Ok(false);
    }
    let after = match new.as_atom() {
        Some(name) => name.into(),
        None => evaluate(m, new).map(|number| m.number(&number))?,
    };
    flags.insert(key, m.record(after));
    Ok(true)
}
