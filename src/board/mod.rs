//! `hornlift board`: the server, and clients for the shell.

mod serve;
mod shell;
mod signals;
mod text;
mod watch;
mod work;

use clap::{ArgGroup, Args, Subcommand};
use hornlift_board::{Action, Address, DEFAULT_BOARD, URL_VARIABLE};

use crate::exit;

/// The exit status, or why the command failed.
type Outcome = Result<i32, Box<dyn std::error::Error>>;

/// 1 means that no term was found.
const FAILED: i32 = 2;

#[derive(Subcommand)]
pub enum Command {
    /// Keep boards for other programs, until SIGTERM or Ctrl-C
    Serve(serve::Arguments),
    /// Add terms to a board
    Tell(shell::Tell),
    /// Print the oldest term that matches, waiting for one if need be
    Read(shell::Fetch),
    /// Take and print the oldest term that matches, waiting for one if need be
    Get(shell::Fetch),
    /// Print the terms on a board, oldest first
    List(shell::List),
    /// Print how much is on each board, and the server's statistics
    Stats(Backend),
    /// Show boards, terms and waiting clients as they change, and tell, read or get from there
    Watch(Target),
    /// Load a program, and run the goals told with tellp/1 that it declares with board_predicate/1
    #[command(group(ArgGroup::new("program").args(["files"]).required(true)))]
    Work(work::Arguments),
}

#[derive(Args)]
pub struct Backend {
    /// unix:PATH, tcp://HOST:PORT or redis://HOST[:PORT] [default: $HORNLIFT_BOARD]
    #[arg(long = "board", value_name = "URL")]
    url: Option<String>,
}

#[derive(Args)]
pub struct Target {
    #[command(flatten)]
    backend: Backend,
    /// Which of the boards there
    #[arg(long, short, default_value = DEFAULT_BOARD)]
    name: String,
}

impl Backend {
    fn address(&self) -> Result<Address, Box<dyn std::error::Error>> {
        let url = self.url.clone().or_else(|| std::env::var(URL_VARIABLE).ok().filter(|url| !url.is_empty()));
        Ok(Address::parse(&url.ok_or(format!("no board is given: use --board URL or set {URL_VARIABLE}"))?)?)
    }
}

/// Gives the exit status.
pub fn board(system: &crate::Builder, command: &Command) -> i32 {
    let outcome = match command {
        Command::Serve(arguments) => serve::serve(arguments),
        Command::Tell(arguments) => shell::tell(arguments),
        Command::Read(arguments) => shell::fetch(arguments, Action::Read),
        Command::Get(arguments) => shell::fetch(arguments, Action::Lease),
        Command::List(arguments) => shell::list(arguments),
        Command::Stats(backend) => shell::stats(backend),
        Command::Watch(target) => watch::watch(target),
        Command::Work(arguments) => Ok(work::work(system, arguments)),
    };
    outcome.unwrap_or_else(|error| {
        if error.downcast_ref::<std::io::Error>().is_some_and(|e| e.kind() == std::io::ErrorKind::BrokenPipe)
        {
            return exit::BROKEN_PIPE;
        }
        exit::refuse(&text::printable(&error.to_string()));
        FAILED
    })
}
