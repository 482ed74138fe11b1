//! Declares modules, and imports what they export.

use hornlift_frontend::{Atom, atom};

use super::warn;
use crate::builtins::operators;
use crate::builtins::predicates::name_and_arity;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::modules::OperatorDefinition;
use crate::program::{Predicate, Property};
use crate::term::Term;
use crate::{library, message};

/// What a module or a library offers.
pub(super) struct Offer {
    module: Atom,
    predicates: Vec<(Atom, usize)>,
    /// The name in the system module of each that has another there.
    renamed: Vec<((Atom, usize), Atom)>,
    operators: Vec<OperatorDefinition>,
}

impl Offer {
    pub fn of_module(m: &Machine, module: Atom) -> Offer {
        let (predicates, operators) =
            m.runtime.module(module, |found| (found.exports.clone(), found.exported_operators.clone()));
        Offer { module, predicates, renamed: Vec::new(), operators }
    }

    /// `None` if Hornlift has no library of that name.
    pub fn of_library(m: &mut Machine, name: &str) -> Result<Option<Offer>, Exception> {
        let Some(files) = library::files_of(name) else { return Ok(None) };
        let exports = library::exports().iter().filter(|export| files.contains(&export.file));
        let indicator = |export: &library::Export| (m.intern(export.plain_name()), export.arity);
        let predicates = exports.clone().map(indicator).collect();
        let renamed = exports.filter(|export| export.name != export.plain_name());
        let renamed = renamed.map(|export| (indicator(export), m.intern(export.name))).collect();
        let mut operators = Vec::new();
        for file in files {
            operators.extend(library::operators(m, file)?);
            operators.iter().for_each(|&(_, _, name)| m.runtime.operators.write().make_lenient(name));
            if library::files()[file].has_hooks {
                library::load(m, file)?;
            }
        }
        // The `&` of ranges can be written `/\`, so it gives way to any other meaning.
        if name == "clpfd" && m.runtime.operators.read().is_operator(atom::AMPERSAND) {
            operators.retain(|definition| definition.2 != atom::AMPERSAND);
        }
        Ok(Some(Offer { module: atom::SYSTEM, predicates, renamed, operators }))
    }
}

/// Who imports, and what.
#[derive(Clone, Copy)]
pub(crate) struct Importer {
    pub module: Atom,
    /// A list or `except(List)`; everything if there is none.
    pub selection: Option<Term>,
    pub reexports: bool,
}

impl Importer {
    pub fn of_all(module: Atom) -> Importer {
        Importer { module, selection: None, reexports: false }
    }
}

/// `:- module(Name, Exports)`.
pub(super) fn declare_module(m: &mut Machine, name: Term, exports: Term) -> Result<(), Exception> {
    let Some(file) = m.loading.units.last().and_then(|unit| unit.file.clone()) else { return Ok(()) };
    let stem = || m.intern(&file.path.file_stem().unwrap_or_default().to_string_lossy());
    let (module, path) = (if name.is_var() { stem() } else { name.expect_atom()? }, file.key(m));
    let exports = exports.expect_list()?;
    let other = m.runtime.module(module, |module| module.file).filter(|&other| other != path);
    if other.is_some() || module == atom::SYSTEM {
        let owner = other.and_then(|other| m.name(other).rsplit('/').next());
        let owner = owner.map_or("Hornlift".into(), |file| format!("`{file}`"));
        let error = Exception::permission("redefine", "module", module.into());
        return Err(error.with_detail(format!("it belongs to {owner}")));
    }
    m.runtime.modules.write().files.insert(path, module);
    m.runtime.change_module(module, |module| {
        module.file = Some(path);
        module.exports.clear();
        module.exported_operators.clear();
    });
    m.loading.source_module = Some(module);
    super::file::reset_quotes(m);
    if let Some(unit) = m.loading.units.last_mut() {
        unit.module = Some((module, m.loading.place.clone()));
    }
    exports.into_iter().try_for_each(|item| export(m, module, item))
}

/// Exports `Name/Arity`, `Name//Arity` or `op(Priority, Specifier, Names)`.
pub(crate) fn export(m: &mut Machine, module: Atom, item: Term) -> Result<(), Exception> {
    let (module, item) = item.strip_module(module);
    if let Some(args) = item.matches(m.intern("op")) {
        let definitions = operators::define(m, module, args)?;
        m.runtime.change_module(module, |module| module.exported_operators.extend(definitions));
    } else {
        add_export(m, module, name_and_arity(item)?);
    }
    Ok(())
}

fn add_export(m: &Machine, module: Atom, indicator: (Atom, usize)) {
    m.runtime.change_module(module, |module| {
        if !module.exports.contains(&indicator) {
            module.exports.push(indicator);
        }
    });
}

/// Warns of the exports that have no definition, once the module's file has been read.
pub(super) fn check_exports(m: &mut Machine, module: Atom) {
    for (name, arity) in m.runtime.module(module, |module| module.exports.clone()) {
        let own = m.runtime.predicate(module, name, arity);
        if !own.has(Property::Import) && !own.has(Property::Promised) && m.runtime.provider(own).is_none() {
            warn(m, format!("`{}` is exported but not defined", message::predicate_name(m, own)));
        }
    }
}

