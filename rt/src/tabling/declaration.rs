//! `table/1` and `untable/1`, and what a call of a tabled predicate needs to know.
//!
//! A tabled predicate keeps its clauses, so loading, `clause/2` and `assertz/1` treat it as any
//! other. Only its calls go to the runtime, which runs the clauses as a variant with no modes.

use hornlift_frontend::{Atom, atom};

use crate::builtins::predicates::{indicated, listed};
use crate::database;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::program::{Predicate, Property, Runtime};
use crate::term::{Term, Visits};

/// How two answers with the same key are merged in one argument.
#[derive(Clone, Copy)]
pub(super) enum Mode {
    First,
    Last,
    Min,
    Max,
    Sum,
    /// The module and name of a test that the old value is to be kept.
    Order(Atom, Atom),
    /// The module and name of a join.
    Lattice(Atom, Atom),
}

/// A predicate's moded arguments as an executable stores them: the position and the mode's name,
/// then the module and name of the predicate that the mode calls.
pub type SavedModes = Vec<((usize, Atom), (Atom, Atom))>;

impl Mode {
    fn named(text: &str, (module, name): (Atom, Atom)) -> Option<Mode> {
        Some(match text {
            "first" | "-" => Mode::First,
            "last" => Mode::Last,
            "min" => Mode::Min,
            "max" => Mode::Max,
            "sum" => Mode::Sum,
            "po" if name != atom::NIL => Mode::Order(module, name),
            "lattice" if name != atom::NIL => Mode::Lattice(module, name),
            _ => return None,
        })
    }
}

pub struct Declaration {
    pub predicate: &'static Predicate,
    /// What runs the clauses, unless they run from the clause store.
    pub worker: Option<&'static Predicate>,
    /// The positions that have a mode.
    pub(super) modes: Vec<(usize, Mode)>,
    pub(super) is_incremental: bool,
    pub(super) template_name: Atom,
}

impl Declaration {
    pub(crate) fn of(runtime: &Runtime, predicate: &'static Predicate) -> &'static Declaration {
        let saved = runtime.modules.read().table_modes.get(&predicate.id).cloned().unwrap_or_default();
        let modes = saved.into_iter().filter_map(|((position, name), callee)| {
            Some((position, Mode::named(runtime.atoms.text(name), callee)?))
        });
        let is_stored = predicate.has(Property::Dynamic) || predicate.clauses.is_table();
        predicate.kept.keep(Declaration {
            predicate,
            worker: (!is_stored).then(|| runtime.worker_of(predicate)),
            modes: modes.collect(),
            is_incremental: predicate.has(Property::Incremental),
            template_name: runtime.atoms.intern("ret"),
        })
    }

    /// The names and arities of the predicates that the modes call.
    pub(crate) fn mode_predicates(&self) -> impl Iterator<Item = (Atom, usize)> {
        self.modes.iter().filter_map(|(_, mode)| match *mode {
            Mode::Order(_, name) => Some((name, 2)),
            Mode::Lattice(_, name) => Some((name, 3)),
            _ => None,
        })
    }
}

#[derive(Clone, Copy, Default)]
struct Options {
    is_dynamic: bool,
    is_incremental: bool,
    is_monotonic: bool,
    is_shared: bool,
    is_subsumptive: bool,
}

impl Options {
    /// SWI-Prolog takes its defaults from flags, which a program may have created.
    fn from_flags(m: &mut Machine) -> Options {
        let [is_incremental, is_shared, is_subsumptive] =
            ["table_incremental", "table_shared", "table_subsumptive"]
                .map(|name| m.flag(m.intern(name)) == Some(atom::TRUE.into()));
        Options { is_incremental, is_shared, is_subsumptive, ..Options::default() }
    }

    fn with(mut self, m: &Machine, options: Term) -> Result<Options, Exception> {
        for (_, option) in listed(atom::USER, options) {
            let (name, arity) = option.expect_callable()?;
            match (m.name(name), arity) {
                ("dynamic", 0) => self.is_dynamic = true,
                ("incremental", 0) => self.is_incremental = true,
                ("monotonic" | "lazy", 0) => (self.is_incremental, self.is_monotonic) = (true, true),
                ("opaque", 0) => self.is_incremental = false,
                (name @ ("shared" | "private"), 0) => self.is_shared = name == "shared",
                (name @ ("subsumptive" | "variant"), 0) => self.is_subsumptive = name == "subsumptive",
                (name @ ("max_answers" | "subgoal_abstract" | "answer_abstract"), 1) => {
                    return Err(Exception::domain("table_option", option)
                        .with_detail(format_args!("Hornlift does not have the restraint {name}/1")));
                }
                _ => return Err(Exception::domain("table_option", option)),
            }
        }
        Ok(self)
    }

