//! Files, directories and their names.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use hornlift_frontend::ColdSort;

use crate::exception::{Exception, Outcome};
use crate::io::options::Value;
use crate::machine::Machine;
use crate::os::files::{self, file_error, permits, split_extension, split_name};
use crate::os::pattern;
use crate::term::Term;

builtins! {
    /// File is a regular file.
    extra det "exists_file"/1 "+File" => |m, [file]| Ok(Path::new(&m.expect_system_text(file)?).is_file());
    /// Directory is a directory.
    extra det "exists_directory"/1 "+Directory" => |m, [name]| Ok(Path::new(&m.expect_system_text(name)?).is_dir());
    /// File can be used in Mode: read, write, append, execute, search, exist or none.
    extra det "access_file"/2 "+File, +Mode" => access;
    /// Bytes is the size of File.
    extra det "size_file"/2 "+File, ?Bytes" => |m, [file, size]| {
        let bytes = m.integer(metadata(m, file)?.len() as i64);
        m.unify(size, bytes)
    };
    /// Stamp is the time when File was last changed.
    extra det "time_file"/2 "+File, ?Stamp" => |m, [file, time]| {
        let found = metadata(m, file)?;
        let stamp = m.float(found.mtime() as f64 + found.mtime_nsec() as f64 / 1e9);
        m.unify(time, stamp)
    };
    /// The two names are the same, or are of one file.
    extra det "same_file"/2 "+Name, +Other" => |m, [name, other]| {
        let [name, other] = [m.expect_system_text(name)?, m.expect_system_text(other)?];
        let identity = |name| fs::metadata(name).ok().map(|found| (found.dev(), found.ino()));
        Ok(name == other || identity(&name).is_some_and(|found| Some(found) == identity(&other)))
    };
    /// Removes File.
    extra det "delete_file"/1 "+File" => |m, [file]| act(m, file, "delete", "file", fs::remove_file).map(|()| true);
    /// Gives a file or a directory another name. A file of that name is replaced.
    extra det "rename_file"/2 "+Old, +New" => |m, [old, new]| {
        let name = m.expect_system_text(new)?;
        act(m, old, "rename", "file", |old| fs::rename(old, name)).map(|()| true)
    };
    /// Copies the bytes of From to the file To, or to a file of the same name in the directory To.
    extra det "copy_file"/2 "+From, +To" => copy;
    /// Names are the entries of Directory in order, `.` and `..` among them.
    extra det "directory_files"/2 "+Directory, ?Names" => directory_files;
    /// Makes Directory.
    extra det "make_directory"/1 "+Directory" => |m, [name]| act(m, name, "create", "directory", fs::create_dir).map(|()| true);
    /// Makes Directory and those above it, as far as they are missing.
    extra det "make_directory_path"/1 "+Directory" => |m, [name]| {
        act(m, name, "create", "directory", fs::create_dir_all).map(|()| true)
    };
    /// Removes Directory, which must be empty.
    extra det "delete_directory"/1 "+Directory" => |m, [name]| act(m, name, "delete", "directory", fs::remove_dir).map(|()| true);
    /// Removes Directory and all in it. A symbolic link is removed, and not followed.
    extra det "delete_directory_and_contents"/1 "+Directory" => |m, [name]| {
        // With a final slash, the system would follow a link.
        let remove = |path: String| fs::remove_dir_all(Path::new(&path).components().as_path());
        act(m, name, "delete", "directory", remove).map(|()| true)
    };
    /// Old is the working directory, with a final slash, and New becomes it for all threads.
    extra det "working_directory"/2 "?Old, +New" => working_directory;
    /// Base is the last part of Path.
    extra det "file_base_name"/2 "+Path, ?Base" => |m, [path, base]| m.unify(base, m.atom(split_name(&m.expect_text(path)?).1));
    /// Directory is Path without its last part.
    extra det "file_directory_name"/2 "+Path, ?Directory" => |m, [path, directory]| {
        m.unify(directory, m.atom(split_name(&m.expect_text(path)?).0))
    };
    /// Name is Base with Extension, which is not added a second time.
    extra det "file_name_extension"/3 "?Base, ?Extension, ?Name" => file_name_extension;
    /// Files are those that match Pattern, in order. It may hold `*`, `?`, `[...]`, `{...,...}`, `~` and `$NAME`.
    extra det "expand_file_name"/2 "+Pattern, ?Files" => |m, [pattern, files]| {
        let names = pattern::expand(m, &m.expect_system_text(pattern)?)?;
        let list = m.list(&names.iter().map(|name| m.atom(name)).collect::<Vec<_>>());
        m.unify(files, list)
    };
    /// Name is a new name for a temporary file, with Base in it. No file is made.
    extra det "tmp_file"/2 "+Base, -Name" => |m, [base, name]| {
        m.unify(name, m.system_atom(m.temporary_name(&m.expect_system_text(base)?, "").as_os_str())?)
    };
    /// Name is a new, empty temporary file that only its owner can use.
    extra det "$create_temporary"/2 "+Extension, -Name" => |m, [extension, name]| {
        let path = m.temporary_name("file", m.expect_system_text(extension)?.trim_start_matches('.'));
        let made = m.system_atom(path.as_os_str())?;
        files::create_private(&path).map_err(|error| file_error(&error, "create", "file", made))?;
        m.unify(name, made)
    };
}

