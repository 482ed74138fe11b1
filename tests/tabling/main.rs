//! Tabling against three judges: the definition of the well-founded model, swipl, and XSB's tests.
//!
//! `RANDOM_PROGRAMS` and `RANDOM_SEED` choose the random programs.

mod generator;
#[path = "../modes/mod.rs"]
mod modes;

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use generator::Program;
use modes::Mode;

const XSB_TESTS: &str = "/usr/lib/swi-prolog/test/Tests/xsb";
const BATCH: usize = 250;

fn programs(usual_count: u64) -> Vec<Program> {
    let first = modes::setting("RANDOM_SEED", 0);
    (first..first + modes::setting("RANDOM_PROGRAMS", usual_count)).map(Program::new).collect()
}

fn output_of(command: &mut Command) -> String {
    let finished = modes::finish(command, b"");
    assert!(finished.succeeded() && finished.stderr.is_empty(), "{}\n{}", finished.ending, finished.stderr);
    finished.stdout
}

/// One line for each program, from the command that `run` makes for a file.
fn models(programs: &[Program], text: fn(&Program) -> String, run: impl Fn(&Path) -> String) -> Vec<String> {
    let scratch = tempfile::tempdir().expect("a scratch directory can be made");
    let (file, mut lines) = (scratch.path().join("programs.pl"), Vec::new());
    for batch in programs.chunks(BATCH) {
        let text: String = batch.iter().map(text).collect();
        fs::write(&file, include_str!("models.pl").to_owned() + &text).expect("the file is written");
        lines.extend(run(&file).lines().map(str::to_owned));
    }
    assert_eq!(lines.len(), programs.len());
    lines
}

fn models_on_hornlift(mode: Mode, programs: &[Program]) -> Vec<String> {
    models(programs, Program::text, |file| {
        let executable = file.with_extension("");
        let output = output_of(mode.command(&executable).arg(file));
        if mode == Mode::Executable { output_of(&mut modes::tested(&executable)) } else { output }
    })
}

fn compare(programs: &[Program], found: &[String], expected: &[String], name: &str) {
    let differing: Vec<usize> =
        (0..programs.len()).filter(|&index| found[index] != expected[index]).collect();
    if let Some(&first) = differing.first() {
        let seeds: Vec<u64> = differing.iter().map(|&index| programs[index].seed).collect();
        let (text, found, expected) = (programs[first].text(), &found[first], &expected[first]);
        panic!("{name}: seeds {seeds:?} differ; the first is\n{text}\nfound    {found}\nexpected {expected}");
    }
}

#[test]
fn random_programs_have_their_well_founded_model() {
    for mode in Mode::ALL {
        let is_quick = mode == Mode::Interp;
        let programs = programs(if is_quick {
            500
        } else if mode.stresses_collector() {
            10
        } else {
            20
        });
        let expected: Vec<String> = programs.iter().map(Program::model).collect();

        compare(&programs, &models_on_hornlift(mode, &programs), &expected, mode.name());
    }
}

#[test]
#[ignore = "needs swi-prolog-nox"]
fn random_programs_have_the_model_that_swipl_gives() {
    let programs = programs(500);
    let swipl = |file: &Path| output_of(Command::new("swipl").args(["-f", "none", "-g", "halt"]).arg(file));
    let found = models_on_hornlift(Mode::Interp, &programs);
    let mut expected = models(&programs, Program::plain_text, swipl);
    // Version 9.0.4 misses the model of about one program in 400, so the definition judges a difference.
    let disputed: Vec<usize> = (0..programs.len()).filter(|&index| found[index] != expected[index]).collect();
    for &index in &disputed {
        let theirs = std::mem::replace(&mut expected[index], programs[index].model());
        println!("seed {}:\n  swipl      {theirs}\n  definition {}", programs[index].seed, expected[index]);
    }
    compare(&programs, &found, &expected, "swipl and the definition");
    assert!(disputed.len() <= 1 + programs.len() / 100, "swipl differs on {} programs", disputed.len());
}

#[test]
#[ignore = "needs swi-prolog-test"]
fn the_tests_of_xsb_pass() {
    let driver = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/tabling/xsb.pl");
    for (folder, list, count) in
        [("basic", "basics", 26), ("neg", "neg", 24), ("delay", "delay", 87), ("wfs", "wfs", 72)]
    {
        for mode in [Mode::Interp, Mode::Tiered] {
            let mut command = mode.command(Path::new(""));
            command.args(["--dialect", "swi"]).arg(&driver).arg("--");
            command.args([format!("{XSB_TESTS}/{folder}_tests"), format!("xsb_test_{list}.pl")]);
            assert_eq!(
                output_of(&mut command),
                format!("{count} of {count} passed\n"),
                "{folder}, {}",
                mode.name()
            );
        }
    }
}
