//! Runs each program of `tests/programs/FEATURE/` and `examples/` in every mode, against the expected
//! output beside it. `tests/README.md` describes the files and their header lines.

mod modes;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs, io};

use hornlift_bench::answer::first_difference;
use hornlift_bench::process::{Ending, Finished};
use libtest_mimic::{Arguments, Failed, Trial};
use modes::Mode;
use tempfile::TempDir;

fn main() -> io::Result<ExitCode> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut folders = entries(&root.join("tests/programs"))?;
    folders.push(root.join("examples"));
    let mut trials = Vec::new();
    for folder in folders.iter().filter(|folder| folder.is_dir()) {
        for source in entries(folder)? {
            if source.extension().is_some_and(|extension| extension == "pl") {
                trials.extend(trials_of(source));
            }
        }
    }
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn trials_of(source: PathBuf) -> Vec<Trial> {
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let name = format!("{}::{}", source.parent().map(stem).unwrap_or_default(), stem(&source));
    let program = match Header::read(&source) {
        Ok(header) => Program { source, header },
        Err(error) => return vec![Trial::test(name, move || Err(error))],
    };
    let update = env::var_os("UPDATE_EXPECT").is_some_and(|value| value == "1");
    let modes = Mode::ALL.into_iter().filter(|mode| !program.header.skipped.contains(mode));
    let trial = |mode: Mode| {
        let program = program.clone();
        Trial::test(format!("{name}::{}", mode.name()), move || match mode {
            Mode::Executable => program.check_executable(),
            _ if update => program.update(mode),
            _ => program.check_run(mode),
        })
    };
    // The other modes would race with the one that rewrites the expected output.
    modes.take(if update { 1 } else { Mode::ALL.len() }).map(trial).collect()
}

/// The `% key: value` lines among the comments that open a program.
#[derive(Clone, Default)]
struct Header {
    exit: i32,
    args: Vec<String>,
    options: Vec<String>,
    env: Vec<(String, String)>,
    skipped: Vec<Mode>,
    build_fails: bool,
}

impl Header {
    fn read(source: &Path) -> Result<Header, Failed> {
        let bytes = fs::read(source)?;
        let text = String::from_utf8_lossy(&bytes);
        let mut header = Header::default();
        let is_opening = |line: &&str| line.is_empty() || line.starts_with('%') || line.starts_with("#!");
        for line in text.trim_start_matches('\u{feff}').lines().take_while(is_opening) {
            if let Some((key, value)) = line.strip_prefix("% ").and_then(|rest| rest.split_once(':')) {
                header.set(key, value.trim()).map_err(|error| format!("in `{line}`: {error}"))?;
            }
        }
        Ok(header)
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), &'static str> {
        match key {
            "exit" => self.exit = value.parse().map_err(|_| "expected a number")?,
            "args" => self.args.extend(words(value)?),
            "options" => self.options.extend(words(value)?),
            "env" => {
                let (name, value) = value.split_once('=').ok_or("expected NAME=VALUE")?;
                self.env.push((name.into(), value.into()));
            }
            "skip" => {
                let (names, _reason) = value.split_once('(').ok_or("give the reason in parentheses")?;
                for name in names.split([',', ' ']).filter(|name| !name.is_empty()) {
                    let named = |m: &Mode| m.name() == name || name == "gc-stress" && m.stresses_collector();
                    let modes: Vec<Mode> = Mode::ALL.into_iter().filter(named).collect();
                    if modes.is_empty() {
                        return Err("unknown mode");
                    }
                    self.skipped.extend(modes);
                }
            }
            "build" if value == "fails" => self.build_fails = true,
            "build" => return Err("expected `fails`"),
            _ => {}
        }
        Ok(())
    }
}

/// Splits at spaces, except between double quotes.
fn words(text: &str) -> Result<Vec<String>, &'static str> {
    let mut words = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let (word, after) = match rest.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"').ok_or("unclosed quote")?,
            None => rest.split_once(' ').unwrap_or((rest, "")),
        };
        words.push(word.to_string());
        rest = after.trim_start();
    }
    Ok(words)
}

#[derive(Clone)]
struct Program {
    source: PathBuf,
    header: Header,
}

impl Program {
    fn check_run(&self, mode: Mode) -> Result<(), Failed> {
        self.compare(&self.run(mode)?, &self.expected("err")?.unwrap_or_default())
    }

    fn update(&self, mode: Mode) -> Result<(), Failed> {
        let finished = self.run(mode)?;
        if finished.ending == Ending::Exit(self.header.exit) {
            fs::write(self.source.with_extension("out"), &finished.stdout)?;
            let errors = self.source.with_extension("err");
            if !finished.stderr.is_empty() {
                fs::write(errors, &finished.stderr)?;
            } else if errors.exists() {
                fs::remove_file(errors)?;
            }
        }
        self.compare(&finished, &finished.stderr)
    }

    fn run(&self, mode: Mode) -> Result<Finished, Failed> {
        let scratch = self.scratch()?;
        let mut command = mode.command(Path::new(""));
        command.args(&self.header.options).arg(self.copy_source(scratch.path())?);
        if !self.header.args.is_empty() {
            command.arg("--").args(&self.header.args);
        }
        self.finish(&mut command, scratch.path())
    }

