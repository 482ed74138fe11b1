//! What happens when a variable of the solver is unified: with an integer, however large, or with
//! another variable.

use smallvec::SmallVec;

use super::propagators::{Kind, all_different};
use super::store::queue::propagate;
use super::store::{Event, INF, Propagator, SUP, Var, admissible};
use super::{Failed, Step, raise, require, solve, too_large};
use crate::engine::Flow;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Term, View};

/// The hook of the attribute `clpfd`.
pub fn unified(m: &mut Machine, [handle, value]: [Term; 2]) -> Result<Flow, Exception> {
    let var = Var::from_handle(handle).ok_or_else(|| Exception::type_error("clpfd_attribute", handle))?;
    let solved = solve(m, |m| match value.view() {
        View::Int(small) if admissible(small).is_some() => var.fix(m, small),
        View::Int(_) | View::Big(_) => outgrow(m, var, value),
        View::Var(_) if let Some(other) = Var::of(value) => merge(m, var, other),
        View::Var(_) => super::post::adopt(m, value, var),
        _ if var.fails_quietly() => Err(Failed),
        _ => Err(raise(m, Exception::type_error("integer", value))),
    });
    solved.map(Flow::from).map_err(|error| m.seal(error, Some((hornlift_frontend::atom::EQUALS, 2))))
}

/// No domain can hold the value, so the variable's constraints are posted again with it in them.
fn outgrow(m: &mut Machine, var: Var, value: Term) -> Step {
    require(if m.compare(value, Term::small(0)).is_gt() { var.max() == SUP } else { var.min() == INF })?;
    for propagator in var.propagators() {
        if propagator.class().is_arithmetic {
            propagator.repost(m)?;
        } else if propagator.is(Kind::AllDifferent) {
            all_different::outgrow(m, propagator, var)?;
        } else if propagator.is(Kind::Goal) {
            propagator.schedule(m);
        } else {
            return Err(raise(m, too_large()));
        }
    }
    Ok(())
}

/// Makes two variables one. Neither may be used afterwards.
pub fn merge(m: &mut Machine, one: Var, other: Var) -> Step {
    if one == other {
        return Ok(());
    }
    propagate(m)?;
    let keeps_other = if one.is_current() && other.is_current() {
        !other.is_unwatched()
    } else {
        other.is_current() || !one.has_term()
    };
    let (gone, kept) = if keeps_other { (one, other) } else { (other, one) };
    kept.keep_shifted(m, gone, 0)?;
    if let Some(value) = kept.value() {
        return gone.fix(m, value);
    }
    if gone.is_current() {
        let term = kept.term(m);
        gone.bind_term(m, term);
    }
    if gone.is_widened() {
        kept.note_widened();
    }
    if gone.is_unwatched() {
        return Ok(());
    }
    let mut moved = SmallVec::<[(Event, Propagator); 8]>::new();
    for event in Event::ALL {
        gone.watchers(event).for_each(|watcher| moved.push((event, watcher)));
    }
    gone.forget_watchers(m);
    let mut shared = SmallVec::<[Propagator; 8]>::new();
    shared.extend(
        moved.iter().map(|entry| entry.1).filter(|watcher| watcher.all_vars().any(|var| var == kept)),
    );
    for &(event, propagator) in &moved {
        for field in (0..propagator.fields()).filter(|&field| propagator.field(field) == gone.handle()) {
            propagator.assign(m, field, kept.handle());
        }
        kept.watch(m, event, propagator);
    }
    for propagator in shared {
        require(!propagator.is(Kind::AllDifferent))?;
        let is_function = Kind::FUNCTIONS.into_iter().any(|kind| propagator.is(kind));
        if propagator.class().is_arithmetic && !is_function && !propagator.is_off() {
            propagator.repost(m)?;
        } else {
            propagator.schedule(m);
        }
    }
    if !gone.domain().is_finite() || gone.domain().size() != kept.domain().size() {
        moved.iter().for_each(|entry| entry.1.schedule(m));
    }
    Ok(())
}
