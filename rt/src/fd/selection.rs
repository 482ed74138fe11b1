//! Chooses the variable that a search decides on next.
//!
//! Among equals the choice goes by position, and GNU Prolog moves its variables about while it
//! chooses. They are moved in the same way here, so that its programs find the same solution first.

use std::cmp::Reverse;

use hornlift_frontend::atom;

use super::store::Var;
use super::strategy::{Selection, Strategy};
use super::too_large;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

/// A longer agenda that is reordered is replaced once half of its variables are fixed.
const LONGEST_UNPACKED: usize = 50;

/// The variables of a search, of which those before `start` are fixed.
///
/// They are swapped without being trailed. The collector allows that as they are all older than
/// the compound that holds them, so a variable is never replaced in place.
#[derive(Clone, Copy)]
pub(super) struct Agenda {
    term: Term,
    start: usize,
}

pub fn infinite_domain() -> Exception {
    Exception::instantiation().with_detail("a variable must have a finite domain to be labeled")
}

impl Agenda {
    #[inline]
    pub fn new(m: &mut Machine, vars: &[Var]) -> Agenda {
        let (term, cells) = m.open_compound(atom::FD_AGENDA, vars.len());
        cells.iter_mut().zip(vars).for_each(|(cell, var)| *cell = var.handle().word());
        Agenda { term, start: 0 }
    }

    #[inline(always)]
    pub fn at(term: Term, start: usize) -> Agenda {
        Agenda { term, start }
    }

    pub fn checked(term: Term, start: Term) -> Result<Agenda, Exception> {
        let count = term
            .functor()
            .filter(|functor| functor.0 == atom::FD_AGENDA)
            .ok_or_else(|| term.mismatch("fd_agenda"))?
            .1;
        Ok(Agenda { term, start: start.expect_natural()?.min(count) })
    }

    #[inline(always)]
    pub fn term(self) -> Term {
        self.term
    }

    #[inline(always)]
    pub fn start(self) -> Term {
        Term::small(self.start as i64)
    }

    #[inline(always)]
    fn count(self) -> usize {
        self.term.header().arity()
    }

    #[inline(always)]
    fn cell(self, position: usize) -> u64 {
        self.term.address() + 8 + 8 * position as u64
    }

    #[inline(always)]
    fn var(self, position: usize) -> Var {
        Var::known(Term::load(self.cell(position)))
    }

    fn open(self) -> impl Iterator<Item = Var> {
        (self.start..self.count()).map(move |position| self.var(position)).filter(|var| !var.is_fixed())
    }

    /// The next variable, if any is left.
    #[inline(always)]
    pub fn select(&mut self, m: &mut Machine, strategy: Strategy) -> Result<Option<Var>, Exception> {
        loop {
            let count = self.count();
            while self.start < count && self.var(self.start).is_fixed() {
                self.start += 1;
            }
            if self.start == count {
                return Ok(None);
            }
            let var = if strategy.selection == Selection::Leftmost {
                self.var(self.start)
            } else {
                self.best(m, strategy)
            };
            if var.is_current() && var.domain().is_finite() {
                return Ok(Some(var));
            } else if !self.follow_unifications(m) {
                return self.instead_of_infinite().map(Some);
            }
        }
    }

    /// Replaces the variables that have been unified with others, and drops those that have been
    /// bound to big integers. Says whether there were any.
    #[cold]
    fn follow_unifications(&mut self, m: &mut Machine) -> bool {
        if self.open().all(Var::is_current) {
            return false;
        }
        let successors: Vec<Var> = self.open().filter_map(|var| Var::of(var.term(m))).collect();
        *self = Agenda::new(m, &successors);
        true
    }

    /// Any finite variable, as labeling that may bound the others.
    #[cold]
    fn instead_of_infinite(self) -> Result<Var, Exception> {
        let fault = || if self.open().all(Var::is_widened) { too_large() } else { infinite_domain() };
        self.open().find(|var| var.domain().is_finite()).ok_or_else(fault)
    }

    fn best(&mut self, m: &mut Machine, strategy: Strategy) -> Var {
        let (size, degree, reorders) =
            (|var: Var| var.domain().size(), |var: Var| Reverse(var.degree()), strategy.reorders);
        let regret = |var: Var| var.domain().next_from(var.min() + 1) - var.min();
        let (best, open) = match strategy.selection {
            Selection::Leftmost | Selection::FirstFail => self.least(reorders, size, |_| ()),
            Selection::MostConstrained => self.least(reorders, size, degree),
            Selection::Min => self.least(reorders, Var::min, |_| ()),
            Selection::Max => self.least(reorders, |var| -var.max(), |_| ()),
            Selection::Smallest => self.least(reorders, Var::min, degree),
            Selection::Largest => self.least(reorders, |var| -var.max(), degree),
            Selection::MaxRegret => self.least(reorders, |var| -regret(var), degree),
            Selection::Random => self.least(reorders, |_| m.random().u32(..), |_| ()),
        };
        if self.count() > LONGEST_UNPACKED && self.count() - open >= self.count() / 2 {
            let place = self.start;
            *self = Agenda::new(m, &self.open().collect::<Vec<_>>());
            // GNU Prolog takes whichever variable the packing has moved to the place of the best.
            if reorders && place < open {
                return self.var(place);
            }
        }
        best
    }

    /// The open variable with the least key, and the count of open ones. `tie` is only worked out
    /// among equals.
    #[inline(always)]
    fn least<K: Ord + Copy, T: Ord + Copy>(
        self,
        reorders: bool,
        mut key: impl FnMut(Var) -> K,
        tie: impl Fn(Var) -> T,
    ) -> (Var, usize) {
        let mut best = self.var(self.start);
        let (mut least, mut least_tie, mut open) = (key(best), None, 1);
        for position in self.start + 1..self.count() {
            let var = self.var(position);
            if var.is_fixed() {
                continue;
            }
            open += 1;
            let own = key(var);
            if own < least || own == least && tie(var) < *least_tie.get_or_insert_with(|| tie(best)) {
                if reorders {
                    best.handle().store(self.cell(position));
                    var.handle().store(self.cell(self.start));
                }
                (best, least, least_tie) = (var, own, None);
            }
        }
        (best, open)
    }
}
