//! The `hornlift` command.

mod board;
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
    /// Serve, use and watch blackboards that programs share
    #[command(subcommand)]
    Board(board::Command),
}

fn main() {
    // A panic is told as a Prolog error, or below. Rust's own message is for those who ask for it.
    if std::env::var_os("RUST_BACKTRACE").is_none_or(|setting| setting == "0") {
        std::panic::set_hook(Box::new(|_| {}));
    }
    let status = std::panic::catch_unwind(start).unwrap_or_else(|_| {
        eprint!("{}", hornlift_rt::message::render_error(hornlift_rt::exception::OWN_FAULT, None, &[]));
        2
    });
    std::process::exit(status);
}

/// Gives the exit status.
fn start() -> i32 {
    if let Some(program) = hornlift_rt::embedded::program() {
        return executable::start(&program);
    }
    let arguments = script::separate_arguments(std::env::args_os().collect());
    let CommandLine { command, session } = CommandLine::parse_from(arguments);
    match command {
        None => toplevel::start(&session),
        Some(Command::Run(arguments)) => run::run(&arguments),
        Some(Command::Build(arguments)) => build::build(&arguments),
        Some(Command::Test(arguments)) => test::test(&arguments),
        Some(Command::Board(command)) => board::board(&command),
    }
}
