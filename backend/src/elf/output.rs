//! Puts an output file in place so that a failure leaves the previous one whole.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::process;

/// Linux follows no more symbolic links than this.
const MOST_LINKS: usize = 40;

/// Writes `bytes` to a temporary file beside `path` and renames it, which also works while the old
/// file is running. A symbolic link is followed. What cannot be replaced, such as `/dev/null`,
/// `/dev/stdout` or a pipe, is written to directly.
pub fn write_atomically(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    let Some(destination) = replaceable_file(path)? else {
        return OpenOptions::new().write(true).truncate(true).open(path)?.write_all(bytes);
    };
    let (temporary, mut file) = create_beside(&destination, if executable { 0o777 } else { 0o666 })?;
    let written = file.write_all(bytes);
    // A file that is open for writing cannot be executed.
    drop(file);
    written.and_then(|()| fs::rename(&temporary, &destination)).inspect_err(|_| {
        // The first error is the one to report.
        let _ = fs::remove_file(&temporary);
    })
}

/// The regular or missing file that `path` leads to, if it leads to one by name.
fn replaceable_file(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        match fs::symlink_metadata(&path) {
            Ok(metadata) if metadata.is_symlink() => {
                let directory = fs::canonicalize(path.parent().unwrap_or(&path))?;
                // Links in /proc stand for open files: whoever opened one would not see a new file.
                if directory.starts_with("/proc") {
                    return Ok(None);
                }
                path = directory.join(fs::read_link(&path)?);
            }
            Ok(metadata) => return Ok(metadata.is_file().then_some(path)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Some(path)),
            Err(error) => return Err(error),
        }
    }
    Err(io::Error::from_raw_os_error(libc::ELOOP))
}

fn create_beside(destination: &Path, mode: u32) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0u64;
    loop {
        let path = destination.with_file_name(format!(".hornlift-{}-{attempt}.tmp", process::id()));
        match OpenOptions::new().write(true).create_new(true).mode(mode).open(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            result => return result.map(|file| (path, file)),
        }
    }
}
