//! `hornlift models` and `hornlift check` from outside.
//!
//! A file of `tests/negation/` has its command lines in comments that start with `% $`, and `NAME.out` has
//! what they print. `UPDATE_EXPECT=1` rewrites those.

use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use hornlift_bench::process::{self, Finished};

const HORNLIFT: &str = env!("CARGO_BIN_EXE_hornlift");

fn hornlift(folder: &Path, arguments: &str, input: &str) -> Finished {
    let mut command = Command::new(HORNLIFT);
    command.args(arguments.split_whitespace()).current_dir(folder);
    process::run(&mut command, input.as_bytes(), Duration::from_secs(120)).expect("the command starts")
}

fn check_transcripts(folder: &str) {
    let (folder, mut count) = (Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), 0);
    for path in fs::read_dir(&folder).expect("the folder").map(|entry| entry.expect("a file").path()) {
        let source = fs::read_to_string(&path).unwrap_or_default();
        let run = |line: &str| {
            let Finished { stdout, stderr, ending, .. } = hornlift(&folder, line, "");
            format!("$ hornlift {line}\n{stderr}{stdout}[{ending}]\n\n")
        };
        let found: String =
            source.lines().filter_map(|line| line.strip_prefix("% $ hornlift ")).map(run).collect();
        if found.is_empty() {
            continue;
        }
        let expected = path.with_extension("out");
        if env::var_os("UPDATE_EXPECT").is_some() {
            fs::write(&expected, &found).expect("the transcript is written");
        }
        assert_eq!(found, fs::read_to_string(&expected).unwrap_or_default(), "{}", path.display());
        count += 1;
    }
    assert!(count > 0);
}

#[test]
fn the_transcripts_are_as_expected() {
    check_transcripts("tests/negation");
}

#[test]
fn the_examples_are_as_expected() {
    check_transcripts("examples/models");
}

#[test]
fn a_program_may_come_from_standard_input() {
    let finished = hornlift(Path::new("."), "models - 0 -q", "{ a; b }.");
    assert_eq!(finished.stdout, "SATISFIABLE\n\nModels       : 4\n");
}

#[test]
fn a_check_runs_no_goal() {
    let folder = tempfile::tempdir().expect("a folder");
    let program = "\
        :- initialization(touch(a)).\n:- initialization(touch(b), now).\n:- initialization(touch(c), main).\n\
        :- touch(d).\n:- halt(3).\n:- assertz(fact), spin.\n\
        touch(File) :- open(File, write, Stream), close(Stream).\nspin :- spin.\n";
    fs::write(folder.path().join("touch.pl"), program).expect("a file");
    let finished = hornlift(folder.path(), "check touch.pl -g touch(e)", "");
    assert!(finished.succeeded(), "{}", finished.stderr);
    assert_eq!(finished.stdout, "0 errors, 0 warnings\n");
    assert_eq!(fs::read_dir(folder.path()).expect("the folder").count(), 1);
}

#[test]
fn the_examples_have_no_findings() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    for name in ["cryptarithm", "hello", "lists", "meta_interpreters", "peano", "queens", "loan", "seating"] {
        let finished = hornlift(&folder, &format!("check --strict {name}"), "");
        assert!(finished.succeeded() && finished.stderr.is_empty(), "{}", finished.stderr);
    }
}
