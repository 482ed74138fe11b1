//! Loading for the top level: the start of a session, clauses that are typed in, and `make/0`.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use hornlift_frontend::{ColdSort, atom};

use super::file::{self, Reload, SourceFile};
use super::import::Importer;
use super::step::{self, StepKind};
use super::{load_program, text};
use crate::exception::Exception;
use crate::io::Content;
use crate::machine::Machine;

/// A file, and what tells whether it has changed.
#[derive(PartialEq, Eq)]
pub(super) struct Stamp {
    path: PathBuf,
    version: Option<(SystemTime, u64)>,
}

impl Stamp {
    pub(super) fn of(path: &Path) -> Stamp {
        let version = fs::metadata(path).ok().and_then(|file| Some((file.modified().ok()?, file.len())));
        Stamp { path: path.to_owned(), version }
    }
}

/// Loads the files and runs the goals, as `run` does. A program that has a main goal halts after it.
pub fn start_session(m: &mut Machine, files: &[PathBuf], goals: &[String]) -> Result<(), Exception> {
    load_program(m, files, goals)?.into_iter().try_for_each(|step| {
        let is_main = step.kind == StepKind::Main;
        step::run_or_defer(m, step)?;
        if is_main { Err(Exception::halt(0)) } else { Ok(()) }
    })
}

/// `consult(user)`: loads the text of `user_input`, up to its end or a line `end_of_file.`.
pub(super) fn consult_user(m: &mut Machine) -> Result<(), Exception> {
    let (stream, mut typed) = (m.atom("user_input"), String::new());
    while let Some(line) =
        m.reading(Some(stream), Content::Text, |m, input| input.read_until(m, Some('\n')))?
        && line.trim() != "end_of_file."
    {
        typed.extend([&line, "\n"]);
    }
    m.fresh_line()?;
    // Each text is a file of its own, so that it takes nothing away from earlier ones.
    let path = format!("user:{}", m.runtime.sources.loaded.lock().len()).into();
    file::load_text(m, SourceFile { name: "user".into(), path }, text::Contents::typed(typed), atom::USER)?
        .into_iter()
        .try_for_each(|goal| step::run_or_defer(m, goal))
}

/// Loads again the files that have changed, or that include one that has.
pub fn make(m: &mut Machine) -> Result<(), Exception> {
    let has_changed =
        |contents: &file::Contents| contents.stamps.iter().any(|old| *old != Stamp::of(&old.path));
    let loaded = &m.runtime.sources.loaded;
    let mut files: Vec<(u32, PathBuf)> = loaded
        .lock()
        .iter()
        .filter_map(|(path, contents)| Some((*contents.files.first()?, path.clone())))
        .collect();
    files.cold_sort();
    for (number, path) in files {
        // Loading one file may have loaded another.
        if loaded.lock().get(&path).is_some_and(has_changed)
            && path.exists()
            && let Some(name) = m.runtime.file_name(number).map(|name| m.name(name))
        {
            let home = loaded.lock().get(&path).and_then(|contents| contents.home).unwrap_or(atom::USER);
            let file = SourceFile { name: name.into(), path };
            file::load_and_import(m, file, Reload::Always, Importer::of_all(home))?;
            m.write_user_error(&format!("% Loaded {name} again\n"));
        }
    }
    Ok(())
}
