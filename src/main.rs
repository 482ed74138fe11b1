//! The `hornlift` command.

mod build;
mod executable;
mod run;
mod script;

use clap::{Parser, Subcommand};

/// A native-code compiler for Prolog.
#[derive(Parser)]
#[command(name = "hornlift", version)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Load a program, run its initialization goals and then each -g goal, and exit
    Run(run::Arguments),
    /// Compile a program to a standalone executable
    Build(build::Arguments),
}

fn main() {
    if let Some(program) = hornlift_rt::embedded::program() {
        std::process::exit(executable::start(&program));
    }
    let arguments = script::separate_arguments(std::env::args_os().collect());
    let status = match CommandLine::parse_from(arguments).command {
        Command::Run(arguments) => run::run(arguments),
        Command::Build(arguments) => build::build(&arguments),
    };
    std::process::exit(status);
}
