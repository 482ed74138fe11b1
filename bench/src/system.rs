//! The Prolog systems under comparison, and the commands that build and run a program on each.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use crate::benchmark::Benchmark;

/// GNU Prolog's stacks do not grow, and together must stay under 2 GiB. These sizes are in KiB.
pub const GPROLOG_STACKS: [(&str, &str); 3] =
    [("GLOBALSZ", "1000000"), ("LOCALSZ", "600000"), ("TRAILSZ", "300000")];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum System {
    /// An executable made by `hornlift build`
    Hornlift,
    /// `hornlift run`
    HornliftRun,
    /// An executable made by GNU Prolog's compiler
    Gplc,
    /// SWI-Prolog with `-O`
    Swipl,
    /// The same algorithm in Rust, for the kernels
    Rust,
    /// clingo, for programs in its syntax
    Clingo,
}

impl System {
    pub const ALL: [System; 6] =
        [System::Hornlift, System::HornliftRun, System::Gplc, System::Swipl, System::Rust, System::Clingo];

    /// The name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            System::Hornlift => "hornlift",
            System::HornliftRun => "hornlift-run",
            System::Gplc => "gplc",
            System::Swipl => "swipl",
            System::Rust => "rust",
            System::Clingo => "clingo",
        }
    }

    /// The name in tables and charts.
    pub fn label(self) -> &'static str {
        match self {
            System::Hornlift => "Hornlift executable",
            System::HornliftRun => "hornlift run",
            System::Gplc => "gplc",
            System::Swipl => "swipl -O",
            System::Rust => "Rust",
            System::Clingo => "clingo",
        }
    }

    pub fn is_peer(self) -> bool {
        matches!(self, System::Gplc | System::Swipl | System::Rust | System::Clingo)
    }
}

/// A system, and where it is on this machine.
#[derive(Clone, Debug)]
pub struct Installation {
    pub system: System,
    pub program: PathBuf,
    /// The image for Hornlift's executables, if it is not `program`.
    pub runtime: Option<PathBuf>,
}

/// The commands for one benchmark on one system. Both may be run any number of times.
pub struct Commands {
    pub build: Option<Command>,
    pub run: Command,
}

impl Installation {
    /// Looks for a peer along `PATH`.
    pub fn find(system: System) -> Option<Installation> {
        let folders = env::var_os("PATH")?;
        let name = if system == System::Rust { "rustc" } else { system.name() };
        let mut candidates = env::split_paths(&folders).map(|folder| folder.join(name));
        let program = std::path::absolute(candidates.find(|path| path.is_file())?).ok()?;
        Some(Installation { system, program, runtime: None })
    }

    /// The first line of `--version`, which gplc prints on standard error.
    pub fn version(&self) -> io::Result<String> {
        let output = Command::new(&self.program).arg("--version").output()?;
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        Ok(text.lines().next().unwrap_or_default().to_string())
    }

    /// gplc looks along `PATH` for `fd2c`, which Debian leaves in the folder that really holds gplc.
    fn path_with_own_folder(&self) -> io::Result<OsString> {
        let own = fs::canonicalize(&self.program)?.parent().map(Path::to_path_buf);
        let path = env::var_os("PATH").unwrap_or_default();
        env::join_paths(env::split_paths(&path).chain(own)).map_err(io::Error::other)
    }

    /// The commands work in `scratch`, and the executable goes there.
    pub fn commands(&self, benchmark: &Benchmark, scratch: &Path) -> io::Result<Commands> {
        let executable = scratch.join(self.system.name());
        let goal = benchmark.goal.iter().flat_map(|goal| ["-g", goal]);
        let mut tool = Command::new(&self.program);
        tool.current_dir(scratch);
        let mut commands = match self.system {
            System::Hornlift if benchmark.is_answer_set_program() => {
                tool.args(["models", "-q"]).arg(&benchmark.file);
                Commands { build: None, run: tool }
            }
            System::Clingo => {
                tool.arg("-q").arg(&benchmark.file);
                Commands { build: None, run: tool }
            }
            System::Hornlift => {
                tool.arg("build").args(&benchmark.hornlift_files).arg(&benchmark.file);
                tool.args(goal).arg("-o").arg(&executable);
                tool.args(self.runtime.iter().flat_map(|image| [Path::new("--runtime"), image]));
                Commands { build: Some(tool), run: Command::new(executable) }
            }
            System::HornliftRun => {
                tool.arg("run").args(&benchmark.hornlift_files).arg(&benchmark.file).args(goal).arg("--");
                Commands { build: None, run: tool }
            }
            System::Gplc => {
                // Two gplc started together can pick the same names for their temporary files.
                tool.arg("--temp-dir").arg(scratch);
                tool.args(["--no-top-level", "-o"]).arg(&executable).arg(gplc_source(benchmark, scratch)?);
                tool.args(&benchmark.gplc_files).env("PATH", self.path_with_own_folder()?);
                let mut run = Command::new(executable);
                run.envs(GPROLOG_STACKS);
                Commands { build: Some(tool), run }
            }
            System::Rust => {
                let (source, count) = benchmark.rust.as_ref().ok_or(io::Error::other("no Rust version"))?;
                tool.args(["--edition=2024", "-Copt-level=3", "-o"]).arg(&executable).arg(source);
                let mut run = Command::new(executable);
                run.arg(count.to_string());
                Commands { build: Some(tool), run }
            }
            System::Swipl => {
                tool.args(benchmark.swipl_prelude.is_some().then_some("--traditional"));
                tool.args(["-O", "-q", "--no-packs", "--on-error=status", "-f"]);
                tool.arg(benchmark.swipl_prelude.as_deref().unwrap_or(Path::new("none")));
                tool.args(goal).args(["-t", "halt"]).arg(&benchmark.file).arg("--");
                Commands { build: None, run: tool }
            }
        };
        commands.run.args(&benchmark.arguments).current_dir(scratch);
        Ok(commands)
    }
}

/// gplc takes no goal, so a file of ours includes the program and gives the goal an exit status.
fn gplc_source(benchmark: &Benchmark, scratch: &Path) -> io::Result<PathBuf> {
    let Some(goal) = &benchmark.goal else { return Ok(benchmark.file.clone()) };
    let goal = goal.trim_end().trim_end_matches('.');
    let file = benchmark.file.to_string_lossy().replace('\\', "\\\\").replace('\'', "\\'");
    let source = scratch.join("with_goal.pl");
    let text = format!(
        ":- include('{file}').\n\
         :- initialization('benchmark start').\n\
         'benchmark goal' :- {goal} .\n\
         'benchmark start' :- catch('benchmark goal', E, (writeq(user_error, E), halt(2))), halt.\n\
         'benchmark start' :- halt(1).\n"
    );
    fs::write(&source, text)?;
    Ok(source)
}
