//! The `hornlift` command.

mod build;
mod executable;
mod profile;
mod progress;
mod run;
mod script;
mod source;
mod test;
mod toplevel;

use clap::{ArgGroup, Parser, Subcommand};

/// A native-code compiler for Prolog. With no command, it loads the files and prompts for queries.
#[derive(Parser)]
#[command(name = "hornlift", version, args_conflicts_with_subcommands = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    session: run::Arguments,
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
}

fn main() {
    if let Some(program) = hornlift_rt::embedded::program() {
        std::process::exit(executable::start(&program));
    }
    let arguments = script::separate_arguments(std::env::args_os().collect());
    let CommandLine { command, session } = CommandLine::parse_from(arguments);
    let status = match command {
        None => toplevel::start(&session),
        Some(Command::Run(arguments)) => run::run(&arguments),
        Some(Command::Build(arguments)) => build::build(&arguments),
        Some(Command::Test(arguments)) => test::test(&arguments),
    };
    std::process::exit(status);
}
