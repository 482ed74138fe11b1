//! A variable of the solver: its domain, the propagators that watch it, and its Prolog variable.

use hornlift_frontend::atom;

use super::domain::INTERVAL;
use super::set::widen;
use super::{Domain, INF, Propagator, SUP, Set, read, write};
use crate::fd::wide::Wide;
use crate::machine::Machine;
use crate::term::{Header, Term, tag};

pub(super) const DOMAIN: u64 = 8;
/// An integer that changes without being trailed. See [`flag`].
const FLAGS: u64 = 16;
/// The Prolog variable, or `[]` until one is needed.
const TERM: u64 = 24;
/// One list for each [`Event`].
const WATCHERS: u64 = 32;
const HEADER: Header = Header::functor(atom::FD_VARIABLE, 3 + Event::ALL.len());

pub(super) mod flag {
    /// The lists to wake, in the order of [`super::Event`], while the variable is in the queue.
    pub const VAL: u64 = 1 << 3;
    pub const MIN: u64 = 1 << 4;
    pub const MAX: u64 = 1 << 5;
    pub const BOUNDS: u64 = 1 << 6;
    pub const DOM: u64 = 1 << 7;
    pub const CHANGES: u64 = VAL | MIN | MAX | BOUNDS | DOM;
    /// The same five, this much higher, tell which lists have ever held something.
    pub const WATCHED_SHIFT: u32 = 5;
    pub const WIDENED: u64 = 1 << 13;
    pub const FAILS_QUIETLY: u64 = 1 << 14;
    pub const SHOWN: u64 = 1 << 15;
    /// The bits from here up tell which propagator need not be woken, while the variable is in the
    /// queue. Otherwise they hold its note.
    pub const AUTHOR_SHIFT: u32 = 16;
    pub const BELOW_AUTHOR: u64 = (1 << AUTHOR_SHIFT) - 1;
}

/// What wakes a propagator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Event {
    Val,
    Min,
    Max,
    Bounds,
    Dom,
    /// Nothing: the propagator only constrains the variable, and must be found from it.
    Never,
}

impl Event {
    pub const ALL: [Event; 6] = [Event::Val, Event::Min, Event::Max, Event::Bounds, Event::Dom, Event::Never];

