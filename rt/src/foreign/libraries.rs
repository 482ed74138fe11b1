//! Finds the library that a name stands for, and the function that a symbol does.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use hornlift_frontend::Atom;

use super::Function;
use super::loader::{self, Library};
use crate::exception::Exception;
use crate::load::{self, search};
use crate::machine::Machine;
use crate::message;
use crate::term::Term;

const MATHEMATICS: &str = "libm.so.6";
/// The loader's list of the installed libraries, with their versions.
const LOADER_CACHE: &str = "/etc/ld.so.cache";
/// How the loader's reason ends if it has found no file.
const NOT_FOUND: &str = "cannot open shared object file";
/// The function by which a library for SWI-Prolog makes its predicates known.
const SWI_REGISTRATION: &str = "PL_register_";

#[derive(Default)]
pub(super) struct Libraries {
    /// Oldest first.
    loaded: Vec<Loaded>,
    /// Whether one could not be loaded, which explains any missing symbol.
    has_failed: bool,
}

struct Loaded {
    library: Library,
    /// The module that has asked for it.
    module: Atom,
    name: String,
}

/// `use_foreign_library/1`. Relative names are looked for in the `directories`.
pub(crate) fn open(
    m: &mut Machine,
    module: Atom,
    specification: Term,
    directories: &[PathBuf],
) -> Result<(), Exception> {
    let (foreign, opened) = (&m.runtime.foreign, locate(m, module, specification, directories));
    let name = message::abbreviate(m, specification);
    let mut libraries = foreign.libraries.lock();
    libraries.has_failed |= opened.is_err();
    let library = opened?;
    if !libraries.loaded.iter().any(|old| (old.library, old.module) == (library, module)) {
        libraries.loaded.push(Loaded { library, module, name });
        // It may have a better claim to a symbol than the one that has been used so far.
        foreign.functions().for_each(|function| function.address.store(0, Ordering::Release));
    }
    Ok(())
}

fn locate(
    m: &mut Machine,
    module: Atom,
    specification: Term,
    directories: &[PathBuf],
) -> Result<Library, Exception> {
    let alias = specification.matches(m.intern("foreign")).map(|[name]| name);
    let mut names = search::candidates(m, specification)?;
    if let Some(name) = alias {
        names.extend(search::candidates(m, name)?);
    }
    let refusal =
        |reason: String| Exception::permission("load", "foreign_library", specification).with_detail(reason);
    let mut tried = Vec::new();
    for name in &names {
        let has_directory = name.parent().is_some_and(|parent| !parent.as_os_str().is_empty());
        // A bare name is never taken from the working directory, where anyone may have left a file.
        let places = directories.iter().map(PathBuf::as_path).chain(has_directory.then_some(Path::new(".")));
        for path in places.flat_map(|place| file_names(name).into_iter().map(|file| place.join(file))) {
            if path.is_file() {
                return open_checked(&path).map_err(refusal);
            }
            tried.extend(path.parent().map(search::absolute).filter(|place| !tried.contains(place)));
        }
    }
    // SWI-Prolog's `foreign(crypt)` is a file of its own, and must not be taken for `libcrypt`.
    let adds_prefix = alias.is_none() || !m.is_swi(module);
    let mut reasons = Vec::new();
    for name in names.iter().filter_map(|name| name.to_str()).filter(|name| !name.contains('/')) {
        for file in installed_names(name, adds_prefix) {
            match open_checked(Path::new(&file)) {
                Ok(library) => return Ok(library),
                Err(reason) => reasons.push((reason.starts_with(&format!("{file}: {NOT_FOUND}")), reason)),
            }
        }
    }
    if let Some((_, reason)) = reasons.iter().find(|(is_absent, _)| !is_absent) {
        return Err(refusal(reason.clone()));
    }
    let places: Vec<String> = tried.iter().map(|place| format!("`{}`", place.display())).collect();
    let searched = (!places.is_empty()).then(|| format!("it is not in {}", places.join(" or ")));
    let said = reasons.first().map(|(_, reason)| format!("the system's loader says: {reason}"));
    let detail: Vec<String> = searched.into_iter().chain(said).collect();
    let missing = Exception::existence("foreign_library", specification);
    Err(if detail.is_empty() { missing } else { missing.with_detail(detail.join(", and ")) })
}

fn has_extension(name: &str) -> bool {
    name.ends_with(".so") || name.contains(".so.")
}

/// The files that a name may stand for in a directory.
fn file_names(name: &Path) -> Vec<PathBuf> {
    let Some(file) = name.file_name().map(|file| file.to_string_lossy()).filter(|file| !has_extension(file))
    else {
        return vec![name.to_owned()];
    };
    let mut names =
        vec![name.with_file_name(format!("{file}.so")), name.with_file_name(format!("lib{file}.so"))];
    // A bare name without an extension is more likely to be the program's own executable.
    names.extend((name.as_os_str() != &*file).then(|| name.to_owned()));
    names
}

