//! Environment frames and choice points, which share one stack.
//!
//! Each is known by the address of its end, with its words below that. The top of the stack is
//! therefore the greater of the two registers, and pushing needs nobody's size.

use std::sync::atomic::Ordering;

use super::Machine;
use crate::program::{Label, Resume};
use crate::term::Term;

#[inline]
fn word(end: u64, offset: i32) -> u64 {
    end.wrapping_add_signed(offset.into())
}

#[inline]
fn label_at(address: u64) -> &'static Label {
    // SAFETY: these words are only ever written with the address of a label, which outlives every machine.
    unsafe { &*(Term::load(address).word() as *const Label) }
}

#[inline]
fn store(address: u64, value: u64) {
    Term::from_word(value).store(address);
}

/// What a clause keeps across its calls. Which slots hold terms is told by the label that will
/// resume the clause. A slot is written once on any path through the clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Frame(pub(crate) u64);

impl Frame {
    pub const PREVIOUS: i32 = -8;
    pub const CONTINUATION: i32 = -16;

    #[inline]
    pub const fn slot_offset(slot: u32) -> i32 {
        -24 - 8 * slot as i32
    }

    #[inline]
    pub const fn size(slots: u32) -> u64 {
        16 + 8 * slots as u64
    }

    #[inline]
    pub fn previous(self) -> Frame {
        Frame(Term::load(word(self.0, Frame::PREVIOUS)).word())
    }

    /// Where the clause returns to. That label describes [`Frame::previous`].
    #[inline]
    pub fn continuation(self) -> &'static Label {
        label_at(word(self.0, Frame::CONTINUATION))
    }

    /// The address of a slot.
    #[inline]
    pub fn slot(self, slot: u32) -> u64 {
        word(self.0, Frame::slot_offset(slot))
    }
}

/// The state to go back to on failure. Its alternative tells which saved words hold terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct ChoicePoint(pub(crate) u64);

impl ChoicePoint {
    pub const ALTERNATIVE: i32 = -8;
    pub const PREVIOUS: i32 = -16;
    pub const HEAP_TOP: i32 = -24;
    pub const TRAIL_TOP: i32 = -32;
    pub const FRAME: i32 = -40;
    pub const CONTINUATION: i32 = -48;

    #[inline]
    pub const fn saved_offset(position: u32) -> i32 {
        -56 - 8 * position as i32
    }

    #[inline]
    pub const fn size(positions: u32) -> u64 {
        48 + 8 * positions as u64
    }

    #[inline]
    fn field(self, offset: i32) -> u64 {
        Term::load(word(self.0, offset)).word()
    }

    #[inline]
    pub(crate) fn set_field(self, offset: i32, value: u64) {
        store(word(self.0, offset), value);
    }

    #[inline]
    pub fn alternative(self) -> &'static Label {
        label_at(word(self.0, ChoicePoint::ALTERNATIVE))
    }

    /// Safe to ask of a choice point that is gone and overwritten.
    #[inline]
    pub(crate) fn has_alternative(self, label: &'static Label) -> bool {
        self.field(ChoicePoint::ALTERNATIVE) == label.address()
    }

    #[inline]
    pub(crate) fn set_alternative(self, label: &'static Label) {
        self.set_field(ChoicePoint::ALTERNATIVE, label.address());
    }

    #[inline]
    pub fn previous(self) -> ChoicePoint {
        ChoicePoint(self.field(ChoicePoint::PREVIOUS))
    }

    #[inline]
    pub fn heap_top(self) -> u64 {
        self.field(ChoicePoint::HEAP_TOP)
    }

    #[inline]
    pub fn trail_top(self) -> u64 {
        self.field(ChoicePoint::TRAIL_TOP)
    }

    #[inline]
    pub fn frame(self) -> Frame {
        Frame(self.field(ChoicePoint::FRAME))
    }

    #[inline]
    pub fn continuation(self) -> &'static Label {
        label_at(word(self.0, ChoicePoint::CONTINUATION))
    }

    /// The label that describes [`ChoicePoint::frame`]: the alternative if it is inside a clause
    /// that has a frame, else the continuation. One without `live_slots` ends the chain of frames.
    pub fn frame_label(self) -> &'static Label {
        let alternative = self.alternative();
        let spent = matches!(alternative.resume, Resume::Spent);
        if spent || alternative.live_slots.is_some() { alternative } else { self.continuation() }
    }

    /// The address of a saved word.
    #[inline]
    pub fn saved(self, position: u32) -> u64 {
        word(self.0, ChoicePoint::saved_offset(position))
    }

    /// The addresses of the saved words that hold terms.
    pub fn roots(self) -> impl Iterator<Item = u64> {
        let alternative = self.alternative();
        let counted = if alternative.counts_saved() { Term::load(self.saved(0)).as_small() } else { None };
        let positions = alternative.saved.iter().copied().chain(1..=counted.unwrap_or(0) as u32);
        positions.map(move |position| self.saved(position))
    }

    /// The choice point as a small integer, which is how a cut level is kept.
    pub fn level(self) -> Term {
        Term::from_word(self.0 | crate::term::tag::INT)
    }

    pub(crate) fn from_level(level: Term) -> ChoicePoint {
        ChoicePoint(level.address())
    }
}

