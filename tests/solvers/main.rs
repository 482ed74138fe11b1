//! Tests the public interface for solvers, as a program outside Hornlift uses it.
//!
//! With `TEST_SOLVERS` set, this program is the `hornlift` command with outside solvers. Without
//! it, it runs itself on the Prolog programs beside it, in every mode.

#[path = "../../examples/difference/main.rs"]
mod example;
#[path = "../modes/mod.rs"]
mod modes;
mod probe;
mod values;

use std::path::Path;
use std::process::{Command, ExitCode};
use std::{env, fs};

use example::solver::Difference;
use hornlift::{Builder, Error};
use hornlift_bench::process::Finished;
use libtest_mimic::{Arguments, Trial};
use modes::Mode;

/// The solvers that each program needs, and its path without the extension.
const PROGRAMS: [(&str, &str); 3] = [
    ("example", "examples/difference/schedule"),
    ("all", "tests/solvers/outside"),
    ("all", "tests/solvers/faults"),
];

fn all_solvers() -> Result<Builder, Error> {
    Builder::new()
        .solver("difference", "Differences", Difference::default)?
        .solver("probe", "Does as it is told", probe::Probe::default)?
        .solver("unmade", "Cannot be made", || -> Difference { panic!("no licence") })
}

fn main() -> Result<ExitCode, Error> {
    match env::var("TEST_SOLVERS").as_deref() {
        Ok("example") => return example::main().map(|()| ExitCode::SUCCESS),
        Ok(_) => all_solvers()?.main(),
        Err(_) => {}
    }
    let mut trials = Vec::new();
    for (solvers, path) in PROGRAMS {
        trials.extend(Mode::ALL.map(|mode| {
            let name = path.rsplit('/').next().unwrap_or(path);
            trial(format!("{name}::{}", mode.name()), move || check_program(solvers, path, mode))
        }));
    }
    trials.push(trial("the_top_level_shows_constraints", the_top_level_shows_constraints));
    trials.push(trial("a_program_runs_in_this_process", a_program_runs_in_this_process));
    trials.push(trial("each_engine_has_its_own_solvers", each_engine_has_its_own_solvers));
    trials.push(trial("a_name_is_registered_once", a_name_is_registered_once));
    trials.extend(values::TESTS.map(|(name, test)| trial(name, test)));
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn trial(name: impl Into<String>, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        test();
        Ok(())
    })
}

fn command(program: &Path, solvers: &str) -> Command {
    let mut command = modes::isolated(program);
    command.env("TEST_SOLVERS", solvers).env("RUST_BACKTRACE", "0");
    command
}

fn own_command(solvers: &str) -> Command {
    command(&env::current_exe().expect("this program has a path"), solvers)
}

fn output_of(command: &mut Command, input: &str) -> String {
    let Finished { ending, stdout, stderr, .. } = modes::finish(command, input.as_bytes());
    assert!(ending == hornlift_bench::process::Ending::Exit(0) && stderr.is_empty(), "{stdout}{stderr}");
    stdout
}

fn check_program(solvers: &str, path: &str, mode: Mode) {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    let scratch = tempfile::tempdir().expect("there is a scratch directory");
    let executable = scratch.path().join("program");
    let (model, mut run) = (mode.command(&executable), own_command(solvers));
    run.args(model.get_args()).arg(source.with_extension("pl"));
    run.envs(model.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let mut output = output_of(&mut run, "");
    if mode == Mode::Executable {
        output = output_of(&mut command(&executable, solvers), "");
    }
    assert_eq!(output, fs::read_to_string(source.with_extension("out")).expect("the output is beside it"));
}

fn the_top_level_shows_constraints() {
    let output =
        output_of(&mut own_command("example"), "clp_constraint(difference, [X >= 1, Y >= X + 2]).\n");
    assert_eq!(output.trim(), "clp_constraint(difference, [X>=1, Y>=3, X-Y=< -2]).");
}

fn a_program_runs_in_this_process() {
    let (system, files) = (all_solvers().expect("the names differ"), [] as [&str; 0]);
    let goals = ["select_clp_solver(difference)", "clp_constraint([X > 6]), clp_min(X, Least), halt(Least)"];
    assert_eq!(system.run(&files, &goals), 7);
    assert_eq!(system.run(&files, &["query_clp_config(0, _, _, [selected(true)|_])"]), 0);
    assert_eq!(Builder::new().run(&files, &["\\+ query_clp_config(3, _, _, _)"]), 0);
}

fn each_engine_has_its_own_solvers() {
    let holds = |builder: &Builder, goal| {
        builder.engine().is_ok_and(|mut engine| matches!(engine.query(goal).once(), Ok(Some(_))))
    };
    let system = all_solvers().expect("the names differ");
    assert!(holds(&system, "select_clp_solver(difference), clp_constraint([X > 6]), clp_min(X, 7)"));
    assert!(holds(&system, "query_clp_config(0, _, _, [selected(true)|_])"));
    assert!(holds(&Builder::new(), "\\+ query_clp_config(3, _, _, _)"));
}

fn a_name_is_registered_once() {
    for name in ["clpq", "probe"] {
        let error = all_solvers().and_then(|all| all.solver(name, "", Difference::default)).expect_err(name);
        let expected = format!("permission_error(create,clp_solver,{name}): another solver has this name");
        assert_eq!(error.to_string(), expected);
    }
}
