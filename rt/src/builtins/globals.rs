//! Global variables, under GNU Prolog's and SWI-Prolog's names.

use hornlift_frontend::{Atom, atom};

use crate::arithmetic::evaluate;
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::globals::{self, Sharing, Value};
use crate::machine::Machine;
use crate::term::{Term, View, tag};

builtins! {
    /// Sets a global variable to a copy of Value, or to the array that Value describes.
    extra det "g_assign"/2 "+Name, ?Value" => |m, [name, value]| assign(m, name, value).map(|()| true);
    /// As g_assign/2, until backtracking.
    extra det "g_assignb"/2 "+Name, ?Value" => |m, [name, value]| {
        globals::assign_backtrackably(m, name, value, Sharing::Copy).map(|()| true)
    };
    /// Sets a global variable to Value itself, until backtracking.
    extra det "g_link"/2 "+Name, ?Value" => |m, [name, value]| {
        globals::assign_backtrackably(m, name, value, Sharing::Link).map(|()| true)
    };
    /// Value is a global variable's value, which is 0 until it is assigned: a copy, unless it was linked.
    extra det "g_read"/2 "+Name, ?Value" => |m, [name, value]| read(m, name).and_then(|found| m.unify(value, found));
    /// A global variable holds an array of Size elements.
    extra det "g_array_size"/2 "+Name, ?Size" => array_size;
    /// Adds 1 to a global variable.
    extra det "g_inc"/1 "+Name" => |m, [name]| step(m, name, 1, None, None);
    /// Adds 1 to a global variable, which makes it New.
    extra det "g_inc"/2 "+Name, ?New" => |m, [name, new]| step(m, name, 1, None, Some(new));
    /// Adds 1 to a global variable, which was Old.
    extra det "g_inco"/2 "+Name, ?Old" => |m, [name, old]| step(m, name, 1, Some(old), None);
    /// Adds 1 to a global variable, from Old to New.
    extra det "g_inc"/3 "+Name, ?Old, ?New" => |m, [name, old, new]| step(m, name, 1, Some(old), Some(new));
    /// Takes 1 from a global variable.
    extra det "g_dec"/1 "+Name" => |m, [name]| step(m, name, -1, None, None);
    /// Takes 1 from a global variable, which makes it New.
    extra det "g_dec"/2 "+Name, ?New" => |m, [name, new]| step(m, name, -1, None, Some(new));
    /// Takes 1 from a global variable, which was Old.
    extra det "g_deco"/2 "+Name, ?Old" => |m, [name, old]| step(m, name, -1, Some(old), None);
    /// Takes 1 from a global variable, from Old to New.
    extra det "g_dec"/3 "+Name, ?Old, ?New" => |m, [name, old, new]| step(m, name, -1, Some(old), Some(new));
    /// Sets one bit of the integer in a global variable.
    extra det "g_set_bit"/2 "+Name, +Bit" => |m, args| put_bit(m, args, true);
    /// Clears one bit of the integer in a global variable.
    extra det "g_reset_bit"/2 "+Name, +Bit" => |m, args| put_bit(m, args, false);
    /// This bit of the integer in a global variable is 1.
    extra det "g_test_set_bit"/2 "+Name, +Bit" => |m, args| Ok(bit(m, args)?.2);
    /// This bit of the integer in a global variable is 0.
    extra det "g_test_reset_bit"/2 "+Name, +Bit" => |m, args| Ok(!bit(m, args)?.2);
    /// Sets a global variable to a copy of Value.
    extra det "nb_setval"/2 "+Name, ?Value" => |m, args| set_value(m, args, Machine::frozen_copy);
    /// As nb_setval/2, with Value itself. Backtracking still undoes the bindings in Value.
    extra det "nb_linkval"/2 "+Name, ?Value" => |m, args| set_value(m, args, Machine::freeze_term);
    /// Value is the value of a global variable, which must exist. It is not a copy.
    extra det "nb_getval"/2 "+Name, ?Value" => get_value;
    /// Sets a global variable to Value itself, until backtracking.
    extra det "b_setval"/2 "+Name, ?Value" => |m, [name, value]| m.link_global(name.expect_atom()?, value).map(|()| true);
    /// As nb_getval/2, but first asks user:exception/3 to make a variable that is missing.
    extra nondet "$getval_or_ask"/2 "+Name, ?Value" => |m, args @ [name, _]| {
        if matches!(m.globals.get(name.expect_atom()?), Value::Unset) {
            let question = [m.atom("undefined_global_variable"), name, m.atom("retry")];
            let goal = m.structure("exception", &question);
            m.solve_once(goal)?;
        }
        get_value(m, args).map(Flow::from)
    };
    /// The same as nb_getval/2.
    extra det "b_getval"/2 "+Name, ?Value" => get_value;
    /// Name is a global variable with Value.
    extra nondet "nb_current"/2 "?Name, ?Value" => current;
    /// Removes a global variable.
    extra det "nb_delete"/1 "+Name" => |m, [name]| {
        *m.globals.get_mut(name.expect_atom()?) = Value::Unset;
        Ok(true)
    };
}

/// Bits are numbered modulo the width of a small integer, as in GNU Prolog.
const WIDTH: usize = (u64::BITS - tag::BITS) as usize;

