//! The command line: its commands, and which module serves each.

use clap::{ArgGroup, CommandFactory, Parser, Subcommand};
use hornlift_backend::jit::Jit;
use hornlift_rt::Machine;
use hornlift_rt::image::start::run_embedded;
use hornlift_rt::program::EngineChoice;

use crate::{Builder, board, build, check, help, models, run, script, test, toplevel};

/// A native-code compiler for Prolog. With no command, it loads the files and prompts for queries.
#[derive(Parser)]
#[command(name = "hornlift", version, args_conflicts_with_subcommands = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    session: run::Arguments,
    #[command(flatten)]
    request: help::Request,
}

#[derive(Subcommand)]
enum Command {
    /// Load a program, run its initialization goals and then each -g goal, and exit
    #[command(group(ArgGroup::new("program").args(["files", "goals"]).multiple(true).required(true)))]
    Run(run::Command),
    /// Compile a program to a standalone executable
    Build(build::Arguments),
    /// Load a program and run its unit tests
    #[command(group(ArgGroup::new("program").args(["files"]).required(true)))]
    Test(test::Arguments),
    /// Report a program's faults, and what its negation means, without running it
    Check(check::Arguments),
    /// Print the stable models of a program in clingo's syntax
    Models(models::Arguments),
    /// Serve, use and watch blackboards that programs share
    #[command(subcommand)]
    Board(board::Command),
}

/// Gives the exit status.
pub fn start(system: &Builder) -> i32 {
    let equip = |m: &mut Machine| {
        system.equip(m);
        m.runtime.set_engine(EngineChoice::Tiered, Jit::leaked());
    };
    if let Some(status) = run_embedded(equip) {
        return status;
    }
    let arguments = script::separate_arguments(std::env::args_os().collect());
    let CommandLine { command, session, request } =
        CommandLine::try_parse_from(&arguments).unwrap_or_else(|refusal| {
            // Only a run that may print help pays for the examples.
            help::illustrated(CommandLine::command())
                .try_get_matches_from(&arguments)
                .err()
                .unwrap_or(refusal)
                .exit()
        });
    match command {
        None => request.serve(CommandLine::command).unwrap_or_else(|| toplevel::start(system, &session)),
        Some(Command::Run(arguments)) => run::run(system, &arguments),
        Some(Command::Build(arguments)) => build::build(system, &arguments),
        Some(Command::Test(arguments)) => test::test(system, &arguments),
        Some(Command::Check(arguments)) => check::check(system, &arguments),
        Some(Command::Models(arguments)) => models::models(&arguments),
        Some(Command::Board(command)) => board::board(system, &command),
    }
}
