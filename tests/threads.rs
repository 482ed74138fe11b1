//! What shows of threads only from outside the process.

pub mod modes;

use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use modes::Mode;

fn command(goal: &str) -> Command {
    let mut command = Mode::Tiered.command(Path::new(""));
    command.args(["-g", goal]);
    command
}

#[test]
fn a_thread_gives_its_memory_back_when_it_ends() {
    // None is joined, and each fills 8 MB.
    let goal = "forall(between(1, 40, _), (thread_create((functor(T, f, 1000000), arg(1, T, a)), _, \
                [at_exit(thread_send_message(main, ended))]), thread_get_message(ended)))";
    let finished = modes::finish(&mut command(goal), b"");
    assert!(finished.succeeded(), "{}", finished.stderr);
    assert!(finished.peak_bytes < 100_000_000, "{} bytes resident", finished.peak_bytes);
}

#[test]
fn a_closed_pipe_ends_the_process_quietly_from_any_thread() {
    let mut command = command("thread_create((repeat, writeln(line), fail), _), sleep(60)");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("hornlift starts");
    child.stdout.take().expect("a pipe").read_exact(&mut [0; 5]).expect("a line");
    let output = child.wait_with_output().expect("hornlift ends");
    assert_eq!((output.status.code(), String::from_utf8_lossy(&output.stderr)), (Some(141), "".into()));
}

#[cfg(target_os = "linux")]
#[test]
fn only_a_time_limit_starts_the_thread_that_keeps_time() {
    let goal = "directory_files('/proc/self/task', [_, _, _]), sleep(0.001), thread_self(_), \
                directory_files('/proc/self/task', [_, _, _]), call_with_time_limit(9, true), \
                call_with_time_limit(9, true), directory_files('/proc/self/task', [_, _, _, _])";
    let finished = modes::finish(Mode::Interp.command(Path::new("")).args(["-g", goal]), b"");
    assert!(finished.succeeded(), "{}", finished.stderr);
}
