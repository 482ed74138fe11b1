//! `hornlift models`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use hornlift_frontend::Severity;
use hornlift_models::ground::{self, DEFAULT_LIMIT, HIGHEST_LIMIT, Options};
use hornlift_models::solve::{Search, Semantics, Truth, WellFounded};
use hornlift_models::{Fault, Host, Message, NoHost, analysis, syntax};
use hornlift_rt::message;
use hornlift_rt::negation::files::{self, Unreadable};

use crate::exit::{refuse, written};

/// A model waits at most about this long before it is written.
const PATIENCE: Duration = Duration::from_millis(20);

#[derive(Args)]
pub struct Arguments {
    /// Programs in clingo's syntax; "-" is standard input, and a number is as -n
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// How many models to find; 0 means all [default: 1]
    #[arg(short = 'n', long = "models", value_name = "N")]
    count: Option<u64>,
    /// Which models are meant
    #[arg(long, value_enum, default_value = "stable")]
    semantics: Reading,
    /// Gives a constant a value, in the place of its #const; may be repeated
    #[arg(short = 'c', long = "const", value_name = "NAME=VALUE")]
    constants: Vec<String>,
    /// Count the models without printing them
    #[arg(short, long)]
    quiet: bool,
    /// The most atoms and rules that grounding may make
    #[arg(long, value_name = "N", default_value_t = DEFAULT_LIMIT, value_parser = parse_limit)]
    ground_limit: usize,
}

#[derive(Clone, Copy, ValueEnum)]
enum Reading {
    /// Every true atom has a derivation
    Stable,
    /// The models of Clark's completion
    Supported,
    /// One model, in which atoms may be undefined
    WellFounded,
}

pub fn parse_limit(text: &str) -> Result<usize, String> {
    let limit = text.parse().ok().filter(|limit| (1..=HIGHEST_LIMIT).contains(limit));
    limit.ok_or_else(|| format!("give a number from 1 to {HIGHEST_LIMIT}"))
}

/// Standard output, flushed whenever the search has taken a while.
struct Output {
    writer: BufWriter<io::StdoutLock<'static>>,
    flushed_at: Instant,
    polls: u32,
    error: Option<io::Error>,
}

impl Host for Output {
    fn poll(&mut self) -> Result<(), Fault> {
        self.polls = self.polls.wrapping_add(1);
        if self.polls.is_multiple_of(256)
            && !self.writer.buffer().is_empty()
            && self.flushed_at.elapsed() > PATIENCE
        {
            self.flushed_at = Instant::now();
            self.error = self.writer.flush().err();
        }
        if self.error.is_some() { Err(Fault::Stopped) } else { Ok(()) }
    }
}

impl Output {
    fn print(&mut self, text: std::fmt::Arguments) -> Result<(), Fault> {
        self.writer.write_fmt(text).map_err(|error| {
            self.error = Some(error);
            Fault::Stopped
        })
    }
}

fn show(source: &syntax::Program, messages: &[Message], severity: Severity) {
    messages
        .iter()
        .for_each(|found| eprintln!("{}", source.render(found, severity, message::wants_colour())));
}

/// Gives the exit status.
pub fn models(arguments: &Arguments) -> i32 {
    let as_count = |file: &PathBuf| file.to_str().filter(|_| !file.exists())?.parse::<u64>().ok();
    let count = arguments.count.or(arguments.files.iter().rev().find_map(as_count)).unwrap_or(1);
    let mut paths: Vec<PathBuf> =
        arguments.files.iter().filter(|file| as_count(file).is_none()).cloned().collect();
    paths.extend(paths.is_empty().then(|| "-".into()));

    let mut source = syntax::Program::default();
    let defined = arguments.constants.iter().try_for_each(|definition| source.define(definition));
    let mut output = Output {
        writer: BufWriter::new(io::stdout().lock()),
        flushed_at: Instant::now(),
        polls: 0,
        error: None,
    };
    let result = match defined.map_err(Unreadable::Program).and_then(|()| files::read(&mut source, &paths)) {
        Ok(()) => solve(arguments, &source, count, &mut output),
        Err(Unreadable::Program(fault)) => Err(fault),
        Err(Unreadable::File(path, error)) => return refuse(&files::cannot_read(&path, &error)),
    };
    match &result {
        Err(Fault::Limit(limit)) => {
            let help = "look for a rule that makes new terms without end, or raise --ground-limit";
            show(&source, &[limit.clone().with_help(help)], Severity::Error);
        }
        Err(fault) => show(&source, fault.messages(), Severity::Error),
        Ok(()) => {}
    }
    written(output.error.map_or_else(|| output.writer.flush(), Err), result.is_err().into())
}

fn solve(
    arguments: &Arguments,
    source: &syntax::Program,
    wanted: u64,
    output: &mut Output,
) -> Result<(), Fault> {
    let semantics =
        [Semantics::Stable, Semantics::Supported, Semantics::WellFounded][arguments.semantics as usize];
    let program = ground::ground(source, semantics, Options { limit: arguments.ground_limit }, &mut NoHost)?;
    show(source, &analysis::undefined(source), Severity::Warning);
    show(source, &program.warnings, Severity::Warning);
    let (mut found, mut is_exhausted) = (0, true);
    if semantics == Semantics::WellFounded {
        let model = WellFounded::new(&program, &mut NoHost)?;
        found = model.is_consistent.into();
        if model.is_consistent && !arguments.quiet {
            let [truths, undefined] =
                [Truth::True, Truth::Undefined].map(|truth| program.text(model.shown(&program, truth)));
            let space = if undefined.is_empty() { "" } else { " " };
            output.print(format_args!("Answer: 1\n{truths}\nUndefined:{space}{undefined}\n"))?;
        }
    } else {
        let mut search = Search::new(&program, semantics, &mut NoHost)?;
        while (wanted == 0 || found < wanted) && search.advance(output)? {
            found += 1;
            if !arguments.quiet {
                let atoms = program.text(program.shown(|atom| search.holds(atom)));
                output.print(format_args!("Answer: {found}\n{atoms}\n"))?;
            }
        }
        is_exhausted = search.is_exhausted();
        // The process ends sooner if millions of small lists are not freed.
        std::mem::forget(search);
    }
    let verdict = if found == 0 { "UNSATISFIABLE" } else { "SATISFIABLE" };
    output.print(format_args!("{verdict}\n\nModels       : {found}{}\n", if is_exhausted { "" } else { "+" }))
}
