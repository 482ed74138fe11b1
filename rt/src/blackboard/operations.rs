//! Telling, fetching and leasing, on any back end. What involves constraints is passed to the library.

use std::rc::Rc;
use std::time::Instant;

use hornlift_board::{Action, CONSTRAINED, Commit, Id, Request, Wait};
use hornlift_frontend::{Atom, atom};

use super::local::Board;
use super::path::Path;
use super::shared::{Connection, cyclic};
use super::store::{Item, Words};
use super::{Place, THREAD_BOARD};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::program::Hazard;
use crate::term::Term;
use crate::threads::{deadline_after, unify_or_undo};

/// Why a term is fetched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Read,
    Take,
    /// To be held under this number, until [`finish`] or [`release`].
    Lease(i64),
}

impl Purpose {
    /// Reads `read`, `take` or the number of a lease.
    pub fn of(m: &Machine, term: Term) -> Result<Purpose, Exception> {
        match term.as_atom().map(|name| m.name(name)) {
            Some("read") => Ok(Purpose::Read),
            Some("take") => Ok(Purpose::Take),
            _ => term.expect_integer().map(Purpose::Lease),
        }
    }

    fn to_term(self, m: &mut Machine) -> Term {
        match self {
            Purpose::Read => m.atom("read"),
            Purpose::Take => m.atom("take"),
            Purpose::Lease(number) => m.integer(number),
        }
    }

    pub(super) fn action(self) -> Action {
        match self {
            Purpose::Read => Action::Read,
            Purpose::Take => Action::Take,
            Purpose::Lease(_) => Action::Lease,
        }
    }
}

