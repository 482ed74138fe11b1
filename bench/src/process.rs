//! Runs one child process to its end, under a time-out, and measures it.
//!
//! Output goes to unnamed files rather than pipes, so the child never waits for its reader.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// A child that writes more than this is taken to be looping, and is ended before it fills the disk.
const OUTPUT_LIMIT: u64 = 256 << 20;
const WATCH_INTERVAL: Duration = Duration::from_millis(100);

/// How a process came to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exit(i32),
    Signal(i32),
    TimedOut,
    TooMuchOutput,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ending::Exit(status) => write!(f, "exit status {status}"),
            Ending::Signal(signal) => write!(f, "killed by signal {signal}"),
            Ending::TimedOut => f.write_str("timed out"),
            Ending::TooMuchOutput => f.write_str("stopped for writing too much"),
        }
    }
}

/// What a process did, and what it cost.
#[derive(Clone, Debug)]
pub struct Finished {
    pub ending: Ending,
    pub stdout: String,
    pub stderr: String,
    pub wall: Duration,
    /// The peak resident set. Linux starts this count at the size of the parent.
    pub peak_bytes: u64,
}

impl Finished {
    pub fn succeeded(&self) -> bool {
        self.ending == Ending::Exit(0)
    }

    /// Its standard output if it succeeded, and else how it ended and what it said.
    pub fn into_output(self) -> Result<String, String> {
        if self.succeeded() { Ok(self.stdout) } else { Err(format!("{}\n{}", self.ending, self.stderr)) }
    }
}

/// Runs `command` with `input` as its standard input, and kills it once `timeout` has passed.
pub fn run(command: &mut Command, input: &[u8], timeout: Duration) -> io::Result<Finished> {
    let (mut stdin, stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?);
    stdin.write_all(input)?;
    stdin.rewind()?;
    command.stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);

    let start = Instant::now();
    let mut child = spawn(command)?;
    let pid = child.id();
    let (exited, watch_over) = mpsc::channel::<()>();
    let (wall, verdict) = thread::scope(|scope| {
        let watchdog = scope.spawn(|| watch(&mut child, watch_over, timeout, [&stdout, &stderr]));
        let wall = await_exit(pid).map(|()| start.elapsed());
        drop(exited);
        (wall, watchdog.join().expect("the watchdog does not panic"))
    });
    // Reaping only now keeps the process id ours for as long as the watchdog may kill it.
    let (ending, peak_bytes) = reap(pid)?;
    Ok(Finished {
        ending: verdict.unwrap_or(ending),
        stdout: read_back(stdout)?,
        stderr: read_back(stderr)?,
        wall: wall?,
        peak_bytes,
    })
}

/// A file just written is busy while a child that another thread is starting still holds it open.
fn spawn(command: &mut Command) -> io::Result<Child> {
    for _ in 0..20 {
        match command.spawn() {
            Err(error) if error.kind() == io::ErrorKind::ExecutableFileBusy => thread::sleep(WATCH_INTERVAL),
            result => return result,
        }
    }
    command.spawn()
}

fn watch(child: &mut Child, over: Receiver<()>, timeout: Duration, outputs: [&File; 2]) -> Option<Ending> {
    let start = Instant::now();
    while over.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        let written: u64 = outputs.iter().filter_map(|file| file.metadata().ok()).map(|m| m.len()).sum();
        if written > OUTPUT_LIMIT {
            return child.kill().ok().map(|()| Ending::TooMuchOutput);
        }
        if start.elapsed() >= timeout {
            return child.kill().ok().map(|()| Ending::TimedOut);
        }
    }
    None
}

/// Blocks until the child has exited, and leaves it unreaped.
fn await_exit(pid: u32) -> io::Result<()> {
    // SAFETY: `siginfo_t` is plain C data, for which all zeroes is a value.
    let mut info: libc::siginfo_t = unsafe { std::mem::zeroed() };
    // SAFETY: `info` is valid for writing throughout the call.
    uninterrupted(|| unsafe { libc::waitid(libc::P_PID, pid, &mut info, libc::WEXITED | libc::WNOWAIT) })
}

fn reap(pid: u32) -> io::Result<(Ending, u64)> {
    let mut status = 0;
    // SAFETY: `rusage` is plain C data, for which all zeroes is a value.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: `status` and `usage` are valid for writing throughout the call.
    uninterrupted(|| unsafe { libc::wait4(pid as libc::pid_t, &mut status, 0, &mut usage) })?;
    let ending = if libc::WIFEXITED(status) {
        Ending::Exit(libc::WEXITSTATUS(status))
    } else {
        Ending::Signal(libc::WTERMSIG(status))
    };
    Ok((ending, usage.ru_maxrss as u64 * 1024))
}

fn uninterrupted(mut system_call: impl FnMut() -> i32) -> io::Result<()> {
    while system_call() < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    Ok(())
}

fn read_back(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shell(script: &str, timeout: Duration) -> Finished {
        run(Command::new("sh").args(["-c", script]), b"input", timeout).unwrap()
    }

    #[test]
    fn streams_and_status_are_captured() {
        let finished = shell("cat; echo oops >&2; exit 3", Duration::from_secs(60));
        assert_eq!((finished.stdout.as_str(), finished.stderr.as_str()), ("input", "oops\n"));
        assert_eq!(finished.ending, Ending::Exit(3));
        assert!(finished.peak_bytes > 0);
    }

    #[test]
    fn a_signal_is_told_from_an_exit() {
        assert_eq!(shell("kill -TERM $$", Duration::from_secs(60)).ending, Ending::Signal(libc::SIGTERM));
    }

    #[test]
    fn a_process_that_overstays_is_ended() {
        assert_eq!(shell("exec sleep 600", Duration::ZERO).ending, Ending::TimedOut);
    }
}
