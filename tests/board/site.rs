//! A folder with a board server's socket in it, and the processes that use it.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use hornlift_bench::process::{self, Ending};
use hornlift_board::{Address, Client, TOKEN_VARIABLE, URL_VARIABLE, connect};
use tempfile::TempDir;

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Site(TempDir);

/// A process that is killed if the test ends first.
pub struct Running(pub Child);

impl Site {
    pub(crate) fn new() -> Site {
        Site(tempfile::tempdir().expect("a folder"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).expect("a file")).into_owned()
    }

    pub fn url(&self) -> String {
        format!("unix:{}", self.path("socket").display())
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env(URL_VARIABLE, self.url()).env_remove(TOKEN_VARIABLE);
        command.stdin(Stdio::null());
        command
    }

    pub fn board(&self, arguments: &[&str]) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_hornlift"));
        command.arg("board").args(arguments);
        command
    }

    /// Starts a server, whose log is the file `log`.
    pub fn launch(&self, options: &[&str]) -> Running {
        let log = File::create(self.path("log")).expect("a file");
        Running::start(self.board(&["serve", "--listen", &self.url()]).args(options).stderr(log))
    }

    pub fn serve(&self, options: &[&str]) -> Running {
        let mut server = self.launch(options);
        eventually(|| {
            assert!(matches!(server.0.try_wait(), Ok(None)), "{}", self.read("log"));
            self.read("log").contains("listening on")
        });
        server
    }

    pub fn client(&self) -> Box<dyn Client> {
        connect(&Address::parse(&self.url()).expect("a URL")).expect("a connection")
    }

    pub fn await_waiters(&self, count: usize) {
        let mut client = self.client();
        eventually(|| client.waiting("main").expect("a list").len() == count);
    }

    /// Runs `hornlift board`, which must succeed and print this.
    #[track_caller]
    pub fn prints(&self, arguments: &[&str], output: &str) {
        check(&mut self.board(arguments), "", 0, output, "");
    }
}

impl Running {
    pub fn start(command: &mut Command) -> Running {
        Running(command.spawn().expect("the command starts"))
    }

    pub fn signal(&mut self, signal: libc::c_int) -> ExitStatus {
        // SAFETY: the child has not been waited for, so the id is still its own.
        unsafe { libc::kill(self.0.id() as i32, signal) };
        self.ending()
    }

    pub fn ending(&mut self) -> ExitStatus {
        eventually(|| !matches!(self.0.try_wait(), Ok(None)));
        self.0.wait().expect("a status")
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[track_caller]
pub fn check(command: &mut Command, input: &str, status: i32, output: &str, message: &str) {
    let finished = process::run(command, input.as_bytes(), PATIENCE).expect("the command starts");
    let errors = finished.stderr;
    assert_eq!((finished.ending, finished.stdout.as_str()), (Ending::Exit(status), output), "{errors}");
    assert!(errors.contains(message) && errors.is_empty() == message.is_empty(), "{errors}");
}

#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds() {
        assert!(Instant::now() < deadline, "it never came to hold");
        std::thread::sleep(Duration::from_millis(5));
    }
}
