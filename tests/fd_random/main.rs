//! Finite-domain constraints give the solutions that brute force gives. `trial.pl` has the method.

#[path = "../modes/mod.rs"]
pub mod modes;

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use modes::Mode;

#[test]
fn clpfd_constraints() {
    check("clpfd.pl", Mode::Interp, 0, 30);
}

#[test]
fn gnu_constraints() {
    check("gnu.pl", Mode::Interp, 0, 30);
}

#[test]
fn interpreted_indexicals() {
    check("indexicals.pl", Mode::Interp, 0, 40);
}

#[test]
fn native_indexicals() {
    check("indexicals.pl", Mode::Native, 1, 40);
}

#[test]
fn native_clpfd_constraints() {
    check("clpfd.pl", Mode::Native, 1, 6);
}

#[test]
fn under_collector_stress() {
    check("clpfd.pl", Mode::GcStressInterp, 2, 2);
    check("gnu.pl", Mode::GcStressInterp, 2, 2);
}

#[test]
#[ignore = "needs swipl"]
fn models_have_the_solutions_of_swipl() {
    let goal = format!("solve({}, {})", first_seed(), scaled(20));
    let ours = on_hornlift("models.pl", Mode::Interp, &goal);
    let theirs = on_swipl(&goal);
    assert_eq!(ours.lines().count(), theirs.lines().count());
    for (our, _) in ours.lines().zip(theirs.lines()).filter(|(our, their)| our != their) {
        // SWI-Prolog has faults of its own.
        let (seed, _) = our.split_once(':').expect("a line opens with its seed");
        assert_eq!(our, on_swipl(&format!("judge({seed})")).trim_end());
    }
}

/// Runs `count` trials of each kind in `file`. Each `round` has its own seeds.
fn check(file: &str, mode: Mode, round: u64, count: u64) {
    let goal = format!("main({}, {})", first_seed() + round * 1_000_000, scaled(count));
    let output = on_hornlift(file, mode, &goal);
    let total = |verdict: &str| -> u64 {
        let line = output.lines().find_map(|line| line.strip_prefix(verdict));
        line.and_then(|number| number.trim().parse().ok()).expect("each verdict is counted")
    };
    assert!(
        2 * total("solved") > total("unsolvable") + total("too_large"),
        "the trials prove little:\n{output}"
    );
}

fn on_hornlift(file: &str, mode: Mode, goal: &str) -> String {
    output_of(mode.command(Path::new("")).arg(source(file)).args(["-g", goal]))
}

fn on_swipl(goal: &str) -> String {
    let options = ["-O", "-q", "--no-packs", "-f", "none", "-g", goal, "-t", "halt"];
    output_of(Command::new("swipl").args(options).arg(source("models.pl")))
}

fn output_of(command: &mut Command) -> String {
    let scratch = tempfile::tempdir().expect("a scratch directory can be made");
    let finished = modes::finish(command.current_dir(&scratch), b"");
    assert!(
        finished.succeeded(),
        "{command:?}: {}\n{}{:.2000}",
        finished.ending,
        finished.stdout,
        finished.stderr
    );
    finished.stdout
}

fn source(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fd_random").join(file)
}

fn first_seed() -> u64 {
    modes::setting("RANDOM_SEED", 1)
}

fn scaled(count: u64) -> u64 {
    count * modes::setting("FD_SCALE", 1)
}
