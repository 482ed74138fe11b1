//! A folder with the tests' programs in it, and the back end that they use.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use hornlift_board::URL_VARIABLE;

use crate::site::{Running, Site, check, eventually};

const SOURCES: [&str; 4] =
    ["tests/blackboard", "tests/programs/blackboard", "tests/programs/blackboard/behaviour.files", "tests"];

pub struct Stage {
    pub site: Site,
    pub url: String,
}

impl Stage {
    pub fn new(url: &str) -> Stage {
        let site = Site::new();
        for folder in SOURCES {
            for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).expect("a folder") {
                let entry = entry.expect("an entry");
                if entry.path().extension().is_some_and(|extension| extension == "pl" || extension == "out") {
                    fs::copy(entry.path(), site.path(&entry.file_name().to_string_lossy())).expect("a copy");
                }
            }
        }
        Stage { site, url: url.to_owned() }
    }

    /// For the socket of the site's own server.
    pub fn at_own_socket() -> Stage {
        let stage = Stage::new("");
        Stage { url: stage.site.url(), ..stage }
    }

    pub fn command(&self, program: &Path) -> Command {
        let mut command = self.site.command(program);
        command.env(URL_VARIABLE, &self.url);
        command
    }

    pub fn hornlift(&self, words: &[&str], arguments: &[&str]) -> Command {
        let binary = std::env::var_os("TEST_HORNLIFT").unwrap_or(env!("CARGO_BIN_EXE_hornlift").into());
        let mut command = self.command(&std::path::absolute(binary).expect("a path"));
        command.args(words).args(arguments);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Command {
        self.hornlift(&["run"], arguments)
    }

    /// Starts a worker, whose messages go to the file `worker.log`.
    pub fn worker(&self, file: &str, options: &[&str]) -> Running {
        let log = File::create(self.site.path("worker.log")).expect("a file");
        let worker = Running::start(self.hornlift(&["board", "work", file], options).stderr(log));
        self.await_log("Waiting at");
        worker
    }

    #[track_caller]
    pub fn await_log(&self, text: &str) {
        eventually(|| self.site.read("worker.log").contains(text));
    }

    /// Runs a command, which must succeed and print this.
    #[track_caller]
    pub fn prints(&self, command: &mut Command, output: &str) {
        check(command, "", 0, output, "");
    }

    /// Runs a goal with the predicates of a file, and expects it to succeed.
    #[track_caller]
    pub fn proves(&self, file: &str, goal: &str) {
        self.prints(&mut self.run(&[file, "-g", goal]), "");
    }
}
