//! Completes the names of predicates and, inside quotes, of files.

use std::fs;

use hornlift_frontend::{ColdSort, chars};
use hornlift_rt::{Runtime, manual};
use rustyline::completion::{Completer, Pair};
use rustyline::{Context, Helper};

pub struct Completion(pub &'static Runtime);

impl Helper for Completion {}
impl rustyline::highlight::Highlighter for Completion {}
impl rustyline::validate::Validator for Completion {}
impl rustyline::hint::Hinter for Completion {
    type Hint = String;
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        let (stem, mut names) = match open_quotation(typed) {
            Some(path) => files(path),
            None => self.predicates(typed),
        };
        names.cold_sort();
        names.dedup();
        let pair = |name: String| Pair { display: name.clone(), replacement: name };
        Ok((cursor - stem.len(), names.into_iter().map(pair).collect()))
    }
}

impl Completion {
    /// The word that ends the text, and the names that start with it.
    fn predicates<'a>(&self, typed: &'a str) -> (&'a str, Vec<String>) {
        let stem = &typed[typed.trim_end_matches(chars::is_alphanumeric).len()..];
        let names = manual::visible_predicates(self.0).into_iter().map(|(name, _)| name);
        let fits = |name: &&str| {
            !stem.is_empty() && name.starts_with(stem) && !hornlift_frontend::needs_quotes(name)
        };
        (stem, names.filter(fits).map(String::from).collect())
    }
}

/// The last part of a path, and the entries of its folder that start with that.
fn files(path: &str) -> (&str, Vec<String>) {
    let (folder, stem) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    let entries = fs::read_dir(if folder.is_empty() { "." } else { folder }).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| {
        let name = entry.file_name().into_string().ok()?;
        let fits = name.starts_with(stem) && !(stem.is_empty() && name.starts_with('.'));
        fits.then(|| if entry.path().is_dir() { name + "/" } else { name })
    });
    (stem, names.collect())
}

/// What follows the opening quote, if the text ends inside quotes.
fn open_quotation(typed: &str) -> Option<&str> {
    let (mut open, mut characters) = (None, typed.char_indices());
    while let Some((offset, c)) = characters.next() {
        match open {
            Some(_) if c == '\\' => _ = characters.next(),
            Some((quote, _)) if c == quote => open = None,
            // A character code, as in `0'a`.
            None if c == '\'' && typed[..offset].ends_with('0') => _ = characters.next(),
            None if chars::is_quote(c) => open = Some((c, offset + 1)),
            _ => {}
        }
    }
    open.map(|(_, start)| &typed[start..])
}
