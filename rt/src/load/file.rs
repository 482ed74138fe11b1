//! Loads source files, and keeps track of which are loaded and what each defines.

use std::io;
use std::path::{Path, PathBuf};

use hornlift_frontend::{Atom, Dialect, Quotes, atom};
use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::import::{self, Importer, Offer};
use super::step::{self, Step};
use super::{clause, deferral, search, session, survey, text};
use crate::database::Place;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::program::{Predicate, Property};
use crate::term::Term;

/// How many files may be open inside one another. Each takes native stack.
const MAX_NESTING: usize = 100;

#[derive(Clone)]
pub(super) struct SourceFile {
    /// What messages call it.
    pub name: PathBuf,
    /// The same for every name of the file.
    pub path: PathBuf,
}

impl SourceFile {
    pub fn key(&self, m: &Machine) -> Atom {
        m.intern(&self.path.to_string_lossy())
    }
}

/// A file that is being consulted, together with the files that it includes.
#[derive(Default)]
pub(super) struct Unit {
    pub file: Option<SourceFile>,
    pub contents: Contents,
    /// The predicate of the last clause.
    pub current: Option<&'static Predicate>,
    /// The predicates that have been warned of for scattered clauses.
    pub scattered: FxHashSet<u32>,
    pub goals: Vec<Step>,
    pub is_reload: bool,
    /// The flags that the file has started with.
    syntax: Option<Syntax>,
    pub allows_singletons: bool,
    pub allows_scattering: bool,
    /// The module that the file declares, and where.
    pub module: Option<(Atom, Place)>,
}

/// What loading a file has added, and loading it again takes away.
#[derive(Default)]
pub(super) struct Contents {
    /// Its own number, then those of the files that it includes.
    pub files: Vec<u32>,
    pub stamps: Vec<session::Stamp>,
    pub predicates: FxHashSet<u32>,
    /// The module that it was loaded from.
    pub home: Option<Atom>,
}

