//! File names, and what the standard library lacks for files.

use std::ffi::{CString, OsStr};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use crate::exception::Exception;
use crate::io::reason;
use crate::machine::Machine;
use crate::term::Term;

/// The error for a failure to do `action` to the file or directory (`kind`) that `name` stands for.
pub fn file_error(error: &io::Error, action: &'static str, kind: &'static str, name: Term) -> Exception {
    let exception = match error.raw_os_error().unwrap_or(0) {
        libc::ENOENT | libc::ENOTDIR | libc::EISDIR | libc::EEXIST => Exception::existence(kind, name),
        libc::EACCES
        | libc::EPERM
        | libc::EROFS
        | libc::ENOTEMPTY
        | libc::EBUSY
        | libc::ETXTBSY
        | libc::EXDEV => Exception::permission(action, kind, name),
        libc::ENAMETOOLONG => Exception::representation("max_path_length"),
        libc::ELOOP => Exception::representation("max_symbolic_links"),
        libc::EMFILE | libc::ENFILE => Exception::resource("open_files"),
        _ => Exception::error("system_error", &[], None),
    };
    exception.with_detail(reason(error))
}

/// The directory and the last part of a name, as `dirname` and `basename` give them.
pub fn split_name(name: &str) -> (&str, &str) {
    let trimmed = name.trim_end_matches('/');
    match trimmed.rsplit_once('/') {
        None if trimmed.is_empty() && !name.is_empty() => ("/", "/"),
        None => (".", trimmed),
        Some((directory, base)) => {
            (Some(directory.trim_end_matches('/')).filter(|rest| !rest.is_empty()).unwrap_or("/"), base)
        }
    }
}

/// The name without its extension, and the extension without its dot.
pub fn split_extension(name: &str) -> (&str, &str) {
    name.rsplit_once('.').filter(|(_, extension)| !extension.contains('/')).unwrap_or((name, ""))
}

/// Whether the process may use a file in the way that `mode`, such as `libc::R_OK`, says.
pub fn permits(path: impl AsRef<OsStr>, mode: libc::c_int) -> bool {
    // SAFETY: the pointer is to a text that ends in a zero.
    CString::new(path.as_ref().as_bytes()).is_ok_and(|path| unsafe { libc::access(path.as_ptr(), mode) } == 0)
}

impl Machine {
    /// A name in the directory for temporary files that nobody can guess.
    pub fn temporary_name(&self, base: &str, extension: &str) -> PathBuf {
        use std::hash::{BuildHasher, RandomState};
        let directory = self.runtime.system.environment.get("TMPDIR").filter(|name| !name.is_empty());
        let (process, secret) = (std::process::id(), RandomState::new().hash_one(0));
        let dot = if extension.is_empty() { "" } else { "." };
        let name = format!("hornlift_{base}_{process}_{secret:016x}{dot}{extension}");
        Path::new(directory.as_deref().unwrap_or(OsStr::new("/tmp"))).join(name)
    }
}

/// Makes an empty file that only its owner can use. It must not be there yet.
pub fn create_private(path: &Path) -> io::Result<()> {
    File::options().write(true).create_new(true).mode(0o600).open(path).map(drop)
}

/// Copies a file's bytes. Copying a file onto itself would empty it, and is refused.
pub fn copy(from: &mut File, to: &Path) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;
    let source = from.metadata()?;
    if std::fs::metadata(to).is_ok_and(|target| (target.dev(), target.ino()) == (source.dev(), source.ino()))
    {
        return Err(io::Error::new(ErrorKind::InvalidInput, "the two names are of one file"));
    }
    io::copy(from, &mut File::create(to)?).map(drop)
}
