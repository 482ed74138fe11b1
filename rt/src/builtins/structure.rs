//! Making terms and taking them apart (ISO 8.5).

use hornlift_frontend::{Atom, Dialect, atom};

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Compound, MAX_ARITY, Term, View};

builtins! {
    /// Term has this Name and Arity. An unbound Term gets fresh variables as its arguments.
    iso det "functor"/3 "?Term, ?Name, ?Arity" => functor;
    /// Argument is the argument of Term at Index, counted from 1.
    iso det "arg"/3 "+Index, +Term, ?Argument" => arg;
    /// As arg/3, and tries each Index in turn if that is unbound.
    extra nondet "$arg_nondet"/3 "?Index, +Term, ?Argument" => each_arg;
    /// List holds the name of Term, then its arguments.
    iso det "=.."/2 "?Term, ?List" => univ;
    /// Compound has this Name and Arity.
    extra det "compound_name_arity"/3 "?Compound, ?Name, ?Arity" => compound_name_arity;
    /// Compound has this Name and these Arguments.
    extra det "compound_name_arguments"/3 "?Compound, ?Name, ?Arguments" => compound_name_arguments;
    /// Copy is Term with fresh variables.
    iso det "copy_term"/2 "?Term, ?Copy" => copy_term;
    /// Copy is Term with fresh variables, and shares no part with it that setarg/3 could change.
    extra det "duplicate_term"/2 "?Term, ?Copy" => copy_term;
    /// Variables lists the variables of Term, depth first and left to right.
    iso det "term_variables"/2 "@Term, ?Variables" => |m, [term, variables]| {
        variables.expect_partial_list()?;
        term_variables(m, [term, variables, Term::NIL])
    };
    /// As term_variables/2, with the list ending in Tail.
    extra det "term_variables"/3 "@Term, ?Variables, ?Tail" => term_variables;
    /// Binds the variables of Term to '$VAR'(0), '$VAR'(1) and so on.
    extra det "numbervars"/1 "?Term" => |m, [term]| number_variables(m, term, 0).map(|_| true);
    /// Binds the variables of Term to '$VAR'(Start) and upwards; End is the next free number.
    extra det "numbervars"/3 "?Term, +Start, -End" => |m, [term, start, end]| {
        let next = number_variables(m, term, start.expect_integer()?)?;
        m.unify(end, next)
    };
    /// Hash is a 24-bit integer that depends only on Term. It stays unbound unless Term is ground.
    extra det "term_hash"/2 "@Term, ?Hash" => |m, [term, hash]| {
        Ok(!term.is_ground() || m.unify(hash, Term::small((m.hash_term(term) & 0xff_ffff) as i64))?)
    };
    /// Hash is a 24-bit integer that is the same for terms that differ only in the names of their variables.
    extra det "variant_hash"/2 "@Term, ?Hash" => |m, [term, hash]| {
        m.unify(hash, Term::small((m.hash_term(term) & 0xff_ffff) as i64))
    };
    /// Replaces the argument of Term at Index with Value, until backtracking.
    extra det "setarg"/3 "+Index, +Term, ?Value" => setarg;
    /// Replaces the argument of Term at Index with a copy of Value. Backtracking does not undo that.
    extra det "nb_setarg"/3 "+Index, +Term, ?Value" => |m, args| overwrite_argument(m, args, Machine::frozen_copy);
    /// As nb_setarg/3, with Value itself. Backtracking still undoes the bindings in Value.
    extra det "nb_linkarg"/3 "+Index, +Term, ?Value" => |m, args| overwrite_argument(m, args, Machine::freeze_term);
    /// Each argument of Compound is Value. SWI-Prolog's library(nb_set) makes its tables so.
    extra det "$filled_array"/4 "-Compound, +Name, +Arity, ?Value" => |m, [compound, name, arity, value]| {
        let made = skeleton(m, name, arity)?;
        for argument in made.args() {
            m.unify_rational(argument, value);
        }
        m.unify(compound, made)
    };
    /// List starts with Length list cells, and Tail follows them. Tail is a list cell on a cycle.
    extra det "$skip_list"/3 "-Length, @List, -Tail" => |m, [length, list, tail]| {
        let (count, rest) = list.skip_list();
        Ok(m.unify(tail, rest)? && m.unify(length, Term::small(count as i64))?)
    };
}

