//! Declaring, abolishing and asking about whole predicates (ISO 7.4.2, 8.8.2, 8.9.4).

use hornlift_frontend::{Atom, atom};

use crate::database;
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::{MAX_PROCEDURE_ARITY, Machine};
use crate::program::{Predicate, Property};
use crate::term::{Term, Visits};

builtins! {
    /// Lets the clauses of these predicates be added, removed and read while the program runs.
    extra nondet "dynamic"/1 ":Indicators" => |m, [indicators]| declare(m, indicators, Property::Dynamic);
    /// As dynamic/1, but each thread has clauses of its own, and starts with none.
    extra nondet "thread_local"/1 ":Indicators" => |m, [indicators]| {
        declare(m, indicators, Property::Dynamic)?;
        declare(m, indicators, Property::ThreadLocal)
    };
    /// Lets the clauses of these predicates stand apart in a file.
    extra nondet "discontiguous"/1 ":Indicators" => |m, [indicators]| {
        declare(m, indicators, Property::Discontiguous)
    };
    /// Lets these predicates have clauses in several files.
    extra nondet "multifile"/1 ":Indicators" => |m, [indicators]| declare(m, indicators, Property::Multifile);
    /// Removes a dynamic predicate, so that it is undefined.
    iso det "abolish"/1 ":Indicator" => |m, [indicator]| abolish(m, indicator);
    /// The same as `abolish(Name/Arity)`.
    extra det "abolish"/2 ":Name, +Arity" => |m, args| {
        let indicator = m.compound(atom::SLASH, &args);
        abolish(m, indicator)
    };
    /// Indicator is `Name/Arity` for a predicate that the program defines.
    iso nondet "current_predicate"/1 ":Indicator" => current_indicator;
    /// Head is a goal of a predicate called Name that the program defines.
    extra nondet "current_predicate"/2 "?Name, :Head" => current_head;
    /// The predicate that Head calls has Property.
    extra nondet "predicate_property"/2 ":Head, ?Property" => predicate_property;
}

/// The name and the arity of `Name/Arity` or `Name//Arity`, with what a grammar rule adds.
fn split_indicator(indicator: Term) -> Option<([Term; 2], usize)> {
    let plain = indicator.matches(atom::SLASH).map(|parts| (parts, 0));
    plain.or_else(|| Some((indicator.matches(atom::INT_DIVIDE)?, 2)))
}

/// The predicate of a module itself that an indicator names.
pub(crate) fn indicated(m: &mut Machine, module: Atom, indicator: Term) -> Result<&'static Predicate, Exception> {
    let (module, indicator) = indicator.strip_module(module);
    let (name, arity) = name_and_arity(indicator)?;
    let module = split_indicator(indicator).map_or(module, |([name, _], _)| name.strip_module(module).0);
    m.lookup(module, name, arity)
}

/// Reads an indicator, with the errors of ISO 8.9.4.3.
pub(crate) fn name_and_arity(indicator: Term) -> Result<(Atom, usize), Exception> {
    let ([name, arity], added) = split_indicator(indicator).ok_or_else(|| indicator.mismatch("predicate_indicator"))?;
    let name = name.strip_module(atom::USER).1;
    if name.is_var() || arity.is_var() {
        return Err(Exception::instantiation());
    }
    arity.expect_integer()?;
    let (name, arity) = (name.expect_atom()?, arity.expect_natural()?);
    if arity >= MAX_PROCEDURE_ARITY {
        return Err(Exception::representation(if arity > crate::term::MAX_ARITY { "max_arity" } else { "max_procedure_arity" }));
    }
    Ok((name, arity + added))
}

/// The items of a list or conjunction, each with its module.
pub(crate) fn listed(module: Atom, items: Term) -> Vec<(Atom, Term)> {
    let (mut pending, mut found) = (vec![(module, items)], Vec::new());
    let mut visits = Visits::default();
    while let Some((module, term)) = pending.pop() {
        let (module, term) = term.strip_module(module);
        match term.matches(atom::COMMA).or_else(|| term.matches(atom::DOT)) {
            Some(_) if visits.repeats(term.word()) => {}
            Some([first, rest]) => pending.extend([(module, rest), (module, first)]),
            None if term.is_nil() => {}
            None => found.push((module, term)),
        }
    }
    found
}

/// Declares each predicate of a list or conjunction, or none if one of the indicators is faulty.
fn declare(m: &mut Machine, indicators: Term, property: Property) -> Result<Flow, Exception> {
    let mut predicates = Vec::new();
    for (module, item) in listed(m.context_module(), indicators) {
        // The other options after `as` tune SWI-Prolog's storage.
        let [items, options] = item.matches(m.intern("as")).unwrap_or([item, Term::NIL]);
        let is_incremental = crate::tabling::has_incremental_option(m, options);
        for (module, item) in listed(module, items) {
            predicates.push((m.runtime.owner(indicated(m, module, item)?), is_incremental));
        }
    }
    for (predicate, is_incremental) in predicates {
        if is_incremental && !predicate.has(Property::Incremental) {
            predicate.set(Property::Incremental);
            m.runtime.changed(predicate);
        }
        if property == Property::Dynamic {
            database::declare_dynamic(m, predicate)?;
        } else if !predicate.has(property) {
            database::check_definable(m, predicate)?;
            predicate.set(property);
            predicate.set(Property::Defined);
            m.runtime.changed(predicate);
        }
    }
    Ok(Flow::Proceed)
}

