//! What `print_message/2` and `ansi_format/4` need from the runtime.

use hornlift_frontend::Dialect;

use crate::exception::{Ball, Outcome};
use crate::flags::COLOR_TERM;
use crate::machine::Machine;
use crate::message::{self, Account};
use crate::term::Term;

builtins! {
    /// Summary tells of Ball in plain words, and Helps lists any advice.
    extra det "$explain"/3 "+Ball, -Summary, -Helps" => explain;
    /// Text is a string that shows Term in a line or two, as messages do.
    extra det "$abbreviate"/2 "@Term, -Text" => |m, [term, text]| {
        let shown = message::abbreviate(m, term);
        let shown = m.string(&shown);
        m.unify(text, shown)
    };
    /// The environment, or in the SWI dialect the flag color_term, allows colour on a terminal.
    extra det "$allows_colour"/0 "" => |m, []| Ok(match m.flags.dialect {
        Dialect::Swi => m.flag(m.intern(COLOR_TERM)).is_some_and(|value| value == m.atom("true") || value == m.atom("on")),
        Dialect::Iso | Dialect::Clpr => message::allows_colour(),
    });
}

fn explain(m: &mut Machine, [ball, text, helps]: [Term; 3]) -> Outcome {
    let ball = Ball { term: m.record(ball), backtrace: Default::default() };
    let Account { summary, help } = message::explain(m, &ball);
    let advice: Vec<Term> = help.iter().map(|help| m.string(help)).collect();
    let (summary, advice) = (m.string(&summary), m.list(&advice));
    Ok(m.unify(text, summary)? && m.unify(helps, advice)?)
}