    /// Names the options that Hornlift lacks, where it can give the same answers without them.
    fn warn(self, m: &Machine, predicate: &Predicate) {
        let lacking = [
            (self.is_monotonic, "monotonic", "the tables are incremental"),
            (self.is_shared, "shared", "each thread has its own tables"),
            (self.is_subsumptive, "subsumptive", "each variant of a call has its own table"),
        ];
        for (_, option, instead) in lacking.into_iter().filter(|entry| entry.0) {
            let name = crate::message::predicate_name(m, predicate);
            crate::load::warn(
                m,
                format!("the table option `{option}` is not supported: for `{name}`, {instead}"),
            );
        }
    }
}

/// Whether what follows `as` in `dynamic/1` asks that changes reach incremental tables.
pub(crate) fn has_incremental_option(m: &Machine, options: Term) -> bool {
    let names = listed(atom::USER, options).into_iter().filter_map(|(_, option)| option.as_atom());
    names.map(|name| m.name(name)).any(|name| matches!(name, "incremental" | "monotonic"))
}

struct Item {
    predicate: &'static Predicate,
    modes: SavedModes,
    options: Options,
}

fn items(m: &mut Machine, specification: Term) -> Result<Vec<Item>, Exception> {
    let (mut items, mut visits) = (Vec::new(), Visits::default());
    let mut pending = vec![(m.context_module(), specification, Options::from_flags(m))];
    while let Some((module, term, options)) = pending.pop() {
        for (module, term) in listed(module, term) {
            if let Some([inner, more]) = term.matches(m.intern("as")) {
                if visits.repeats(term.word()) {
                    return Err(Exception::type_error("acyclic_term", specification));
                }
                pending.push((module, inner, options.with(m, more)?));
                continue;
            }
            let (own, modes) = match term.functor() {
                Some((atom::SLASH | atom::INT_DIVIDE, 2)) => (indicated(m, module, term)?, Vec::new()),
                Some((atom::COLON, 2)) => {
                    return Err(term.as_compound().map_or(term, |pair| pair.arg(0)).mismatch("module"));
                }
                Some((name, arity)) => (m.lookup(module, name, arity)?, modes(m, module, term)?),
                None => return Err(term.mismatch("table_declaration")),
            };
            // A file's clauses override any other import.
            let owner = m.runtime.owner(own);
            let is_open = owner.has(Property::Dynamic) || owner.has(Property::Multifile);
            items.push(Item { predicate: if is_open { owner } else { own }, modes, options });
        }
    }
    Ok(items)
}

fn modes(m: &Machine, module: Atom, head: Term) -> Result<SavedModes, Exception> {
    let mut modes = Vec::new();
    for (position, mode) in head.args().enumerate() {
        if mode.is_var() || mode.as_atom().is_some_and(|name| matches!(m.name(name), "index" | "+")) {
            continue;
        }
        let unknown = || Exception::domain("tabled_mode", mode);
        let (name, arity) = mode.functor().ok_or_else(unknown)?;
        let callee = match (m.name(name), mode.as_compound()) {
            ("po", Some(inner)) if arity == 1 => mode_predicate(module, inner.arg(0), 2)?,
            ("lattice", Some(inner)) if arity == 1 => mode_predicate(module, inner.arg(0), 3)?,
            (_, None) => (atom::NIL, atom::NIL),
            _ => return Err(unknown()),
        };
        Mode::named(m.name(name), callee).ok_or_else(unknown)?;
        modes.push(((position, name), callee));
    }
    Ok(modes)
}

/// The module and name in `Name`, `Name/Arity` or a head.
fn mode_predicate(module: Atom, term: Term, arity: usize) -> Result<(Atom, Atom), Exception> {
    let (module, term) = term.strip_module(module);
    let (module, name, found) = match term.matches(atom::SLASH) {
        Some([name, found]) => {
            let (module, name) = name.strip_module(module);
            (module, name.expect_atom()?, found.expect_natural()?)
        }
        None => {
            let (name, found) = term.expect_callable()?;
            (module, name, if found == 0 { arity } else { found })
        }
    };
    if found != arity {
        return Err(Exception::domain(if arity == 2 { "po_arity" } else { "lattice_arity" }, term)
            .with_detail(format_args!("the predicate must have {arity} arguments")));
    }
    Ok((module, name))
}

/// `table/1`. If part of the specification is faulty, nothing is declared.
pub(crate) fn declare(m: &mut Machine, specification: Term) -> Result<(), Exception> {
    let (items, runtime) = (items(m, specification)?, m.runtime);
    items.iter().try_for_each(|item| database::check_definable(m, item.predicate))?;
    for Item { predicate, modes, options } in items {
        options.warn(m, predicate);
        if options.is_dynamic {
            database::declare_dynamic(m, predicate)?;
        }
        if options.is_incremental {
            predicate.set(Property::Incremental);
        }
        runtime.modules.write().table_modes.insert(predicate.id, modes);
        let was_tabled = predicate.has(Property::Tabled);
        predicate.set(Property::Tabled);
        runtime.changed(predicate);
        if was_tabled {
            runtime.table_changes.note_redefinition();
        }
    }
    Ok(())
}

/// The argument of a `table/1` that declares a tabled predicate as it is.
pub(crate) fn specification(m: &mut Machine, predicate: &Predicate) -> Term {
    let modes = m.runtime.modules.read().table_modes.get(&predicate.id).cloned().unwrap_or_default();
    let mut args: Vec<Term> = (0..predicate.arity).map(|_| m.variable()).collect();
    for &((position, mode), (module, name)) in &modes {
        args[position] = mode.into();
        if name != atom::NIL {
            let callee = m.indicator(name, if m.name(mode) == "po" { 2 } else { 3 });
            let callee = if module == predicate.module { callee } else { m.qualify(module, callee) };
            args[position] = m.compound(mode, &[callee]);
        }
    }
    let item = if modes.is_empty() {
        m.indicator(predicate.name, predicate.arity)
    } else {
        m.compound(predicate.name, &args)
    };
    if predicate.has(Property::Incremental) {
        m.structure("as", &[item, m.atom("incremental")])
    } else {
        item
    }
}

/// `untable/1`.
pub(crate) fn undeclare(m: &mut Machine, specification: Term) -> Result<(), Exception> {
    for Item { predicate, .. } in items(m, specification)? {
        if predicate.has(Property::Tabled) {
            database::check_definable(m, predicate)?;
            predicate.clear(Property::Tabled);
            m.runtime.changed(predicate);
            m.runtime.table_changes.note_redefinition();
        }
    }
    Ok(())
}
