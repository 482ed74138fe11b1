//! Turns a file specification into a path: relative names, `Directory/Name` and `Alias(Name)`.

use std::fs;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use hornlift_frontend::{WriteOptions, atom};

use super::file::SourceFile;
use crate::database::{self, End};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::program::Predicate;
use crate::term::Term;

/// How many segments a specification may have.
const MAX_SEGMENTS: usize = 100;
/// How many aliases may be expanded for one specification, as they may refer to themselves.
const MAX_ALIASES: usize = 1000;

/// The path that a text or a term `Directory/Name` stands for.
pub(super) fn path_of(m: &Machine, specification: Term) -> Result<PathBuf, Exception> {
    let (mut segments, mut rest) = (Vec::new(), specification);
    while let Some([directory, name]) = rest.matches(atom::SLASH).filter(|_| segments.len() < MAX_SEGMENTS) {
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

/// The paths that a specification may stand for, best first. They may be relative.
pub(crate) fn candidates(m: &mut Machine, specification: Term) -> Result<Vec<PathBuf>, Exception> {
    let (mut found, mut pending, mut aliases) = (Vec::new(), vec![(specification, PathBuf::new())], 0);
    while let Some((term, below)) = pending.pop() {
        let join = |path: PathBuf| if below.as_os_str().is_empty() { path } else { path.join(&below) };
        let Some(alias) = term.as_compound().filter(|alias| alias.arity == 1) else {
            let path = join(path_of(m, term)?);
            let in_home = path.strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest)));
            found.push(in_home.unwrap_or(path));
            continue;
        };
        aliases += 1;
        if aliases > MAX_ALIASES {
            let error = Exception::domain("source_sink", specification);
            return Err(error.with_detail("its aliases in file_search_path/2 refer to themselves"));
        }
        let below = join(path_of(m, alias.arg(0))?);
        let mut directories = answers(m, "file_search_path", &[alias.name.into()])?;
        if m.name(alias.name) == "library" {
            directories.extend(answers(m, "library_directory", &[])?);
        }
        pending.extend(directories.into_iter().rev().map(|directory| (directory, below.clone())));
    }
    Ok(found)
}

/// Each last argument for which a predicate of `user` holds, if it is defined.
fn answers(m: &mut Machine, name: &str, given: &[Term]) -> Result<Vec<Term>, Exception> {
    if !m.runtime.find(atom::USER, m.intern(name), given.len() + 1).is_some_and(Predicate::is_defined) {
        return Ok(Vec::new());
    }
    let (answer, list) = (m.variable(), m.variable());
    let goal = m.structure(name, &[given, &[answer]].concat());
    let query = m.compound(atom::FINDALL, &[answer, goal, list]);
    m.solve_once(query)?;
    Ok(list.items().collect())
}

/// What `-p ALIAS=DIRECTORY` does.
pub fn add_search_path(m: &mut Machine, alias: &str, directory: &Path) -> Result<(), Exception> {
    m.tentatively(|m| {
        let args = [m.atom(alias), m.atom(&absolute(directory).to_string_lossy())];
        let clause = m.structure("file_search_path", &args);
        database::assert(m, atom::USER, clause, End::Back).map(drop).map_err(|error| m.seal(error, None))
    })
}

/// An absolute path without `.` and `..`. Links stay as they are.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    let mut result =
        if path.is_absolute() { PathBuf::new() } else { std::env::current_dir().unwrap_or_default() };
    for component in path.components() {
        match component {
            Component::ParentDir => _ = result.pop(),
            Component::CurDir => {}
            _ => result.push(component),
        }
    }
    result
}

/// The source file that a specification names.
pub(super) fn locate(m: &mut Machine, specification: Term) -> Result<Option<SourceFile>, Exception> {
    let found = candidates(m, specification)?.iter().find_map(|name| find(m, name));
    if let (Some(file), Some(_)) = (&found, &m.loading.deferral) {
        let (request, path) = (request(m, specification), file.key(m));
        m.runtime.modules.write().requests.insert(request, path);
    }
    Ok(found)
}

fn request(m: &mut Machine, specification: Term) -> hornlift_frontend::Atom {
    let text = m.term_text(specification, WriteOptions::WRITEQ);
    m.intern(text.trim_matches('\'').trim_end_matches(".pl"))
}

/// The file that was built into this executable under that name. Its source may be gone.
pub(super) fn built_in(m: &mut Machine, specification: Term) -> Option<SourceFile> {
    let is_running = m.loading.deferral.is_none() && m.loading.open.is_empty();
    if !is_running || m.runtime.modules.read().requests.is_empty() || !specification.is_acyclic() {
        return None;
    }
    let request = request(m, specification);
    let path = PathBuf::from(m.name(*m.runtime.modules.read().requests.get(&request)?));
    Some(SourceFile { name: path.clone(), path })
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
