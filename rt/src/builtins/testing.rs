//! What unit tests need from the runtime: their place, their module, and a way to run a goal that
//! survives whatever the goal does.

use std::time::Duration;

use hornlift_frontend::atom;

use crate::engine::Flow;
use crate::exception::{Cause, Exception, Outcome};
use crate::load::testing;
use crate::machine::Machine;
use crate::message;
use crate::term::Term;
use crate::threads::solve_within;

builtins! {
    /// The clause or directive that is being loaded starts here.
    extra det "$source_place"/2 "-File, -Line" => source_place;
    /// Loads into the unit Module from here on, in the place of Outer.
    extra det "$enter_unit"/2 "+Module, -Outer" => |m, [module, outer]| {
        let found = testing::enter_unit(m, module.expect_atom()?)?;
        m.unify(outer, found.into())
    };
    /// Calls Goal once, for at most Seconds unless that is 0. Ending is true, false,
    /// raised(Ball, Message), timeout(Seconds) or halted(Status).
    extra nondet "$isolated"/3 ":Goal, +Seconds, -Ending" => isolated;
}

fn source_place(m: &mut Machine, [file, line]: [Term; 2]) -> Outcome {
    let (name, number) = (m.runtime.file_name(m.loading.place.file), m.loading.place.line);
    Ok(m.unify(file, name.unwrap_or(atom::USER).into())? && m.unify(line, Term::small(number.into()))?)
}

fn isolated(m: &mut Machine, [goal, seconds, ending]: [Term; 3]) -> Result<Flow, Exception> {
    let limit = m.atomic_text(seconds).and_then(|text| text.parse().ok());
    let limit = limit.and_then(|limit| Duration::try_from_secs_f64(limit).ok()).filter(|limit| !limit.is_zero());
    let (outcome, is_late) = match limit {
        Some(limit) => solve_within(m, goal, limit)?,
        None => (m.solve_once(goal), false),
    };
    let found = match outcome.map_err(|error| *m.seal(error, None).0) {
        Ok(true) => atom::TRUE.into(),
        _ if is_late => m.structure("timeout", &[seconds]),
        Ok(false) => m.atom("false"),
        Err(Cause::Ball(ball)) => {
            let text = message::render_ball(m, &ball, None);
            let args = [m.instantiate(ball.term.words()), m.string(&text)];
            m.structure("raised", &args)
        }
        Err(Cause::Halt(status)) => m.structure("halted", &[Term::small(status.into())]),
        Err(cause) => return Err(Exception(Box::new(cause))),
    };
    m.unify(ending, found).map(Flow::from)
}

