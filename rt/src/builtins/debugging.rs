//! Steering the tracer, and what its interpreter needs.

use hornlift_frontend::atom;

use crate::debugger::{self, Mode, PORTS};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;
use crate::{manual, message};

builtins! {
    /// Shows the ports of the goals that follow.
    extra det "trace"/0 "" => |m, []| set_mode(m, Mode::Trace);
    /// Stops showing ports, other than at spy points.
    extra det "notrace"/0 "" => |m, []| {
        let has_spy_points = m.debugger.mode() != Mode::Off && !m.debugger.spy_points.is_empty();
        set_mode(m, if has_spy_points { Mode::Debug } else { Mode::Off })
    };
    /// Makes the goals that follow stop at spy points.
    extra det "debug"/0 "" => |m, []| set_mode(m, Mode::Debug);
    /// Turns the debugger off. The spy points stay for the next time.
    extra det "nodebug"/0 "" => |m, []| set_mode(m, Mode::Off);
    /// Sets spy points on a name, a `Name/Arity` or a list of them, and turns the debugger on.
    extra det "spy"/1 "+Predicates" => spy;
    /// Removes the spy points of Predicates.
    extra det "nospy"/1 "+Predicates" => nospy;
    /// Removes all spy points.
    extra det "nospyall"/0 "" => |m, []| {
        m.debugger.spy_points.clear();
        Ok(true)
    };
    /// Writes the debugger's mode, spy points and leashed ports.
    extra det "debugging"/0 "" => debugging;
    /// Sets the ports at which the tracer waits: a list of them, `full`, `half` or `none`; `+Port` and `-Port` change one.
    extra det "leash"/1 "+Ports" => leash;
    /// Body is what call/N runs for Closure and the list of further Arguments.
    extra det "$trace_body"/3 "+Closure, +Arguments, -Body" => body;
    /// How the tracer runs Goal at Depth, and whether that has Ports.
    extra det "$trace_treatment"/4 "+Goal, +Depth, -How, -Ports" => |m, [goal, depth, how, ports]| {
        let (found, has_ports) = debugger::treatment(m, goal, depth.expect_integer()?)?;
        Ok(m.unify(how, found)? && m.unify(ports, Term::boolean(has_ports))?)
    };
    /// Passes a port. Next is `continue`, `fail` or `retry`.
    extra nondet "$trace_port"/4 "+Port, +Goal, +Depth, -Next" => |m, [port, goal, depth, next]| {
        let found = debugger::port(m, port_number(m, port)?, goal, depth.expect_integer()?)?;
        m.unify(next, m.atom(found)).map(Into::into)
    };
    /// Succeeds once after the command `retry`.
    extra det "$trace_retrying"/0 "" => |m, []| Ok(std::mem::take(&mut m.debugger.retrying));
}

fn set_mode(m: &mut Machine, mode: Mode) -> Outcome {
    m.debugger.set_mode(mode);
    Ok(true)
}

fn spy(m: &mut Machine, [predicates]: [Term; 1]) -> Outcome {
    for (name, arity) in manual::named_predicates(m, predicates)? {
        if !m.debugger.spy_points.contains(&(name, arity)) {
            m.debugger.spy_points.push((name, arity));
        }
        if m.debugger.mode() == Mode::Off {
            m.debugger.set_mode(Mode::Debug);
        }
        m.write_user_error(&format!("% Spy point on {}\n", message::indicator(m, name, arity)));
    }
    Ok(true)
}

fn nospy(m: &mut Machine, [predicates]: [Term; 1]) -> Outcome {
    let removed = manual::named_predicates(m, predicates)?;
    m.debugger.spy_points.retain(|point| !removed.contains(point));
    Ok(true)
}

fn debugging(m: &mut Machine, []: [Term; 0]) -> Outcome {
    let mode = match m.debugger.mode() {
        Mode::Off => "is off",
        Mode::Debug => "stops at spy points",
        Mode::Trace => "is tracing",
    };
    let listed = |names: Vec<String>| if names.is_empty() { "none".into() } else { names.join(", ") };
    let points = listed(m.debugger.spy_points.iter().map(|&(name, arity)| message::indicator(m, name, arity)).collect());
    let leashed = PORTS.iter().zip(m.debugger.unleashed).filter(|(_, unleashed)| !unleashed);
    let leashed = listed(leashed.map(|((name, _), _)| name.to_string()).collect());
    m.write_user_output(&format!("% The debugger {mode}\n% Spy points: {points}\n% Leashed ports: {leashed}\n"))?;
    Ok(true)
}

fn port_number(m: &Machine, port: Term) -> Result<usize, Exception> {
    let name = m.name(port.expect_atom()?);
    PORTS.iter().position(|known| known.0 == name).ok_or_else(|| Exception::domain("port", port))
}

fn leash(m: &mut Machine, [ports]: [Term; 1]) -> Outcome {
    let items = ports.expect_one_or_list()?;
    let is_absolute = items.iter().all(|item| item.as_compound().is_none());
    let mut unleashed = if is_absolute { [true; PORTS.len()] } else { m.debugger.unleashed };
    for item in items {
        let (name, frees) = match (item.matches(atom::PLUS), item.matches(atom::MINUS)) {
            (Some([name]), _) => (name, false),
            (_, Some([name])) => (name, true),
            _ => (item, false),
        };
        let named: &[&str] = match m.name(name.expect_atom()?) {
            "all" | "full" => &PORTS.map(|port| port.0),
            "tight" => &["call", "redo", "fail", "exception"],
            "half" => &["call", "redo"],
            "loose" => &["call"],
            "none" | "off" => &[],
            _ => &[PORTS[port_number(m, name)?].0],
        };
        PORTS.iter().zip(&mut unleashed).filter(|(port, _)| named.contains(&port.0)).for_each(|(_, is)| *is = frees);
    }
    m.debugger.unleashed = unleashed;
    Ok(true)
}

fn body(m: &mut Machine, [closure, arguments, body]: [Term; 3]) -> Outcome {
    let extra = arguments.expect_list()?;
    let (module, closure) = closure.strip_module(atom::USER);
    let converted = closure.expect_callable().and_then(|(name, _)| {
        let args: Vec<Term> = closure.args().chain(extra.iter().copied()).collect();
        let goal = if extra.is_empty() { closure } else { m.compound(name, &args) };
        m.convert_body(goal)
    });
    let goal = converted.map_err(|error| m.seal(error, Some((atom::CALL, extra.len() + 1))))?;
    let goal = if module == atom::USER { goal } else { m.compound(atom::COLON, &[module.into(), goal]) };
    m.unify(body, goal)
}
