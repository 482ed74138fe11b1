//! How an output file replaces what was there.

#![cfg(test)]

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;

use hornlift_backend::elf::write_atomically;
use tempfile::TempDir;

fn descriptor_path(file: &impl AsRawFd) -> PathBuf {
    format!("/dev/fd/{}", file.as_raw_fd()).into()
}

#[test]
fn the_old_file_is_replaced_and_not_overwritten() {
    let directory = TempDir::new().unwrap();
    let path = directory.path().join("out");
    let is_executable = || fs::metadata(&path).unwrap().permissions().mode() & 0o100 != 0;
    write_atomically(&path, b"old", false).unwrap();
    assert!(!is_executable());
    let old = File::open(&path).unwrap();
    write_atomically(&path, b"new", true).unwrap();
    assert!(is_executable());
    assert_eq!(io::read_to_string(old).unwrap(), "old");
    assert_eq!(fs::read(&path).unwrap(), b"new");
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}

#[test]
fn a_symbolic_link_is_followed() {
    let directory = TempDir::new().unwrap();
    let link = directory.path().join("link");
    symlink("real", &link).unwrap();
    write_atomically(&link, b"new", false).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(directory.path().join("real")).unwrap(), b"new");
}

#[test]
fn an_open_pipe_or_file_is_written_directly() {
    let (reader, writer) = io::pipe().unwrap();
    write_atomically(&descriptor_path(&writer), b"piped", true).unwrap();
    assert_eq!(io::read_to_string(reader.take(5)).unwrap(), "piped");

    let file = tempfile::tempfile().unwrap();
    write_atomically(&descriptor_path(&file), b"redirected", true).unwrap();
    assert_eq!(io::read_to_string(file).unwrap(), "redirected");
}

#[test]
fn a_failure_leaves_nothing_behind() {
    let directory = TempDir::new().unwrap();
    let failure = |name| write_atomically(&directory.path().join(name), b"new", true).unwrap_err().kind();
    assert_eq!(failure("."), io::ErrorKind::IsADirectory);
    assert_eq!(failure("missing/out"), io::ErrorKind::NotFound);
    assert_eq!(failure("missing/"), io::ErrorKind::NotADirectory);
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 0);
}
