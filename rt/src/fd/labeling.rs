//! Search: picks variables and values, with a choice point for each decision.
//!
//! The loop here also does the backtracking for as long as the newest choice point is one of its
//! own, so a search leaves Rust only for a solution, a woken goal, a collection or a signal.

use std::cmp::Reverse;

use hornlift_frontend::atom;

use super::store::{Domain, Var};
use super::{Step, solve, too_large};
use crate::engine::{Flow, labels};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Compound, Term, tag};

/// Declares an option's values, each with its name in the library's Prolog code.
macro_rules! option {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        enum $name { $($(#[$about])* $variant,)* }

        impl $name {
            const ALL: &[$name] = &[$($name::$variant,)*];

            fn named(m: &Machine, name: Term) -> Result<$name, Exception> {
                let text = m.name(name.expect_atom()?);
                let position = [$($text,)*].iter().position(|&known| known == text);
                position.map(|position| $name::ALL[position]).ok_or_else(|| Exception::domain("labeling_option", name))
            }
        }
    };
}

option! {
    /// Which variable comes next. Of equals it is the leftmost.
    Selection {
        Leftmost = "leftmost",
        FirstFail = "ff",
        MostConstrained = "ffc",
        Min = "min",
        Max = "max",
        /// As `Min`, and of equals the most constrained.
        Smallest = "smallest",
        Largest = "largest",
        MaxRegret = "max_regret",
        Random = "random",
    }
}

option! {
    Order {
        Up = "up",
        Down = "down",
        Middle = "middle",
        /// From both ends inward.
        Limits = "limits",
        Random = "random",
    }
}

option! {
    Branching {
        /// The value, or else any other.
        Step = "step",
        /// Each value in turn.
        Enumerate = "enum",
        Bisect = "bisect",
    }
}

/// The term `'$fd_search'(Selection, Order, Branching, Backtracks, Bound, Cost, Var...)`.
#[derive(Clone, Copy)]
struct Search {
    term: Term,
    parts: Compound,
}

/// Counts retries, and is not trailed.
const BACKTRACKS: usize = 3;
/// What the cost must stay below, or `[]`. It is not trailed.
const BOUND: usize = 4;
const COST: usize = 5;
const FIRST: usize = 6;

/// What a choice point saves.
const SAVED_SEARCH: u32 = 0;
const SAVED_VAR: u32 = 1;
const SAVED_START: u32 = 2;
/// The value last tried, or its position for the orders that go by position.
const SAVED_TRIED: u32 = 3;

#[derive(Clone, Copy)]
pub struct Strategy(Selection, Order, Branching);

impl Strategy {
    pub const GNU: Strategy = Strategy(Selection::Leftmost, Order::Up, Branching::Enumerate);
    pub const GNU_FIRST_FAIL: Strategy = Strategy(Selection::FirstFail, Order::Up, Branching::Enumerate);

    pub fn named(m: &Machine, [selection, order, branching]: [Term; 3]) -> Result<Strategy, Exception> {
        Ok(Strategy(
            Selection::named(m, selection)?,
            Order::named(m, order)?,
            Branching::named(m, branching)?,
        ))
    }
}

/// A search of `vars`, each of which has a Prolog variable.
pub fn new_search(m: &mut Machine, strategy: Strategy, cost: Option<Var>, vars: &[Var]) -> Term {
    let options = [strategy.0 as i64, strategy.1 as i64, strategy.2 as i64].map(Term::small);
    let state = [Term::small(0), Term::NIL, cost.map_or(Term::NIL, Var::handle)];
    let (term, cells) = m.open_compound(atom::FD_SEARCH, FIRST + vars.len());
    let all = options.into_iter().chain(state).chain(vars.iter().map(|var| var.handle()));
    cells.iter_mut().zip(all).for_each(|(cell, term)| *cell = term.word());
    term
}

/// The variables of a search, in the order in which it would take them if no domain changed.
pub fn static_order(m: &mut Machine, term: Term) -> Result<Term, Exception> {
    let (search, mut order) = (Search::of(term)?, Vec::new());
    let (taken, mut start) = (Var::constant(m, 0), 0);
    while search.skip_fixed(&mut start) {
        let position = search.best(m, start);
        order.push(search.var(position).term(m));
        m.assign(search.parts.cell(FIRST + position), taken.handle());
    }
    Ok(m.list(&order))
}

/// Goes on with a search, in which the variables before position `start` are fixed.
pub fn search(m: &mut Machine, term: Term, start: usize) -> Result<Flow, Exception> {
    run(m, Search::of(term)?, start, false)
}

/// Tries the next alternative of the newest choice point, to which the machine has been restored.
pub fn retry(m: &mut Machine) -> Result<Flow, Exception> {
    run(m, Search::of(Term::load(m.choice().saved(SAVED_SEARCH)))?, 0, true)
}

pub fn backtracks(term: Term) -> Result<Term, Exception> {
    Ok(Search::of(term)?.parts.arg(BACKTRACKS))
}

/// From now on, also after backtracking, only solutions that cost less than `bound` are found.
pub fn set_bound(term: Term, bound: i64) -> Result<(), Exception> {
    Search::of(term).map(|search| Term::small(bound).store(search.parts.cell(BOUND)))
}

fn run(m: &mut Machine, mut search: Search, mut start: usize, mut retries: bool) -> Result<Flow, Exception> {
    loop {
        let succeeded = if retries {
            let saved = |position| Term::load(m.choice().saved(position));
            let (var, tried) = (Var::known(saved(SAVED_VAR)), integer(saved(SAVED_TRIED)));
            (search, start) = (Search::of(saved(SAVED_SEARCH))?, integer(saved(SAVED_START)) as usize);
            Term::small(search.integer(BACKTRACKS) + 1).store(search.parts.cell(BACKTRACKS));
            m.check_interrupt()?;
            solve(m, |m| search.next_branch(m, var, tried).and_then(|()| search.apply_bound(m)))?
        } else {
            let Some(var) = search.select(m, &mut start)? else { return Ok(Flow::Proceed) };
            solve(m, |m| search.first_branch(m, var, start))?
        };
        retries = !succeeded;
        if succeeded && m.needs_attention() {
            m.regs.args[..2].copy_from_slice(&[search.term, Term::small(start as i64)]);
            return m.lookup(atom::SYSTEM, atom::FD_SEARCH, 2).map(Flow::Enter);
        } else if retries && !m.choice().has_alternative(&labels::LABELING) {
            return Ok(Flow::Fail);
        } else if retries {
            m.restore();
        }
    }
}

#[inline(always)]
fn integer(term: Term) -> i64 {
    term.word() as i64 >> tag::BITS
}

impl Search {
    #[inline(always)]
    fn of(term: Term) -> Result<Search, Exception> {
        let parts = term.as_compound().filter(|parts| parts.name == atom::FD_SEARCH && parts.arity >= FIRST);
        parts.map(|parts| Search { term, parts }).ok_or_else(|| term.mismatch("fd_search"))
    }

    #[inline(always)]
    fn integer(self, position: usize) -> i64 {
        integer(self.parts.arg(position))
    }

    #[inline(always)]
    fn strategy(self) -> (Order, Branching) {
        (Order::ALL[self.integer(1) as usize], Branching::ALL[self.integer(2) as usize])
    }

    #[inline(always)]
    fn var(self, position: usize) -> Var {
        Var::known(self.parts.arg(FIRST + position))
    }

    #[inline(always)]
    fn count(self) -> usize {
        self.parts.arity - FIRST
    }

    /// Says whether an open variable is left.
    #[inline(always)]
    fn skip_fixed(self, start: &mut usize) -> bool {
        while *start < self.count() && self.var(*start).is_fixed() {
            *start += 1;
        }
        *start < self.count()
    }

    /// The next variable, if any is left. It moves `start` past those that are fixed.
    #[inline(always)]
    fn select(self, m: &mut Machine, start: &mut usize) -> Result<Option<Var>, Exception> {
        loop {
            if !self.skip_fixed(start) {
                return Ok(None);
            }
            let position = self.best(m, *start);
            let var = self.var(position);
            if !var.is_current() {
                self.follow(m, position);
            } else if var.domain().is_finite() {
                return Ok(Some(var));
            } else if let Some(other) = self.instead_of_infinite(m, *start)? {
                return Ok(Some(other));
            }
        }
    }

    /// Replaces a variable that has been unified with another, or with a big integer.
    #[cold]
    fn follow(self, m: &mut Machine, position: usize) {
        let successor = Var::of(self.var(position).term(m)).filter(|&var| var != self.var(position));
        let successor = successor.unwrap_or_else(|| Var::constant(m, 0));
        m.assign(self.parts.cell(FIRST + position), successor.handle());
    }

    /// Any finite variable, as labeling that may bound the others. `None` asks for another look.
    #[cold]
    fn instead_of_infinite(self, m: &mut Machine, start: usize) -> Result<Option<Var>, Exception> {
        let open = || (start..self.count()).filter(|&position| !self.var(position).is_fixed());
        if let Some(position) = open().find(|&position| !self.var(position).is_current()) {
            self.follow(m, position);
            return Ok(None);
        }
        match open().map(|position| self.var(position)).find(|var| var.domain().is_finite()) {
            Some(var) => Ok(Some(var)),
            None if open().all(|position| self.var(position).is_widened()) => Err(too_large()),
            None => Err(infinite_domain()),
        }
    }

    #[inline(always)]
    fn best(self, m: &mut Machine, start: usize) -> usize {
        let degree = |var: Var| Reverse(var.degree());
        let regret = |domain: Domain| domain.next_from(domain.min() + 1) - domain.min();
        match Selection::ALL[self.integer(0) as usize] {
            Selection::Leftmost => start,
            Selection::FirstFail => self.smallest_domain(start),
            Selection::MostConstrained => self.least(start, |var| var.domain().size(), degree),
            Selection::Min => self.least(start, Var::min, |_| ()),
            Selection::Max => self.least(start, |var| -var.max(), |_| ()),
            Selection::Smallest => self.least(start, Var::min, degree),
            Selection::Largest => self.least(start, |var| -var.max(), degree),
            Selection::MaxRegret => self.least(start, |var| -regret(var.domain()), degree),
            Selection::Random => self.least(start, |_| m.random().u32(..), |_| ()),
        }
    }

    fn smallest_domain(self, start: usize) -> usize {
        let (mut best, mut least) = (start, self.var(start).domain().size());
        for position in start + 1..self.count() {
            if least == 2 {
                break;
            }
            let var = self.var(position);
            if !var.is_fixed() && var.domain().size() < least {
                (best, least) = (position, var.domain().size());
            }
        }
        best
    }

    /// The open variable with the least key. `tie` is only worked out among equals.
    fn least<K: Ord + Copy, T: Ord + Copy>(
        self,
        start: usize,
        mut key: impl FnMut(Var) -> K,
        tie: impl Fn(Var) -> T,
    ) -> usize {
        let (mut best, mut least, mut least_tie) = (start, key(self.var(start)), None);
        for position in (start + 1..self.count()).filter(|&position| !self.var(position).is_fixed()) {
            let own = key(self.var(position));
            if own < least {
                (best, least, least_tie) = (position, own, None);
            } else if own == least {
                let own_tie = tie(self.var(position));
                if own_tie < *least_tie.get_or_insert_with(|| tie(self.var(best))) {
                    (best, least_tie) = (position, Some(own_tie));
                }
            }
        }
        best
    }

    #[inline(always)]
    fn first_branch(self, m: &mut Machine, var: Var, start: usize) -> Step {
        let (domain, (order, branching)) = (var.domain(), self.strategy());
        let tried = match (order, branching) {
            (_, Branching::Bisect) => ((domain.min() + domain.max()) / 2).min(domain.max() - 1),
            (Order::Up, _) => domain.min(),
            (Order::Down, _) => domain.max(),
            (Order::Random, _) => domain.nth(m.random().u64(..domain.size())),
            (Order::Middle | Order::Limits, _) => 0,
        };
        m.push_choice(
            &labels::LABELING,
            &[self.term, var.handle(), Term::small(start as i64), Term::small(tried)],
        );
        match (order, branching) {
            (Order::Down, Branching::Bisect) => var.set_min(m, tried + 1),
            (_, Branching::Bisect) => var.set_max(m, tried),
            (Order::Middle | Order::Limits, _) => var.fix(m, by_position(domain, order, 0)),
            _ => var.fix(m, tried),
        }
    }

    /// Pops the choice point if this is its last alternative.
    #[inline(always)]
    fn next_branch(self, m: &mut Machine, var: Var, tried: i64) -> Step {
        let domain = var.domain();
        let (next, value, is_last) = match self.strategy() {
            (order, Branching::Bisect) => {
                m.pop_choice();
                return if order == Order::Down { var.set_max(m, tried) } else { var.set_min(m, tried + 1) };
            }
            (order @ (Order::Middle | Order::Limits), _) => {
                (tried + 1, by_position(domain, order, tried as u64 + 1), tried as u64 + 2 == domain.size())
            }
            (Order::Random, _) | (_, Branching::Step) => {
                m.pop_choice();
                return var.remove(m, tried);
            }
            (Order::Up, _) => {
                let value = domain.next_from(tried + 1);
                (value, value, value == domain.max())
            }
            (Order::Down, _) => {
                let value = domain.previous_from(tried - 1);
                (value, value, value == domain.min())
            }
        };
        if is_last {
            m.pop_choice();
        } else {
            Term::small(next).store(m.choice().saved(SAVED_TRIED));
        }
        var.fix(m, value)
    }

    #[inline(always)]
    fn apply_bound(self, m: &mut Machine) -> Step {
        if self.parts.arg(BOUND) == Term::NIL {
            return Ok(());
        }
        Var::from_handle(self.parts.arg(COST)).map_or(Ok(()), |cost| cost.set_max(m, self.integer(BOUND) - 1))
    }
}

pub fn infinite_domain() -> Exception {
    Exception::instantiation().with_detail("a variable must have a finite domain to be labeled")
}

/// The value to try after `tried` others, in GNU Prolog's order.
fn by_position(domain: Domain, order: Order, tried: u64) -> i64 {
    let (size, distance) = (domain.size(), tried.div_ceil(2));
    let middle = size / 2 - 1;
    domain.nth(match order {
        Order::Limits if tried.is_multiple_of(2) => distance,
        Order::Limits => size - distance,
        _ if distance > middle => tried,
        _ if (tried + size).is_multiple_of(2) => middle + distance,
        _ => middle - distance,
    })
}