    fn check_executable(&self) -> Result<(), Failed> {
        let output = tempfile::tempdir()?;
        let executable = output.path().join("program");
        let mut options = self.header.options.clone();
        let mut command = modes::tested(&executable);
        if let Some(at) = options.windows(2).position(|pair| pair[0] == "--stack-limit") {
            command.env("HORNLIFT_STACK_LIMIT", &options[at + 1]);
            options.drain(at..at + 2);
        }

        let build = self.build(&options, &executable)?;
        if build.ending != Ending::Exit(self.header.build_fails.into()) {
            return Err(format!("build: {}\n{}", build.ending, build.stderr).into());
        }
        if let Some(difference) =
            self.expected("build.err")?.as_ref().and_then(|text| first_difference(text, &build.stderr))
        {
            return Err(format!("the build's stderr differs at {difference}").into());
        }
        if self.header.build_fails {
            return match (executable.exists(), build.stderr.is_empty()) {
                (true, _) => Err("the failed build wrote an executable".into()),
                (_, true) => Err("the failed build gave no message".into()),
                _ => Ok(()),
            };
        }

        let finished = self.finish(command.args(&self.header.args), self.scratch()?.path())?;
        // What `run` says while it loads the program has been said by the build.
        let errors = self.expected("err")?.unwrap_or_default();
        let said_by_build = |loading: &str| loading.lines().all(|line| build.stderr.contains(line));
        let split = errors.strip_suffix(&finished.stderr).is_some_and(said_by_build);
        self.compare(&finished, if split { &finished.stderr } else { &errors })
    }

    /// The sources are gone again on return, so the executable cannot depend on them.
    fn build(&self, options: &[String], executable: &Path) -> Result<Finished, Failed> {
        let sources = self.scratch()?;
        let mut command = Mode::Executable.command(executable);
        command.args(options).arg(self.copy_source(sources.path())?);
        self.finish(&mut command, sources.path())
    }

    /// A fresh working directory, which holds a copy of what is in `NAME.files/`.
    fn scratch(&self) -> io::Result<TempDir> {
        let scratch = tempfile::tempdir()?;
        let files = self.source.with_extension("files");
        if files.is_dir() {
            copy_contents(&files, scratch.path())?;
        }
        Ok(scratch)
    }

    /// Returns the bare file name, so that messages name the file alike on every machine.
    fn copy_source(&self, scratch: &Path) -> io::Result<&Path> {
        let name = Path::new(self.source.file_name().unwrap_or_default());
        fs::copy(&self.source, scratch.join(name))?;
        let source = fs::read(&self.source)?;
        for (helper, text) in [
            ("cases", include_str!("cases.pl")),
            ("bindings", include_str!("bindings.pl")),
            ("solutions", include_str!("solutions.pl")),
            ("residuals", include_str!("residuals.pl")),
            ("answers", include_str!("answers.pl")),
            ("checks", include_str!("checks.pl")),
        ] {
            if String::from_utf8_lossy(&source).contains(&format!(":- include({helper}).")) {
                fs::write(scratch.join(format!("{helper}.pl")), text)?;
            }
        }
        Ok(name)
    }

    fn finish(&self, command: &mut Command, scratch: &Path) -> Result<Finished, Failed> {
        command.current_dir(scratch).envs(self.header.env.iter().cloned());
        Ok(modes::finish(command, &self.companion("in")?.unwrap_or_default()))
    }

    fn companion(&self, extension: &str) -> io::Result<Option<Vec<u8>>> {
        let path = self.source.with_extension(extension);
        path.exists().then(|| fs::read(path)).transpose()
    }

    fn expected(&self, extension: &str) -> io::Result<Option<String>> {
        Ok(self.companion(extension)?.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()))
    }

    fn compare(&self, finished: &Finished, errors: &str) -> Result<(), Failed> {
        let mut faults = Vec::new();
        if finished.ending != Ending::Exit(self.header.exit) {
            faults.push(format!("{}, but expected exit status {}", finished.ending, self.header.exit));
        }
        match self.expected("out")?.as_ref().map(|output| first_difference(output, &finished.stdout)) {
            None => faults.push("there is no .out file; UPDATE_EXPECT=1 writes one".into()),
            Some(Some(difference)) => faults.push(format!("stdout differs at {difference}")),
            Some(None) => {}
        }
        if let Some(difference) = first_difference(errors, &finished.stderr) {
            let start: String = finished.stderr.split_inclusive('\n').take(30).collect();
            faults.push(format!("stderr differs at {difference}\nstderr begins:\n{start}"));
        }
        if faults.is_empty() {
            return Ok(());
        }
        Err(format!("{}\n{}", self.source.display(), faults.join("\n")).into())
    }
}

fn copy_contents(from: &Path, to: &Path) -> io::Result<()> {
    for path in entries(from)? {
        let copy = to.join(path.file_name().unwrap_or_default());
        if path.is_dir() {
            fs::create_dir(&copy)?;
            copy_contents(&path, &copy)?;
        } else {
            fs::copy(&path, &copy)?;
        }
    }
    Ok(())
}
