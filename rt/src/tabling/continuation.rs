//! The rest of a tabled clause, kept off the stack: the frames from a call down to the one that
//! adds the answer.
//!
//! A cut level in those frames names a choice point that will be gone, so each gets a new one that
//! only fails. A cut after resuming thus prunes just what the resumed goals have left. A `catch/3`
//! around the call is set up again.

use smallvec::SmallVec;

use super::store::Handle;
use crate::engine::labels;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::machine::frames::{ChoicePoint, Frame};
use crate::program::{Label, Resume};
use crate::term::Term;

/// One step of putting the frames back, outermost first. Terms are taken from the record in turn.
#[derive(Clone, Copy)]
enum Step {
    Choice,
    Catch,
    Frame(u32, &'static Label),
    Term(u32),
    Word(u32, Term),
    /// A slot, and the number of its choice point among those that these steps push.
    Level(u32, u32),
}

const CATCH_WORDS: u32 = 4;

pub(super) struct Continuation {
    /// The table that the clause belongs to.
    pub owner: Handle,
    /// A compound of the call's template, the delayed literals, and the terms of the steps.
    record: Box<[u64]>,
    steps: Box<[Step]>,
}

#[derive(Default)]
struct Capture {
    steps: SmallVec<[Step; 16]>,
    terms: SmallVec<[Term; 16]>,
    /// The levels that have been given a choice point, oldest first.
    levels: SmallVec<[ChoicePoint; 4]>,
}

/// The size of a frame, and its slots that hold levels. `None` if it cannot be suspended.
fn layout(label: &Label) -> Option<&'static [u32]> {
    Some(match label.resume {
        Resume::Interpret(code, id) => code.wait().frame_layout(id),
        Resume::Linked(layout) => layout,
        Resume::Answer | Resume::Hooks => &[2],
        Resume::DelayedCall => &[3],
        Resume::Conjunction => &[5, 2],
        Resume::Then | Resume::SoftThen => &[5, 2, 4],
        Resume::ExitCatch => &[1, 0],
        _ => return None,
    })
}

impl Capture {
    fn frame(&mut self, label: &'static Label, frame: Frame) -> Option<()> {
        let (&size, level_slots) = layout(label)?.split_first()?;
        let word = |slot| Term::load(frame.slot(slot));
        let mut levels: SmallVec<[_; 4]> =
            level_slots.iter().map(|&slot| (ChoicePoint::from_level(word(slot)), slot)).collect();
        levels.sort_unstable();
        let is_catch = matches!(label.resume, Resume::ExitCatch);
        let levels: SmallVec<[Step; 4]> =
            levels.into_iter().map(|(level, slot)| Step::Level(slot, self.choice(level, is_catch))).collect();
        self.steps.push(Step::Frame(size, label));
        self.steps.extend(levels);

        let live = label.live_slots?;
        for &slot in live.iter().filter(|slot| !level_slots.contains(slot)) {
            let term = word(slot).deref();
            self.steps.push(if term.is_pointer() { Step::Term(slot) } else { Step::Word(slot, term) });
            self.terms.extend(term.is_pointer().then_some(term));
        }
        // The runtime's own frames also keep words that the collector need not know of.
        if !matches!(label.resume, Resume::Interpret(..) | Resume::Linked(_)) {
            let raw = (0..size).filter(|slot| !live.contains(slot) && !level_slots.contains(slot));
            self.steps.extend(raw.map(|slot| Step::Word(slot, word(slot))));
        }
        Some(())
    }

    fn choice(&mut self, level: ChoicePoint, is_catch: bool) -> u32 {
        if let (Ok(number), false) = (self.levels.binary_search(&level), is_catch) {
            return number as u32;
        }
        if is_catch {
            self.terms.extend((0..CATCH_WORDS).map(|position| Term::load(level.saved(position))));
        }
        self.steps.push(if is_catch { Step::Catch } else { Step::Choice });
        self.levels.push(level);
        self.levels.len() as u32 - 1
    }
}

impl Continuation {
    /// What is to run after the present call. `None` if a query or a `findall/3` has been started
    /// since the clause of a tabled predicate was, which runs above the choice point `base`.
    pub fn capture(m: &mut Machine, template: Term, base: ChoicePoint) -> Option<Continuation> {
        if m.bags.is_open_above(base) {
            return None;
        }
        let mut frames = SmallVec::<[_; 8]>::new();
        let (mut label, mut frame) = (m.regs.continuation, m.regs.frame);
        while !matches!(label.resume, Resume::Answer) {
            label.live_slots?;
            // The handler runs when the suspended call fails, and not again.
            if !matches!(label.resume, Resume::ExitCleanup) {
                frames.push((label, frame));
            }
            (label, frame) = (frame.continuation(), frame.previous());
        }
        frames.push((label, frame));
        let owner = Handle::from_word(Term::load(frame.slot(1)));

        let mut capture = Capture::default();
        capture.terms.extend([template, m.delays()]);
        frames.into_iter().rev().try_for_each(|(label, frame)| capture.frame(label, frame))?;
        let terms = m.compound(hornlift_frontend::atom::CALL, &capture.terms);
        let record = m.copying(terms, |m| m.record_buffer.set_attributed(terms).into());
        Some(Continuation { owner, record, steps: capture.steps[..].into() })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.record) + size_of_val(&*self.steps) + 128
    }

    /// Puts the frames back, so that returning goes on after the call. Gives the call's template.
    pub fn restore(&self, m: &mut Machine) -> Result<Term, Exception> {
        if m.stack_is_full() {
            return Err(m.out_of_memory());
        }
        let record = m.instantiate(&self.record).as_compound();
        let mut terms = record.into_iter().flat_map(|record| record.args());
        let mut next = || terms.next().unwrap_or(Term::NIL);
        let template = next();
        m.set_delays(next());
        let mut choices = SmallVec::<[ChoicePoint; 4]>::new();
        for &step in &self.steps {
            let frame = m.regs.frame;
            match step {
                Step::Choice => choices.push(m.push_choice(&labels::SPENT, &[])),
                Step::Catch => {
                    let saved: [Term; CATCH_WORDS as usize] = std::array::from_fn(|_| next());
                    choices.push(m.push_choice(&labels::CATCH, &saved));
                }
                Step::Frame(size, label) => {
                    m.push_frame(size);
                    m.regs.continuation = label;
                }
                Step::Term(slot) => next().store(frame.slot(slot)),
                Step::Word(slot, word) => word.store(frame.slot(slot)),
                Step::Level(slot, number) => choices[number as usize].level().store(frame.slot(slot)),
            }
        }
        Ok(template)
    }
}
