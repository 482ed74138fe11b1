//! Telling, reading and getting terms, and what the rest of library(blackboard) is built on.

use std::hash::{BuildHasher, RandomState};

use hornlift_frontend::atom;

use crate::blackboard::{self, Purpose, fetch, tell};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::os::calendar::expect_seconds;
use crate::program::Hazard;
use crate::term::Term;

/// Several times as many would exhaust the mappings that Linux allows a process, which ends it.
const MAX_THREADS: usize = 4096;

const FOREVER: f64 = f64::INFINITY;

builtins! {
    /// Adds a copy of Term, with its constraints, to the board `main`.
    extra nondet "tellt"/1 "+Term" => |m, [term]| {
        let board = m.default_board();
        tell(m, board, term)
    };
    /// As tellt/1, on Board.
    extra nondet "tellt"/2 "+Board, +Term" => |m, [board, term]| tell(m, board, term);
    /// Unifies Term with the oldest term of the board `main` that fits, waiting for one.
    extra nondet "readt"/1 "?Term" => |m, [term]| fetch_default(m, term, Purpose::Read, FOREVER);
    /// As readt/1, on Board.
    extra nondet "readt"/2 "+Board, ?Term" => |m, args| fetch(m, args, Purpose::Read, FOREVER);
    /// As readt/1, and takes the term off the board.
    extra nondet "gett"/1 "?Term" => |m, [term]| fetch_default(m, term, Purpose::Take, FOREVER);
    /// As gett/1, on Board.
    extra nondet "gett"/2 "+Board, ?Term" => |m, args| fetch(m, args, Purpose::Take, FOREVER);
    /// As readt/1, but fails where that would wait.
    extra nondet "try_readt"/1 "?Term" => |m, [term]| fetch_default(m, term, Purpose::Read, 0.0);
    /// As try_readt/1, on Board.
    extra nondet "try_readt"/2 "+Board, ?Term" => |m, args| fetch(m, args, Purpose::Read, 0.0);
    /// As gett/1, but fails where that would wait.
    extra nondet "try_gett"/1 "?Term" => |m, [term]| fetch_default(m, term, Purpose::Take, 0.0);
    /// As try_gett/1, on Board.
    extra nondet "try_gett"/2 "+Board, ?Term" => |m, args| fetch(m, args, Purpose::Take, 0.0);
    /// As readt/1, but fails after Seconds.
    extra nondet "timed_readt"/2 "?Term, +Seconds" => |m, [term, seconds]| {
        fetch_default(m, term, Purpose::Read, expect_seconds(seconds)?)
    };
    /// As timed_readt/2, on Board.
    extra nondet "timed_readt"/3 "+Board, ?Term, +Seconds" => |m, [board, term, seconds]| {
        fetch(m, [board, term], Purpose::Read, expect_seconds(seconds)?)
    };
    /// As gett/1, but fails after Seconds.
    extra nondet "timed_gett"/2 "?Term, +Seconds" => |m, [term, seconds]| {
        fetch_default(m, term, Purpose::Take, expect_seconds(seconds)?)
    };
    /// As timed_gett/2, on Board.
    extra nondet "timed_gett"/3 "+Board, ?Term, +Seconds" => |m, [board, term, seconds]| {
        fetch(m, [board, term], Purpose::Take, expect_seconds(seconds)?)
    };
    /// Has all threads use the boards at URL, or with `local` those in this process.
    extra det "board_connect"/1 "+URL" => |m, [url]| m.connect_to_board(&m.expect_text(url)?).map(|()| true);
    /// URL is where the boards are, without any token, or `local`.
    extra det "board_url"/1 "?URL" => |m, [url]| {
        let found = m.board_url()?;
        m.unify(url, m.atom(&found))
    };

    /// As gett/2, where Purpose is `read`, `take` or the number of a lease.
    extra nondet "$board_fetch"/4 "+Board, ?Term, +Purpose, +Seconds" => |m, [board, term, purpose, seconds]| {
        fetch(m, [board, term], Purpose::of(m, purpose)?, seconds_or_forever(seconds)?).map_err(|error| unsigned(m, error))
    };
    /// Found is each term of Board, with its constraints, that unifies with Pattern. It stays there.
    extra nondet "$board_offer"/6 "+Board, @Pattern, +Purpose, +Seconds, -Found, -Ticket" => |m, args| {
        blackboard::offer(m, Purpose::of(m, args[2])?, seconds_or_forever(args[3])?).map_err(|error| unsigned(m, error))
    };
    /// Takes or leases a term that has been offered, and fails if it is gone.
    extra det "$board_claim"/3 "+Board, +Ticket, +Purpose" => |m, [board, ticket, purpose]| {
        blackboard::claim(m, board, ticket, Purpose::of(m, purpose)?).map_err(|error| unsigned(m, error))
    };
    /// Ends Leases for good and tells Terms, in one step.
    extra det "$board_finish"/3 "+Board, +Leases, +Terms" => finish;
    /// Puts the term of Lease back, if it holds one.
    extra det "$board_release"/1 "+Lease" => |m, [lease]| {
        blackboard::release(m, lease.expect_integer()?);
        Ok(true)
    };
    /// Number is a new one for a lease.
    extra det "$board_lease"/1 "-Number" => |m, [number]| {
        m.unify(number, Term::small(m.runtime.threads.fresh_number() as i64))
    };
    /// Number is random, so that no other program on any machine is likely to have it.
    extra det "$board_unique"/1 "-Number" => |m, [number]| {
        m.unify(number, Term::small((RandomState::new().hash_one(()) >> 4) as i64))
    };
    /// Goal is a constraint that may travel with a term.
    extra det "$board_vocabulary"/2 "@Module, @Goal" => |m, [module, goal]| Ok(blackboard::may_travel(m, module, goal));
    /// The program has been compiled to heed constraints.
    extra det "$board_heeds_constraints"/0 "" => |m, []| Ok(m.runtime.has_hazard(Hazard::Coroutines));
    /// No warning about Term has been shown.
    extra det "$board_is_news"/1 "@Term" => |m, [term]| Ok(m.runtime.boards.is_news(m.hash_term(term)));
    /// Raises an error if the program has too many threads to start another process.
    extra det "$board_expect_room"/0 "" => expect_room;
    /// This thread is the process that runs Goal.
    extra det "$board_process"/2 "@Goal, +IsBackground" => |m, [goal, is_background]| {
        m.become_process(goal, is_background == atom::TRUE.into());
        Ok(true)
    };
    /// Calls the goal of a background process once, and shows its failure or error.
    extra nondet "$board_run"/1 "+Goal" => |m, [goal]| m.solve_or_complain("process", goal).map(|()| Flow::Proceed);
    /// Old and New say whether this thread counts as a goal of a worker that is computing.
    extra det "$board_busy"/2 "-Old, +New" => |m, [old, new]| {
        let was_busy = m.set_busy(new == atom::TRUE.into());
        m.unify(old, Term::boolean(was_busy))
    };
    /// Waits until fewer than Count goals of a worker are computing.
    extra det "$board_await_slot"/1 "+Count" => |m, [count]| m.await_slot(count.expect_natural()?).map(|()| true);
}

