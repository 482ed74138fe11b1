//! Runs commands one after another in one shell, in a scratch folder that looks like the source tree.

use std::os::unix::fs::symlink;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use hornlift_bench::process;

use crate::{ROOT, transcript};

pub struct Step {
    pub place: String,
    pub command: String,
    pub expected: Expected,
}

pub enum Expected {
    /// Status 0.
    Success,
    /// Status 0 and no output.
    Silence,
    /// This on standard output and standard error together, with any status.
    Output(String),
}

pub fn hornlift() -> PathBuf {
    let path = env::var_os("TEST_HORNLIFT").unwrap_or(env!("CARGO_BIN_EXE_hornlift").into());
    std::path::absolute(path).expect("a path")
}

pub fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// Gives a message for each step that did not do what was expected.
pub fn run(steps: &[Step]) -> Vec<String> {
    let scratch = tempfile::tempdir().expect("a folder");
    let log = scratch.path();
    fs::write(log.join("script"), script(steps, log)).expect("a file");
    let seconds = env::var("TEST_TIMEOUT").map_or(120, |text| text.parse().expect("a number"));
    process::run(&mut shell(log, seconds), b"", Duration::from_secs(seconds + 10)).expect("bash starts");

    let mut faults = Vec::new();
    for (number, Step { place, command, expected }) in steps.iter().enumerate() {
        let read = |kind| fs::read(log.join(format!("{number}.{kind}")));
        let found = String::from_utf8_lossy(&read("output").unwrap_or_default()).into_owned();
        let Ok(status) = read("status") else {
            faults.push(format!("{place}: {command}\ndid not end:\n{found}"));
            break;
        };
        let fault = match expected {
            Expected::Output(shown) if transcript::matches(shown, &found) => continue,
            Expected::Output(shown) => format!("should print:\n{shown}\nbut got"),
            _ if status != b"0" => format!("ended with status {}", String::from_utf8_lossy(&status)),
            Expected::Silence if !found.is_empty() => "should print nothing, but got".into(),
            Expected::Success | Expected::Silence => continue,
        };
        faults.push(format!("{place}: {command}\n{fault}:\n{found}"));
    }
    faults
}

fn script(steps: &[Step], log: &Path) -> String {
    let mut script = String::from("trap 'kill $(jobs -p); wait' EXIT\n");
    for (number, Step { command, .. }) in steps.iter().enumerate() {
        let file = quoted(&log.join(number.to_string()).to_string_lossy());
        // The subshell sets `$?`, for a page that shows the status of the command before.
        script += &format!("(exit ${{status-0}}); eval {} >{file}.output 2>&1\n", quoted(command));
        script += &format!("status=$?; printf $status >{file}.status\n");
        if let Some((_, rest)) = command.split_once("--listen unix:").filter(|_| command.contains(" &")) {
            let socket = rest.split(' ').next().unwrap_or_default();
            script += &format!("until [ -S {socket} ] || ! kill -0 $!; do sleep 0.01; done\n");
        }
    }
    script
}

fn shell(log: &Path, seconds: u64) -> Command {
    let (folder, bin) = (log.join("work"), log.join("bin"));
    [&bin, &folder.join("target")].iter().for_each(|path| fs::create_dir_all(path).expect("a folder"));
    let link = |original: PathBuf, name: PathBuf| symlink(original, name).expect("a link");
    for name in ["bench", "capi", "examples", "rt", "tests"] {
        link(Path::new(ROOT).join(name), folder.join(name));
    }
    // Cargo puts the libraries that a test depends on beside it.
    link(env::current_exe().expect("a path").with_file_name(""), folder.join("target/release"));
    link(hornlift(), bin.join("hornlift"));

    // `timeout` ends the whole process group, servers included.
    let mut shell = Command::new("timeout");
    shell.args(["--signal=KILL", &seconds.to_string(), "bash"]).arg(log.join("script")).process_group(0);
    let path = format!("{}:{}", bin.display(), env::var("PATH").unwrap_or_default());
    shell.current_dir(&folder).env_clear().env("PATH", path).env("HOME", &folder).env("LANG", "C.UTF-8");
    shell
}
