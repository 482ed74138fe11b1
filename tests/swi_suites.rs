//! SWI-Prolog's own unit tests, run from where Debian installs them: none crashes or hangs, and no
//! fewer pass than `docs/swi-conformance.md` says.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use hornlift_bench::process::{self, Ending};

const TESTS: &str = "/usr/lib/swi-prolog/test/Tests";
const SECONDS_FOR_A_TEST: &str = "30";
const TIME_FOR_A_FILE: Duration = Duration::from_secs(60);

#[test]
#[ignore = "needs swi-prolog-test"]
fn core() {
    check_folder("core", 697);
}

#[test]
#[ignore = "needs swi-prolog-test"]
fn attvar() {
    check_folder("attvar", 49);
}

#[test]
#[ignore = "needs swi-prolog-test"]
fn library() {
    check_folder("library", 433);
}

fn check_folder(folder: &str, least: usize) {
    let entries = fs::read_dir(Path::new(TESTS).join(folder)).expect("swi-prolog-test is installed");
    let mut files: Vec<_> = entries.map(|entry| entry.expect("the folder can be read").path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "pl"));
    files.sort();

    let (mut passed, mut faults) = (0, Vec::new());
    for file in files {
        match passes_in(&file) {
            Ok(count) => passed += count,
            Err(fault) => faults.push(format!("{}: {fault}", file.display())),
        }
    }
    println!("{folder}: {passed} passed");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(passed >= least, "{passed} tests of {folder} passed, and {least} did before");
}

fn passes_in(file: &Path) -> Result<usize, String> {
    let scratch = tempfile::tempdir().expect("a scratch directory can be made");
    let mut command = Command::new(env!("CARGO_BIN_EXE_hornlift"));
    command.args(["test", "--dialect", "swi", "--timeout", SECONDS_FOR_A_TEST]).arg(file);
    command.current_dir(&scratch).env_clear().env("TMPDIR", scratch.path());
    let finished = process::run(&mut command, b"", TIME_FOR_A_FILE).expect("hornlift starts");
    if !matches!(finished.ending, Ending::Exit(0 | 1)) || finished.stderr.contains("panicked at") {
        return Err(format!("{}\n{}", finished.ending, finished.stderr));
    }
    if finished.stdout.contains("no end within") {
        return Err(format!("a test did not end\n{}", finished.stdout));
    }
    let summary = finished.stdout.lines().last().unwrap_or_default();
    println!("{}: {summary}", file.display());
    let count = summary.split_once(" passed, ").and_then(|(count, _)| count.parse().ok());
    count.ok_or_else(|| format!("the report has no summary\n{}", finished.stdout))
}