#[inline]
fn fetch_default(m: &mut Machine, term: Term, purpose: Purpose, seconds: f64) -> Result<Flow, Exception> {
    let board = m.default_board();
    fetch(m, [board, term], purpose, seconds)
}

/// Keeps the name of a private predicate out of an error.
fn unsigned(m: &mut Machine, error: Exception) -> Exception {
    m.seal(error, None)
}

/// The library writes an atom for no limit.
fn seconds_or_forever(term: Term) -> Result<f64, Exception> {
    if term.as_atom().is_some() { Ok(FOREVER) } else { expect_seconds(term) }
}

fn expect_room(m: &mut Machine, []: [Term; 0]) -> Outcome {
    if m.runtime.threads.all.count() < MAX_THREADS {
        return Ok(true);
    }
    let detail = format!("each process is a thread, and there are {MAX_THREADS} already");
    Err(unsigned(m, Exception::resource("processes").with_detail(detail)))
}

fn finish(m: &mut Machine, [board, leases, terms]: [Term; 3]) -> Outcome {
    let leases = leases.expect_list()?.into_iter().map(Term::expect_integer).collect::<Result<Vec<_>, _>>()?;
    let terms: Vec<Term> = terms.expect_list()?.into_iter().map(Term::deref).collect();
    blackboard::finish(m, board, &leases, &terms).map_err(|error| unsigned(m, error))
}
