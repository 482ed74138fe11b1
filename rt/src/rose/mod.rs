//! Runs ROSE programs: multi-headed clauses that rewrite a multiset of atoms by committed choice.
//!
//! The library compiles a module's clauses to a Prolog loop, which asks for the next `item`, looks
//! for its partners among the `waiting` atoms, commits, and has the body's goals `spawn`ed. All that
//! is in one `store`, which one thread holds at a time, so a commit is atomic and needs no lock. A
//! thread of the `crew` lets go of the store while it runs Prolog goals. `scopes` tell when the goals
//! before a comma have ended, `outputs` carries bindings back, and `board` shares the multiset.

#![forbid(unsafe_code)]

mod board;
mod crew;
mod flat;
mod item;
mod outputs;
mod scopes;
mod seat;
mod shape;
mod spawn;
mod store;
mod waiting;

use std::sync::Arc;

use hornlift_frontend::{Atom, atom};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
pub(crate) use seat::Seat;

use self::board::Board;
use self::crew::Crew;
use self::store::Store;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::message::abbreviate;
use crate::term::Term;

/// The computations that have threads, by the number that those are started with.
#[derive(Default)]
pub struct Computations(Mutex<FxHashMap<u64, Arc<Crew>>>);

/// The predicates that a module's clauses have been compiled to.
#[derive(Clone, Copy)]
struct Entries {
    module: Atom,
    /// Of arity 0, it works until nothing is left. Of arity 2, it gives the goal that a task stands for.
    name: Atom,
}

impl Entries {
    fn source_of(self, m: &mut Machine, task: Term) -> Result<Term, Exception> {
        let goal = m.variable();
        let question = m.compound(self.name, &[task, goal]);
        Ok(if m.solve_once_in(self.module, question)? { goal } else { task })
    }
}

/// Runs a task and all that comes of it, until no clause applies. Binds the task's variables, and
/// gives the atoms that are left and the goals that wait behind a comma.
pub(crate) fn rewrite(m: &mut Machine, [program, task, sharing, atoms, sequels]: [Term; 5]) -> Outcome {
    let [module, name, shapes] =
        program.matches(m.intern("program")).ok_or_else(|| program.mismatch("program"))?;
    let entries = Entries { module: module.expect_atom()?, name: name.expect_atom()? };
    let mut store = Box::new(Store::new(m, entries, shapes)?);
    store.board = Board::open(m, sharing).map_err(|error| m.seal(error, Some((m.intern("rose"), 3))))?;
    let wanted = store.start(m, task)?;
    let Some(mut store) = Crew::finish(m, store)? else { return Ok(false) };
    let Some([found, waiting]) = store.remains(m, wanted)? else { return Ok(false) };
    Ok(m.unify(atoms, found)? && m.unify(sequels, waiting)?)
}

/// The life of a thread of the pool.
pub(crate) fn work(m: &mut Machine, number: u64) {
    let crew = m.runtime.computations.0.lock().get(&number).cloned();
    if let Some(crew) = crew {
        crew.join(m);
    }
}

/// A line of a deadlock error, if it is about a ROSE computation.
pub(crate) fn explain_wait(m: &mut Machine, who: Term, need: Term) -> Option<String> {
    if let Some([goal]) = who.matches(m.intern("sequel")) {
        return Some(format!("the goal `{}` waits for those before it to end", abbreviate(m, goal)));
    }
    let [waiter] = who.matches(m.intern("atom"))?;
    let waiter = abbreviate(m, waiter);
    Some(match need.as_atom() {
        Some(atom::FALSE) => format!("the atom `{waiter}` fits no head, and is no call of a predicate"),
        _ => format!("the atom `{waiter}` waits for `{}`", abbreviate(m, need)),
    })
}
