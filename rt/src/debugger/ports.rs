//! Shows a port, and takes the user's command.

use super::{Mode, Stride};
use crate::exception::Exception;
use crate::io::Standard;
use crate::machine::Machine;
use crate::message::{self, Limits};
use crate::term::Term;

/// Each port's name, and its title.
pub const PORTS: [(&str, &str); 5] =
    [("call", "Call"), ("exit", "Exit"), ("redo", "Redo"), ("fail", "Fail"), ("exception", "Exception")];

const COMMANDS: &str = "\ncslfrnawh?";

const HELP: &str = "help
    c, space, Enter   creep: go on to the next port
    s                 skip: run this goal without showing what it calls
    l                 leap: go on to the next spy point
    f                 fail: make this goal fail
    r                 retry: start this goal again
    w                 write: show this goal in full
    n                 nodebug: go on without the debugger
    a                 abort: abandon the query
";

/// Passes the port at a position in [`PORTS`]. Gives what the goal does next: `continue`, `fail` or `retry`.
pub fn port(m: &mut Machine, port: usize, goal: Term, depth: i64) -> Result<&'static str, Exception> {
    let debugger = &mut m.debugger;
    let is_spied = goal.functor().is_some_and(|functor| debugger.spy_points.contains(&functor));
    let is_shown = match debugger.stride {
        Stride::Creep => true,
        Stride::Leap => is_spied,
        Stride::Skip(skipped) => depth <= skipped,
    };
    if debugger.mode == Mode::Off || !is_shown {
        return Ok("continue");
    }
    debugger.stride = Stride::Creep;
    let (waits, (name, title)) = (is_spied || !debugger.unleashed[port], PORTS[port]);
    let mut limits = Some(Limits::PORT);
    loop {
        let text = message::goal_text(m, goal, limits)?;
        let line = format!(" {} {title}: ({depth}) {text}", if is_spied { '*' } else { ' ' });
        if !waits {
            return m.say(Standard::Error, &(line + "\n")).map(|()| "continue");
        }
        let command = m.ask(Standard::Error, &(line + " ? "), COMMANDS)?.unwrap_or('c');
        let (echo, next) = match command {
            'c' | ' ' | '\n' => ("creep\n", Some("continue")),
            's' => ("skip\n", Some("continue")),
            'l' => ("leap\n", Some("continue")),
            'n' => ("nodebug\n", Some("continue")),
            'f' => ("fail\n", Some("fail")),
            'r' => ("retry\n", Some("retry")),
            'a' => ("abort\n", None),
            'w' => ("write\n", None),
            _ => (HELP, None),
        };
        m.say(Standard::Error, echo)?;
        match command {
            's' if matches!(name, "call" | "redo") => m.debugger.stride = Stride::Skip(depth),
            'l' => m.debugger.stride = Stride::Leap,
            'n' => m.debugger.set_mode(Mode::Off),
            'r' => m.debugger.retrying = true,
            'a' => return Err(Exception::abort()),
            'w' => limits = None,
            _ => {}
        }
        if let Some(next) = next {
            return Ok(next);
        }
    }
}