/// The files that a runtime has loaded.
#[derive(Default)]
pub struct Sources {
    pub(super) loaded: Mutex<FxHashMap<PathBuf, Contents>>,
    /// The file and line of the first clause of each static predicate.
    pub(super) definitions: Mutex<FxHashMap<u32, (u32, u32)>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reload {
    Always,
    IfNew,
}

/// Loads a file, whose `.pl` may be left out, and runs its initialization goals. Faults inside the
/// file are reported, not raised.
pub(super) fn load_file(m: &mut Machine, name: &Path, reload: Reload) -> Result<(), Exception> {
    let missing = || Exception::existence("source_sink", m.atom(&name.to_string_lossy()));
    let file = search::find(m, name).ok_or_else(missing)?;
    load_and_import(m, file, reload, Importer::of_all(atom::USER))
}

/// Loads a file, a library, or a list of them, and imports from each that is a module.
pub(crate) fn load_specification(
    m: &mut Machine,
    files: Term,
    reload: Reload,
    importer: Importer,
) -> Result<(), Exception> {
    let (module, files) = files.strip_module(importer.module);
    for file in files.expect_one_or_list()? {
        let (module, file) = file.strip_module(module);
        let importer = Importer { module, ..importer };
        if file.as_atom() == Some(atom::USER) {
            session::consult_user(m)?;
            continue;
        }
        if let Some(offer) = library_offer(m, file)? {
            import::import(m, &offer, importer)?;
            continue;
        }
        let found = match search::built_in(m, file).filter(|_| reload == Reload::IfNew) {
            Some(found) => found,
            None => resolve(m, file)?,
        };
        load_and_import(m, found, reload, importer)?;
    }
    Ok(())
}

fn library_offer(m: &mut Machine, specification: Term) -> Result<Option<Offer>, Exception> {
    let Some([name]) = specification.matches(m.intern("library")) else { return Ok(None) };
    let path = search::path_of(m, name)?;
    let path = path.to_string_lossy();
    let mut name = path.trim_end_matches(".pl");
    // SWI-Prolog keeps its solvers in that folder. Hornlift's stand in where those are not to be found.
    if let Some(solver) = name.strip_prefix("clp/")
        && search::built_in(m, specification).is_none()
        && search::locate(m, specification)?.is_none()
    {
        name = solver;
    }
    Offer::of_library(m, name)
}

/// Whether a specification names a source file or one of Hornlift's libraries.
pub(crate) fn exists_source(m: &mut Machine, specification: Term) -> Result<bool, Exception> {
    Ok(library_offer(m, specification)?.is_some()
        || search::built_in(m, specification).is_some()
        || search::locate(m, specification)?.is_some())
}

/// `autoload/1,2`. What is missing is a fault only when it is called.
pub(crate) fn autoload(m: &mut Machine, specification: Term, importer: Importer) -> Result<(), Exception> {
    let (module, specification) = specification.strip_module(importer.module);
    let is_lazy = m.loading.deferral.is_none() && library_offer(m, specification)?.is_none();
    if let Some(list) = importer.selection.filter(|list| is_lazy && list.is_list_cell())
        && let Some(file) = search::locate(m, specification)?
        && let Ok(items) = list.items().map(|item| import::selected(m, item)).collect::<Result<Vec<_>, _>>()
        && items.iter().all(|(_, alias)| alias.is_none())
    {
        for ((name, arity), _) in items {
            let (own, path) = (m.lookup(module, name, arity)?, file.key(m));
            m.runtime.modules.write().promises.insert(own.id, path);
            own.set(Property::Promised);
            m.runtime.changed(own);
        }
    } else if exists_source(m, specification)? {
        let outer = std::mem::replace(&mut m.loading.is_autoloading, true);
        let load = |m: &mut Machine| {
            load_specification(m, specification, Reload::IfNew, Importer { module, ..importer })
        };
        let is_early = m.loading.deferral.is_some() && importer.selection.is_some();
        let result = if is_early { deferral::in_advance(m, load) } else { load(m) };
        m.loading.is_autoloading = outer;
        return result;
    }
    Ok(())
}

/// Loads the file that `autoload/2` has named for a predicate, and says whether there is one.
pub(crate) fn keep_promise(m: &mut Machine, wanted: &'static Predicate) -> Result<bool, Exception> {
    let runtime = m.runtime;
    let namesakes =
        runtime.lineage(wanted.module).filter_map(|base| runtime.find(base, wanted.name, wanted.arity));
    let Some(own) = namesakes.map(|own| runtime.origin(own)).find(|own| own.has(Property::Promised)) else {
        return Ok(false);
    };
    let Some(path) = runtime.modules.read().promises.get(&own.id).copied() else { return Ok(false) };
    let path = PathBuf::from(m.name(path));
    let indicator = m.indicator(own.name, own.arity);
    let importer = Importer { selection: Some(m.list(&[indicator])), ..Importer::of_all(own.module) };
    let result = load_and_import(m, SourceFile { name: path.clone(), path }, Reload::IfNew, importer);
    own.clear(Property::Promised);
    result.map(|()| true)
}

fn resolve(m: &mut Machine, specification: Term) -> Result<SourceFile, Exception> {
    search::locate(m, specification)?.ok_or_else(|| {
        survey::note_missing_file(m);
        Exception::existence("source_sink", specification)
    })
}

/// The flags that a module's file keeps to itself.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Syntax(Dialect, Quotes, Quotes);

impl Syntax {
    fn of(m: &Machine) -> Syntax {
        Syntax(m.flags.dialect, m.flags.double_quotes, m.flags.back_quotes)
    }