/// A term that a thread holds, and that goes back to its board unless the thread finishes with it.
pub(super) enum Lease {
    Local(&'static Board, Item),
    Shared(Rc<Connection>, &'static str, Id),
}

/// What a thread asks of a board.
pub(super) struct Goal {
    pub pattern: Term,
    pub purpose: Purpose,
    pub wait: Wait,
}

impl Goal {
    /// The call as the program may have written it.
    pub fn to_term(&self, m: &mut Machine, board: Atom) -> Term {
        let reads = self.purpose == Purpose::Read;
        let name = if reads { "readt" } else { "gett" };
        if m.name(board) == THREAD_BOARD
            && let Some([goal, _, _]) = self.pattern.matches(m.intern("process"))
        {
            return m.structure(if reads { "readp" } else { "getp" }, &[goal]);
        }
        let is_default = m.default_board() == board.into();
        m.structure(name, &[board.into(), self.pattern][usize::from(is_default)..])
    }
}

/// A wait of so many seconds, which may be infinite.
#[inline]
pub(crate) fn wait_of(seconds: f64) -> Wait {
    match seconds {
        ..=0.0 => Wait::No,
        f64::INFINITY => Wait::Forever,
        _ => deadline_after(seconds).map_or(Wait::Forever, Wait::Until),
    }
}

pub(super) fn deadline_of(wait: Wait) -> Option<Instant> {
    if let Wait::Until(deadline) = wait { Some(deadline) } else { None }
}

pub(super) fn constrained(m: &mut Machine, term: Term, goals: Term) -> Term {
    m.structure(CONSTRAINED, &[term, goals])
}

/// The term itself, if this is one with its constraints.
#[inline]
fn without_constraints(m: &Machine, term: Term) -> Option<Term> {
    let compound = term.as_compound().filter(|compound| compound.arity == 2)?;
    (m.name(compound.name) == CONSTRAINED).then(|| compound.arg(0))
}

#[inline]
fn has_attributes(m: &Machine, term: Term) -> bool {
    m.runtime.has_hazard(Hazard::Coroutines)
        && term.variable_occurrences().any(|var| var.attributes().is_some())
}

fn enter(m: &mut Machine, name: &str, args: &[Term]) -> Result<Flow, Exception> {
    m.regs.args[..args.len()].copy_from_slice(args);
    m.lookup(atom::SYSTEM, m.intern(name), args.len()).map(Flow::Enter)
}

#[inline]
fn expect_tellable(m: &Machine, term: Term) -> Result<Term, Exception> {
    let plain = without_constraints(m, term).unwrap_or(term);
    if plain.is_var() { Err(Exception::instantiation()) } else { Ok(plain) }
}

/// `None` if the term has attributed variables.
#[inline(always)]
fn item(m: &mut Machine, term: Term) -> Result<Option<Item>, Exception> {
    let plain = expect_tellable(m, term)?;
    let words = Words::from_slice(m.record_buffer.set_attributed(term));
    m.note_kept(size_of::<Item>() + size_of_val(&words[..]));
    if m.record_buffer.tangled {
        if !term.is_acyclic() {
            return Err(cyclic());
        }
        if has_attributes(m, term) {
            return Ok(None);
        }
    }
    Ok(Some(Item { term: words, path: Path::of(plain), is_constrained: plain != term }))
}

/// `tellt/2`.
#[inline]
pub(crate) fn tell(m: &mut Machine, name: Term, term: Term) -> Result<Flow, Exception> {
    match m.place(name)? {
        Place::Local(board) if let Some(item) = item(m, term)? => board.tell(item),
        Place::Shared(connection, board) if !has_attributes(m, term) => {
            expect_tellable(m, term)?;
            let text = m.board_text(term)?;
            connection.call(|client| client.tell(board, &text))?;
        }
        _ => return enter(m, "$board_tell", &[name, term]),
    }
    Ok(Flow::Proceed)
}

/// Unifies `pattern` with the oldest term that fits, waiting for up to `seconds`.
#[inline]
pub(crate) fn fetch(
    m: &mut Machine,
    [name, pattern]: [Term; 2],
    purpose: Purpose,
    seconds: f64,
) -> Result<Flow, Exception> {
    let goal = Goal { pattern, purpose, wait: wait_of(seconds) };
    let answer = match m.place(name)? {
        _ if has_attributes(m, pattern) => Some(Match::Undecided),
        Place::Local(board) => fetch_local(m, board, &goal)?,
        Place::Shared(connection, board) => fetch_shared(m, connection, board, &goal)?,
    };
    if answer != Some(Match::Undecided) {
        return Ok(answer.is_some().into());
    }
    let left = |deadline: Instant| deadline.saturating_duration_since(Instant::now()).as_secs_f64();
    let seconds = m.float(deadline_of(goal.wait).map_or(seconds, left));
    let args = [name, pattern, purpose.to_term(m), seconds, atom::TRUE.into()];
    enter(m, "$board_judge", &args)
}

#[derive(PartialEq, Eq)]
enum Match {
    Made,
    /// Constraints have a say. Nothing has been bound or taken.
    Undecided,
}

#[inline]
fn fetch_local(m: &mut Machine, board: &'static Board, goal: &Goal) -> Result<Option<Match>, Exception> {
    let (pattern, takes) = (goal.pattern, goal.purpose != Purpose::Read);
    board.search(m, goal, (0, takes), |m, store, path, from| {
        let mut is_scanning = false;
        let (ticket, item) = store.matching(path, from).find(|(_, item)| match item.is_constrained {
            true => item.resembles(m, pattern),
            false if std::mem::replace(&mut is_scanning, true) && item.clashes(pattern) => false,
            false => unify_or_undo(m, pattern, &item.term),
        })?;
        match goal.purpose {
            _ if item.is_constrained => return Some(Match::Undecided),
            Purpose::Read => {}
            Purpose::Take => drop(store.remove(ticket)),
            Purpose::Lease(number) => {
                drop(m.seat.leases.insert(number, Lease::Local(board, store.remove(ticket)?)))
            }
        }
        Some(Match::Made)
    })
}

fn fetch_shared(
    m: &mut Machine,
    connection: Rc<Connection>,
    board: &'static str,
    goal: &Goal,
) -> Result<Option<Match>, Exception> {
    let pattern = m.board_text(goal.pattern)?;
    let request =
        Request { wait: goal.wait, judge: true, ..Request::new(board, &pattern, goal.purpose.action()) };
    let Some(found) = connection.fetch(m, &request)? else { return Ok(None) };
    let answer = m.board_term(&found.entry.term).and_then(|term| match without_constraints(m, term) {
        Some(_) => Ok(Match::Undecided),
        None if !found.taken && goal.purpose != Purpose::Read => Ok(Match::Undecided),
        None if m.unify_rational(goal.pattern, term) => Ok(Match::Made),
        None => Err(Exception::system("the board has answered with a term that does not match")),
    });
    match (&answer, goal.purpose) {
        (Ok(Match::Made), Purpose::Lease(number)) => {
            m.seat.leases.insert(number, Lease::Shared(connection, board, found.entry.id));
        }
        (Ok(Match::Made), _) => {}
        _ => connection.put_back(&request, &found)?,
    }
    answer.map(Some)
}

/// In one step, ends the leases for good and tells the terms, which have no attributed variables. All
/// the leases are on the board `name`, which is still on the back end that they were taken from.
pub(crate) fn finish(m: &mut Machine, name: Term, numbers: &[i64], terms: &[Term]) -> Outcome {
    let place = match numbers.first().and_then(|number| m.seat.leases.get(number)) {
        Some(Lease::Local(board, _)) => Place::Local(board),
        Some(Lease::Shared(connection, board, _)) => Place::Shared(connection.clone(), board),
        None => m.place(name)?,
    };
    match place {
        Place::Local(board) => {
            let items = terms.iter().map(|&term| item(m, term)).collect::<Result<Option<Vec<_>>, _>>()?;
            let Some(items) = items else { return Ok(false) };
            board.tell_all(items);
        }
        Place::Shared(connection, board) => {
            let text = |&term| expect_tellable(m, term).and_then(|_| m.board_text(term));
            let tell = terms.iter().map(text).collect::<Result<Vec<_>, _>>()?;
            let id = |number| match m.seat.leases.get(number)? {
                Lease::Shared(holder, _, id) => Rc::ptr_eq(holder, &connection).then_some(*id),
                Lease::Local(..) => None,
            };
            let finish: Vec<Id> = numbers.iter().filter_map(id).collect();
            let commit = Commit { finish: &finish, tell: &tell, ..Commit::default() };
            connection.call(|client| client.commit(board, &commit))?;
        }
    }
    numbers.iter().for_each(|number| drop(m.seat.leases.remove(number)));
    Ok(true)
}

/// Puts the term of a lease back, if the lease has begun and has not been finished.
pub(crate) fn release(m: &mut Machine, number: i64) {
    match m.seat.leases.remove(&number) {
        Some(Lease::Local(board, item)) => board.tell(item),
        // If this fails, the lease is over in any case or ends with its connection.
        Some(Lease::Shared(connection, board, id)) => _ = connection.call(|client| client.release(board, id)),
        None => {}
    }
}
