//! Goals that wait for variables: `freeze/2`, and what `dif/2` and `when/2` share.
//!
//! The attribute `freeze` is `Module:Goal`, or `'$and'(Earlier, Later)`. The attributes `dif` and
//! `when` are lists of suspensions, newest first. A suspension is a compound whose first argument
//! is bound when it is spent.

use hornlift_frontend::{Atom, atom};

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Calls Goal as soon as Var is bound.
    extra nondet "freeze"/2 "?Var, :Goal" => freeze;
    /// Calls Goal once Condition holds: nonvar/1, ground/1, ?=/2, or their conjunction or disjunction.
    extra nondet "when"/2 "+Condition, :Goal" => |m, [condition, goal]| {
        let goal = qualified(m, goal);
        m.regs.args[..2].copy_from_slice(&[condition, goal]);
        m.lookup(atom::SYSTEM, atom::WHEN_POST, 2).map(Flow::Enter)
    };
    /// Adds Suspension to the attribute Name of each of Variables.
    extra det "$suspend"/3 "+Variables, +Name, +Suspension" => suspend;
    /// Drops spent suspensions from the attribute Name of Variables, and the attribute with the last.
    extra det "$release"/2 "+Variables, +Name" => release;
}

fn qualified(m: &mut Machine, goal: Term) -> Term {
    let (module, goal) = goal.strip_module(m.context_module());
    m.compound(atom::COLON, &[module.into(), goal])
}

fn freeze(m: &mut Machine, [var, goal]: [Term; 2]) -> Result<Flow, Exception> {
    if !var.is_var() {
        return m.call_goal(m.context_module(), goal);
    }
    let goal = qualified(m, goal);
    add_frozen(m, var, goal);
    Ok(Flow::Proceed)
}

fn add_frozen(m: &mut Machine, var: Term, goals: Term) {
    let all = var.attribute(atom::FREEZE).map_or(goals, |earlier| m.compound(atom::AND, &[earlier, goals]));
    m.set_attribute(var, atom::FREEZE, Some(all));
}

/// The hook of the attribute `freeze`.
pub(crate) fn thaw(m: &mut Machine, [goals, value]: [Term; 2]) -> Result<Flow, Exception> {
    if value.is_var() {
        add_frozen(m, value, goals);
        return Ok(Flow::Proceed);
    }
    let Some(pair) = goals.matches::<2>(atom::AND) else { return m.call_goal(atom::USER, goals) };
    m.regs.args[..2].copy_from_slice(&pair);
    m.lookup(atom::SYSTEM, atom::AND, 2).map(Flow::Enter)
}

/// The suspensions of a variable, from the newest that is not spent.
fn waiting(var: Term, name: Atom) -> Term {
    let mut items = var.attribute(name).unwrap_or(Term::NIL).items();
    loop {
        let rest = items.rest();
        if items.next().and_then(Term::as_compound).is_none_or(|suspension| suspension.arg(0).is_var()) {
            return rest;
        }
    }
}

fn suspend(m: &mut Machine, [variables, name, suspension]: [Term; 3]) -> Outcome {
    let name = name.expect_atom()?;
    for var in variables.items().map(Term::deref).filter(|var| var.is_var()) {
        let others = waiting(var, name);
        if others.items().next().map(Term::deref) != Some(suspension) {
            let all = m.compound(atom::DOT, &[suspension, others]);
            m.set_attribute(var, name, Some(all));
        }
    }
    Ok(true)
}

fn release(m: &mut Machine, [variables, name]: [Term; 2]) -> Outcome {
    let name = name.expect_atom()?;
    for var in variables.items().map(Term::deref) {
        let rest = waiting(var, name);
        if var.attribute(name).is_some_and(|all| all.deref() != rest) {
            m.set_attribute(var, name, Some(rest).filter(|rest| !rest.is_nil()));
        }
    }
    Ok(true)
}
