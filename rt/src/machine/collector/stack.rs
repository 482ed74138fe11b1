//! Finds the roots in the frames and choice points of the running query.

use super::bitmap::Bitmap;
use super::survivors::Survivors;
use crate::machine::Registers;
use crate::machine::frames::{ChoicePoint, Frame};
use crate::program::Label;
use crate::term::Term;

#[derive(Default)]
pub(super) struct StackRoots {
    start: u64,
    /// The words of the stack that point to cells being collected, and the link of each shared
    /// frame that has been walked. A link points into the stack, so forwarding leaves it alone.
    words: Bitmap,
}

impl StackRoots {
    /// `choices` are those of the query, from its barrier up.
    pub(super) fn mark(&mut self, regs: &Registers, choices: &[ChoicePoint], survivors: &mut Survivors) {
        self.start = choices[0].0;
        self.words.reset(self.index(regs.frame.0.max(regs.choice.0)));
        self.mark_frames(regs.continuation, regs.frame, regs.choice, survivors);
        for choice in &choices[1..] {
            choice.roots().for_each(|address| self.mark_word(address, survivors));
            self.mark_frames(choice.frame_label(), choice.frame(), regs.choice, survivors);
        }
    }

    #[inline(always)]
    fn index(&self, address: u64) -> usize {
        ((address - self.start) / 8) as usize
    }

    /// Paths that meet in a frame may each need other slots of it, but agree on the frames below.
    fn mark_frames(
        &mut self,
        mut label: &'static Label,
        mut frame: Frame,
        newest: ChoicePoint,
        survivors: &mut Survivors,
    ) {
        while let Some(slots) = label.live_slots {
            slots.iter().for_each(|&slot| self.mark_word(frame.slot(slot), survivors));
            let link = frame.0.wrapping_add_signed(Frame::PREVIOUS.into());
            if frame.0 < newest.0 && !self.words.insert(self.index(link)) {
                break;
            }
            (label, frame) = (frame.continuation(), frame.previous());
        }
    }

    #[inline(always)]
    fn mark_word(&mut self, address: u64, survivors: &mut Survivors) {
        let term = Term::load(address);
        if survivors.concerns(term) && self.words.insert(self.index(address)) {
            survivors.mark(term);
        }
    }

    pub(super) fn forward(&self, survivors: &Survivors) {
        self.words.for_each(|index| {
            let address = self.start + 8 * index as u64;
            survivors.forward(Term::load(address)).store(address);
        });
    }
}
