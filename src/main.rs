//! The `hornlift` command.

mod run;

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
    let status = match CommandLine::parse().command {
        Command::Run(arguments) => run::run(arguments),
    };
    std::process::exit(status);
}
