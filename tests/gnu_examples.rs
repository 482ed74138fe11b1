//! GNU Prolog's 20 example programs run unchanged in every mode, and give gplc's results.

mod modes;

use std::process::Command;

use hornlift_bench::answer::{Answer, first_difference};
use hornlift_bench::benchmark::Benchmark;
use hornlift_bench::suites::gnu;
use hornlift_bench::system::{Installation, System};
use modes::Mode;

/// Two iterations, because the programs take one path when silent and another when they print.
const ITERATIONS: u32 = 2;

#[test]
#[ignore = "needs gplc and the example programs of gprolog-doc"]
fn every_example_gives_the_results_of_gplc() {
    let gplc = Installation::find(System::Gplc).expect("gplc is installed");
    let mut faults = Vec::new();
    for (name, _) in gnu::PROGRAMS {
        let example = gnu::benchmark(name, ITERATIONS);
        let expected = on_gplc(&gplc, &example).unwrap_or_else(|fault| panic!("{name} on gplc: {fault}"));
        assert!(
            expected.text().contains(&format!("{ITERATIONS} iterations")),
            "{name} on gplc: {expected:?}"
        );
        // These programs make millions of calls: too many to collect at each.
        for mode in Mode::ALL.into_iter().filter(|mode| !mode.stresses_collector()) {
            let fault = match on_hornlift(mode, &example) {
                Ok(actual) => first_difference(expected.text(), actual.text()).map(|at| at.to_string()),
                Err(fault) => Some(fault),
            };
            faults.extend(fault.map(|fault| format!("{name} ({}): {fault}", mode.name())));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn on_gplc(gplc: &Installation, example: &Benchmark) -> Result<Answer, String> {
    let scratch = tempfile::tempdir().expect("a scratch directory can be made");
    let mut commands = gplc.commands(example, scratch.path()).expect("the scratch directory is writable");
    commands.build.as_mut().map(answer_of).transpose()?;
    answer_of(&mut commands.run)
}

fn on_hornlift(mode: Mode, example: &Benchmark) -> Result<Answer, String> {
    let scratch = tempfile::tempdir().expect("a scratch directory can be made");
    let executable = scratch.path().join(&example.name);
    let mut command = mode.command(&executable);
    command.arg(&example.file);
    if mode == Mode::Executable {
        answer_of(&mut command)?;
        command = modes::tested(&executable);
    } else {
        command.arg("--");
    }
    answer_of(command.args(&example.arguments).current_dir(&scratch))
}

fn answer_of(command: &mut Command) -> Result<Answer, String> {
    modes::finish(command, b"").into_output().map(|output| Answer::from_output(&output))
}