/// An entry of an import list: the predicate, and the name that it gets.
pub(super) fn selected(m: &Machine, item: Term) -> Result<((Atom, usize), Option<Atom>), Exception> {
    match item.matches(m.intern("as")) {
        Some([indicator, name]) => Ok((name_and_arity(indicator)?, Some(name.expect_atom()?))),
        None => Ok((name_and_arity(item)?, None)),
    }
}

/// Imports all that can be, and raises the first fault.
pub(super) fn import(m: &mut Machine, offer: &Offer, importer: Importer) -> Result<(), Exception> {
    let selection = importer.selection.filter(|selection| selection.as_atom() != Some(m.intern("all")));
    let (items, is_exception) = match selection.map(|list| (list, list.matches(m.intern("except")))) {
        None => (Vec::new(), true),
        Some((_, Some([list]))) => (list.expect_list()?, true),
        Some((list, None)) => (list.expect_list()?, false),
    };
    let op = m.intern("op");
    let (patterns, items): (Vec<Term>, Vec<Term>) =
        items.iter().partition(|item| item.functor() == Some((op, 3)));
    let items = items.into_iter().map(|item| selected(m, item)).collect::<Result<Vec<_>, _>>()?;

    for &definition @ (priority, specifier, name) in &offer.operators {
        let term = m.compound(op, &[Term::small(priority.into()), m.atom(specifier.text()), name.into()]);
        if patterns.iter().any(|&pattern| m.tentatively(|m| m.unify_rational(pattern, term))) != is_exception
        {
            m.runtime
                .define_operator(importer.module, definition)
                .map_err(|error| operators::refusal(name, error))?;
            if importer.reexports {
                m.runtime.change_module(importer.module, |module| module.exported_operators.push(definition));
            }
        }
    }

    let is_listed = |indicator: &&(Atom, usize)| items.iter().any(|item| item.0 == **indicator);
    let others = offer.predicates.iter().filter(|indicator| is_exception && !is_listed(indicator));
    let listed = items.iter().copied().filter(|(_, alias)| !is_exception || alias.is_some());
    let mut result = Ok(());
    for ((name, arity), alias) in others.map(|&indicator| (indicator, None)).chain(listed) {
        let imported = source(m, offer, name, arity).and_then(|source| {
            let Some(source) = source else { return Ok(()) };
            if importer.reexports {
                add_export(m, importer.module, (alias.unwrap_or(name), arity));
            }
            link(m, m.runtime.predicate(importer.module, alias.unwrap_or(name), arity), source)
        });
        result = result.and(imported);
    }
    result
}

/// The predicate to import. A program may well not call one that Hornlift's library lacks.
fn source(
    m: &mut Machine,
    offer: &Offer,
    name: Atom,
    arity: usize,
) -> Result<Option<&'static Predicate>, Exception> {
    let renamed = offer.renamed.iter().find(|entry| entry.0 == (name, arity));
    let source = m.lookup(offer.module, renamed.map_or(name, |entry| entry.1), arity)?;
    if offer.predicates.contains(&(name, arity)) {
        return Ok(Some(source));
    }
    let shown = message::indicator(m, name, arity);
    if source.is_system() {
        if m.runtime.modes(source).is_some() {
            return Ok(Some(source));
        }
        if !m.loading.is_autoloading {
            warn(m, format!("Hornlift's version of this library has no `{shown}`"));
        }
        return Ok(None);
    }
    if !source.is_defined() {
        return Err(Exception::existence("export", m.indicator_of(source)));
    }
    warn(
        m,
        format!(
            "the module `{}` does not export `{shown}`; it is imported all the same",
            m.name(offer.module)
        ),
    );
    Ok(Some(source))
}

/// Makes `own` stand for `source`. An import from the library gives way to any other.
pub(crate) fn link(
    m: &mut Machine,
    own: &'static Predicate,
    source: &'static Predicate,
) -> Result<(), Exception> {
    let (earlier, origin) = (m.runtime.origin(own), m.runtime.origin(source));
    if earlier.id == origin.id || own.is_system() {
        return Ok(());
    }
    let is_taken = own.is_defined() || own.has(Property::Import) && !earlier.is_system();
    if !is_taken {
        m.runtime.set_import(own, Some(source));
    } else if origin.is_system() {
    } else if own.is_defined() {
        warn(m, overriding(m, own, origin));
    } else {
        let (name, from) = (message::predicate_name(m, own), m.name(earlier.module));
        let error = Exception::permission("import", "procedure", m.indicator_of(origin));
        return Err(error.with_detail(format!("`{name}` is already imported from the module `{from}`")));
    }
    Ok(())
}

pub(super) fn overriding(m: &Machine, own: &Predicate, origin: &Predicate) -> String {
    let (name, from) = (message::predicate_name(m, own), m.name(origin.module));
    format!("the definition of `{name}` overrides the import from the module `{from}`")
}