fn abolish(m: &mut Machine, indicator: Term) -> Outcome {
    let predicate = m.runtime.owner(indicated(m, atom::USER, indicator)?);
    if predicate.has(Property::Dynamic) {
        m.discard_dead_redos();
        m.holder(predicate).clauses.clear();
        if predicate.has(Property::Incremental) {
            m.runtime.table_changes.note_update();
        }
        if predicate.has(Property::ThreadLocal) {
            return Ok(true);
        }
        for property in [Property::Defined, Property::Dynamic, Property::Discontiguous, Property::Multifile] {
            predicate.clear(property);
        }
        m.runtime.changed(predicate);
    } else if predicate.is_defined() || database::is_reserved(m, predicate) {
        return Err(database::static_procedure(m, predicate));
    }
    Ok(true)
}

/// A module, which is a variable if the term is `Var:Rest`, and the rest.
fn qualified(m: &Machine, term: Term) -> (Term, Term) {
    let (module, term) = term.strip_module(m.context_module());
    match term.matches(atom::COLON) {
        Some([module, rest]) if module.is_var() => (module, rest.deref()),
        _ => (module.into(), term),
    }
}

/// The program's predicates that agree with what is given.
fn defined(m: &Machine, module: Option<Atom>, name: Option<Atom>, arity: Option<usize>) -> Vec<&'static Predicate> {
    let is_wanted = |predicate: &&'static Predicate| {
        (predicate.is_defined() || module.is_some() && m.runtime.owner(predicate).is_defined())
            && module.map_or(!predicate.is_system(), |module| predicate.module == module)
            && name.is_none_or(|name| predicate.name == name)
            && arity.is_none_or(|arity| predicate.arity == arity)
    };
    match (module, name, arity) {
        (Some(module), Some(name), Some(arity)) if arity < MAX_PROCEDURE_ARITY => {
            let mut lineage = m.runtime.lineage(module).take_while(|&base| base == module || base != atom::SYSTEM);
            let is_defined = |found| m.runtime.owner(found).is_defined();
            let is_visible = lineage.any(|base| m.runtime.find(base, name, arity).is_some_and(is_defined));
            is_visible.then(|| m.runtime.predicate(module, name, arity)).into_iter().collect()
        }
        _ => m.runtime.predicates().filter(is_wanted).collect(),
    }
}

fn current_indicator(m: &mut Machine, [given]: [Term; 1]) -> Result<Flow, Exception> {
    let (mut module, mut indicator) = qualified(m, given);
    if indicator.is_var() {
        let general = m.skeleton(atom::SLASH, 2);
        m.unify(indicator, general)?;
        indicator = general;
    }
    let malformed = || Exception::type_error("predicate_indicator", given);
    let ([mut name, arity], added) = split_indicator(indicator).ok_or_else(malformed)?;
    if name.matches::<2>(atom::COLON).is_some() {
        (module, name) = qualified(m, name);
    }
    let known_arity = arity.expect_natural().ok();
    if !(name.is_var() || name.as_atom().is_some()) || !(arity.is_var() || known_arity.is_some()) {
        return Err(malformed());
    }
    let mut found = defined(m, module.as_atom(), name.as_atom(), known_arity.map(|arity| arity + added));
    found.retain(|predicate| predicate.arity >= added);
    m.solutions([module, name, arity], found, move |m, predicate, [module, name, arity]| {
        Ok(m.unify(module, predicate.module.into())?
            && m.unify(name, predicate.name.into())?
            && m.unify(arity, Term::small((predicate.arity - added) as i64))?)
    })
}

fn unify_head(m: &mut Machine, predicate: &Predicate, head: Term) -> Outcome {
    let general = m.skeleton(predicate.name, predicate.arity);
    m.unify(head, general)
}

fn current_head(m: &mut Machine, [name, head]: [Term; 2]) -> Result<Flow, Exception> {
    let (module, head) = qualified(m, head);
    let functor = if head.is_var() { None } else { Some(head.expect_callable()?) };
    let known_name = functor.map(|(name, _)| name).or(name.as_atom());
    let found = defined(m, module.as_atom(), known_name, functor.map(|(_, arity)| arity));
    m.solutions([module, name, head], found, |m, predicate, [module, name, head]| {
        Ok(m.unify(module, predicate.module.into())? && m.unify(name, predicate.name.into())? && unify_head(m, predicate, head)?)
    })
}