    fn restore(self, m: &mut Machine) {
        if Syntax::of(m) != self {
            m.set_dialect(self.0);
            (m.flags.double_quotes, m.flags.back_quotes) = (self.1, self.2);
            deferral::keep_settings(m);
        }
    }
}

/// Keeps the meaning that an importer has given to quotes out of the module that is starting.
pub(super) fn reset_quotes(m: &mut Machine) {
    if m.loading.units.len() > 1 && m.loading.units.last().and_then(|unit| unit.syntax) == Some(Syntax::of(m))
    {
        let dialect = m.flags.dialect;
        Syntax(dialect, if dialect == Dialect::Swi { Quotes::String } else { Quotes::Codes }, Quotes::Codes)
            .restore(m);
    }
}

/// A file's initialization goals run after the import, as they may call what is imported.
pub(super) fn load_and_import(
    m: &mut Machine,
    file: SourceFile,
    reload: Reload,
    importer: Importer,
) -> Result<(), Exception> {
    load_given(m, file, None, reload, importer)
}

/// As [`load_and_import`]. With `text`, the file need not exist.
pub(super) fn load_given(
    m: &mut Machine,
    file: SourceFile,
    text: Option<text::Contents>,
    reload: Reload,
    importer: Importer,
) -> Result<(), Exception> {
    let key = file.key(m);
    let module_of = |m: &Machine| m.runtime.modules.read().files.get(&key).copied();
    // A file that is no module defines its predicates in each module that asks for it.
    let home = m.runtime.sources.loaded.lock().get(&file.path).and_then(|contents| contents.home);
    let is_elsewhere = module_of(m) == Some(atom::NIL) && home.is_some_and(|home| home != importer.module);
    let is_wanted = reload == Reload::Always || module_of(m).is_none() || is_elsewhere;
    let goals =
        if is_wanted && !is_open(m, &file) { load(m, file, text, importer.module)? } else { Vec::new() };
    let imported = match module_of(m).filter(|&module| module != atom::NIL) {
        Some(module) => {
            import::import(m, &Offer::of_module(m, module), importer).map_err(|error| m.seal(error, None))
        }
        None => Ok(()),
    };
    goals.into_iter().try_for_each(|goal| step::run_or_defer(m, goal)).and(imported)
}

/// Gives the file's initialization goals. Its errors are balls.
fn load(
    m: &mut Machine,
    file: SourceFile,
    text: Option<text::Contents>,
    module: Atom,
) -> Result<Vec<Step>, Exception> {
    let (loaded, key) = (&m.runtime.sources.loaded, file.key(m));
    let text = text.map_or_else(|| open(m, &file), Ok).map_err(|error| m.seal(error, None))?;
    let was_module =
        m.runtime.modules.write().files.insert(key, atom::NIL).is_some_and(|name| name != atom::NIL);
    let earlier = loaded.lock().get_mut(&file.path).map(std::mem::take);
    if let Some(earlier) = earlier.filter(|earlier| was_module || earlier.home == Some(module)) {
        clause::unload(m, &earlier);
    }
    load_text(m, file, text, module)
}

pub(super) fn load_text(
    m: &mut Machine,
    file: SourceFile,
    text: text::Contents,
    module: Atom,
) -> Result<Vec<Step>, Exception> {
    let loaded = &m.runtime.sources.loaded;
    let is_reload = loaded.lock().remove(&file.path).is_some();
    let (path, syntax) = (file.path.clone(), Syntax::of(m));
    let outer = m.loading.source_module.replace(module);
    m.loading.units.push(Unit {
        file: Some(file.clone()),
        is_reload,
        syntax: Some(syntax),
        ..Unit::default()
    });
    let read = text::read(m, file, text);
    let mut unit = m.loading.units.pop().unwrap_or_default();
    m.loading.source_module = outer;
    loaded.lock().insert(path, Contents { home: Some(module), ..unit.contents });
    read?;
    if let Some((module, place)) = unit.module {
        let outer = std::mem::replace(&mut m.loading.place, place);
        import::check_exports(m, module);
        m.loading.place = outer;
        // The dialect of a program's main file is the one that the program runs in.
        if !m.loading.units.is_empty() || m.flags.dialect == syntax.0 {
            syntax.restore(m);
        }
    }
    super::foreign::add_check(m, &mut unit.goals);
    Ok(unit.goals)
}

/// Reads a file as if its text stood in the place of the directive (ISO 7.4.2.7).
pub(super) fn include(m: &mut Machine, specification: Term) -> Result<(), Exception> {
    let file = resolve(m, specification)?;
    if is_open(m, &file) {
        let error = Exception::permission("include", "source_sink", specification);
        return Err(error.with_detail("it would include itself"));
    }
    let text = open(m, &file)?;
    text::read(m, file, text)
}

fn is_open(m: &Machine, file: &SourceFile) -> bool {
    m.loading.open.iter().any(|open| open.path == file.path)
}

fn open(m: &Machine, file: &SourceFile) -> Result<text::Contents, Exception> {
    if m.loading.open.len() >= MAX_NESTING {
        let detail = format!("files are nested more than {MAX_NESTING} deep");
        return Err(Exception::resource("file_nesting").with_detail(detail));
    }
    m.check_native_stack("file_nesting")?;
    text::Contents::of(&file.path).map_err(|error: io::Error| {
        Exception::permission("open", "source_sink", m.atom(&file.name.to_string_lossy())).with_detail(error)
    })
}
