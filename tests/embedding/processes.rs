//! What shows only from outside a process: its output, its handlers, its size, and its own command line.

use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, fs};

use hornlift::{Builder, Error};
use hornlift_bench::process::{Ending, Finished};

use crate::modes::{self, Mode};
use crate::{example, lifetimes, loading, predicates};

crate::tests! {
    the_example_plans_journeys,
    the_host_keeps_its_output_and_handlers,
    engines_and_queries_give_their_memory_back,
    rust_predicates_work_in_every_mode,
}

pub fn play(role: &str) -> Result<(), Error> {
    match role {
        "example" => example::main(),
        "host" => host(),
        "repeater" => lifetimes::repeat_engines_and_queries(),
        _ => predicates::builder()?.main(),
    }
}

fn output_of(command: &mut Command, role: &str) -> String {
    let Finished { ending, stdout, stderr, .. } = modes::finish(command.env("TEST_ROLE", role), b"");
    assert!(ending == Ending::Exit(0) && stderr.is_empty(), "{stdout}{stderr}");
    stdout
}

fn own_command() -> Command {
    modes::isolated(&env::current_exe().expect("this program has a path"))
}

fn source(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn the_example_plans_journeys() -> Result<(), Error> {
    let expected = fs::read_to_string(source("examples/embedding/main.out")).expect("its output");
    assert_eq!(output_of(&mut own_command(), "example"), expected);
    Ok(())
}

/// Which signals are blocked, ignored and caught. The C library keeps those from 32 up for itself.
fn signals() -> Vec<u64> {
    let status = fs::read_to_string("/proc/self/status").expect("the status");
    let masks = status
        .lines()
        .filter(|line| ["SigBlk", "SigIgn", "SigCgt"].iter().any(|name| line.starts_with(name)));
    masks.map(|line| u64::from_str_radix(line[7..].trim(), 16).expect("a mask") & 0x7fff_ffff).collect()
}

fn host() -> Result<(), Error> {
    static HOOK_HAS_RUN: AtomicBool = AtomicBool::new(false);
    std::panic::set_hook(Box::new(|_| HOOK_HAS_RUN.store(true, Ordering::Relaxed)));
    let before = signals();
    let builder = Builder::new().predicate("panics", 0, |_| panic!("loudly"))?.predicate("say", 0, |_| {
        println!("predicate");
        Ok(true)
    })?;
    let mut engine = builder.engine()?;
    _ = engine.load_text("faulty", &format!("{} :- write('load ').", loading::FAULTY));
    println!("loaded");
    for answer in engine.query("member(X, [1, 2]), write(X), write(' '), say, write(after), write(' ')") {
        println!("{}", answer?);
    }
    engine.query("setup_call_cleanup(true, repeat, write('cleanup '))").next();
    println!(
        "{}",
        engine.query("at_halt(write('end ')), write('error '), panics").once().expect_err("it panics")
    );
    drop(engine);
    println!("{} {}", HOOK_HAS_RUN.load(Ordering::Relaxed), before == signals());
    Ok(())
}

fn the_host_keeps_its_output_and_handlers() -> Result<(), Error> {
    let expected = "load loaded\n1 predicate\nafter X = 1\n2 predicate\nafter X = 2\n\
        cleanup error panics/0: system error: the predicate panicked: loudly\nend true true\n";
    assert_eq!(output_of(&mut own_command(), "host"), expected);
    Ok(())
}

fn engines_and_queries_give_their_memory_back() -> Result<(), Error> {
    let output = output_of(&mut own_command(), "repeater");
    assert_eq!(output.lines().count(), 2, "{output}");
    print!("{output}");
    Ok(())
}

fn rust_predicates_work_in_every_mode() -> Result<(), Error> {
    let (program, scratch) =
        (source("tests/embedding/predicates.pl"), tempfile::tempdir().expect("a folder"));
    let expected = fs::read_to_string(program.with_extension("out")).expect("its output");
    let executable = scratch.path().join("program");
    for mode in Mode::ALL {
        let (model, mut run) = (mode.command(&executable), own_command());
        run.args(model.get_args()).arg(&program);
        run.envs(model.get_envs().filter_map(|(name, value)| Some((name, value?))));
        let mut output = output_of(&mut run, "command");
        if mode == Mode::Executable {
            output = output_of(&mut modes::isolated(&executable), "command");
        }
        assert_eq!(output, expected, "{}", mode.name());
    }
    Ok(())
}
