//! SWI-Prolog's installed pure-Prolog libraries load as user code, and give swipl's answers.
//!
//! Each file of `tests/swi_libraries/` holds the queries for one library.

mod modes;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use hornlift_bench::answer::first_difference;
use modes::Mode;

/// The file that the others include.
const DRIVER: &str = "queries";
/// A debug build takes long to compile these whole.
const TOO_LARGE_TO_BUILD: &[&str] = &["clpfd", "clpq"];

#[test]
#[ignore = "needs swi-prolog-nox"]
fn every_library_gives_the_answers_of_swipl() {
    let mut asking = Command::new("swipl");
    asking.args(["-f", "none", "-g", "current_prolog_flag(home, Home), write(Home)", "-t", "halt"]);
    let library = format!("library={}/library", output_of(&mut asking).expect("swipl runs"));

    let mut faults = Vec::new();
    for file in query_files() {
        let name = file.file_stem().expect("a name").to_string_lossy();
        let expected = output_of(Command::new("swipl").args(["-f", "none", "-g", "halt"]).arg(&file))
            .unwrap_or_else(|fault| panic!("{name} on swipl: {fault}"));
        assert!(expected.lines().count() >= 2, "{name} on swipl: {expected}");
        let is_slow = |mode: Mode| {
            mode.stresses_collector() || mode == Mode::Executable && TOO_LARGE_TO_BUILD.contains(&&*name)
        };
        for mode in Mode::ALL.into_iter().filter(|&mode| !is_slow(mode)) {
            let fault = match on_hornlift(mode, &library, &file) {
                Ok(actual) => first_difference(&expected, &actual).map(|at| at.to_string()),
                Err(fault) => Some(fault),
            };
            faults.extend(fault.map(|fault| format!("{name} ({}): {fault}", mode.name())));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn query_files() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/swi_libraries");
    let paths = fs::read_dir(folder).expect("the folder exists").map(|entry| entry.expect("an entry").path());
    let mut files: Vec<_> =
        paths.filter(|path| path.file_stem().is_some_and(|stem| stem != DRIVER)).collect();
    files.sort();
    files
}

fn on_hornlift(mode: Mode, library: &str, file: &Path) -> Result<String, String> {
    let scratch = tempfile::tempdir().expect("a scratch directory can be made");
    let executable = scratch.path().join("program");
    let output = output_of(mode.command(&executable).args(["--dialect", "swi", "-p", library]).arg(file))?;
    if mode == Mode::Executable { output_of(&mut modes::tested(&executable)) } else { Ok(output) }
}

fn output_of(command: &mut Command) -> Result<String, String> {
    let scratch = tempfile::tempdir().expect("a scratch directory can be made");
    modes::finish(command.current_dir(&scratch).env("LC_ALL", "C.UTF-8"), b"").into_output()
}