fn expect_compound(term: Term) -> Result<Compound, Exception> {
    term.as_compound().ok_or_else(|| term.mismatch("compound"))
}

fn check_arity(arity: usize) -> Result<usize, Exception> {
    if arity > MAX_ARITY { Err(Exception::representation("max_arity")) } else { Ok(arity) }
}

fn functor(m: &mut Machine, [term, name, arity]: [Term; 3]) -> Outcome {
    let (found, count) = match term.view() {
        View::Compound(compound) => (compound.name.into(), compound.arity),
        View::Var(_) => {
            let made = skeleton(m, name, arity)?;
            return Ok(m.unify_rational(term, made));
        }
        _ => (term, 0),
    };
    let name = name.as_atom().map_or(name, |name| constructor(m, name, count).into());
    Ok(m.unify_rational(name, found) && m.unify_rational(arity, Term::small(count as i64)))
}

/// SWI-Prolog's name for a list cell makes one in its dialect.
fn constructor(m: &Machine, name: Atom, arity: usize) -> Atom {
    if m.flags.dialect == Dialect::Swi && arity == 2 && m.name(name) == "[|]" { atom::DOT } else { name }
}

/// ISO 8.5.1.3
fn skeleton(m: &mut Machine, name: Term, arity: Term) -> Result<Term, Exception> {
    if arity.is_var() {
        return Err(Exception::instantiation());
    }
    if !name.is_atomic() {
        return Err(name.mismatch("atomic"));
    }
    match check_arity(arity.expect_natural()?)? {
        0 => Ok(name),
        arity => {
            m.check_room(8 * arity as u64)?;
            Ok(m.skeleton(constructor(m, name.expect_atom()?, arity), arity))
        }
    }
}

#[inline]
fn arg(m: &mut Machine, [index, term, argument]: [Term; 3]) -> Outcome {
    match argument_cell(index, term)? {
        Some(cell) => m.unify(argument, Term::load(cell)),
        None => Ok(false),
    }
}

/// The address of an argument, if the term has one at that index (ISO 8.5.2.3).
#[inline]
fn argument_cell(index: Term, term: Term) -> Result<Option<u64>, Exception> {
    if term.is_var() {
        return Err(Exception::instantiation());
    }
    let (position, compound) = (index.expect_integer()?, expect_compound(term)?);
    if position < 0 {
        return Err(Exception::domain("not_less_than_zero", index));
    }
    Ok((1..=compound.arity as i64).contains(&position).then(|| compound.cell(position as usize - 1)))
}

fn each_arg(m: &mut Machine, args @ [index, term, _]: [Term; 3]) -> Result<Flow, Exception> {
    if !index.is_var() {
        return arg(m, args).map(Flow::from);
    }
    m.solutions(args, 1..=expect_compound(term)?.arity as i64, |m, position, [index, term, argument]| {
        Ok(m.unify(index, Term::small(position))? && arg(m, [index, term, argument])?)
    })
}

fn arguments(m: &mut Machine, compound: Compound) -> Term {
    m.list_with_tail(compound.args().map(Term::deref), Term::NIL)
}

/// The length of a proper list.
fn length(list: Term) -> Result<usize, Exception> {
    match list.skip_list() {
        (length, Term::NIL) => Ok(length),
        (_, rest) if rest.is_var() => Err(Exception::instantiation()),
        _ => Err(Exception::type_error("list", list)),
    }
}

/// A compound whose `arity` arguments, at least one, are the elements of `list`.
fn assemble(m: &mut Machine, name: Atom, arity: usize, list: Term) -> Result<Term, Exception> {
    let (term, cells) = m.open_compound(name, check_arity(arity)?);
    cells.iter_mut().zip(list.items()).for_each(|(cell, item)| *cell = item.deref().word());
    Ok(term)
}

