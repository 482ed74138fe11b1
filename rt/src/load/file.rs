//! Finds source files, and keeps track of which are loaded and what each defines.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use hornlift_frontend::{Quotes, atom};
use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::step::{self, Step};
use super::{clause, deferral, session, text};
use crate::exception::Exception;
use crate::library;
use crate::machine::Machine;
use crate::program::Predicate;
use crate::term::Term;

/// How many files may be open inside one another. Each takes native stack.
const MAX_NESTING: usize = 100;

/// Libraries whose predicates are built in, or stand in library files of other names.
const OTHER_LIBRARIES: &[&str] = &["apply_macros", "format", "statistics"];

#[derive(Clone)]
pub(super) struct SourceFile {
    /// What messages call it.
    pub name: PathBuf,
    /// The same for every name of the file.
    pub path: PathBuf,
}

/// A file that is being consulted, together with the files that it includes.
#[derive(Default)]
pub(super) struct Unit {
    pub contents: Contents,
    /// The predicate of the last clause.
    pub current: Option<&'static Predicate>,
    /// The predicates that have been warned of for scattered clauses.
    pub scattered: FxHashSet<u32>,
    pub goals: Vec<Step>,
    pub allows_singletons: bool,
    pub allows_scattering: bool,
    pub is_module: bool,
}

/// What loading a file has added, and loading it again takes away.
#[derive(Default)]
pub(super) struct Contents {
    /// Its own number, then those of the files that it includes.
    pub files: Vec<u32>,
    pub stamps: Vec<session::Stamp>,
    pub predicates: FxHashSet<u32>,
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
pub fn load_file(m: &mut Machine, name: &Path, reload: Reload) -> Result<(), Exception> {
    let file =
        find(m, name).ok_or_else(|| Exception::existence("source_sink", m.atom(&name.to_string_lossy())))?;
    load(m, file, reload)
}

/// Loads a file, a `library(Name)`, or a list of them.
pub(crate) fn load_specification(m: &mut Machine, files: Term, reload: Reload) -> Result<(), Exception> {
    let is_list = files.is_nil() || files.matches::<2>(atom::DOT).is_some();
    for file in if is_list { files.expect_list()? } else { vec![files] } {
        match file.matches(m.intern("library")) {
            Some([name]) => require_library(m, name, file)?,
            None if file.as_atom() == Some(atom::USER) => session::consult_user(m)?,
            None => load(m, resolve(m, file)?, reload)?,
        }
    }
    Ok(())
}

pub(crate) fn use_module(m: &mut Machine, files: Term) -> Result<(), Exception> {
    let quotes = (m.flags.double_quotes, m.flags.back_quotes);
    let result = load_specification(m, files, Reload::IfNew);
    restore_quotes(m, quotes);
    result
}

fn restore_quotes(m: &mut Machine, quotes: (Quotes, Quotes)) {
    if (m.flags.double_quotes, m.flags.back_quotes) != quotes {
        (m.flags.double_quotes, m.flags.back_quotes) = quotes;
        deferral::keep_settings(m);
    }
}

/// Library predicates load by themselves, so it is enough that the library exists.
fn require_library(m: &Machine, name: Term, specification: Term) -> Result<(), Exception> {
    let path = path_of(m, name)?;
    let mut names = library::files().iter().map(|file| file.name).chain(OTHER_LIBRARIES.iter().copied());
    if names.any(|name| Path::new(name) == path) {
        Ok(())
    } else {
        Err(Exception::existence("source_sink", specification))
    }
}

/// The path that a text or a term `Directory/Name` stands for.
fn path_of(m: &Machine, specification: Term) -> Result<PathBuf, Exception> {
    let (mut segments, mut rest) = (Vec::new(), specification);
    while let Some([directory, name]) = rest.matches(atom::SLASH).filter(|_| segments.len() < MAX_NESTING) {
        segments.push(name);
        rest = directory;
    }
    segments.push(rest);
    let text = |segment: &Term| match m.expect_text(*segment) {
        Ok(text) => Ok(PathBuf::from(&*text)),
        Err(_) if segment.is_var() => Err(Exception::instantiation()),
        Err(_) => Err(Exception::domain("source_sink", specification)),
    };
    segments.iter().rev().map(text).collect()
}

fn resolve(m: &Machine, specification: Term) -> Result<SourceFile, Exception> {
    find(m, &path_of(m, specification)?).ok_or_else(|| Exception::existence("source_sink", specification))
}

/// Looks beside the file that is being read, then in the working directory.
pub(super) fn find(m: &Machine, name: &Path) -> Option<SourceFile> {
    let beside = m.loading.open.last().and_then(|reading| {
        let path = with_extension(&reading.path.parent()?.join(name))?;
        Some((reading.name.parent()?.join(name).with_file_name(path.file_name()?), path))
    });
    let (name, path) = beside.or_else(|| with_extension(name).map(|path| (path.clone(), path)))?;
    Some(SourceFile { name, path: fs::canonicalize(&path).unwrap_or(path) })
}

/// `NAME.pl` comes before `NAME`, which is often the executable built from it, unless that is a script.
fn with_extension(path: &Path) -> Option<PathBuf> {
    let is_file = |path: &Path| fs::metadata(path).is_ok_and(|found| !found.is_dir());
    let is_script = || {
        let mut start = [0; 2];
        path.is_file()
            && fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == *b"#!"
    };
    let extended = path.with_added_extension("pl");
    if is_file(&extended) && !is_script() { Some(extended) } else { is_file(path).then(|| path.to_owned()) }
}

/// Its errors are balls.
pub(super) fn load(m: &mut Machine, file: SourceFile, reload: Reload) -> Result<(), Exception> {
    let loaded = &m.runtime.sources.loaded;
    if is_open(m, &file) || reload == Reload::IfNew && loaded.lock().contains_key(&file.path) {
        return Ok(());
    }
    let text = open(m, &file).map_err(|error| m.seal(error, None))?;
    let earlier = loaded.lock().remove(&file.path);
    if let Some(earlier) = earlier {
        clause::unload(m, &earlier);
    }
    load_text(m, file, text)
}

pub(super) fn load_text(m: &mut Machine, file: SourceFile, text: text::Contents) -> Result<(), Exception> {
    let loaded = &m.runtime.sources.loaded;
    let (path, quotes) = (file.path.clone(), (m.flags.double_quotes, m.flags.back_quotes));
    m.loading.units.push(Unit::default());
    let read = text::read(m, file, text);
    let unit = m.loading.units.pop().unwrap_or_default();
    loaded.lock().insert(path, unit.contents);
    read?;
    if unit.is_module {
        restore_quotes(m, quotes);
    }
    unit.goals.into_iter().try_for_each(|goal| step::run_or_defer(m, goal))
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
    text::Contents::of(&file.path).map_err(|error: io::Error| {
        Exception::permission("open", "source_sink", m.atom(&file.name.to_string_lossy())).with_detail(error)
    })
}
