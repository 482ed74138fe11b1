//! The predicates that are written in Prolog, loaded into the system module on first use.
//!
//! The build script embeds each `.pl` file of this folder, compressed, and indexes the predicates that have a
//! mode line. The rest are private, though all files share one name space. A meta-call other than
//! those that the compiler expands looks its goal up in `user`, so write `system:` before a private one.
//! Libraries that export the same name write it as `'clpr:inf'`, after their file, and import it as `inf`.
//! The ground terms of a file that uses `setarg/3` or its kin are built at run time, so it may change them.

#![forbid(unsafe_code)]

use std::borrow::Cow;
use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use hornlift_frontend::{Atom, Operators, ReadOptions, ReadTerm, Reader, StrSource, atom, dcg};
use parking_lot::ReentrantMutex;

use crate::database::{self, Place};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::modules::OperatorDefinition;
use crate::program::Property;

pub struct File {
    /// Without folder or extension.
    pub name: &'static str,
    /// The other libraries that it is part of, such as `dcg/basics`.
    pub libraries: &'static [&'static str],
    /// Whether a module sees its exports without importing them.
    pub autoloads: bool,
    /// Whether it defines expansion hooks, so that importing it must load it.
    pub has_hooks: bool,
    /// Its lines that start with `:- op(`.
    operators: &'static [&'static str],
    packed: &'static [u8],
}

impl File {
    fn library_names(&self) -> impl Iterator<Item = &'static str> {
        self.libraries.iter().copied().chain([self.name])
    }

    /// Its source, without the lines of comment.
    pub fn text(&self) -> String {
        unpack(self.packed)
    }

    /// Whether SWI-Prolog has its predicates in a module of that name, as in `lists:append/3`.
    pub fn is_module(&self, module: &str) -> bool {
        self.library_names().any(|name| name.split('/').eq(module.split('_')) || name == module)
    }
}

/// Libraries all of whose predicates are built in.
const BUILT_IN_LIBRARIES: &[&str] = &["apply_macros", "format", "statistics", "dialect", "edinburgh"];

/// The positions in [`files`] of those that make up a library, if Hornlift has it.
pub fn files_of(library: &str) -> Option<Vec<usize>> {
    let is_part = |&file: &usize| FILES[file].library_names().any(|name| name == library);
    let parts: Vec<usize> = (0..FILE_COUNT).filter(is_part).collect();
    (!parts.is_empty() || BUILT_IN_LIBRARIES.contains(&library)).then_some(parts)
}

/// The operators of a file, which declares each on a line that starts with `:- op(`. It is read
/// with them, and a module that imports it gets them.
pub fn operators(m: &mut Machine, file: usize) -> Result<Vec<OperatorDefinition>, Exception> {
    let (atoms, mut found) = (&m.runtime.atoms, Vec::new());
    let library = &m.runtime.library;
    let standard = || library.operators.get_or_init(|| Operators::standard(atoms));
    for line in FILES[file].operators {
        let (mut reader, mut source) = (Reader::new(), StrSource::new(&line[":-".len()..]));
        let read = reader.read_str(&mut source, atoms, standard(), &ReadOptions::default());
        if let Some(read) = read.map_err(|error| Exception::system(&error.message))?
            && let Some(args) = m.from_tree(&read.tree, read.root, &mut Vec::new()).matches(m.intern("op"))
        {
            found.extend(crate::builtins::operators::definitions(m, args)?);
        }
    }
    Ok(found)
}

pub struct Export {
    pub name: &'static str,
    pub arity: usize,
    /// The arguments as the manual shows them.
    pub modes: &'static str,
    pub iso: bool,
    /// A position in [`files`].
    pub file: usize,
}

impl Export {
    /// The name that a program calls it by.
    pub fn plain_name(&self) -> &'static str {
        let has_prefix =
            |&(module, _): &(&str, &str)| !module.is_empty() && FILES[self.file].name.starts_with(module);
        self.name.split_once(':').filter(has_prefix).map_or(self.name, |(_, plain)| plain)
    }
}

include!(concat!(env!("OUT_DIR"), "/library.rs"));

pub fn files() -> &'static [File] {
    &FILES
}

/// Every export, by name and arity.
pub fn exports() -> &'static [Export] {
    EXPORTS
}

/// What each of [`exports`] does, a line for each.
pub fn summaries() -> String {
    unpack(SUMMARIES)
}

fn unpack(packed: &[u8]) -> String {
    let bytes = miniz_oxide::inflate::decompress_to_vec(packed).ok();
    bytes.and_then(|bytes| String::from_utf8(bytes).ok()).expect("the build script packed this text")
}

pub fn find(name: &str, arity: usize) -> Option<&'static Export> {
    let position = EXPORTS.binary_search_by_key(&(name, arity), |export| (export.name, export.arity));
    position.ok().map(|position| &EXPORTS[position])
}

