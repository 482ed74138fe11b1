//! Finding files through aliases, and asking about the files that are loaded or being loaded.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use hornlift_frontend::atom;

use crate::engine::Flow;
use crate::exception::Exception;
use crate::load::{context, search};
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Path is the absolute name of File, which may be `Alias(Name)`.
    extra nondet "absolute_file_name"/2 "+File, ?Path" => |m, [file, path]| absolute_file_name(m, [file, path, Term::NIL]);
    /// As absolute_file_name/2. Options are extensions(List), file_type(Type), access(Mode),
    /// relative_to(Directory), file_errors(fail) and solutions(all).
    extra nondet "absolute_file_name"/3 "+File, ?Path, +Options" => absolute_file_name;
    /// Says what is being loaded. Keys are module, file, source, directory, dialect, term,
    /// variable_names, term_position and reloading.
    extra nondet "prolog_load_context"/2 "?Key, ?Value" => |m, args @ [key, _]| {
        let wanted = key.as_atom().map(|key| m.name(key));
        let keys = context::KEYS.into_iter().filter(move |&key| wanted.is_none_or(|wanted| wanted == key));
        m.solutions(args, keys, |m, name, [key, value]| {
            let Some(found) = context::value(m, name) else { return Ok(false) };
            Ok(m.unify(key, m.atom(name))? && m.unify(value, found)?)
        })
    };
    /// The term that is being loaded starts on Line of File.
    extra det "source_location"/2 "?File, ?Line" => |m, [file, line]| {
        let Some([found, number]) = context::location(m) else { return Ok(false) };
        Ok(m.unify(file, found)? && m.unify(line, number)?)
    };
    /// File is the absolute name of a file that has been loaded.
    extra nondet "source_file"/1 "?File" => |m, [file]| {
        let mut paths: Vec<_> = m.runtime.modules.read().files.keys().copied().collect();
        paths.retain(|&path| file.is_var() || file.as_atom() == Some(path));
        m.solutions([file], paths, |m, path, [file]| m.unify(file, path.into()))
    };
    /// Adds clauses to the file that is being loaded, from an expansion hook.
    extra nondet "compile_aux_clauses"/1 "+Clauses" => |m, [clauses]| context::add_auxiliary(m, clauses).map(|()| Flow::Proceed);
}

/// What the options of `absolute_file_name/3` ask for.
#[derive(Default)]
struct Search {
    extensions: Vec<String>,
    wants_directory: bool,
    modes: Vec<&'static str>,
    base: Option<PathBuf>,
    fails: bool,
    wants_all: bool,
}

impl Search {
    fn of(m: &Machine, options: Term) -> Result<Search, Exception> {
        let mut search = Search::default();
        for option in options.expect_list()? {
            let (name, value) = match (option.matches(atom::EQUALS), option.expect_callable()?.0) {
                (Some([name, value]), _) => (name.expect_atom()?, value),
                (None, name) if let Some([value]) = option.matches(name) => (name, value),
                _ => return Err(Exception::domain("absolute_file_name_option", option)),
            };
            let word = || value.expect_atom().map(|word| m.name(word));
            match m.name(name) {
                "extensions" => {
                    for extension in value.expect_list()? {
                        search.extensions.push(m.expect_text(extension)?.trim_start_matches('.').to_owned());
                    }
                }
                "file_type" if word()? == "directory" => search.wants_directory = true,
                "file_type" if matches!(word()?, "prolog" | "source") => search.extensions.extend(["pl", "prolog", ""].map(String::from)),
                "access" => match word()? {
                    "none" => {}
                    mode @ ("read" | "write" | "append" | "execute" | "exist" | "search") => search.modes.push(mode),
                    _ => return Err(Exception::domain("io_mode", value)),
                },
                "relative_to" => {
                    let path = search::absolute(Path::new(&*m.expect_text(value)?));
                    search.base = if path.is_file() { path.parent().map(Path::to_owned) } else { Some(path) };
                }
                "file_errors" => search.fails = word()? == "fail",
                "solutions" => search.wants_all = word()? == "all",
                _ => {}
            }
        }
        if search.extensions.is_empty() {
            search.extensions.push(String::new());
        }
        Ok(search)
    }

    fn admits(&self, path: &Path) -> bool {
        let has_mode = |path: &Path, bits| fs::metadata(path).is_ok_and(|found| found.permissions().mode() & bits != 0);
        let allows = |&mode: &&str| match mode {
            "read" => fs::read_dir(path).is_ok() || has_mode(path, 0o444) && (!path.is_file() || fs::File::open(path).is_ok()),
            "write" | "append" => has_mode(if path.exists() { path } else { path.parent().unwrap_or(path) }, 0o222),
            "execute" | "search" => has_mode(path, 0o111),
            _ => path.exists(),
        };
        let is_of_kind = path.is_dir() == self.wants_directory || !self.wants_directory && self.modes.is_empty();
        is_of_kind && self.modes.iter().all(allows)
    }
}

fn absolute_file_name(m: &mut Machine, [file, path, options]: [Term; 3]) -> Result<Flow, Exception> {
    // Older programs give the options first.
    let is_swapped = path.starts_list();
    let (path, options) = if is_swapped { (options, path) } else { (path, options) };
    let search = Search::of(m, options)?;
    let beside = context::value(m, "directory").and_then(Term::as_atom).map(|name| PathBuf::from(m.name(name)));
    let bases = match &search.base {
        Some(base) => vec![base.clone()],
        None => beside.into_iter().chain([PathBuf::new()]).collect(),
    };
    let mut found = Vec::new();
    for name in search::candidates(m, file)? {
        for whole in bases.iter().map(|base| search::absolute(&base.join(&name))) {
            for extension in &search.extensions {
                let has_it = whole.extension().is_some_and(|own| own == extension.as_str());
                let whole = if has_it { whole.clone() } else { whole.with_added_extension(extension) };
                let name = m.intern(&whole.to_string_lossy());
                if search.admits(&whole) && !found.contains(&name) {
                    found.push(name);
                }
            }
        }
    }
    if found.is_empty() && !search.fails {
        return Err(Exception::existence("source_sink", file));
    }
    if !search.wants_all {
        let existing = found.iter().find(|&&name| Path::new(m.name(name)).exists());
        found = existing.or(found.first()).into_iter().copied().collect();
    }
    m.solutions([path], found, |m, name, [path]| m.unify(path, name.into()))
}
