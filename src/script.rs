//! Scripts that start with `#!`. The system runs one as `hornlift run OPTION... SCRIPT ARG...`,
//! with nothing to mark where the script's own arguments begin.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;

/// The most of a `#!` line that Linux reads.
const LINE_BYTES: u64 = 256;

/// Puts `--` after a script, and `run` before one whose `#!` line has no command.
pub fn separate_arguments(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if arguments.get(1).is_some_and(is_script) {
        arguments.insert(1, "run".into());
    }
    if arguments.get(1).is_some_and(|command| command == "run")
        && let Some(before) =
            arguments.iter().skip(2).take_while(|argument| *argument != "--").position(is_script)
        && arguments.get(before + 3).is_some_and(|next| next != "--")
    {
        arguments.insert(before + 3, "--".into());
    }
    arguments
}

/// Whether the system could have put this argument here: it is the path of an executable file
/// whose `#!` line names Hornlift.
fn is_script(argument: &OsString) -> bool {
    let mut start = Vec::new();
    argument.as_encoded_bytes().contains(&b'/')
        && fs::metadata(argument).is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
        && File::open(argument).and_then(|file| file.take(LINE_BYTES).read_to_end(&mut start)).is_ok()
        && String::from_utf8_lossy(&start)
            .lines()
            .next()
            .is_some_and(|line| line.starts_with("#!") && line.contains("hornlift"))
}
