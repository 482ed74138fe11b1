//! The command line's account of itself: examples in `--help`, shell completions and the man page.

mod completions;
mod man;
mod text;

use std::fmt::Write as _;
use std::io::{self, Write};

use clap::builder::{StyledStr, Styles};
use clap::{Args, Command};
use hornlift_rt::message;

/// These are options, as `hornlift man` means the program `man.pl`.
#[derive(Args)]
pub struct Request {
    /// Print a script that completes commands, options and files in this shell
    #[arg(long, value_enum, value_name = "SHELL", exclusive = true)]
    completions: Option<completions::Shell>,
    /// Print the man page
    #[arg(long, exclusive = true)]
    man: bool,
}

impl Request {
    /// Prints what is asked for, if anything is, and then gives the exit status.
    pub fn serve(&self, command: fn() -> Command) -> Option<i32> {
        let text = match self.completions {
            Some(shell) => completions::script(shell, command()),
            None if self.man => man::page(command()),
            None => return None,
        };
        Some(match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
            Ok(()) => 0,
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => 128 + libc::SIGPIPE,
            Err(error) => {
                eprint!("{}", message::render_error(&format!("cannot write the output: {error}"), None, &[]));
                2
            }
        })
    }
}

/// Adds examples to the help of every command.
pub fn illustrated(command: Command) -> Command {
    let command = with_examples(command, "hornlift");
    let examples = command.get_after_help().map(StyledStr::ansi).map(|text| text.to_string());
    command.after_help(format!("{}\n{}", examples.unwrap_or_default(), text::FURTHER_READING))
}

fn with_examples(command: Command, name: &str) -> Command {
    let heading = *Styles::default().get_header();
    let mut section = format!("{heading}Examples:{heading:#}\n");
    for (example, meaning) in text::examples(name) {
        _ = write!(section, "  # {meaning}\n  {example}\n");
    }
    command.after_help(section).mut_subcommands(|inner| {
        let name = format!("{name} {}", inner.get_name());
        with_examples(inner, &name)
    })
}
