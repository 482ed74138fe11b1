//! The descriptions of the built-in and library predicates, and finding predicates by name.
//! `help/1`, completion and the reference page all come from here.

use std::fmt;

use hornlift_frontend::{Atom, ColdSort, atom, quote_atom};

use crate::exception::Exception;
use crate::machine::Machine;
use crate::program::Runtime;
use crate::term::Term;
use crate::{builtins, library, message};

pub struct Entry {
    pub name: &'static str,
    pub arity: usize,
    pub modes: &'static str,
    pub summary: String,
    pub iso: bool,
    /// The file that defines it, without folder or extension.
    pub file: &'static str,
}

impl Entry {
    pub fn indicator(&self) -> String {
        format!("{}/{}", quote_atom(self.name), self.arity)
    }

    /// The name with the arguments and their modes.
    pub fn synopsis(&self) -> String {
        let name = quote_atom(self.name);
        if self.arity == 0 { name.to_string() } else { format!("{name}({})", self.modes) }
    }
}

/// Every predicate that is meant for programs, by name and arity.
pub fn entries() -> Vec<Entry> {
    macro_rules! entry {
        ($declared:expr, $name:expr, $summary:expr, $file:expr) => {
            Entry {
                name: $name,
                arity: $declared.arity,
                modes: $declared.modes,
                summary: $summary.trim().into(),
                iso: $declared.iso,
                file: $file,
            }
        };
    }
    let built_in =
        builtins::by_file().map(|(file, builtin)| entry!(builtin, builtin.name, builtin.summary, file));
    let summaries = library::summaries();
    let exports = library::exports().iter().zip(summaries.lines()).map(|(export, summary)| {
        entry!(export, export.plain_name(), summary, library::files()[export.file].name)
    });
    let mut entries: Vec<Entry> =
        built_in.chain(exports).filter(|entry| !entry.name.starts_with('$')).collect();
    entries.cold_sort_by_key(|entry| (entry.name, entry.arity));
    entries
}

/// The names and arities of the program's predicates.
pub fn own_predicates(runtime: &Runtime) -> impl Iterator<Item = (&str, usize)> {
    let own =
        runtime.predicates().filter(|predicate| predicate.module == atom::USER && predicate.is_defined());
    own.map(|predicate| (runtime.atoms.text(predicate.name), predicate.arity))
}

/// The names and arities of all that the program can call, in order.
pub fn visible_predicates(runtime: &Runtime) -> Vec<(&str, usize)> {
    let mut all: Vec<(&str, usize)> = own_predicates(runtime).collect();
    all.extend(entries().iter().map(|entry| (entry.name, entry.arity)));
    all.cold_sort();
    all.dedup();
    all
}

/// `Name`, `Name/Arity` or `Name//Arity`.
pub struct Specification {
    pub name: &'static str,
    pub arity: Option<usize>,
}

impl Specification {
    pub fn of(m: &Machine, term: Term) -> Result<Specification, Exception> {
        let term = term.strip_module(atom::USER).1;
        let (name, arity) = match (term.matches(atom::SLASH), term.matches(atom::INT_DIVIDE)) {
            (Some([name, arity]), _) if arity.is_var() => (name, None),
            (Some([name, arity]), _) => (name, Some(arity.expect_natural()?)),
            (_, Some([name, arity])) => (name, Some(arity.expect_natural()?.saturating_add(2))),
            _ if term.as_atom().is_some() => (term, None),
            _ => return Err(term.mismatch("predicate_indicator")),
        };
        Ok(Specification { name: m.name(name.strip_module(atom::USER).1.expect_atom()?), arity })
    }

    pub fn covers(&self, name: &str, arity: usize) -> bool {
        self.name == name && self.arity.is_none_or(|wanted| wanted == arity)
    }

    /// "Did you mean", with the predicates whose names are closest.
    pub fn suggest(&self, m: &Machine) -> Option<String> {
        let tolerance = message::slips_allowed(self.name);
        let mut near = visible_predicates(m.runtime);
        near.retain(|(name, _)| name.len().abs_diff(self.name.len()) <= tolerance);
        let distance = |name: &str| strsim::osa_distance(self.name, name);
        let best = near.iter().map(|(name, _)| distance(name)).min().filter(|&best| best <= tolerance)?;
        near.retain(|(name, _)| distance(name) == best);
        let own: Vec<_> = own_predicates(m.runtime).filter(|own| near.contains(own)).collect();
        let closest = near.iter().filter(|found| own.is_empty() || own.contains(found));
        Some(message::did_you_mean(closest.copied()))
    }
}

impl fmt::Display for Specification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", quote_atom(self.name))?;
        self.arity.map_or(Ok(()), |arity| write!(f, "/{arity}"))
    }
}

/// The predicates of a [`Specification`] or a list of them: the program's, or else the system's.
/// Warns of each that names none.
pub fn named_predicates(m: &Machine, names: Term) -> Result<Vec<(Atom, usize)>, Exception> {
    let mut all = Vec::new();
    for name in names.expect_one_or_list()? {
        let wanted = Specification::of(m, name)?;
        let is_wanted = |&(name, arity): &(&str, usize)| wanted.covers(name, arity);
        let mut found: Vec<_> = own_predicates(m.runtime).filter(is_wanted).collect();
        if found.is_empty() {
            found.extend(visible_predicates(m.runtime).into_iter().filter(is_wanted));
        }
        if found.is_empty() {
            warn(m, &format!("there is no predicate `{wanted}`"), wanted.suggest(m));
        }
        found.cold_sort();
        all.extend(found.into_iter().map(|(name, arity)| (m.intern(name), arity)));
    }
    Ok(all)
}

pub(crate) fn warn(m: &Machine, summary: &str, help: Option<String>) {
    let notes: Vec<String> = help.iter().map(|help| format!("help: {help}")).collect();
    m.write_user_error(&message::render_warning(summary, &notes));
}