/// Does `action`, which errors call `verb`, to the file or directory that `name` stands for.
fn act<T>(
    m: &Machine,
    name: Term,
    verb: &'static str,
    kind: &'static str,
    action: impl FnOnce(String) -> io::Result<T>,
) -> Result<T, Exception> {
    action(m.expect_system_text(name)?).map_err(|error| file_error(&error, verb, kind, name))
}

fn metadata(m: &Machine, file: Term) -> Result<Metadata, Exception> {
    act(m, file, "access", "file", fs::metadata)
}

fn access(m: &mut Machine, [file, mode]: [Term; 2]) -> Outcome {
    let name = m.expect_system_text(file)?;
    mode.expect_atom()?;
    let verdict = Value::new(m, mode).named(|mode| match mode {
        "none" => Some(true),
        "exist" => Some(permits(&name, libc::F_OK)),
        "read" => Some(permits(&name, libc::R_OK)),
        "execute" => Some(permits(&name, libc::X_OK)),
        "search" => Some(Path::new(&name).is_dir() && permits(&name, libc::X_OK)),
        "write" | "append" | "update" if permits(&name, libc::F_OK) => Some(permits(&name, libc::W_OK)),
        "write" | "append" | "update" => Some(permits(format!("{}/", split_name(&name).0), libc::W_OK)),
        _ => None,
    });
    verdict.map_err(|_| Exception::domain("io_mode", mode))
}

fn copy(m: &mut Machine, [from, to]: [Term; 2]) -> Outcome {
    let mut source = act(m, from, "open", "source_sink", File::open)?;
    let name = m.expect_system_text(from)?;
    if Path::new(&name).is_dir() {
        return Err(Exception::permission("open", "source_sink", from).with_detail("it is a directory"));
    }
    act(m, to, "open", "source_sink", |target| match Path::new(&target) {
        directory if directory.is_dir() => files::copy(&mut source, &directory.join(split_name(&name).1)),
        file => files::copy(&mut source, file),
    })?;
    Ok(true)
}

fn directory_files(m: &mut Machine, [directory, names]: [Term; 2]) -> Outcome {
    let mut found: Vec<_> = act(m, directory, "read", "file", |path| {
        fs::read_dir(path)?.map(|entry| entry.map(|entry| entry.file_name())).collect::<io::Result<_>>()
    })?;
    found.extend([".".into(), "..".into()]);
    found.cold_sort();
    let atoms = found.iter().map(|name| m.system_atom(name)).collect::<Result<Vec<_>, _>>()?;
    let list = m.list(&atoms);
    m.unify(names, list)
}

fn working_directory(m: &mut Machine, [old, new]: [Term; 2]) -> Outcome {
    let current =
        std::env::current_dir().map_err(|error| file_error(&error, "access", "directory", m.atom(".")))?;
    if !m.unify(old, m.system_atom(current.join("").as_os_str())?)? {
        return Ok(false);
    }
    let change = |path: String| if path.is_empty() { Ok(()) } else { std::env::set_current_dir(path) };
    act(m, new, "chdir", "directory", change).map(|()| true)
}

fn file_name_extension(m: &mut Machine, [base, extension, name]: [Term; 3]) -> Outcome {
    if name.is_var() {
        let (base, extension) = (m.expect_text(base)?, m.expect_text(extension)?);
        let extension = extension.strip_prefix('.').unwrap_or(&extension);
        let is_complete = extension.is_empty() || base.ends_with(&format!(".{extension}"));
        return m
            .unify(name, if is_complete { m.atom(&base) } else { m.atom(&format!("{base}.{extension}")) });
    }
    let name = m.expect_text(name)?;
    if extension.is_var() {
        let (stem, found) = split_extension(&name);
        return Ok(m.unify(base, m.atom(stem))? && m.unify(extension, m.atom(found))?);
    }
    let extension = m.expect_text(extension)?;
    let stem = match extension.strip_prefix('.').unwrap_or(&extension) {
        "" => Some(split_extension(&name)).filter(|(_, found)| found.is_empty()).map(|(stem, _)| stem),
        wanted => name.strip_suffix(wanted).and_then(|rest| rest.strip_suffix('.')),
    };
    stem.map_or(Ok(false), |stem| m.unify(base, m.atom(stem)))
}
