//! Describes one program to measure, independently of the system that runs it.

use std::path::PathBuf;

use crate::system::System;

#[derive(Clone, Debug)]
pub struct Benchmark {
    pub name: String,
    /// An absolute path, because programs run in a scratch directory.
    pub file: PathBuf,
    /// What to run after loading, unless the file starts itself.
    pub goal: Option<String>,
    pub arguments: Vec<String>,
    /// What the program reads from standard input.
    pub input: String,
    /// Files that only Hornlift loads, before the program.
    pub hornlift_files: Vec<PathBuf>,
    /// Files that only gplc compiles, with the program.
    pub gplc_files: Vec<PathBuf>,
    /// For a program written for another system: a file with the predicates that SWI-Prolog lacks.
    /// SWI-Prolog loads it first, and runs with `--traditional`.
    pub swipl_prelude: Option<PathBuf>,
    /// The same algorithm in Rust, and the iteration count that is its argument.
    pub rust: Option<(PathBuf, u32)>,
    /// Systems that are not asked to run this program.
    pub left_out: Vec<System>,
    pub phases: &'static [Phase],
    /// Multiplies the number of runs, for programs too short for a few runs to be reliable.
    pub runs_factor: u32,
}

/// What is timed. Each phase of a benchmark is a row of the report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Build,
    Run,
}

impl Benchmark {
    pub fn is_for(&self, system: System) -> bool {
        if self.is_answer_set_program() {
            return matches!(system, System::Hornlift | System::Clingo);
        }
        !self.left_out.contains(&system)
            && system != System::Clingo
            && (system != System::Rust || self.rust.is_some())
    }

    /// Whether it is in clingo's syntax, and so is for `hornlift models`.
    pub fn is_answer_set_program(&self) -> bool {
        self.file.extension().is_some_and(|extension| extension == "lp")
    }

    pub fn new(name: impl Into<String>, file: PathBuf) -> Benchmark {
        Benchmark {
            name: name.into(),
            file,
            goal: None,
            arguments: Vec::new(),
            input: String::new(),
            hornlift_files: Vec::new(),
            gplc_files: Vec::new(),
            swipl_prelude: None,
            rust: None,
            left_out: Vec::new(),
            phases: &[Phase::Run],
            runs_factor: 1,
        }
    }
}
