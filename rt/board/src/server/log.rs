//! The server's log, on standard error or in the system log.

use std::fmt::Display;
use std::io::{self, Write};
use std::os::unix::net::UnixDatagram;
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

/// Clients can cause warnings, so only this many are written in one period.
const WARNINGS_A_PERIOD: u32 = 20;
const PERIOD: Duration = Duration::from_secs(10);

const DAEMON_FACILITY: u8 = 3 << 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LogTarget {
    Stderr,
    /// The datagram socket of the system log, which is usually `/dev/log`.
    Syslog(PathBuf),
    Nowhere,
}

/// The numbers are syslog's.
#[derive(Clone, Copy)]
enum Level {
    Error = 3,
    Warning = 4,
    Info = 6,
    Debug = 7,
}

pub(super) struct Log {
    target: LogTarget,
    socket: Option<UnixDatagram>,
    is_verbose: bool,
    period_start: Instant,
    warnings: u32,
}

impl Log {
    pub fn open(target: &LogTarget, is_verbose: bool) -> io::Result<Log> {
        let mut socket = None;
        if let LogTarget::Syslog(path) = target {
            UnixDatagram::unbound()?.connect(path)?;
            // A system log that is stuck must not stop the server.
            socket.insert(UnixDatagram::unbound()?).set_nonblocking(true)?;
        }
        Ok(Log { target: target.clone(), socket, is_verbose, period_start: Instant::now(), warnings: 0 })
    }

    pub fn error(&self, message: impl Display) {
        self.write(Level::Error, &message);
    }

    pub fn warning(&mut self, message: impl Display) {
        if self.period_start.elapsed() > PERIOD {
            (self.period_start, self.warnings) = (Instant::now(), 0);
        }
        self.warnings = self.warnings.saturating_add(1);
        if self.warnings <= WARNINGS_A_PERIOD {
            self.write(Level::Warning, &message);
        } else if self.warnings == WARNINGS_A_PERIOD + 1 {
            self.write(Level::Warning, &"further warnings are left out for a few seconds");
        }
    }

    pub fn info(&self, message: impl Display) {
        self.write(Level::Info, &message);
    }

    pub fn debug(&self, message: impl Display) {
        if self.is_verbose {
            self.write(Level::Debug, &message);
        }
    }

    fn write(&self, level: Level, message: &dyn Display) {
        let message = message.to_string().replace(char::is_control, " ");
        match (&self.target, &self.socket) {
            (LogTarget::Syslog(path), Some(socket)) => {
                let priority = DAEMON_FACILITY | level as u8;
                let line = format!("<{priority}>hornlift-board[{}]: {message}", std::process::id());
                _ = socket.send_to(line.as_bytes(), path);
            }
            (LogTarget::Stderr, _) => {
                let level = match level {
                    Level::Error => "error",
                    Level::Warning => "warning",
                    Level::Info => "info",
                    Level::Debug => "debug",
                };
                _ = io::stderr().write_all(format!("{} {level}: {message}\n", timestamp()).as_bytes());
            }
            _ => {}
        }
    }
}

fn timestamp() -> String {
    let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as _;
    // SAFETY: zeroes are a valid `tm`, and both pointers are valid for the call.
    let time = unsafe {
        let mut time: libc::tm = std::mem::zeroed();
        libc::gmtime_r(&seconds, &mut time);
        time
    };
    let date = format!("{}-{:02}-{:02}", time.tm_year + 1900, time.tm_mon + 1, time.tm_mday);
    format!("{date}T{:02}:{:02}:{:02}Z", time.tm_hour, time.tm_min, time.tm_sec)
}