fn univ(m: &mut Machine, [term, list]: [Term; 2]) -> Outcome {
    if term.is_var() {
        let made = from_list(m, list)?;
        return m.unify(term, made);
    }
    if !list.is_var() {
        list.expect_partial_list()?;
    }
    let parts = match term.as_compound() {
        Some(compound) => [compound.name.into(), arguments(m, compound)],
        None => [term, Term::NIL],
    };
    let parts = m.compound(atom::DOT, &parts);
    m.unify(list, parts)
}

/// ISO 8.5.3.3
fn from_list(m: &mut Machine, list: Term) -> Result<Term, Exception> {
    let length = length(list)?;
    match list.matches(atom::DOT) {
        None => Err(Exception::domain("non_empty_list", list)),
        Some([name, rest]) if length > 1 => assemble(m, constructor(m, name.expect_atom()?, length - 1), length - 1, rest),
        Some([name, _]) if name.is_atomic() => Ok(name),
        Some([name, _]) => Err(name.mismatch("atomic")),
    }
}

fn without_arguments() -> Exception {
    Exception::representation("compound_arity").with_detail("a compound has at least one argument")
}

fn compound_name_arity(m: &mut Machine, args @ [term, name, arity]: [Term; 3]) -> Outcome {
    if term.is_var() {
        name.expect_atom()?;
        if arity.expect_natural()? == 0 {
            return Err(without_arguments());
        }
    } else {
        expect_compound(term)?;
    }
    functor(m, args)
}

fn compound_name_arguments(m: &mut Machine, [term, name, list]: [Term; 3]) -> Outcome {
    if term.is_var() {
        let made = match (name.expect_atom()?, length(list)?) {
            (_, 0) => return Err(without_arguments()),
            (name, arity) => assemble(m, name, arity, list)?,
        };
        return m.unify(term, made);
    }
    let compound = expect_compound(term)?;
    let found = arguments(m, compound);
    Ok(m.unify(name, compound.name.into())? && m.unify(list, found)?)
}

fn copy_term(m: &mut Machine, [term, copy]: [Term; 2]) -> Outcome {
    let made = if term.is_atomic() { term } else { m.copy_term(term) };
    m.unify(copy, made)
}

fn term_variables(m: &mut Machine, [term, variables, tail]: [Term; 3]) -> Outcome {
    let found = m.list_with_tail(term.variables(), tail);
    m.unify(variables, found)
}

/// Returns the next free number.
fn number_variables(m: &mut Machine, term: Term, mut next: i64) -> Result<Term, Exception> {
    let small = |number| Term::try_small(number).ok_or_else(|| Exception::representation("tagged_integer"));
    for var in term.variables() {
        let name = m.compound(atom::NUMBERED_VAR, &[small(next)?]);
        m.bind(var, name);
        next += 1;
    }
    small(next)
}

#[inline]
fn mutable_cell(m: &Machine, index: Term, term: Term) -> Result<Option<u64>, Exception> {
    let cell = argument_cell(index, term)?;
    if cell.is_some_and(|cell| !m.is_on_heap(cell)) {
        return Err(Exception::permission("modify", "static_term", term)
            .with_detail("the term is a constant of the program; change a copy made by duplicate_term/2"));
    }
    Ok(cell)
}

#[inline]
fn overwrite_argument(m: &mut Machine, [index, term, value]: [Term; 3], keep: impl Fn(&mut Machine, Term) -> Term) -> Outcome {
    let Some(cell) = mutable_cell(m, index, term)? else { return Ok(false) };
    let kept = keep(m, value);
    m.overwrite(cell, kept);
    Ok(true)
}

fn setarg(m: &mut Machine, [index, term, value]: [Term; 3]) -> Outcome {
    let Some(cell) = mutable_cell(m, index, term)? else { return Ok(false) };
    // A variable that lives in the cell cannot be told from the argument, so it is bound.
    if Term::load(cell).word() == cell {
        return m.unify(Term::load(cell), value);
    }
    m.assign(cell, value);
    Ok(true)
}