#[inline(always)]
fn read(m: &mut Machine, name: Term) -> Result<Term, Exception> {
    match m.globals.direct(name) {
        Some(&mut Value::Word(term)) => Ok(term),
        Some(&mut Value::Float(value)) => Ok(m.float(value)),
        Some(&mut Value::Boxed(boxed)) => Ok(boxed.read(m).unwrap_or(Term::small(0))),
        _ => globals::read(m, name),
    }
}

#[inline(always)]
fn assign(m: &mut Machine, name: Term, term: Term) -> Result<(), Exception> {
    let atomic = match term.view() {
        View::Atom(_) | View::Int(_) => Value::Word(term),
        View::Float(value) => Value::Float(value),
        _ => return globals::assign(m, name, term),
    };
    match m.globals.direct(name) {
        Some(value) => *value = atomic,
        None => globals::assign(m, name, term)?,
    }
    Ok(())
}

fn expect_integer_or_variable(term: Term) -> Result<(), Exception> {
    if term.is_var() { Ok(()) } else { term.expect_integer().map(drop) }
}

fn array_size(m: &mut Machine, [name, size]: [Term; 2]) -> Outcome {
    expect_integer_or_variable(size)?;
    globals::array_size(m, name)?.map_or(Ok(false), |found| m.unify(size, Term::small(found as i64)))
}

#[inline(always)]
fn read_integer(m: &mut Machine, name: Term) -> Result<Term, Exception> {
    let value = read(m, name)?.deref();
    match value.view() {
        View::Int(_) | View::Big(_) => Ok(value),
        View::Compound(array) if array.is(atom::G_ARRAY, 1) => Err(Exception::type_error("integer", atom::G_ARRAY.into())),
        _ => Err(Exception::type_error("integer", value)),
    }
}

/// Applies an evaluable functor, for results that may not be small.
#[cold]
fn calculate(m: &mut Machine, operation: Atom, left: Term, right: i64) -> Result<Term, Exception> {
    let right = m.integer(right);
    let expression = m.compound(operation, &[left, right]);
    evaluate(m, expression).map(|result| m.number(&result))
}

#[inline(always)]
fn step(m: &mut Machine, name: Term, change: i64, old: Option<Term>, new: Option<Term>) -> Outcome {
    if old.is_none()
        && new.is_none()
        && let Some(Value::Word(counter)) = m.globals.direct(name)
        && let Some(after) = counter.as_small().and_then(|before| Term::try_small(before + change))
    {
        *counter = after;
        return Ok(true);
    }
    old.into_iter().chain(new).try_for_each(expect_integer_or_variable)?;
    let before = read_integer(m, name)?;
    if !old.map_or(Ok(true), |old| m.unify(old, before))? {
        return Ok(false);
    }
    let after = match before.as_small() {
        Some(value) => m.integer(value + change),
        None => calculate(m, atom::PLUS, before, change)?,
    };
    assign(m, name, after)?;
    new.map_or(Ok(true), |new| m.unify(new, after))
}

/// A variable's integer, the mask of a bit, and whether that bit is set.
fn bit(m: &mut Machine, [name, number]: [Term; 2]) -> Result<(Term, i64, bool), Exception> {
    let mask = 1 << (number.expect_natural()? % WIDTH);
    let value = read_integer(m, name)?;
    let is_set = match value.as_small() {
        Some(small) => small & mask != 0,
        None => calculate(m, atom::BIT_AND, value, mask)? != Term::small(0),
    };
    Ok((value, mask, is_set))
}

fn put_bit(m: &mut Machine, args: [Term; 2], wanted: bool) -> Outcome {
    let (value, mask, is_set) = bit(m, args)?;
    if is_set != wanted {
        let flipped = match value.as_small() {
            Some(small) => m.integer(small ^ mask),
            None => calculate(m, atom::XOR, value, mask)?,
        };
        assign(m, args[0], flipped)?;
    }
    Ok(true)
}

#[inline]
fn set_value(m: &mut Machine, [name, term]: [Term; 2], keep: impl Fn(&mut Machine, Term) -> Term) -> Outcome {
    let name = name.expect_atom()?;
    let value = if let View::Float(value) = term.view() {
        Value::Float(value)
    } else {
        let kept = keep(m, term);
        Value::linked(m, kept)
    };
    *m.globals.get_mut(name) = value;
    Ok(true)
}

#[inline]
fn get_value(m: &mut Machine, [name, value]: [Term; 2]) -> Outcome {
    let found = value_of(m, name.expect_atom()?)?.ok_or_else(|| Exception::existence("variable", name))?;
    m.unify(value, found)
}

#[inline]
fn value_of(m: &mut Machine, name: Atom) -> Result<Option<Term>, Exception> {
    match *m.globals.get(name) {
        Value::Unset => Ok(None),
        Value::Word(term) => Ok(Some(term)),
        Value::Boxed(boxed) => Ok(boxed.read(m)),
        _ => m.with_globals(|m, globals| Ok(Some(globals.get(name).to_term(m)))),
    }
}

fn current(m: &mut Machine, [name, value]: [Term; 2]) -> Result<Flow, Exception> {
    let names: Vec<Atom> = if name.is_var() { m.globals.names().collect() } else { name.as_atom().into_iter().collect() };
    m.solutions([name, value], names, |m, candidate, [name, value]| {
        let Some(found) = value_of(m, candidate)? else { return Ok(false) };
        Ok(m.unify(name, candidate.into())? && m.unify(value, found)?)
    })
}
