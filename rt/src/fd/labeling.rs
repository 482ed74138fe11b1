//! Search: decides on one variable after another, with a choice point for each decision.
//!
//! The loop here also does the backtracking for as long as the newest choice point is one of its
//! own, so a search leaves Rust only for a solution, a woken goal, a collection or a signal.

use hornlift_frontend::atom;

use super::selection::Agenda;
use super::store::Var;
use super::strategy::{Branching, Order, Strategy};
use super::{Step, solve};
use crate::engine::{Flow, labels};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

/// The term `'$fd_search'(Strategy, Backtracks, Bound, Cost, Agenda)`.
#[derive(Clone, Copy)]
pub struct Search(Term);

const STRATEGY: u64 = 8;
/// Counts retries, and is not trailed.
const BACKTRACKS: u64 = 16;
/// What the cost must stay below, or `[]`. It is not trailed.
const BOUND: u64 = 24;
const COST: u64 = 32;
const AGENDA: u64 = 40;

/// What a choice point saves.
const SAVED_SEARCH: u32 = 0;
const SAVED_AGENDA: u32 = 1;
const SAVED_VAR: u32 = 2;
const SAVED_START: u32 = 3;
/// The value that was tried, or the end of the lower half.
const SAVED_VALUE: u32 = 4;

impl Search {
    /// Each of `vars` has a Prolog variable.
    #[inline]
    pub fn new(m: &mut Machine, strategy: Strategy, cost: Option<Var>, vars: &[Var]) -> Search {
        let parts = [
            strategy.term(),
            Term::small(0),
            Term::NIL,
            cost.map_or(Term::NIL, Var::handle),
            if vars.is_empty() { Term::NIL } else { Agenda::new(m, vars).term() },
        ];
        Search(m.compound(atom::FD_SEARCH, &parts))
    }

    pub fn of(term: Term) -> Result<Search, Exception> {
        term.matches::<5>(atom::FD_SEARCH)
            .map(|_| Search(term.deref()))
            .ok_or_else(|| term.mismatch("fd_search"))
    }

    pub fn term(self) -> Term {
        self.0
    }

    #[inline(always)]
    fn part(self, offset: u64) -> Term {
        Term::load(self.0.address() + offset)
    }

    pub fn backtracks(self) -> Term {
        self.part(BACKTRACKS)
    }

    /// From now on, also after backtracking, only solutions that cost less than `bound` are found.
    pub fn set_bound(self, bound: i64) {
        Term::small(bound).store(self.0.address() + BOUND);
    }

    #[inline(always)]
    fn apply_bound(self, m: &mut Machine) -> Step {
        if self.part(BOUND) == Term::NIL {
            return Ok(());
        }
        Var::from_handle(self.part(COST))
            .map_or(Ok(()), |cost| cost.set_max(m, self.part(BOUND).known_integer() - 1))
    }

    #[inline]
    pub fn start(self, m: &mut Machine) -> Result<Flow, Exception> {
        if self.part(AGENDA) == Term::NIL {
            return Ok(Flow::Proceed);
        }
        run(m, Some(Node::new(self, Agenda::at(self.part(AGENDA), 0), None)))
    }
}

/// Where a search stands.
#[derive(Clone, Copy)]
struct Node {
    search: Search,
    strategy: Strategy,
    agenda: Agenda,
    /// The variable to go on with, if it is still open.
    current: Option<Var>,
}

/// Goes on with what [`Node::suspend`] left in the argument registers.
pub fn resume(
    m: &mut Machine,
    [search, strategy, agenda, start, current]: [Term; 5],
) -> Result<Flow, Exception> {
    let (search, agenda) = (Search::of(search)?, Agenda::checked(agenda, start)?);
    let strategy = Strategy::of(Term::small(strategy.as_small().unwrap_or(0)));
    run(m, Some(Node { search, strategy, agenda, current: Var::from_handle(current) }))
}

/// Takes the other branch of the newest choice point, to which the machine has been restored.
pub fn retry(m: &mut Machine) -> Result<Flow, Exception> {
    run(m, None)
}

