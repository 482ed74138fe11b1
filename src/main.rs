//! The `hornlift` command.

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
}

fn main() {
    let arguments = script::separate_arguments(std::env::args_os().collect());
    let status = match CommandLine::parse_from(arguments).command {
        Command::Run(arguments) => run::run(arguments),
    };
    std::process::exit(status);
}
