//! Reads files in clingo's syntax, with those that they include.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use hornlift_frontend::decode;
use hornlift_models::syntax::Program;
use hornlift_models::{Fault, Message};
use rustc_hash::FxHashSet;

/// How much of a file is looked at to tell whether it is text at all.
const SAMPLE_BYTES: u64 = 4096;

pub enum Unreadable {
    /// A file that was asked for by name cannot be read.
    File(PathBuf, io::Error),
    Program(Fault),
}

fn text_of(mut source: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    source.by_ref().take(SAMPLE_BYTES).read_to_end(&mut bytes)?;
    if decode::sniff(&bytes).bom_length == 0 && bytes.contains(&0) {
        return Err(io::Error::other("it is not a text file"));
    }
    source.read_to_end(&mut bytes)?;
    Ok(decode::decode(bytes).text)
}

/// Adds the files to a program, each once. `-` is standard input.
pub fn read(program: &mut Program, paths: &[PathBuf]) -> Result<(), Unreadable> {
    let mut texts = Vec::new();
    for path in paths {
        let is_input = path.as_os_str() == "-";
        let text = if is_input { text_of(io::stdin()) } else { File::open(path).and_then(text_of) };
        let text = text.map_err(|error| Unreadable::File(path.clone(), error))?;
        texts.push((if is_input { "<stdin>".into() } else { path.clone() }, text));
    }
    read_texts(program, texts).map_err(Unreadable::Program)
}

/// An included file is looked for beside the one that names it, and then in the working directory.
pub(super) fn read_texts(program: &mut Program, mut pending: Vec<(PathBuf, String)>) -> Result<(), Fault> {
    let (mut seen, mut errors) = (FxHashSet::default(), Vec::new());
    let mut is_new = |path: &Path| seen.insert(fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()));
    pending.retain(|(path, _)| is_new(path));
    pending.reverse();
    while let Some((path, text)) = pending.pop() {
        let includes = program.read(&path.to_string_lossy(), text).unwrap_or_else(|fault| {
            errors.extend_from_slice(fault.messages());
            Vec::new()
        });
        for include in includes.into_iter().rev() {
            let beside = path.with_file_name(&include.name);
            let found = if beside.exists() { beside } else { include.name.clone().into() };
            match is_new(&found).then(|| File::open(&found).and_then(text_of)) {
                Some(Ok(text)) => pending.push((found, text)),
                Some(Err(error)) => errors.push(Message::new(cannot_read(&found, &error), include.place)),
                None => {}
            }
        }
    }
    if errors.is_empty() { Ok(()) } else { Err(Fault::Invalid(errors)) }
}

pub fn cannot_read(path: &Path, error: &io::Error) -> String {
    let reason = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".into(),
        io::ErrorKind::IsADirectory => "it is a directory".into(),
        _ => error.to_string(),
    };
    format!("cannot read `{}`: {reason}", path.display())
}
