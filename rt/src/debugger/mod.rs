//! The tracer's state, and which goals it runs.
//!
//! Compiled code has no ports, so a traced goal is run by the interpreter of clauses in
//! `library/tracer.pl`. That asks [`treatment`] what to do with each goal, and calls [`port`].
//! Only a goal that the top level or the loader starts can enter it, through [`prepare`].

#![forbid(unsafe_code)]

mod leads;
mod ports;

use hornlift_frontend::{Atom, atom};
use rustc_hash::FxHashSet;

pub(crate) use leads::calls_tracer;
pub(crate) use ports::{PORTS, port};

use crate::exception::Exception;
use crate::library;
use crate::machine::Machine;
use crate::program::Hazard;
use crate::term::Term;

/// The predicate that interprets a goal at a depth.
const TRACED: &str = "$traced";

/// The system's predicates that have no ports, as they steer the session and are not the program.
const UNTRACED: &[&str] = &[
    ".",
    "consult",
    "debug",
    "debugging",
    "discontiguous",
    "dynamic",
    "ensure_loaded",
    "halt",
    "leash",
    "listing",
    "make",
    "multifile",
    "nodebug",
    "nospy",
    "nospyall",
    "notrace",
    "reconsult",
    "spy",
    "trace",
    "use_module",
];

/// The arguments, as mode lines name them, that a system predicate calls as goals or closures.
const GOAL_MODES: &[&str] = &[
    ":Action",
    ":AtMost",
    ":Cleanup",
    ":Compare",
    ":Condition",
    ":Function",
    ":Goal",
    ":Recovery",
    ":Setup",
    ":Test",
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Off,
    /// Stops at spy points.
    Debug,
    /// Shows every port.
    Trace,
}

/// How far the tracer goes before it shows a port again.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stride {
    /// To the next spy point.
    #[default]
    Leap,
    Creep,
    /// To the next port of the goal at this depth.
    Skip(i64),
}

#[derive(Default)]
pub struct Debugger {
    mode: Mode,
    stride: Stride,
    pub(crate) spy_points: Vec<(Atom, usize)>,
    /// By position in [`PORTS`]: the ports that are shown without waiting for a command.
    pub(crate) unleashed: [bool; PORTS.len()],
    /// Set from the command `retry` until the goal has started again.
    pub(crate) retrying: bool,
    /// The names of the program's predicates that may come to start the tracer.
    leads: FxHashSet<Atom>,
}

impl Debugger {
    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn set_mode(&mut self, mode: Mode) {
        self.mode = mode;
        self.stride = if mode == Mode::Trace { Stride::Creep } else { Stride::Leap };
    }

    /// Forgets the commands that were given during a query.
    pub fn end_query(&mut self) {
        self.set_mode(self.mode);
        self.retrying = false;
    }
}

/// What to run for a query, a directive or a start-up goal: itself, unless it may be traced.
pub fn prepare(m: &mut Machine, goal: Term) -> Term {
    let may_start = m.runtime.has_hazard(Hazard::Tracing) && leads::find(m, goal);
    if may_start || m.debugger.mode != Mode::Off {
        m.structure(TRACED, &[Term::small(1), goal])
    } else {
        goal
    }
}

/// How the interpreter runs a goal that is no control construct: `clauses`, or `call(Goal)` with the
/// goal to call in its place. And whether it has ports.
pub fn treatment(m: &mut Machine, goal: Term, depth: i64) -> Result<(Term, bool), Exception> {
    let (name, arity) = goal.expect_callable()?;
    // A goal that was stored while tracing, as by `at_halt/1` or `freeze/2`, comes back already wrapped.
    if m.name(name) == TRACED {
        return Ok((m.compound(atom::CALL, &[goal]), false));
    }
    let own = m.lookup(atom::USER, name, arity)?;
    let (is_own, is_tabled) = (own.is_defined(), own.has(crate::program::Property::Tabled));
    let is_on = m.debugger.mode != Mode::Off;
    let is_skipped = matches!(m.debugger.stride, Stride::Skip(skipped) if depth >= skipped);
    let has_ports = is_on && !is_skipped && (is_own || !UNTRACED.contains(&m.name(name)));
    let is_opaque = is_tabled || m.runtime.foreign.of(own).is_some();
    if is_own && !is_opaque && !is_skipped && (is_on || m.debugger.leads.contains(&name)) {
        return Ok((m.atom("clauses"), has_ports));
    }
    let called = if is_own || is_skipped { goal } else { trace_arguments(m, goal, depth + i64::from(is_on)) };
    Ok((m.compound(atom::CALL, &[called]), has_ports))
}

/// A goal of a system predicate, changed so that the goals that it calls are interpreted.
fn trace_arguments(m: &mut Machine, goal: Term, depth: i64) -> Term {
    let Some(compound) = goal.as_compound() else { return goal };
    let name = m.name(compound.name);
    let builtin =
        m.runtime.find(atom::SYSTEM, compound.name, compound.arity).and_then(|found| found.builtin());
    let modes = builtin.map(|builtin| builtin.modes);
    let modes = modes.or_else(|| Some(library::find(name, compound.arity)?.modes));
    // The goal of `initialization/1` runs later, and is prepared then.
    let Some(modes) = modes.filter(|modes| modes.contains(':') && name != "initialization") else {
        return goal;
    };
    let args: Vec<Term> = (compound.args().zip(modes.split(',')))
        .map(|(arg, mode)| match GOAL_MODES.contains(&mode.trim()) {
            true => traced(m, arg, depth, matches!(name, "bagof" | "setof")),
            false => arg,
        })
        .collect();
    m.compound(compound.name, &args)
}

/// `'$traced'(Depth, Goal)`, inside the `Variables^` of the goal if those count. What is not callable
/// stays as it is, so that the error comes from the same place.
fn traced(m: &mut Machine, argument: Term, depth: i64, is_quantified: bool) -> Term {
    let (caret, mut quantifiers) = (m.intern("^"), Vec::new());
    let (mut module, mut goal) = argument.strip_module(atom::USER);
    if is_quantified && !argument.is_acyclic() {
        return argument;
    }
    while let Some([variables, inner]) = goal.matches(caret).filter(|_| is_quantified) {
        quantifiers.push(variables);
        (module, goal) = inner.strip_module(module);
    }
    if module != atom::USER || goal.expect_callable().is_err() {
        return argument;
    }
    let goal = m.structure(TRACED, &[Term::small(depth), goal]);
    quantifiers.into_iter().rfold(goal, |goal, variables| m.compound(caret, &[variables, goal]))
}
