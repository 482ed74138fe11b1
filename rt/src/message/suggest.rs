//! "Did you mean": the predicates whose names are close to one that is not defined.

use hornlift_frontend::{Atom, ColdSort, atom, quote_atom};

use crate::machine::Machine;
use crate::program::Predicate;
use crate::{builtins, library};

const MAX_SUGGESTIONS: usize = 3;
/// Comparing names takes the product of their lengths.
const MAX_NAME_BYTES: usize = 100;

pub fn suggest(m: &Machine, module: Atom, name: Atom, arity: usize) -> Option<String> {
    if let Some(help) = elsewhere(m, name, arity) {
        return Some(help);
    }
    let lineage: Vec<Atom> = m.runtime.lineage(module).filter(|&base| base != atom::SYSTEM).collect();
    let wanted = Some(m.name(name)).filter(|name| name.len() <= MAX_NAME_BYTES)?;
    let own = m
        .runtime
        .predicates()
        .filter(|predicate| lineage.contains(&predicate.module) && m.runtime.owner(predicate).is_defined());
    let own = own.map(|predicate| (m.name(predicate.name), predicate.arity, false));
    let system = builtins::all().map(|builtin| (builtin.name, builtin.arity, true));
    let library = library::exports().iter().map(|export| (export.name, export.arity, true));

    let tolerance = slips_allowed(wanted);
    let ranked = own.chain(system).chain(library).filter_map(|(other, other_arity, is_system)| {
        let is_near = !other.starts_with('$') && other.len().abs_diff(wanted.len()) <= tolerance;
        let distance =
            is_near.then(|| strsim::osa_distance(wanted, other)).filter(|&distance| distance <= tolerance)?;
        // A slip in both the name and the arity is unlikely.
        ((distance == 0) != (other_arity == arity)).then_some((
            (distance, is_system),
            other_arity.abs_diff(arity),
            other,
            other_arity,
        ))
    });
    let mut ranked: Vec<_> = ranked.collect();
    ranked.cold_sort();
    ranked.dedup();
    let best = ranked.first()?.0;
    let closest = ranked.iter().take_while(|candidate| candidate.0 == best);
    Some(did_you_mean(closest.map(|&(_, _, name, arity)| (name, arity))))
}

/// Offers the first few of these predicates.
pub(crate) fn did_you_mean<'a>(closest: impl Iterator<Item = (&'a str, usize)>) -> String {
    let names: Vec<String> = closest
        .take(MAX_SUGGESTIONS)
        .map(|(name, arity)| format!("`{}/{arity}`", quote_atom(name)))
        .collect();
    format!("did you mean {}?", names.join(" or "))
}

/// The shorter a name is, the more others are close to it by chance.
pub(crate) fn slips_allowed(name: &str) -> usize {
    match name.chars().count() {
        0..3 => 0,
        3..9 => 1,
        9..16 => 2,
        _ => 3,
    }
}

/// Where a predicate of this very name is, if the caller only lacks an import.
fn elsewhere(m: &Machine, name: Atom, arity: usize) -> Option<String> {
    let is_namesake = |found: &&Predicate| (found.name, found.arity) == (name, arity) && !found.is_system();
    if let Some(found) = m.runtime.predicates().filter(is_namesake).find(|found| found.is_defined()) {
        let state = if m.runtime.is_exported(found) { "is not imported here" } else { "is not exported" };
        return Some(format!("the module `{}` defines it, but it {state}", m.name(found.module)));
    }
    if m.runtime.find(atom::USER, atom::MATCHING_RULE, 2).is_some_and(Predicate::is_defined) {
        return Some("rules with `=>` need `--dialect swi` or `:- expects_dialect(swi).`".to_owned());
    }
    let file = &library::files()[library::find(m.name(name), arity)?.file];
    Some(format!("add `:- use_module(library({})).`", file.libraries.first().unwrap_or(&file.name)))
}