    #[inline(always)]
    fn flag(self) -> u64 {
        flag::VAL << self as u32 & flag::CHANGES
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Var(u64);

impl Var {
    #[inline(always)]
    fn with_domain(m: &mut Machine, domain: Domain) -> Var {
        let (address, nil) = (m.regs.heap_top, Term::NIL.word());
        let cells = [HEADER.0, domain.term().word(), tag::INT, nil, nil, nil, nil, nil, nil, nil];
        m.allocate(cells.len()).copy_from_slice(&cells);
        Var(address + tag::STRUCT)
    }

    /// One with no Prolog variable. The interval must not be empty.
    #[inline]
    pub fn new(m: &mut Machine, min: i64, max: i64) -> Var {
        let domain = Domain::allocate(m, 0);
        domain.set(min, max, INTERVAL);
        Var::with_domain(m, domain)
    }

    pub fn unbounded(m: &mut Machine) -> Var {
        Var::new(m, INF, SUP)
    }

    pub fn constant(m: &mut Machine, value: i64) -> Var {
        Var::new(m, value, value)
    }

    /// The set must not be empty.
    pub fn in_set(m: &mut Machine, set: &Set) -> Var {
        let domain = Domain::allocate(m, Domain::room_for(set));
        domain.fill(set);
        Var::with_domain(m, domain)
    }

    /// The variable that [`Var::handle`] gave, if the term is one.
    #[inline]
    pub fn from_handle(term: Term) -> Option<Var> {
        (term.tag() == tag::STRUCT && term.header() == HEADER).then_some(Var(term.word()))
    }

    /// As [`Var::from_handle`], for a term that is known to be one.
    #[inline(always)]
    pub fn known(term: Term) -> Var {
        debug_assert!(Var::from_handle(term).is_some());
        Var(term.word())
    }

    #[inline(always)]
    pub fn handle(self) -> Term {
        Term::from_word(self.0)
    }

    /// That of a Prolog variable, if it has one.
    #[inline(always)]
    pub fn of(term: Term) -> Option<Var> {
        // A chain is `att(Name, Value, More)`, and mostly the first is the one.
        let chain = term.attributes()?.deref();
        let is_first = chain.tag() == tag::STRUCT && Term::load(chain.address() + 8) == atom::CLPFD.into();
        if is_first {
            Var::from_handle(Term::load(chain.address() + 16).deref())
        } else {
            Var::of_later_attribute(term)
        }
    }

    #[cold]
    fn of_later_attribute(term: Term) -> Option<Var> {
        Var::from_handle(term.attribute(atom::CLPFD)?.deref())
    }

    #[inline(always)]
    pub(super) fn cell(self, offset: u64) -> u64 {
        self.0 - tag::STRUCT + offset
    }

    #[inline(always)]
    pub fn domain(self) -> Domain {
        Domain::of(Term::load(self.cell(DOMAIN)))
    }

    #[inline(always)]
    pub fn min(self) -> i64 {
        self.domain().min()
    }

    #[inline(always)]
    pub fn max(self) -> i64 {
        self.domain().max()
    }

    #[inline(always)]
    pub fn bounds(self) -> (i64, i64) {
        let domain = self.domain();
        (domain.min(), domain.max())
    }

    #[inline(always)]
    pub fn wide(self) -> (Wide, Wide) {
        (widen(self.min()), widen(self.max()))
    }

    #[inline(always)]
    pub fn is_fixed(self) -> bool {
        self.min() == self.max()
    }

    #[inline(always)]
    pub fn value(self) -> Option<i64> {
        self.is_fixed().then(|| self.min())
    }

    #[inline(always)]
    pub fn contains(self, value: i64) -> bool {
        self.domain().contains(value)
    }

    #[inline(always)]
    pub(super) fn flags(self) -> u64 {
        read(self.cell(FLAGS))
    }

    #[inline(always)]
    pub(super) fn set_flags(self, flags: u64) {
        write(self.cell(FLAGS), flags);
    }

    /// Whether it may be unbounded only because a bound was too large to keep.
    pub fn is_widened(self) -> bool {
        self.flags() & flag::WIDENED != 0
    }

    pub fn note_widened(self) {
        self.set_flags(self.flags() | flag::WIDENED);
    }

    /// Whether unifying it with a term that is no integer fails, as in GNU Prolog, and is no error.
    pub fn fails_quietly(self) -> bool {
        self.flags() & flag::FAILS_QUIETLY != 0
    }

    pub fn make_quiet(self) {
        self.set_flags(self.flags() | flag::FAILS_QUIETLY);
    }

    /// Whether the residual goals have told its domain.
    pub fn is_shown(self) -> bool {
        self.flags() & flag::SHOWN != 0
    }

    /// This alone of the flags is undone by backtracking. The queues must be empty.
    pub fn mark_shown(self, m: &mut Machine) {
        m.assign(self.cell(FLAGS), Term::from_word(self.flags() | flag::SHOWN));
    }

    /// A position in a list, which anyone may keep here and so must check before use. It is too
    /// small to be taken for an author.
    #[inline]
    pub fn note(self) -> usize {
        (self.flags() >> flag::AUTHOR_SHIFT) as usize
    }

    #[inline]
    pub fn set_note(self, note: usize) {
        self.set_flags(self.flags() & flag::BELOW_AUTHOR | (note as u64) << flag::AUTHOR_SHIFT);
    }

    #[inline(always)]
    pub(super) fn watchers_cell(self, event: u64) -> u64 {
        self.cell(WATCHERS + 8 * event)
    }

    #[inline(always)]
    fn first_watcher(self, event: Event) -> Term {
        Term::load(self.watchers_cell(event as u64))
    }

    /// Those that are still on.
    pub fn watchers(self, event: Event) -> impl Iterator<Item = Propagator> {
        self.first_watcher(event).items().map(Propagator::known).filter(|watcher| !watcher.is_off())
    }

    /// Every propagator on it that is still on. One may come more than once.
    pub fn propagators(self) -> impl Iterator<Item = Propagator> {
        Event::ALL.into_iter().flat_map(move |event| self.watchers(event))
    }

    /// How many propagators on it are still on.
    pub fn degree(self) -> usize {
        self.propagators().count()
    }

    #[inline(always)]
    pub fn watch(self, m: &mut Machine, event: Event, propagator: Propagator) {
        if self.is_fixed() {
            return;
        }
        // A program that goes on adding constraints must not keep those that are off.
        let mut others = self.first_watcher(event);
        while others != Term::NIL && Propagator::known(Term::load(others.address())).is_off() {
            others = Term::load(others.address() + 8);
        }
        let (all, cells) = m.open_compound(atom::DOT, 2);
        (cells[0], cells[1]) = (propagator.handle().word(), others.word());
        m.assign(self.watchers_cell(event as u64), all);
        self.set_flags(self.flags() | event.flag() << flag::WATCHED_SHIFT);
    }

    /// Whether no propagator has ever been on it.
    #[inline]
    pub fn is_unwatched(self) -> bool {
        self.flags() & flag::CHANGES << flag::WATCHED_SHIFT == 0
            && self.first_watcher(Event::Never) == Term::NIL
    }

    pub fn forget_watchers(self, m: &mut Machine) {
        for event in Event::ALL.into_iter().filter(|&event| self.first_watcher(event) != Term::NIL) {
            m.assign(self.watchers_cell(event as u64), Term::NIL);
        }
    }

    pub fn has_term(self) -> bool {
        Term::load(self.cell(TERM)) != Term::NIL
    }

    /// Its value, or else its Prolog variable, which is made if need be.
    pub fn term(self, m: &mut Machine) -> Term {
        if let Some(value) = self.value() {
            return Term::small(value);
        } else if !self.has_term() {
            let variable = m.variable();
            self.attach(m, variable);
        }
        Term::load(self.cell(TERM)).deref()
    }

    /// Makes it the solver's side of an unbound Prolog variable that has none.
    #[inline]
    pub fn attach(self, m: &mut Machine, variable: Term) {
        if let Some(value) = self.value() {
            return m.bind(variable, Term::small(value));
        }
        m.set_attribute(variable, atom::CLPFD, Some(self.handle()));
        m.assign(self.cell(TERM), variable.deref());
    }

    /// The cell of its Prolog variable, unless there is none or that has been bound.
    #[inline(always)]
    fn unbound_cell(self) -> Option<u64> {
        let term = Term::load(self.cell(TERM));
        (term.tag() == tag::REF && read(term.word()) == term.word() | tag::ATTRIBUTED).then_some(term.word())
    }

    /// Whether its Prolog variable is still unbound.
    #[inline]
    pub fn is_current(self) -> bool {
        self.unbound_cell().is_some()
    }

    /// Binds its Prolog variable, and wakes only what else waits for that. If the variable has
    /// been bound already, its hook is yet to run and will compare the two.
    #[inline(always)]
    pub fn bind_term(self, m: &mut Machine, value: Term) {
        let Some(cell) = self.unbound_cell() else { return };
        let attribute = Term::load(cell + 8).address();
        if read(attribute + 16) == self.0 && Term::load(attribute + 24) == Term::NIL {
            m.assign(cell, value);
        } else {
            bind_and_wake(m, cell, value);
        }
    }
}

#[cold]
fn bind_and_wake(m: &mut Machine, cell: u64, value: Term) {
    m.bind(Term::from_word(cell), value);
}
