//! How many variables have one value. The fields are the value, the least and the greatest count,
//! and the variables.

use super::Kind;
use crate::fd::residual::list_of;
use crate::fd::store::{Class, Event, Priority, Propagator, Var};
use crate::fd::{Step, require};
use crate::machine::Machine;
use crate::term::Term;

const FIRST: usize = 3;

pub static COUNT: Class = Class { priority: Priority::Linear, run, goal, is_arithmetic: false };
/// With no least count, only a variable that gets the value matters.
pub static LIMIT: Class = Class {
    priority: Priority::Immediate,
    run: |m, p, fixed| {
        if fixed.is_some_and(|var| var.min() != p.integer(0)) { Ok(()) } else { run(m, p, None) }
    },
    goal,
    is_arithmetic: false,
};

pub fn post(m: &mut Machine, value: i64, (least, most): (i64, i64), vars: &[Var]) {
    let (kind, event) = if least > 0 { (Kind::Count, Event::Dom) } else { (Kind::CountLimit, Event::Val) };
    Propagator::post(m, kind, false, &[value, least, most].map(Term::small), vars, event);
}

fn run(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    let [value, least, most] = [0, 1, 2].map(|field| p.integer(field));
    let holders = || p.vars_from(FIRST).filter(|var| var.contains(value));
    let (certain, possible) = holders()
        .fold((0, 0), |(certain, possible), var| (certain + i64::from(var.is_fixed()), possible + 1));
    require(certain <= most && possible >= least && least <= most)?;
    if certain >= least && possible <= most {
    } else if certain == most {
        holders().filter(|var| !var.is_fixed()).try_for_each(|var| var.remove(m, value))?;
    } else if possible == least {
        holders().try_for_each(|var| var.fix(m, value))?;
    } else {
        return Ok(());
    }
    p.switch_off(m)
}

fn goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    let (name, count) = match (p.integer(1), p.integer(2)) {
        (least, most) if least == most => ("fd_exactly", most),
        (..=0, most) => ("fd_atmost", most),
        (least, _) => ("fd_atleast", least),
    };
    let vars = list_of(m, p.vars_from(FIRST));
    Some(m.structure(name, &[Term::small(count), vars, p.field(0)]))
}
