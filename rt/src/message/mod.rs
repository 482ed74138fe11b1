//! Tells the user of errors: what went wrong in plain words, where, and who called.
//!
//! ```text
//! error: unknown procedure `lenght/2`
//!  --> shop.pl:9, in total/2
//!   = called by main/0 at shop.pl:4
//!   = help: did you mean `length/2`?
//! ```
//!
//! A message about a running program needs no source file, so an executable gives the same.

#![forbid(unsafe_code)]

mod abbreviate;
mod answer;
mod suggest;
mod wording;

use std::fmt::Write;
use std::io::IsTerminal;

use hornlift_frontend::{Atom, Diagnostic, atom, quote_atom};

pub(crate) use abbreviate::{abbreviate, abbreviate_together};
pub(crate) use answer::{Limits, answer_text, goal_text};
pub(crate) use suggest::suggest;
pub(crate) use suggest::{did_you_mean, slips_allowed};
pub use wording::{Account, explain};

use crate::exception::Ball;
use crate::load::survey;
use crate::machine::Machine;
use crate::program::Predicate;

/// A predicate or a goal that was running when a ball was thrown.
#[derive(Clone, PartialEq, Eq)]
pub struct Caller {
    pub name: String,
    pub place: Option<String>,
}

/// Whether messages are in colour, which they are only on a terminal.
pub fn wants_colour() -> bool {
    std::io::stderr().is_terminal() && allows_colour()
}

/// Whether the environment allows colour on a terminal.
pub fn allows_colour() -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}

/// The whole message for an uncaught ball, with a final new line. `outermost` ends its backtrace.
pub fn render_ball(m: &mut Machine, ball: &Ball, outermost: Option<Caller>) -> String {
    let Account { summary, help } = explain(m, ball);
    let mut callers = user_callers(m, ball);
    callers.extend(outermost);
    let location = callers.first().map(|Caller { name, place }| match place {
        Some(place) => format!("{place}, in {name}"),
        None => format!("in {name}"),
    });
    let mut notes: Vec<String> = Vec::new();
    for run in callers.get(1..).unwrap_or_default().chunk_by(|a, b| a == b) {
        let at = run[0].place.as_ref().map(|place| format!(" at {place}")).unwrap_or_default();
        notes.push(format!(
            "called by {}{at}{}",
            run[0].name,
            if run.len() > 1 { ", repeatedly" } else { "" }
        ));
    }
    notes.extend(help.map(|help| format!("help: {help}")));
    render_error(&summary, location, &notes)
}

/// The program's own predicates in a backtrace, innermost first.
fn user_callers(m: &Machine, ball: &Ball) -> Vec<Caller> {
    let callers = ball.backtrace.iter().filter_map(|site| {
        let predicate =
            m.runtime.predicate_by_id(site.predicate()?).filter(|predicate| !predicate.is_system())?;
        let (name, origin) = (predicate_name(m, predicate), site.origin());
        Some(Caller { name, place: place(m, origin.file, origin.line) })
    });
    callers.collect()
}

/// An error in the layout of a [`Diagnostic`], but with no excerpt. It has a final new line.
pub fn render_error(summary: &str, location: Option<String>, notes: &[String]) -> String {
    render("error", "\x1b[1;91m", summary, location, notes)
}

pub fn render_warning(summary: &str, notes: &[String]) -> String {
    render("warning", "\x1b[1;33m", summary, None, notes)
}

fn render(level: &str, colour: &str, summary: &str, location: Option<String>, notes: &[String]) -> String {
    let [colour, blue, bold, plain] =
        if wants_colour() { [colour, "\x1b[1;94m", "\x1b[0;1m", "\x1b[0m"] } else { [""; 4] };
    let mut text = format!("{colour}{level}{bold}: {summary}{plain}\n");
    // Writing to a string cannot fail.
    if let Some(location) = location {
        _ = writeln!(text, " {blue}-->{plain} {location}");
    }
    for note in notes {
        _ = writeln!(text, "  {blue}={plain} {note}");
    }
    text
}

pub fn print_error(m: &Machine, summary: &str) {
    survey::show_error(m, &render_error(summary, None, &[]), &m.loading.place);
}

/// Shows a message with its excerpt of `source`.
pub fn print_diagnostic(m: &Machine, diagnostic: &Diagnostic, source: &str) {
    if !survey::take_diagnostic(m, diagnostic, source) {
        m.write_user_error(&(diagnostic.render(source, wants_colour()) + "\n"));
    }
}

/// `name/arity`.
pub fn indicator(m: &Machine, name: Atom, arity: usize) -> String {
    format!("{}/{arity}", quote_atom(m.name(name)))
}

/// `name/arity`, with the module unless that is `user` or `system`.
pub fn predicate_name(m: &Machine, predicate: &Predicate) -> String {
    let plain = indicator(m, predicate.name, predicate.arity);
    match predicate.module {
        atom::USER | atom::SYSTEM => plain,
        module => format!("{}:{plain}", quote_atom(m.name(module))),
    }
}

/// `file:line`, as far as it is known.
pub fn place(m: &Machine, file: u32, line: u32) -> Option<String> {
    let file = m.name(m.runtime.file_name(file)?);
    Some(if line == 0 { file.to_owned() } else { format!("{file}:{line}") })
}
