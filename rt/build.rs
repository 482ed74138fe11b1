//! Takes a fingerprint of the sources, and packs and indexes the Prolog library, so that start-up
//! need not parse it to learn what it exports.
//!
//! An export is a mode line, which ends in `is iso` if no program may replace the predicate, and
//! then its summary:
//!
//! ```text
//! %! append(?Front, ?Back, ?List)
//! %  List is Front followed by Back.
//! ```
//!
//! A line `%% library(lists, dcg/basics)` names the libraries that a file is part of, besides the one
//! of its own name. With a line `%% no_autoload`, only the modules that import it see its exports.

use std::collections::BTreeSet;
use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const FOLDER: &str = "src/library";
const FNV_BASIS: u32 = 0x811c_9dc5;
const FNV_PRIME: u32 = 0x0100_0193;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Export {
    name: String,
    arity: usize,
    modes: String,
    summary: String,
    iso: bool,
    file: usize,
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rustc-env=HORNLIFT_FINGERPRINT={:08x}", fingerprint(Path::new("src"), FNV_BASIS)?);
    index_library()
}

/// Adds the sources under `path` to a hash. It is FNV-1a, which is the same with every compiler.
fn fingerprint(path: &Path, hash: u32) -> io::Result<u32> {
    if path.is_dir() {
        let paths = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
        let paths = paths.collect::<io::Result<BTreeSet<PathBuf>>>()?;
        return paths.iter().try_fold(hash, |hash, path| fingerprint(path, hash));
    }
    let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    if is_hidden || path.extension().is_none_or(|extension| extension != "rs" && extension != "pl") {
        return Ok(hash);
    }
    // A checkout may have changed the line endings.
    let bytes = fs::read(path)?.into_iter().filter(|&byte| byte != b'\r');
    Ok(bytes.fold(hash, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(FNV_PRIME)))
}

fn index_library() -> Result<(), Box<dyn Error>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(FOLDER)? {
        names.extend(entry?.file_name().to_string_lossy().strip_suffix(".pl").map(str::to_owned));
    }
    names.sort();

    let mut exports = Vec::new();
    let mut code =
        format!("const FILE_COUNT: usize = {};\nstatic FILES: [File; FILE_COUNT] = [\n", names.len());
    for (file, name) in names.iter().enumerate() {
        let path = format!("{FOLDER}/{name}.pl");
        let source = fs::read_to_string(&path)?;
        read_exports(&source, file, &mut exports).map_err(|fault| format!("{path}: {fault}"))?;
        // Comments go, but their lines stay, since messages give line numbers.
        let lines = source.lines().map(|line| if line.starts_with('%') { "" } else { line });
        let packed = pack(name, &lines.collect::<Vec<_>>().join("\n"))?;
        let operators: Vec<&str> = source.lines().filter(|line| line.starts_with(":- op(")).collect();
        let has_hooks = source.contains("\nterm_expansion(") || source.contains("\ngoal_expansion(");
        let marks: Vec<&str> =
            source.lines().filter_map(|line| line.strip_prefix("%%")).map(str::trim).collect();
        let lists = marks
            .iter()
            .flat_map(|mark| mark.split("library(").skip(1))
            .filter_map(|rest| rest.split(')').next());
        let libraries: Vec<&str> = lists.flat_map(|list| list.split(',')).map(str::trim).collect();
        let autoloads = !marks.contains(&"no_autoload");
        let fields = format!("name: {name:?}, libraries: &{libraries:?}, autoloads: {autoloads}");
        writeln!(
            code,
            "File {{ {fields}, has_hooks: {has_hooks}, operators: &{operators:?}, packed: {packed} }},"
        )?;
    }

    exports.sort();
    if let Some([twin, _]) = exports.array_windows().find(|[a, b]| (&a.name, a.arity) == (&b.name, b.arity)) {
        return Err(format!("the library exports {}/{} twice", twin.name, twin.arity).into());
    }
    code.push_str("];\nstatic EXPORTS: &[Export] = &[\n");
    for Export { name, arity, modes, iso, file, .. } in &exports {
        let texts = format!("name: {name:?}, modes: {modes:?}");
        writeln!(code, "Export {{ {texts}, arity: {arity}, iso: {iso}, file: {file} }},")?;
    }
    let summaries: Vec<&str> = exports.iter().map(|export| export.summary.as_str()).collect();
    writeln!(code, "];\nstatic SUMMARIES: &[u8] = {};", pack("summaries", &summaries.join("\n"))?)?;
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("library.rs"), code)?)
}

/// Compresses a text, and gives a Rust expression for the bytes.
fn pack(name: &str, text: &str) -> Result<String, Box<dyn Error>> {
    let bytes = miniz_oxide::deflate::compress_to_vec(text.as_bytes(), 9);
    fs::write(Path::new(&env::var("OUT_DIR")?).join(format!("{name}.deflate")), bytes)?;
    Ok(format!("include_bytes!(concat!(env!(\"OUT_DIR\"), \"/{name}.deflate\"))"))
}

fn read_exports(text: &str, file: usize, exports: &mut Vec<Export>) -> Result<(), String> {
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        let Some(line) = line.strip_prefix("%!").map(str::trim) else { continue };
        let (head, iso) = line.strip_suffix(" is iso").map_or((line, false), |head| (head, true));
        let (name, modes) = match head.split_once('(') {
            Some((name, rest)) => (name, rest.strip_suffix(')').ok_or(format!("bad mode line `{line}`"))?),
            None => (head, ""),
        };
        // Mode lines that follow one another share the summary after the last.
        let comment = lines.clone().skip_while(|line| line.starts_with("%!"));
        let summary: Vec<&str> = comment.map_while(|line| line.strip_prefix("% ")).map(str::trim).collect();
        if summary.is_empty() {
            return Err(format!("`{line}` has no summary"));
        }
        exports.push(Export {
            name: name.trim_matches('\'').replace(r"\\", r"\"),
            arity: modes.split_terminator(',').count(),
            modes: modes.to_owned(),
            summary: summary.join(" "),
            iso,
            file,
        });
    }
    Ok(())
}
