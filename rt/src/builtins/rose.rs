//! What library(rose), and the code that it makes, are built on.

use hornlift_frontend::Tree;

use crate::engine::Flow;
use crate::exception::Exception;
use crate::load::context;
use crate::machine::Machine;
use crate::program::Property;
use crate::rose;
use crate::term::Term;

builtins! {
    /// Runs Task with the clauses of Program until none applies.
    extra nondet "$rose_rewrite"/5 "+Program, ?Task, +Sharing, -Atoms, -Sequels" => |m, args| {
        rose::rewrite(m, args).map(Flow::from)
    };
    /// Makes this thread one of the pool of a computation.
    extra nondet "$rose_work"/1 "+Number" => |m, [number]| {
        rose::work(m, number.expect_natural()? as u64);
        Ok(Flow::Proceed)
    };
    /// Job is the next atom or task.
    extra det "$rose_next"/2 "-Job, -Outputs" => |m, args| m.with_rose_seat(|m, seat| seat.next(m, args));
    /// Chain begins the waiting atoms of Shape that may have Keys.
    extra det "$rose_partners"/3 "+Shape, @Keys, -Chain" => |m, args| m.with_rose_seat(|m, seat| seat.partners(m, args));
    /// Chain goes on where an earlier one has ended.
    extra det "$rose_more"/4 "+Link, +Link, +Words, -Chain" => |m, args| {
        m.with_rose_seat(|m, seat| seat.more_partners(m, args))
    };
    /// Takes the active atom and those in Slots for the clause at Place.
    extra det "$rose_commit"/2 "+Slots, +Place" => |m, args| m.with_rose_seat(|m, seat| seat.commit(m, args));
    /// The latest commit may be repeated Count times before its body is spawned.
    extra det "$rose_repeats"/1 "-Count" => |m, [count]| m.with_rose_seat(|m, seat| seat.repeats(m, count));
    /// Has the active atom wait, and fails if there is none.
    extra det "$rose_suspend"/1 "@Atom" => |m, [atom]| m.with_rose_seat(|m, seat| Ok(seat.suspend(m, atom)));
    /// Ends a body with the parallel Goals.
    extra det "$rose_spawn"/2 "+Goals, +Outputs" => |m, [goals, outputs]| {
        m.with_rose_seat(|m, seat| seat.spawn(m, goals, None, outputs))
    };
    /// As '$rose_spawn'/2, with a task that waits for Goals to end.
    extra det "$rose_spawn"/3 "+Goals, +Sequel, +Outputs" => |m, [goals, sequel, outputs]| {
        m.with_rose_seat(|m, seat| seat.spawn(m, goals, Some(sequel), outputs))
    };
    /// Module itself has imported library(rose).
    extra det "$rose_is_imported"/1 "+Module" => |m, [module]| {
        let (module, name) = (module.expect_atom()?, m.intern("rose"));
        Ok((1..=3).filter_map(|arity| m.runtime.find(module, name, arity)).any(|own| own.has(Property::Import)))
    };
    /// Adds Clause to the file that is being loaded, as if it were on Line.
    extra nondet "$rose_add"/2 "+Clause, +Line" => add_clause;
}

fn add_clause(m: &mut Machine, [clause, line]: [Term; 2]) -> Result<Flow, Exception> {
    let mut tree = Tree::new();
    if clause.is_acyclic() {
        clause.to_tree(&mut tree);
        m.runtime.observe(&tree);
    }
    let line = std::mem::replace(&mut m.loading.place.line, line.expect_natural()? as u32);
    let added = context::add_auxiliary(m, clause);
    m.loading.place.line = line;
    added.map(|()| Flow::Proceed)
}
