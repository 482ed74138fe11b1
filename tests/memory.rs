//! How much memory programs take. The programs are in `memory/workloads.pl`.

pub mod modes;

use std::path::Path;
use std::process::Command;

use hornlift_bench::process::Finished;
use modes::Mode;

const WORKLOADS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/memory/workloads.pl");
const MB: u64 = 1_000_000;
/// The turns in which a loop allocates 400 MB, or 10 GB in an optimised build.
const TURNS: u64 = if cfg!(debug_assertions) { 50_000 } else { 1_250_000 };
const SCALE: u64 = if cfg!(debug_assertions) { 100_000 } else { 1_000_000 };

fn finish(command: &mut Command, goals: &[&str]) -> Finished {
    command.arg(WORKLOADS).args(goals.iter().flat_map(|goal| ["-g", goal]));
    let finished = modes::finish(command, b"");
    assert!(finished.succeeded(), "{command:?}: {}\n{}", finished.ending, finished.stderr);
    finished
}

fn on_both_engines(goals: &[&str]) -> [Finished; 2] {
    [Mode::Interp, Mode::Native].map(|mode| finish(&mut mode.command(Path::new("")), goals))
}

fn figures<const N: usize>(finished: &Finished) -> [u64; N] {
    let figures: Vec<u64> = finished.stdout.lines().map(|line| line.parse().expect("a number")).collect();
    figures.try_into().expect("one line for each figure")
}

fn assert_bounded(workload: &str) {
    for finished in on_both_engines(&[&format!("{workload}({TURNS})")]) {
        assert!(finished.peak_bytes < 100 * MB, "{} bytes resident", finished.peak_bytes);
    }
}

#[test]
fn a_determinate_loop_runs_in_bounded_memory() {
    assert_bounded("plain");
}

#[test]
fn a_loop_with_catch_runs_in_bounded_memory() {
    assert_bounded("catching");
}

#[test]
fn a_loop_with_if_then_else_runs_in_bounded_memory() {
    assert_bounded("branching");
}

#[test]
fn a_loop_with_setarg_runs_in_bounded_memory() {
    assert_bounded("assigning");
}

#[test]
fn a_list_whose_start_is_dropped_takes_bounded_memory() {
    assert_bounded("streaming");
}

#[test]
fn building_much_and_failing_takes_bounded_memory() {
    assert_bounded("failing");
}

#[test]
fn a_loop_of_nested_queries_runs_in_bounded_memory() {
    assert_bounded("cleaning");
}

#[test]
fn a_loop_in_a_nested_query_runs_in_bounded_memory() {
    assert_bounded("in_cleanup");
}

#[test]
fn a_trail_that_grows_alone_is_collected() {
    for finished in on_both_engines(&["trailing(500000), show(trail)"]) {
        let [trail] = figures(&finished);
        assert!(trail < 3 * MB, "{trail} bytes of trail");
    }
}

#[test]
fn deep_recursion_takes_few_collections() {
    let goal = format!("deep_recursion({}), show(minor_collections), show(major_collections)", 5 * SCALE);
    for finished in on_both_engines(&[&goal]) {
        let [minor, major] = figures(&finished);
        assert!(minor + major < 30, "{minor} minor and {major} major collections");
    }
}

#[test]
fn long_lists_and_deep_terms_survive() {
    on_both_engines(&[&format!("long_list({})", 10 * SCALE), "deep_term(1000000)"]);
}

#[test]
fn old_data_is_not_traced_again_and_again() {
    for finished in on_both_engines(&[&format!("beside_old_data({TURNS}), show(traced)")]) {
        let [traced] = figures(&finished);
        assert!((40 * MB..200 * MB).contains(&traced), "{traced} bytes traced");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_finished_query_gives_back_its_memory() {
    for finished in on_both_engines(&["large", "resident, show(heap)"]) {
        let [pages_during, pages_after, heap] = figures(&finished);
        assert!(pages_after < pages_during / 3, "{pages_during} pages, then {pages_after}");
        assert!(heap < 1000, "{heap} bytes of heap");
    }
}

#[test]
fn a_limit_on_address_space_lowers_the_stack_limit() {
    let mut command = modes::isolated(Path::new("/bin/sh"));
    command.args(["-c", "ulimit -v 400000 && exec \"$@\"", "sh", env!("CARGO_BIN_EXE_hornlift"), "run"]);
    assert_eq!(finish(&mut command, &["runaway", "long_list(100000)"]).stdout, "caught\n");
}

#[test]
#[cfg(target_os = "linux")]
fn runaway_growth_outside_the_stacks_can_be_caught() {
    for goal in ["more_atoms(a)", "more_clauses(a)", "more_bags"] {
        let mut command = modes::isolated(Path::new("/bin/sh"));
        command.args(["-c", "ulimit -v 600000 && exec \"$@\"", "sh", env!("CARGO_BIN_EXE_hornlift"), "run"]);
        let goal = format!("catch({goal}, error(resource_error(memory), _), write(caught))");
        assert_eq!(finish(&mut command, &[&goal, "long_list(100000)"]).stdout, "caught");
    }
}
