//! The tables that steer reading: operators and character conversions (ISO 8.14.3 to 8.14.6).

use std::collections::BTreeMap;

use hornlift_frontend::{ColdSort, MAX_PRIORITY, Atom, OperatorError, Specifier};

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::io::options::{expect_bound, expect_bound_list};
use crate::machine::Machine;
use crate::modules::OperatorDefinition;
use crate::term::Term;

builtins! {
    /// Makes a name, or each of a list, an operator; or with Priority 0, no longer one.
    iso det "op"/3 "+Priority, +Specifier, +Names" => |m, args| define(m, m.loading.module(), args).map(|_| true);
    /// Name is an operator.
    iso nondet "current_op"/3 "?Priority, ?Specifier, :Name" => current_op;
    /// From now on the character From, outside quotes, is read as To.
    iso det "char_conversion"/2 "+From, +To" => char_conversion;
    /// The character From is read as To.
    iso nondet "current_char_conversion"/2 "?From, ?To" => current_char_conversion;
}

fn expect_priority(term: Term) -> Result<u16, Exception> {
    let priority = term.as_small().and_then(|priority| u16::try_from(priority).ok());
    priority
        .filter(|&priority| priority <= MAX_PRIORITY)
        .ok_or_else(|| Exception::domain("operator_priority", term))
}

fn expect_specifier(m: &Machine, term: Term) -> Result<Specifier, Exception> {
    let specifier = term.as_atom().and_then(|name| Specifier::from_text(m.name(name)));
    specifier.ok_or_else(|| Exception::domain("operator_specifier", term))
}

/// Either every name is defined, or none is.
pub(crate) fn define(m: &Machine, module: Atom, args: [Term; 3]) -> Result<Vec<OperatorDefinition>, Exception> {
    let (module, names) = args[2].strip_module(module);
    let definitions = definitions(m, [args[0], args[1], names])?;
    let local = m.runtime.local_operators(module);
    for &(priority, specifier, name) in &definitions {
        let checked = local.as_ref().unwrap_or(&m.runtime.operators.read()).check(priority, specifier, name);
        checked.map_err(|error| refusal(name, error))?;
    }
    for &definition in &definitions {
        m.runtime.define_operator(module, definition).map_err(|error| refusal(definition.2, error))?;
    }
    Ok(definitions)
}

/// What the arguments of `op/3` ask for.
pub(crate) fn definitions(m: &Machine, [priority, specifier, names]: [Term; 3]) -> Result<Vec<OperatorDefinition>, Exception> {
    expect_bound(Some(priority))?;
    expect_bound(Some(specifier))?;
    expect_bound_list(names)?;
    priority.expect_integer()?;
    specifier.expect_atom()?;
    let names =
        if names.as_atom().is_some() && !names.is_nil() { vec![names] } else { names.expect_list()? };
    let names = names.into_iter().map(Term::expect_atom).collect::<Result<Vec<Atom>, _>>()?;
    let (priority, specifier) = (expect_priority(priority)?, expect_specifier(m, specifier)?);
    Ok(names.into_iter().map(|name| (priority, specifier, name)).collect())
}

pub(crate) fn refusal(name: Atom, error: OperatorError) -> Exception {
    let action = if error == OperatorError::Modify { "modify" } else { "create" };
    Exception::permission(action, "operator", name.into()).with_detail(error)
}

fn current_op(m: &mut Machine, [priority, specifier, name]: [Term; 3]) -> Result<Flow, Exception> {
    let (module, name) = name.strip_module(m.context_module());
    let given = |term: Term| Some(term).filter(|term| !term.is_var());
    if m.flags.is_lax() {
        given(priority).map(Term::expect_integer).transpose()?;
        given(specifier).map(Term::expect_atom).transpose()?;
    }
    given(priority).map(expect_priority).transpose()?;
    given(specifier).map(|specifier| expect_specifier(m, specifier)).transpose()?;
    let wanted = given(name).map(Term::expect_atom).transpose()?;

    let args = [priority, specifier, name];
    let operators = m.operators_of(module);
    let mut found: Vec<_> =
        operators.iter().filter(|(name, _)| wanted.is_none_or(|wanted| wanted == *name)).collect();
    found.cold_sort_by_key(|&(name, operator)| (std::cmp::Reverse(operator.priority), m.name(name)));
    let rows = found.into_iter().map(|(name, operator)| {
        [Term::small(operator.priority.into()), m.atom(operator.specifier.text()), name.into()]
    });
    let rows = rows.collect();
    answer_from(m, args, rows)
}

fn char_conversion(m: &mut Machine, [from, to]: [Term; 2]) -> Outcome {
    expect_bound(Some(from))?;
    expect_bound(Some(to))?;
    let (from, to) =
        m.as_char(from).zip(m.as_char(to)).ok_or_else(|| Exception::representation("character"))?;
    m.runtime.conversions.set(from, to);
    Ok(true)
}

/// Of the characters that stand for themselves, those above 255 are given only when asked for.
fn current_char_conversion(m: &mut Machine, args: [Term; 2]) -> Result<Flow, Exception> {
    let mut table = BTreeMap::new();
table.extend(('\0'..='\u{ff}').map(|c| (c, c)));
    for arg in args.into_iter().filter(|arg| !arg.is_var()) {
        let c = m.as_char(arg).ok_or_else(|| Exception::type_error("character", arg))?;
        table.insert(c, c);
    }
    table.extend(m.runtime.conversions.table());
    let term = |c| Term::atom(m.runtime.atoms.intern_char(c));
    let rows = table.into_iter().map(|(from, to)| [term(from), term(to)]).collect();
    answer_from(m, args, rows)
}

/// Gives each row of atoms and small integers that fits the arguments.
fn answer_from<const N: usize>(
    m: &mut Machine,
    args: [Term; N],
    mut rows: Vec<[Term; N]>,
) -> Result<Flow, Exception> {
    rows.retain(|row| args.iter().zip(row).all(|(arg, field)| arg.is_var() || arg.deref() == *field));
    m.solutions(args, rows, |m, row, args| {
        Ok(args.into_iter().zip(row).all(|(arg, field)| m.unify_rational(arg, field)))
    })
}
