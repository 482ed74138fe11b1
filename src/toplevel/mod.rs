//! `hornlift [FILE...]`: reads queries and answers them.
//!
//! Queries come from `editor` at a terminal, and else from `user_input`. The runtime shows the
//! answers, as the user is asked for more while the query still runs.

mod completion;
mod editor;
mod signals;

use std::io::{self, IsTerminal};

use hornlift_frontend::{Diagnostic, ReadTerm, atom};
use hornlift_rt::debugger::{self, Mode};
use hornlift_rt::exception::Cause;
use hornlift_rt::io::Standard;
use hornlift_rt::io::console::Query;
use hornlift_rt::{Exception, Machine, Outcome, Term, load, message};

use crate::Builder;
use crate::run::Arguments;
use editor::Editor;

/// Gives the exit status.
pub fn start(system: &Builder, arguments: &Arguments) -> i32 {
    let Some(m) = arguments.machine(system) else { return 1 };
    let mut editor = if io::stdin().is_terminal() { Editor::new(m.runtime) } else { None };
    signals::install(m);
    let ending = session(m, arguments, editor.as_mut());
    load::exit_status(m, ending)
}

fn session(m: &mut Machine, arguments: &Arguments, mut editor: Option<&mut Editor>) -> Result<(), Exception> {
    if editor.is_some() {
        let version = env!("CARGO_PKG_VERSION");
        m.say(
            Standard::Output,
            &format!("Hornlift {version}. Type `help.` for help, and Ctrl-D to leave.\n\n"),
        )?;
    }
    load::start_session(m, &arguments.files, &arguments.goals).or_else(|exception| report(m, exception))?;
    loop {
        // Faults have been shown, and do not bear on the status of a session.
        m.loading.status = 0;
        m.fresh_line()?;
        let query = match &mut editor {
            Some(editor) => editor.read_query(m, prompt(m))?,
            None => m.read_query()?,
        };
        match query {
            None => return Ok(()),
            Some(Query { read: Err(error), text }) => {
                message::print_diagnostic(m, &Diagnostic::syntax_error(&error, "query"), &text);
            }
            Some(Query { read: Ok(read), .. }) => {
                if matches!(read.tree.callable(read.root), Some((atom::END_OF_FILE, []))) {
                    return Ok(());
                }
                let outcome =
                    m.tentatively(|m| m.guarded(|m| solve(m, &read)).map_err(|error| m.seal(error, None)));
                m.debugger.end_query();
                m.loading.status = 0;
                match outcome {
                    Ok(true) => {}
                    Ok(false) => m.fresh_line().and_then(|()| m.say(Standard::Output, "false.\n"))?,
                    Err(exception) => {
                        if let (Some(editor), Cause::Abort) = (&mut editor, &*exception.0) {
                            editor.discard_pending();
                        }
                        report(m, exception)?;
                    }
                }
            }
        }
        m.say(Standard::Output, "\n")?;
    }
}

fn prompt(m: &Machine) -> &'static str {
    match m.debugger.mode() {
        Mode::Off => "?- ",
        Mode::Debug => "[debug] ?- ",
        Mode::Trace => "[trace] ?- ",
    }
}

/// Runs a query and shows its answers. `false` if they ran out.
fn solve(m: &mut Machine, read: &ReadTerm) -> Outcome {
    m.runtime.observe(&read.tree);
    let mut variables = Vec::new();
    let query = m.query_term(read, &mut variables);
    // A query that is pasted from a text often has its prompt.
    let [goal] = query.matches(atom::QUERY).or_else(|| query.matches(atom::NECK)).unwrap_or([query]);
    let bindings: Vec<Term> = read
        .variables()
        .map(|variable| {
            m.compound(atom::EQUALS, &[m.atom(variable.name), variables[variable.number as usize]])
        })
        .collect();
    let args = [debugger::prepare(m, goal), m.list(&bindings)];
    let query = m.structure("$query", &args);
    m.solve_once(query)
}

/// Tells the user what has ended a query. A halt is passed on.
fn report(m: &mut Machine, exception: Exception) -> Result<(), Exception> {
    let text = match &*exception.0 {
        Cause::Ball(ball) => message::render_ball(m, ball, None),
        Cause::Abort => "% Aborted\n".into(),
        Cause::Halt(_) | Cause::Error(_) => return Err(exception),
    };
    m.fresh_line()?;
    m.write_user_error(&text);
    Ok(())
}