/// Without a node, it starts with the other branch of the newest choice point.
fn run(m: &mut Machine, mut next: Option<Node>) -> Result<Flow, Exception> {
    loop {
        let (node, succeeded) = match next {
            Some(mut node) => {
                let Some(var) = node.choose(m)? else { return Ok(Flow::Proceed) };
                (node, solve(m, |m| node.first_branch(m, var))?)
            }
            None => {
                m.check_interrupt()?;
                let (node, var, value) = Node::take_choice(m);
                (node, solve(m, |m| node.second_branch(m, var, value))?)
            }
        };
        next = succeeded.then_some(node);
        if succeeded && m.needs_attention() {
            return node.suspend(m);
        } else if !succeeded && !m.choice().has_alternative(&labels::LABELING) {
            return Ok(Flow::Fail);
        } else if !succeeded {
            m.restore();
        }
    }
}

impl Node {
    #[inline(always)]
    fn new(search: Search, agenda: Agenda, current: Option<Var>) -> Node {
        Node { search, strategy: Strategy::of(search.part(STRATEGY)), agenda, current }
    }

    #[cold]
    fn suspend(self, m: &mut Machine) -> Result<Flow, Exception> {
        let current = self.current.map_or(Term::NIL, Var::handle);
        m.regs.args[..5].copy_from_slice(&[
            self.search.0,
            self.strategy.term(),
            self.agenda.term(),
            self.agenda.start(),
            current,
        ]);
        m.lookup(atom::SYSTEM, atom::FD_SEARCH, 5).map(Flow::Enter)
    }

    #[inline(always)]
    fn choose(&mut self, m: &mut Machine) -> Result<Option<Var>, Exception> {
        if let Some(var) = self.current.filter(|var| var.is_current()) {
            return Ok(Some(var));
        }
        self.strategy = Strategy::of(self.search.part(STRATEGY));
        let var = self.agenda.select(m, self.strategy)?;
        self.current = var.filter(|_| self.strategy.stays);
        Ok(var)
    }

    #[inline(always)]
    fn first_branch(self, m: &mut Machine, var: Var) -> Step {
        let (domain, Strategy { order, branching, .. }) = (var.domain(), self.strategy);
        let value = match (order, branching) {
            (_, Branching::Bisect) => ((domain.min() + domain.max()) / 2).min(domain.max() - 1),
            (Order::Up | Order::Limits, _) => domain.min(),
            (Order::Down | Order::OtherLimit, _) => domain.max(),
            (Order::Middle, _) => domain.nth(domain.size() / 2 - 1),
            (Order::Random, _) => domain.nth(m.random().u64(..domain.size())),
        };
        let saved =
            [self.search.0, self.agenda.term(), var.handle(), self.agenda.start(), Term::small(value)];
        m.push_choice(&labels::LABELING, &saved);
        match (order, branching) {
            (Order::Down, Branching::Bisect) => var.set_min(m, value + 1),
            (_, Branching::Bisect) => var.set_max(m, value),
            _ => var.fix(m, value),
        }
    }

    #[inline(always)]
    fn take_choice(m: &mut Machine) -> (Node, Var, i64) {
        let choice = m.choice();
        let saved = |position| Term::load(choice.saved(position));
        let (search, var, value) =
            (Search(saved(SAVED_SEARCH)), Var::known(saved(SAVED_VAR)), saved(SAVED_VALUE).known_integer());
        let mut node = Node::new(
            search,
            Agenda::at(saved(SAVED_AGENDA), saved(SAVED_START).known_integer() as usize),
            None,
        );
        node.current = node.strategy.stays.then_some(var);
        if node.strategy.order == Order::Limits && value == var.min() {
            node.strategy.order = Order::OtherLimit;
        }
        Term::small(search.backtracks().known_integer() + 1).store(search.0.address() + BACKTRACKS);
        m.pop_choice();
        (node, var, value)
    }

    #[inline(always)]
    fn second_branch(self, m: &mut Machine, var: Var, value: i64) -> Step {
        match (self.strategy.order, self.strategy.branching) {
            (Order::Down, Branching::Bisect) => var.set_max(m, value),
            (_, Branching::Bisect) => var.set_min(m, value + 1),
            _ => var.remove(m, value),
        }?;
        self.search.apply_bound(m)
    }
}
