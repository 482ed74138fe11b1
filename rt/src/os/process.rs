//! Child processes: finding a program, starting it and waiting for it.

use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use hornlift_frontend::Atom;
use parking_lot::Mutex;

use super::files;
use crate::exception::Exception;
use crate::io::reason;
use crate::machine::Machine;
use crate::term::Term;
use crate::threads::has_passed;

/// How often to look at a child where the system cannot say when it ends.
const LOOK_EVERY: Duration = Duration::from_millis(5);

pub type Pid = libc::pid_t;

/// A child whose number the program does not know, and its pipes that are still open.
struct Piped {
    pid: Pid,
    program: Atom,
    streams: Vec<u64>,
}

/// The children that are waited for when their last pipe is closed.
#[derive(Default)]
pub(crate) struct Unwatched(Mutex<Vec<Piped>>);

/// `exit(Code)` or `killed(Signal)`.
pub fn status_term(m: &mut Machine, status: ExitStatus) -> Term {
    let (name, number) =
        status.code().map_or(("killed", status.signal().unwrap_or(0)), |code| ("exit", code));
    m.structure(name, &[Term::small(number.into())])
}

pub fn send_signal(pid: Pid, signal: libc::c_int) -> io::Result<()> {
    // SAFETY: takes no pointer.
    if unsafe { libc::kill(pid, signal) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// `None` while the child is running, which without `WNOHANG` is only if a signal came.
fn reap(pid: Pid, flags: libc::c_int) -> Result<Option<ExitStatus>, Exception> {
    let mut status = 0;
    // SAFETY: the pointer is to a live integer.
    match unsafe { libc::waitpid(pid, &mut status, flags) } {
        0 => Ok(None),
        1.. => Ok(Some(ExitStatus::from_raw(status))),
        _ => match io::Error::last_os_error() {
            error if error.kind() == ErrorKind::Interrupted => Ok(None),
            error => {
                Err(Exception::existence("process", Term::small(pid.into())).with_detail(reason(&error)))
            }
        },
    }
}

/// A descriptor that has input once the child has ended.
#[cfg(target_os = "linux")]
fn end_notice(pid: Pid) -> Option<OwnedFd> {
    use std::os::fd::FromRawFd;
    // SAFETY: the call takes no pointer, and a descriptor that it gives is new.
    unsafe {
        let descriptor = libc::syscall(libc::SYS_pidfd_open, pid, 0);
        (descriptor >= 0).then(|| OwnedFd::from_raw_fd(descriptor as i32))
    }
}

#[cfg(not(target_os = "linux"))]
fn end_notice(_: Pid) -> Option<OwnedFd> {
    None
}

impl Machine {
    /// The first program of that name in the directories of `PATH`.
    pub fn find_program(&self, name: &str) -> Option<PathBuf> {
        let directories = self.runtime.system.environment.get("PATH")?;
        let directories =
            std::env::split_paths(&directories).filter(|directory| !directory.as_os_str().is_empty());
        directories
            .map(|directory| directory.join(name))
            .find(|path| path.is_file() && files::permits(path, libc::X_OK))
    }

    /// A command with the environment as the program has set it.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.env_clear().envs(self.runtime.system.environment.all());
        command
    }

    /// Flushes every stream first, as the child may write to the same place or read those files.
    pub fn start_process(&mut self, mut command: Command, program: Term) -> Result<Pid, Exception> {
        self.flush_all()?;
        let child =
            command.spawn().map_err(|error| files::file_error(&error, "execute", "source_sink", program))?;
        Ok(child.id() as Pid)
    }

    /// `None` if the deadline came first.
    pub fn await_process(
        &mut self,
        pid: Pid,
        deadline: Option<Instant>,
    ) -> Result<Option<ExitStatus>, Exception> {
        let notice = end_notice(pid);
        loop {
            let status = reap(pid, libc::WNOHANG)?;
            if status.is_some() || has_passed(deadline) {
                return Ok(status);
            }
            match &notice {
                Some(notice) => drop(self.await_descriptor(notice.as_raw_fd(), deadline)?),
                None => self.sleep_until(Some(Instant::now() + LOOK_EVERY))?,
            }
        }
    }

    /// Waits for a child that nothing else could wait for. If that is interrupted, the child is killed.
    pub fn finish_process(&mut self, pid: Pid) -> Result<ExitStatus, Exception> {
        let waited = self.await_process(pid, None).inspect_err(|_| {
            if matches!(reap(pid, libc::WNOHANG), Ok(None)) && send_signal(pid, libc::SIGKILL).is_ok() {
                _ = reap(pid, 0);
            }
        });
        waited.map(Option::unwrap_or_default)
    }

    /// Waits for a child once `streams` are all closed, and raises an error then unless it succeeded.
    pub fn finish_after(&mut self, pid: Pid, program: Atom, streams: Vec<u64>) -> Result<(), Exception> {
        if !streams.is_empty() {
            self.runtime.system.unwatched.0.lock().push(Piped { pid, program, streams });
            return Ok(());
        }
        let status = self.finish_process(pid)?;
        if status.success() {
            return Ok(());
        }
        let status = status_term(self, status);
        Err(self.error_of("process_error", &[program.into(), status]))
    }

    /// To be called when a stream has been closed.
    pub fn note_closed(&mut self, stream: u64) -> Result<(), Exception> {
        let mut children = self.runtime.system.unwatched.0.lock();
        let Some(position) = children.iter().position(|child| child.streams.contains(&stream)) else {
            return Ok(());
        };
        let Piped { pid, program, mut streams } = children.swap_remove(position);
        streams.retain(|&other| other != stream);
        if streams.is_empty() {
            drop(children);
            return self.finish_after(pid, program, streams);
        }
        children.push(Piped { pid, program, streams });
        Ok(())
    }
}