/// The export that `module:name` stands for, if it is one that is named so.
pub fn find_qualified(module: &str, name: &str, arity: usize) -> Option<&'static Export> {
    let from = &EXPORTS[EXPORTS.partition_point(|export| export.name < module)..];
    let mut candidates = from.iter().take_while(|export| export.name.starts_with(module));
    candidates
        .find(|export| export.arity == arity && export.name[module.len()..].strip_prefix(':') == Some(name))
}

/// Which files a runtime has loaded.
pub struct Library {
    loaded: [AtomicBool; FILE_COUNT],
    /// Held while loading, so that other threads wait for whole predicates. It tells the thread
    /// that holds it which files it has begun.
    begun: ReentrantMutex<[Cell<bool>; FILE_COUNT]>,
    operators: OnceLock<Operators>,
}

impl Default for Library {
    fn default() -> Library {
        Library {
            loaded: std::array::from_fn(|_| AtomicBool::new(false)),
            begun: ReentrantMutex::new(std::array::from_fn(|_| Cell::new(false))),
            operators: OnceLock::new(),
        }
    }
}

impl Library {
    /// The positions in [`files`] of those that are loaded.
    pub fn loaded(&self) -> impl Iterator<Item = usize> {
        (0..FILE_COUNT).filter(|&file| self.loaded[file].load(Ordering::Acquire))
    }

    /// Says that all the predicates of a file are defined, as they are in an executable that holds them.
    pub fn mark_loaded(&self, file: usize) {
        self.loaded[file].store(true, Ordering::Release);
    }
}

/// Loads the library file that exports `name/arity`, if there is one, into the system module.
pub fn autoload(m: &mut Machine, name: Atom, arity: usize) -> Result<(), Exception> {
    find(m.name(name), arity).map_or(Ok(()), |export| load(m, export.file))
}

/// Loads one of [`files`], unless that has been done.
pub fn load(m: &mut Machine, file: usize) -> Result<(), Exception> {
    let library = &m.runtime.library;
    if library.loaded[file].load(Ordering::Acquire) {
        return Ok(());
    }
    let begun = library.begun.lock();
    if begun[file].replace(true) {
        return Ok(());
    }
    for export in EXPORTS.iter().filter(|export| export.file == file) {
        let predicate = m.runtime.predicate(atom::SYSTEM, m.intern(export.name), export.arity);
        predicate.set(Property::Exported);
        if export.iso {
            predicate.set(Property::Iso);
        }
    }
    // A query that has filled its heap must not leave half a file for the next.
    m.with_spare_heap(|m| m.shielded(|m| read_clauses(m, file)))?;
    library.mark_loaded(file);
    Ok(())
}

fn read_clauses(m: &mut Machine, file: usize) -> Result<(), Exception> {
    let (own, file) =
        (m.tentatively(|m| operators(m, file).map_err(|error| m.seal(error, None)))?, &FILES[file]);
    let atoms = &m.runtime.atoms;
    let mut operators = Cow::Borrowed(m.runtime.library.operators.get_or_init(|| Operators::standard(atoms)));
    for (priority, specifier, name) in own {
        operators.to_mut().make_lenient(name);
        operators.to_mut().define(priority, specifier, name).map_err(Exception::system)?;
    }
    let text = file.text();
    let (mut reader, mut source) = (Reader::new(), StrSource::new(&text));
    let mutates = text.contains("setarg(") || text.contains("linkarg(");
    let fault = |line, fault: &str| Exception::system(format_args!("library({}):{line}: {fault}", file.name));
    loop {
        let read = reader.read_str(&mut source, atoms, &operators, &ReadOptions::default());
        let Some(term) = read.map_err(|error| fault(error.line(), &error.message))? else { return Ok(()) };
        term.root = dcg::translate_rule(&mut term.tree, term.root)
            .map_err(|error| fault(term.start.line, &error.to_string()))?;
        if !m.tentatively(|m| add_term(m, term, mutates).map_err(|error| m.seal(error, None)))? {
            return Err(fault(term.start.line, "the directive failed"));
        }
    }
}

fn add_term(m: &mut Machine, read: &ReadTerm, mutates: bool) -> Result<bool, Exception> {
    let term = m.from_tree(&read.tree, read.root, &mut Vec::new());
    match term.matches(atom::NECK) {
        Some([directive]) if directive.functor() == Some((m.intern("op"), 3)) => Ok(true),
        Some([directive]) => m.solve_once_in(atom::SYSTEM, directive),
        None => database::load_clause(m, atom::SYSTEM, term, Place::default()).map(|predicate| {
            if mutates {
                predicate.set(Property::Mutates);
            }
            true
        }),
    }
}