/// The names to give the loader. `libNAME.so` is often a linker's script, or is installed only for
/// developers, so the versions of it come next, newest first.
fn installed_names(name: &str, adds_prefix: bool) -> impl Iterator<Item = String> {
    let plain = match name {
        "" => vec![],
        "c" | "libc" | "libc.so" => vec!["libc.so.6".into()],
        "m" | "libm" | "libm.so" => vec![MATHEMATICS.into()],
        _ if has_extension(name) => vec![name.into()],
        _ if adds_prefix && !name.starts_with("lib") => vec![format!("lib{name}.so"), format!("{name}.so")],
        _ if adds_prefix => vec![format!("{name}.so"), format!("lib{name}.so")],
        _ => vec![format!("{name}.so")],
    };
    plain.clone().into_iter().chain(plain.into_iter().flat_map(|plain| versions_of(&plain)))
}

fn versions_of(name: &str) -> Vec<String> {
    let cache = fs::read(LOADER_CACHE).unwrap_or_default();
    let version = |text: &[u8]| {
        let file = str::from_utf8(text).ok()?.rsplit('/').next()?;
        let numbers = file.strip_prefix(name)?.strip_prefix('.')?.split('.').map(|part| part.parse().ok());
        Some((Reverse(numbers.collect::<Option<Vec<u32>>>()?), file.to_owned()))
    };
    let mut found: Vec<_> = cache.split(|&byte| byte == 0).filter_map(version).collect();
    found.sort();
    found.dedup();
    found.into_iter().map(|(_, file)| file).collect()
}

/// Opens a library, unless it is written for the C interface of another Prolog system.
fn open_checked(path: &Path) -> Result<Library, String> {
    let opened = Library::open(path);
    let mentions = |text: &str| {
        let bytes = path.is_absolute().then(|| fs::read(path).ok()).flatten().unwrap_or_default();
        bytes.windows(text.len()).any(|window| window == text.as_bytes())
    };
    let lacks = |prefix: &str| {
        opened.as_ref().is_err_and(|reason| reason.contains(&format!("undefined symbol: {prefix}")))
    };
    let is_for_swi = match &opened {
        Ok(library) => library.find(&format!("{SWI_REGISTRATION}foreign")).is_some(),
        Err(reason) => lacks("PL_") || reason.contains("libswipl") || mentions(SWI_REGISTRATION),
    };
    let interface = match () {
        () if is_for_swi => "SWI-Prolog's PL_* interface",
        () if lacks("Pl_") => "GNU Prolog's Pl_* interface",
        () => return opened,
    };
    Err(format!(
        "it is written for {interface}, which Hornlift lacks; declare plain C functions with foreign/1,2"
    ))
}

/// Finds the C function, and notes its address.
pub(super) fn resolve(m: &mut Machine, function: &Function) -> Result<usize, Exception> {
    load::foreign::before_first_call(m, function.signature.symbol)?;
    let libraries = m.runtime.foreign.libraries.lock();
    let address = libraries.find(m, function)?;
    function.address.store(address, Ordering::Release);
    Ok(address)
}

/// The error that a call would raise for want of its function, unless that is no news.
pub(crate) fn missing(m: &Machine, function: &Function) -> Option<Exception> {
    let libraries = m.runtime.foreign.libraries.lock();
    libraries.find(m, function).err().filter(|_| !libraries.has_failed)
}

impl Libraries {
    fn find(&self, m: &Machine, function: &Function) -> Result<usize, Exception> {
        let symbol = m.name(function.signature.symbol);
        let mut order: Vec<&Loaded> = self.loaded.iter().rev().collect();
        order.sort_by_key(|loaded| loaded.module != function.source.module);
        // Nearly every library needs libc, whose names must not hide those of the next library.
        let found = (order.iter().find_map(|loaded| loaded.library.find_own(symbol)))
            .or(Some(function.linked).filter(|&linked| linked != 0))
            .or_else(|| order.iter().find_map(|loaded| loaded.library.find(symbol)))
            .or_else(|| Library::PROCESS.find(symbol))
            .or_else(|| Library::open(Path::new(MATHEMATICS)).ok()?.find(symbol));
        let detail = match found {
            // In no library are a thread's own variables, and the functions of a static executable.
            Some(address) if !loader::is_variable(address).unwrap_or(address != function.linked) => {
                return Ok(address);
            }
            Some(_) => "that symbol is a variable".to_owned(),
            None if order.is_empty() => {
                "it is not in libc or libm, and use_foreign_library/1 has loaded nothing".to_owned()
            }
            None => {
                let names: Vec<String> = order.iter().map(|loaded| format!("`{}`", loaded.name)).collect();
                format!("it is not in {}, libc or libm", names.join(", "))
            }
        };
        Err(Exception::existence("foreign_function", function.signature.symbol.into()).with_detail(detail))
    }
}
