//! The inner loop of tabling, without the driver: native code finds an answer, that is added to its
//! table, and backtracking gives native code the next answer to work on.

use super::stubs::{self, Reason};
use super::{Flow, Step, labels};
use crate::machine::Machine;
use crate::program::{Definition, Predicate, Site};
use crate::{database, tabling};

impl Machine {
    /// Whether native code has left for a label of tabling.
    #[inline(always)]
    pub(super) fn is_at_table(&self, reason: Reason) -> bool {
        match reason {
            Reason::Return => std::ptr::eq(self.regs.continuation, &labels::ANSWER),
            _ => {
                let choice = self.regs.choice;
                choice.has_alternative(&labels::FEED) || choice.has_alternative(&labels::READER)
            }
        }
    }

    /// Goes on from such a label until there is native code to run, or work for the driver.
    #[inline(never)]
    pub(super) fn cycle_answers(&mut self, reason: Reason) -> Step {
        let step = self.guarded(|m| Ok(m.next_step(matches!(reason, Reason::Return))));
        step.unwrap_or_else(|exception| Step::Throw(exception, Site::UNKNOWN))
    }

    /// Whether a call is one of a stored predicate by a tabled clause, with nothing to do first.
    #[inline(always)]
    pub(super) fn is_join(&self, callee: &Predicate) -> bool {
        self.is_tabling() && matches!(callee.definition(), Definition::Stored) && !self.needs_attention()
    }

    #[inline(never)]
    pub(super) fn enter_stored_in_table(&mut self, predicate: &'static Predicate) -> Step {
        self.activity().set(predicate);
        let step = self.guarded(|m| match tabling::call_relation(m, predicate) {
            Some(found) => Ok(m.next_step(found)),
            None => database::call(m, predicate).map(Step::Flow),
        });
        step.unwrap_or_else(|exception| Step::Throw(exception, Site::UNKNOWN))
    }

    #[inline(always)]
    fn next_step(&mut self, mut has_succeeded: bool) -> Step {
        loop {
            if has_succeeded {
                let label = self.regs.continuation;
                if self.needs_attention() {
                    return Step::Flow(Flow::Proceed);
                } else if label.code() != stubs::RETURN {
                    return Step::Native(label.code());
                } else if !std::ptr::eq(label, &labels::ANSWER) || !tabling::add_atomic_answer(self) {
                    return Step::Flow(Flow::Proceed);
                }
            }
            let label = self.regs.choice.alternative();
            let is_feed = std::ptr::eq(label, &labels::FEED);
            if !is_feed && !std::ptr::eq(label, &labels::READER) {
                return if label.code() == stubs::RETRY {
                    Step::Flow(Flow::Fail)
                } else {
                    Step::Native(label.code())
                };
            }
            self.restore();
            has_succeeded = if is_feed { tabling::feed(self) } else { tabling::next_answer(self) };
        }
    }
}
