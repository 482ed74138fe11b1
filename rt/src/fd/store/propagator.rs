//! A propagator on the heap: a word of state, then the fields that its [`Kind`] gives a meaning.
//!
//! The variables of a propagator are always fields of its own, so that one can be put for another
//! without knowing the kind.

use hornlift_frontend::atom;
use hornlift_wam_ir::fd::Dialect;

use super::{Event, Var, read, write};
use crate::fd::Step;
use crate::fd::propagators::Kind;
use crate::machine::Machine;
use crate::term::{Term, tag};

const STATE: u64 = 8;

/// It is entailed or has been replaced. This is trailed.
pub(super) const OFF: u64 = 1 << 3;
/// It is in a queue. This is not trailed.
pub(super) const QUEUED: u64 = 1 << 4;
pub(super) const PRIORITY_SHIFT: u32 = 5;
/// A choice between two variants of a kind.
const VARIANT: u64 = 1 << 7;
const KIND_SHIFT: u32 = 8;

/// When a woken propagator runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Priority {
    /// At once, as it costs no more than queueing it would.
    Immediate,
    /// When no changed variable is left.
    Linear,
    /// When no linear one is left either.
    Global,
    Last,
}

pub type Run = fn(&mut Machine, Propagator, Option<Var>) -> Step;

/// What all the propagators of one kind share.
pub struct Class {
    pub priority: Priority,
    /// An immediate one is told which variable woke it. The change that a propagator makes wakes it
    /// again, so one run need not reach a fixpoint. With all its variables fixed it must be exact.
    pub run: Run,
    /// The goal that says what it still demands, if anything.
    pub goal: fn(&mut Machine, Propagator) -> Option<Term>,
    /// Whether posting that goal again takes big integers and repeated variables into account.
    pub is_arithmetic: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Propagator(u64);

#[inline(always)]
pub(super) const fn offset(field: usize) -> u64 {
    16 + 8 * field as u64
}

impl Propagator {
    /// One whose fields are yet to be set with [`Propagator::put`].
    #[inline(always)]
    pub fn open(m: &mut Machine, kind: Kind, variant: bool, fields: usize) -> Propagator {
        let (term, cells) = m.open_compound(atom::FD_PROPAGATOR, 1 + fields);
        cells[0] = Propagator::state_of(kind) | (u64::from(variant) * VARIANT);
        Propagator(term.word())
    }

    #[inline(always)]
    pub fn new(m: &mut Machine, kind: Kind, variant: bool, fields: &[Term]) -> Propagator {
        let propagator = Propagator::open(m, kind, variant, fields.len());
        for (field, &term) in fields.iter().enumerate() {
            propagator.put(field, term);
        }
        propagator
    }

    /// One with some fields and then variables, each of which it watches. It is queued.
    pub fn post(
        m: &mut Machine,
        kind: Kind,
        variant: bool,
        fields: &[Term],
        vars: &[Var],
        event: Event,
    ) -> Propagator {
        let propagator = Propagator::open(m, kind, variant, fields.len() + vars.len());
        let all = fields.iter().copied().chain(vars.iter().map(|var| var.handle()));
        all.enumerate().for_each(|(field, term)| propagator.put(field, term));
        vars.iter().for_each(|var| var.watch(m, event, propagator));
        propagator.schedule(m);
        propagator
    }

    #[inline(always)]
    fn state_of(kind: Kind) -> u64 {
        (kind as u64) << KIND_SHIFT | (kind.class().priority as u64) << PRIORITY_SHIFT | tag::INT
    }

    #[inline(always)]
    pub fn known(term: Term) -> Propagator {
        Propagator(term.word())
    }

    #[inline(always)]
    pub fn handle(self) -> Term {
        Term::from_word(self.0)
    }

    #[inline(always)]
    fn cell(self, offset: u64) -> u64 {
        self.0 - tag::STRUCT + offset
    }

    #[inline(always)]
    pub(super) fn state(self) -> u64 {
        read(self.cell(STATE))
    }

    #[inline(always)]
    pub(super) fn set_state(self, state: u64) {
        write(self.cell(STATE), state);
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.state() >> KIND_SHIFT == kind as u64
    }

    #[inline(always)]
    pub fn class(self) -> &'static Class {
        Kind::CLASSES[(self.state() >> KIND_SHIFT) as usize]
    }

    #[inline(always)]
    pub fn variant(self) -> bool {
        self.state() & VARIANT != 0
    }

    #[inline(always)]
    pub fn is_off(self) -> bool {
        self.state() & OFF != 0
    }

    /// Switches it off until backtracking. It must not be in a queue.
    #[inline(always)]
    pub fn switch_off(self, m: &mut Machine) -> Step {
        debug_assert!(self.state() & QUEUED == 0);
        m.assign(self.cell(STATE), Term::from_word(self.state() | OFF));
        Ok(())
    }

    /// Makes the running propagator one of a kind with the same fields, until backtracking.
    pub fn become_kind(self, m: &mut Machine, kind: Kind) {
        m.assign(self.cell(STATE), Term::from_word(Propagator::state_of(kind) | self.state() & VARIANT));
    }

    /// Switches it off, and has its goal posted afresh.
    pub fn repost(self, m: &mut Machine) -> Step {
        let goal = (self.class().goal)(m, self);
        let dialect = if self.is(Kind::Delayed) && self.variant() { Dialect::Gnu } else { Dialect::Swi };
        m.fd.deferred.extend(goal.map(|goal| (goal, dialect)));
        self.switch_off(m)
    }

    #[inline(always)]
    pub fn run(self, m: &mut Machine) -> Step {
        (self.class().run)(m, self, None)
    }

    #[inline(always)]
    pub fn fields(self) -> usize {
        self.handle().header().arity() - 1
    }

    #[inline(always)]
    pub fn field(self, field: usize) -> Term {
        debug_assert!(field < self.fields());
        Term::load(self.cell(offset(field)))
    }

    #[inline(always)]
    pub fn integer(self, field: usize) -> i64 {
        self.field(field).known_integer()
    }

    #[inline(always)]
    pub fn var(self, field: usize) -> Var {
        Var::known(self.field(field))
    }

    #[inline(always)]
    pub fn vars<const N: usize>(self, first: usize) -> [Var; N] {
        std::array::from_fn(|index| self.var(first + index))
    }

    /// The variables in all the fields from `first` on.
    #[inline(always)]
    pub fn vars_from(self, first: usize) -> impl DoubleEndedIterator<Item = Var> + ExactSizeIterator + Clone {
        (first..self.fields()).map(
            #[inline(always)]
            move |field| self.var(field),
        )
    }

    /// The variables among all its fields.
    pub fn all_vars(self) -> impl Iterator<Item = Var> {
        (0..self.fields()).filter_map(move |field| Var::from_handle(self.field(field)))
    }

    /// Sets a field for good: that of a new propagator, or to an integer.
    #[inline(always)]
    pub fn put(self, field: usize, term: Term) {
        term.store(self.cell(offset(field)));
    }

    /// Sets a field until backtracking.
    #[inline(always)]
    pub fn assign(self, m: &mut Machine, field: usize, term: Term) {
        m.assign(self.cell(offset(field)), term);
    }
}
