//! `hornlift board tell`, `read`, `get`, `list` and `stats`.

use std::io::{self, BufRead, BufWriter, Read, Write};
use std::time::{Duration, Instant};

use clap::Args;
use hornlift_board::{Action, Client, Commit, MAX_TERM_BYTES, Request, Term, Uninterrupted, Wait, connect};

use super::text::{Printer, printable};
use super::{Backend, Outcome, Target};

const PAGE: usize = 1000;
const INPUT_BYTES: usize = 32 << 10;

#[derive(Args)]
pub struct Tell {
    #[command(flatten)]
    target: Target,
    /// Told together, in this order [default: each line of standard input]
    #[arg(value_name = "TERM", allow_negative_numbers = true)]
    terms: Vec<String>,
}

#[derive(Args)]
pub struct Selection {
    #[command(flatten)]
    target: Target,
    /// What the term must unify with
    #[arg(default_value = "_", allow_negative_numbers = true)]
    pattern: String,
    /// Print canonical text, which has no operators
    #[arg(long)]
    canonical: bool,
}

#[derive(Args)]
pub struct Fetch {
    #[command(flatten)]
    selection: Selection,
    /// Exit with status 1 if there is no such term after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// Exit with status 1 if there is no such term now
    #[arg(long, conflicts_with = "timeout")]
    no_wait: bool,
}

#[derive(Args)]
pub struct List {
    #[command(flatten)]
    selection: Selection,
    /// Print the terms that are out on a lease instead
    #[arg(long)]
    leased: bool,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("give a number of seconds, such as 2.5")
}

impl Selection {
    fn text_of(&self, term: &Term, printer: &Printer) -> String {
        if self.canonical { term.to_string() } else { printer.readable(term) }
    }
}

pub fn tell(Tell { target, terms }: &Tell) -> Outcome {
    let address = target.backend.address()?;
    let parse = |(at, text): (usize, &String)| {
        let place = if terms.len() > 1 { format!("term {}: ", at + 1) } else { String::new() };
        Term::parse(text).and_then(Term::tellable).map_err(|error| format!("{place}{error}"))
    };
    let tell = &terms.iter().enumerate().map(parse).collect::<Result<Vec<_>, _>>()?;
    let mut client = connect(&address)?;
    if tell.is_empty() {
        return tell_lines(&mut *client, &target.name);
    }
    client.commit(&target.name, &Commit { tell, ..Commit::default() })?;
    Ok(0)
}

/// Tells what has come so far in one commit, so that a file goes quickly and a pipe without delay.
fn tell_lines(client: &mut dyn Client, board: &str) -> Outcome {
    let mut input = io::BufReader::with_capacity(INPUT_BYTES, io::stdin());
    let (mut batch, mut told_lines) = (Vec::new(), 0);
    for number in 1.. {
        let mut line = String::new();
        let read = (&mut input).take(MAX_TERM_BYTES as u64 + 2).read_line(&mut line);
        let fault = match read.map_err(|error| error.to_string()) {
            Ok(_) if line.trim().is_empty() || line.starts_with('%') => None,
            Ok(_) => match Term::parse(line.trim_end()).and_then(Term::tellable) {
                Ok(term) => {
                    batch.push(term);
                    None
                }
                Err(error) => Some(error.message),
            },
            Err(fault) => Some(fault),
        };
        if fault.is_some() || batch.len() == PAGE || !input.buffer().contains(&b'\n') {
            if !batch.is_empty() {
                let told = client.commit(board, &Commit { tell: &batch, ..Commit::default() });
                told.map_err(|error| {
                    format!("{error}; the first {told_lines} lines of the input were told")
                })?;
            }
            batch.clear();
            told_lines = number;
        }
        if let Some(fault) = fault {
            return Err(format!("line {number} of the input: {fault}; the lines before it were told").into());
        } else if line.is_empty() {
            break;
        }
    }
    Ok(0)
}

/// `get` takes on a lease, so that a term which cannot be printed goes back.
pub fn fetch(Fetch { selection, timeout, no_wait }: &Fetch, action: Action) -> Outcome {
    let (board, pattern) = (&selection.target.name, Term::parse(&selection.pattern)?);
    let mut client = connect(&selection.target.backend.address()?)?;
    let wait = match timeout.and_then(|timeout| Instant::now().checked_add(timeout)) {
        _ if *no_wait => Wait::No,
        deadline => deadline.map_or(Wait::Forever, Wait::Until),
    };
    let request = Request { wait, ..Request::new(board, &pattern, action) };
    let Some(found) = client.fetch(&request, &mut Uninterrupted)? else { return Ok(1) };
    writeln!(io::stdout(), "{}", selection.text_of(&found.entry.term, &Printer::new()))?;
    if found.taken {
        client.finish(board, found.entry.id)?;
    }
    Ok(0)
}

pub fn list(List { selection, leased }: &List) -> Outcome {
    let (board, pattern) = (&selection.target.name, Term::parse(&selection.pattern)?);
    let mut client = connect(&selection.target.backend.address()?)?;
    let (mut out, mut after) = (BufWriter::new(io::stdout()), 0);
    loop {
        let entries = match leased {
            true => client.leased(board, &pattern, after, PAGE)?,
            false => client.list(board, &pattern, after, PAGE)?,
        };
        let Some(last) = entries.last() else { break };
        after = last.id;
        let printer = Printer::new();
        entries.iter().try_for_each(|entry| writeln!(out, "{}", selection.text_of(&entry.term, &printer)))?;
    }
    out.flush()?;
    Ok(0)
}

pub fn stats(backend: &Backend) -> Outcome {
    let mut client = connect(&backend.address()?)?;
    let (boards, statistics) = (client.boards()?, client.statistics()?);
    let mut out = BufWriter::new(io::stdout());
    writeln!(out, "{:>10} {:>8} {:>8}  board", "terms", "leased", "waiting")?;
    for board in boards {
        writeln!(
            out,
            "{:>10} {:>8} {:>8}  {}",
            board.terms,
            board.leased,
            board.waiting,
            printable(&board.name)
        )?;
    }
    if !statistics.is_empty() {
        writeln!(out)?;
    }
    for (name, value) in statistics {
        writeln!(out, "{:<24}{}", printable(&name), printable(&value))?;
    }
    out.flush()?;
    Ok(0)
}
