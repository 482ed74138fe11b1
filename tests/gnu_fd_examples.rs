//! GNU Prolog's finite-domain examples run unchanged, and print what they print with gplc.

pub mod modes;

use std::path::Path;
use std::process::Command;

use hornlift_bench::answer::{Answer, first_difference};
use hornlift_bench::benchmark::Benchmark;
use hornlift_bench::suites::gnu_fd::EXAMPLES;
use hornlift_bench::system::{Installation, System};
use modes::Mode;

/// Sizes that take little time, for the programs that ask for one.
const INPUTS: [(&str, &[&str]); 14] = [
    ("bdiag", &["2", "4"]),
    ("bpigeon", &["4 5", "6 5"]),
    ("bqueens", &["3", "10"]),
    ("bramsey", &["6", "10"]),
    ("bschur", &["13", "14"]),
    ("gardner", &["3 2", "4 3"]),
    ("interval", &["12", "70"]),
    ("langford", &["8", "20"]),
    ("magic", &["4", "20"]),
    ("magsq", &["3", "4", "5", "6"]),
    ("partit", &["16", "80"]),
    ("qg5", &["7", "8"]),
    ("queens", &["8", "14"]),
    ("square", &["1", "2"]),
];

#[test]
#[ignore = "needs gplc and the example programs of gprolog-doc"]
fn every_example_prints_what_it_prints_with_gplc() {
    let gplc = Installation::find(System::Gplc).expect("gplc is installed");
    let mut faults = Vec::new();
    for example in EXAMPLES {
        let (name, program) = (example.name, Benchmark { goal: None, ..example.benchmark(1) });
        let scratch = tempfile::tempdir().expect("a scratch directory can be made");
        let mut peer = gplc.commands(&program, scratch.path()).expect("the scratch directory is writable");
        answer_of(peer.build.as_mut().expect("gplc compiles"), "").expect("gplc builds its own example");
        let mut ours = Mode::Tiered.command(Path::new(""));
        ours.args(&program.hornlift_files).arg(&program.file).current_dir(&scratch);

        let sizes = INPUTS.iter().find(|(sized, _)| *sized == name);
        for input in sizes.map_or(&[example.input][..], |(_, inputs)| inputs) {
            let expected = answer_of(&mut peer.run, input).expect("gplc runs its own example");
            assert!(expected.text().ends_with("time : \n"), "{name} on gplc: {expected:?}");
            let fault = match answer_of(&mut ours, input) {
                Ok(actual) => first_difference(expected.text(), actual.text()).map(|at| at.to_string()),
                Err(fault) => Some(fault),
            };
            faults.extend(fault.map(|fault| format!("{name} {input}: {fault}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn answer_of(command: &mut Command, input: &str) -> Result<Answer, String> {
    modes::finish(command, format!("{input}\n").as_bytes())
        .into_output()
        .map(|output| Answer::from_output(&output))
}