impl Machine {
    #[inline(always)]
    pub(crate) fn stack_top(&self) -> u64 {
        self.regs.frame.0.max(self.regs.choice.0)
    }

    /// Whether the stack alone is past the memory limit, so that no collection could help.
    #[inline]
    pub(crate) fn stack_is_full(&self) -> bool {
        self.stack_top() > self.stack.start() + self.memory_limit
    }

    /// The newest choice point.
    #[inline]
    pub fn choice(&self) -> ChoicePoint {
        self.regs.choice
    }

    #[inline(always)]
    fn push(&mut self, size: u64) -> u64 {
        let end = self.stack_top() + size;
        if end > self.regs.stack_limit {
            self.regs.heap_limit.store(0, Ordering::Relaxed);
        }
        end
    }

    #[inline]
    pub(crate) fn push_frame(&mut self, slots: u32) -> Frame {
        let end = self.push(Frame::size(slots));
        store(word(end, Frame::PREVIOUS), self.regs.frame.0);
        store(word(end, Frame::CONTINUATION), self.regs.continuation.address());
        self.regs.frame = Frame(end);
        self.regs.frame
    }

    #[inline]
    pub(crate) fn pop_frame(&mut self) {
        self.regs.continuation = self.regs.frame.continuation();
        self.regs.frame = self.regs.frame.previous();
    }

    /// Pushes a choice point with room for `positions` saved words, which the caller fills.
    #[inline]
    pub(crate) fn open_choice(&mut self, alternative: &'static Label, positions: u32) -> ChoicePoint {
        let choice = ChoicePoint(self.push(ChoicePoint::size(positions)));
        choice.set_alternative(alternative);
        choice.set_field(ChoicePoint::PREVIOUS, self.regs.choice.0);
        choice.set_field(ChoicePoint::HEAP_TOP, self.regs.heap_top);
        choice.set_field(ChoicePoint::TRAIL_TOP, self.regs.trail_top);
        choice.set_field(ChoicePoint::FRAME, self.regs.frame.0);
        choice.set_field(ChoicePoint::CONTINUATION, self.regs.continuation.address());
        self.regs.choice = choice;
        self.regs.heap_boundary = self.regs.heap_top;
        choice
    }

    #[inline]
    pub(crate) fn push_choice(&mut self, alternative: &'static Label, saved: &[Term]) -> ChoicePoint {
        let choice = self.open_choice(alternative, saved.len() as u32);
        saved.iter().zip(0..).for_each(|(term, position)| term.store(choice.saved(position)));
        choice
    }

    /// Makes `choice` the newest choice point. No cleanup handler may lie above it.
    #[inline]
    pub(crate) fn drop_choices_above(&mut self, choice: ChoicePoint) {
        self.regs.choice = choice;
        self.regs.heap_boundary = choice.heap_top();
    }

    #[inline]
    pub(crate) fn pop_choice(&mut self) {
        self.drop_choices_above(self.regs.choice.previous());
    }

    /// Goes back to the state of the newest choice point, which stays.
    #[inline]
    pub(crate) fn restore(&mut self) {
        let choice = self.regs.choice;
        self.undo_to(choice.trail_top());
        self.regs.heap_top = choice.heap_top();
        self.regs.frame = choice.frame();
        self.regs.continuation = choice.continuation();
    }
}
