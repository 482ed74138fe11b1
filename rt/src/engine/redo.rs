//! Choice points of built-ins, whose state is a Rust value kept beside the stack.
//!
//! A cut does not tell that state, so it is dropped when it is next found to have no choice point.

use super::activity::Activity;
use super::{Flow, labels};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::machine::frames::ChoicePoint;
use crate::term::Term;

/// The remaining solutions of a built-in. It must hold no term that points to the heap.
pub trait Redo {
    /// Called with the choice point popped and the arguments back in their registers. To stay for
    /// more solutions it calls [`Machine::push_redo`] again, before it binds anything.
    fn redo(self: Box<Self>, m: &mut Machine) -> Result<Flow, Exception>;

    /// Tried first, with the arguments back and the choice point still there: a quicker way to make
    /// an attempt that is not the last. `None` asks for [`Redo::redo`].
    fn redo_in_place(&mut self, _: &mut Machine) -> Result<Option<bool>, Exception> {
        Ok(None)
    }
}

#[derive(Default)]
pub(super) struct Redos(Vec<(ChoicePoint, Box<dyn Redo>, Activity)>);

struct Solutions<I: Iterator, F, const N: usize> {
    items: std::iter::Peekable<I>,
    attempt: F,
}

impl<I, F, const N: usize> Redo for Solutions<I, F, N>
where
    I: Iterator + 'static,
    F: Fn(&mut Machine, I::Item, [Term; N]) -> Outcome + Copy + 'static,
{
    fn redo(mut self: Box<Self>, m: &mut Machine) -> Result<Flow, Exception> {
        let Some(item) = self.items.next() else { return Ok(Flow::Fail) };
        let attempt = self.attempt;
        if self.items.peek().is_some() {
            m.push_redo(N, self);
        }
        attempt(m, item, m.arguments()).map(Flow::from)
    }
}

impl Machine {
    /// Leaves a choice point that keeps the first `arity` argument registers.
    pub fn push_redo(&mut self, arity: usize, state: Box<dyn Redo>) {
        self.discard_dead_redos();
        let choice = self.open_choice(&labels::REDO, arity as u32 + 1);
        Term::small(arity as i64).store(choice.saved(0));
        self.regs.args[..arity].iter().zip(1..).for_each(|(arg, position)| arg.store(choice.saved(position)));
        let activity = self.activity().get();
        self.engine.redos.0.push((choice, state, activity));
    }

    /// Makes one attempt for each item, on backtracking, and leaves no choice point after the
    /// last. An attempt gets `args` as they are then; neither it nor `items` may hold a heap term.
    pub fn solutions<I, F, const N: usize>(
        &mut self,
        args: [Term; N],
        items: I,
        attempt: F,
    ) -> Result<Flow, Exception>
    where
        I: IntoIterator<IntoIter: 'static>,
        F: Fn(&mut Machine, I::Item, [Term; N]) -> Outcome + Copy + 'static,
    {
        self.regs.args[..N].copy_from_slice(&args);
        Box::new(Solutions::<I::IntoIter, F, N> { items: items.into_iter().peekable(), attempt }).redo(self)
    }

    pub(super) fn redo(&mut self) -> Result<Flow, Exception> {
        self.discard_dead_redos();
        let (choice, mut state, activity) =
            self.engine.redos.0.pop().expect("each choice point of a built-in has its state");
        for position in 0..Term::load(choice.saved(0)).as_small().unwrap_or(0) as u32 {
            // `black_box` keeps this short loop from becoming a call of `memcpy`.
            self.regs.args[position as usize] = std::hint::black_box(Term::load(choice.saved(position + 1)));
        }
        // An error takes the choice point away, so it needs its state no more.
        self.check_interrupt()?;
        self.activity().set(activity);
        if let Some(succeeded) = state.redo_in_place(self)? {
            self.engine.redos.0.push((choice, state, activity));
            return Ok(succeeded.into());
        }
        self.pop_choice();
        state.redo(self)
    }

    /// Drops the newest states whose choice points have been cut away.
    #[inline]
    pub fn discard_dead_redos(&mut self) {
        let newest = self.regs.choice;
        let is_dead = |(choice, ..): &mut (ChoicePoint, _, _)| {
            *choice > newest || !choice.has_alternative(&labels::REDO)
        };
        while self.engine.redos.0.pop_if(is_dead).is_some() {}
    }
}
