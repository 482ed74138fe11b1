//! Formatted output, and output that is collected as a term.

use hornlift_frontend::{Atom, atom};

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::io::{Content, stream_number};
use crate::machine::Machine;
use crate::term::{Compound, Term};

builtins! {
    /// Writes Format, which takes no arguments.
    extra det "format"/1 "+Format" => |m, [template]| format(m, None, template, Term::NIL);
    /// Writes Format, with each `~` directive replaced by what it makes of the next of Arguments.
    extra nondet "format"/2 "+Format, :Arguments" => |m, [template, arguments]| {
        format(m, None, template, arguments).map(Flow::from)
    };
    /// As format/2, to a stream or to atom(A), string(S), codes(Cs), codes(Cs, Tail) or chars(Cs).
    extra nondet "format"/3 "+Output, +Format, :Arguments" => format_to;
    /// Calls Goal once, and sends its current output to a stream or a sink such as format/3 takes.
    extra nondet "with_output_to"/2 "+Sink, :Goal" => |m, [sink, goal]| {
        let module = m.context_module();
        if m.expect_stream(sink).is_ok() {
            return redirect(m, sink, module, goal);
        }
        collect(m, sink, |m| m.solve_once_in(module, goal))
    };
}

fn format(m: &mut Machine, stream: Option<Term>, template: Term, arguments: Term) -> Outcome {
    let stream = m.expect_output(stream, Content::Text)?;
    m.format(&stream, m.context_module(), template, arguments)
}

fn format_to(m: &mut Machine, [output, template, arguments]: [Term; 3]) -> Result<Flow, Exception> {
    if output.as_compound().is_some() && stream_number(output).is_none() {
        return collect(m, output, |m| format(m, None, template, arguments));
    }
    format(m, Some(output), template, arguments).map(Flow::from)
}

fn redirect(m: &mut Machine, stream: Term, module: Atom, goal: Term) -> Result<Flow, Exception> {
    let outer = m.current_output().to_term(m);
    let [setup, cleanup] = [stream, outer].map(|stream| m.structure("set_output", &[stream]));
    let goal = m.qualify(module, goal);
    let goal = m.compound(atom::ONCE, &[goal]);
    let guarded = m.structure("setup_call_cleanup", &[setup, goal, cleanup]);
    m.call_goal(atom::SYSTEM, guarded)
}

fn collect(
    m: &mut Machine,
    sink: Term,
    action: impl FnOnce(&mut Machine) -> Outcome,
) -> Result<Flow, Exception> {
    let is_sink = |sink: &Compound| {
        matches!((m.name(sink.name), sink.arity), ("atom" | "string", 1) | ("codes" | "chars", 1 | 2))
    };
    let refusal =
        || if sink.is_var() { Exception::instantiation() } else { Exception::domain("output_sink", sink) };
    let sink = sink.as_compound().filter(is_sink).ok_or_else(refusal)?;
    let (true, text) = m.capture(0, action)? else { return Ok(Flow::Fail) };
    let (atoms, tail) = (&m.runtime.atoms, if sink.arity == 2 { sink.arg(1) } else { Term::NIL });
    let result = match m.name(sink.name) {
        "atom" => m.atom(&text),
        "string" => m.string(&text),
        "codes" => m.list_with_tail(text.chars().map(|c| Term::small(c as i64)), tail),
        _ => m.list_with_tail(text.chars().map(|c| atoms.intern_char(c).into()), tail),
    };
    m.unify(sink.arg(0), result).map(Flow::from)
}
