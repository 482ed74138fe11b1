//! How a command ends when something is wrong: the message, and the exit status.

use std::io;

use hornlift_rt::message;

/// What a shell reports for a process whose reader has gone.
pub const BROKEN_PIPE: i32 = 128 + libc::SIGPIPE;

/// Shows an error, and gives the exit status for it.
pub fn refuse(fault: &str) -> i32 {
    eprint!("{}", message::render_error(fault, None, &[]));
    1
}

/// The exit status after writing to standard output.
pub fn written(result: io::Result<()>, status: i32) -> i32 {
    match result {
        Ok(()) => status,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => BROKEN_PIPE,
        Err(error) => refuse(&format!("cannot write the output: {error}")),
    }
}