/// Each property's name, with its argument, which is atomic, if it has one.
fn properties(m: &Machine, own: &Predicate, predicate: &'static Predicate) -> Vec<(&'static str, Option<Term>)> {
    let is_dynamic = predicate.has(Property::Dynamic);
    let is_builtin = predicate.builtin().is_some() || predicate.has(Property::Iso);
    let meta = m.runtime.meta_arguments(predicate);
    let flags = [
        ("defined", true),
        ("visible", true),
        ("dynamic", is_dynamic),
        ("thread_local", predicate.has(Property::ThreadLocal)),
        ("tabled", predicate.has(Property::Tabled)),
        ("incremental", predicate.has(Property::Incremental)),
        ("static", !is_dynamic),
        ("public", is_dynamic),
        ("private", !is_dynamic),
        ("built_in", is_builtin),
        ("system", is_builtin),
        ("iso", predicate.has(Property::Iso)),
        ("library", predicate.is_system() && !is_builtin),
        ("user", !predicate.is_system()),
        ("foreign", predicate.builtin().is_some() || m.runtime.foreign.of(predicate).is_some()),
        ("discontiguous", predicate.has(Property::Discontiguous)),
        ("multifile", predicate.has(Property::Multifile)),
        ("exported", m.runtime.is_exported(predicate)),
        ("transparent", !meta.is_empty()),
        ("meta_predicate", !meta.is_empty() && !meta.is_transparent()),
    ];
    let mut all: Vec<_> = flags.into_iter().filter(|(_, holds)| *holds).map(|(name, _)| (name, None)).collect();
    all.push(("implementation_module", Some(predicate.module.into())));
    if predicate.has(Property::Tabled) {
        all.push(("tabled", Some(m.atom("variant"))));
        all.extend(predicate.has(Property::Incremental).then(|| ("tabled", Some(m.atom("incremental")))));
    }
    if own.module != predicate.module && !is_builtin {
        all.push(("imported_from", Some(predicate.module.into())));
    }
    if predicate.builtin().is_none() {
        all.push(("number_of_clauses", Some(Term::small(m.holder(predicate).clauses.len() as i64))));
    }
    if let Some((file, line)) = predicate.clauses.origin()
        && let Some(file) = m.runtime.modules.read().paths.get(&file).copied().or(m.runtime.file_name(file))
    {
        let (file, line) = (Some(file.into()), Some(Term::small(line.into())));
        all.extend([("file", file), ("line_count", line), ("prolog_file", file), ("prolog_line", line)]);
    }
    all
}

/// The head that `meta_predicate/1` would be given.
fn meta_head(m: &mut Machine, predicate: &Predicate) -> Option<Term> {
    let specifiers = m.runtime.specifiers_of(predicate)?;
    let term = |text: &&str| text.parse().map_or_else(|_| m.atom(text), Term::small);
    let args: Vec<Term> = specifiers.iter().map(term).collect();
    Some(m.compound(predicate.name, &args))
}

fn predicate_property(m: &mut Machine, [head, property]: [Term; 2]) -> Result<Flow, Exception> {
    let (module, head) = qualified(m, head);
    let functor = if head.is_var() { None } else { Some(head.expect_callable()?) };
    let owners: Vec<(&'static Predicate, &'static Predicate)> = match (module.as_atom(), functor) {
        (_, Some((_, arity))) if arity >= MAX_PROCEDURE_ARITY => Vec::new(),
        (Some(module), Some((name, arity))) => {
            let own = m.lookup(module, name, arity)?;
            m.visible(own)?.map(|predicate| (own, predicate)).into_iter().collect()
        }
        (Some(module), None) => {
            let is_inherited = |predicate: &&Predicate| {
                predicate.has(Property::Exported)
                    && !m.name(predicate.name).starts_with('$')
                    && defined(m, Some(module), Some(predicate.name), Some(predicate.arity)).is_empty()
            };
            let inherited = defined(m, Some(atom::SYSTEM), None, None).into_iter().filter(is_inherited);
            defined(m, Some(module), None, None).into_iter().chain(inherited).map(|found| (m.runtime.predicate(module, found.name, found.arity), m.runtime.owner(found))).collect()
        }
        (None, _) => {
            let found = defined(m, None, functor.map(|(name, _)| name), functor.map(|(_, arity)| arity));
            found.into_iter().map(|predicate| (predicate, predicate)).collect()
        }
    };
    let wanted = if property.is_var() { None } else { Some(m.name(property.expect_callable()?.0)) };
    let mut answers = Vec::new();
    for (owner, predicate) in owners {
        let found = properties(m, owner, predicate).into_iter().filter(|(name, _)| wanted.is_none_or(|wanted| wanted == *name));
        answers.extend(found.map(|(name, value)| (owner, predicate, name, value)));
    }
    m.solutions([module, head, property], answers, |m, (owner, predicate, name, value), [module, head, property]| {
        let value = if name == "meta_predicate" { meta_head(m, predicate) } else { value };
        let found = m.structure(name, value.as_slice());
        Ok(m.unify(module, owner.module.into())? && unify_head(m, owner, head)? && m.unify(property, found)?)
    })
}
