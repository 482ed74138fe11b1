//! The error for processes that all wait: `deadlock([waits(Who, Goal), ...])`.

use std::sync::Arc;

use hornlift_frontend::{Atom, atom};

use super::operations::Goal;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::message::{abbreviate, abbreviate_together};
use crate::term::{Record, Term};
use crate::threads::{Blocked, Named};

/// A message names so many of the processes.
const SHOWN: usize = 20;

impl Machine {
    /// Makes this thread the process that runs `goal`. One in the background is the last to get the error.
    pub(crate) fn become_process(&mut self, goal: Term, is_background: bool) {
        let who = self.structure(if is_background { "background" } else { "foreground" }, &[goal]);
        self.seat.who = Some(Arc::new(self.plain_record(who)));
        self.seat.is_background = is_background;
    }

    fn plain_record(&mut self, term: Term) -> Record {
        Record::from_words(self.record_buffer.set(term))
    }

    pub(super) fn blocked_in(&mut self, goal: &Goal, board: Atom) -> Blocked {
        let build = |m: &mut Machine| {
            let who = m.seat.who.take().unwrap_or_else(|| {
                let thread = m.own_thread().to_term(m);
                let who = m.structure("thread", &[thread]);
                Arc::new(m.plain_record(who))
            });
            let goal = goal.to_term(m, board);
            let rank = (m.seat.is_background, m.thread_number());
            Blocked { rank, goal: m.plain_record(goal), who: m.seat.who.insert(who).clone() }
        };
        self.with_spare_heap(|m| m.tentatively(build))
    }

    pub(super) fn deadlock(&mut self, blocked: &[Blocked]) -> Exception {
        let mut waits = Vec::new();
        for Blocked { who, goal, .. } in blocked {
            let parts = [self.instantiate(who.words()), self.instantiate(goal.words())];
            waits.push(self.structure("waits", &parts));
        }
        Exception::error("deadlock", &[], Some(self.list(&waits)))
    }
}

/// The argument of the error in plain words.
pub(crate) fn explain_deadlock(m: &mut Machine, waits: Term) -> String {
    let mut text = String::from("deadlock: every process is waiting");
    let pairs = waits.items().take(SHOWN).filter_map(|wait| wait.matches(m.intern("waits")));
    for [who, goal] in pairs.collect::<Vec<_>>() {
        if let Some(line) = crate::rose::explain_wait(m, who, goal) {
            text += &format!("\n    {line}");
            continue;
        }
        let who = match who.as_compound().map(|who| (m.name(who.name), who.arg(0))) {
            Some(("thread", thread)) => format!("the thread `{}`", abbreviate(m, thread)),
            Some(("agent", agent)) => {
                let [agent, ask] = abbreviate_together(m, [agent, goal]);
                text += &format!("\n    the agent `{agent}` waits for `{ask}`");
                continue;
            }
            Some((kind, goal)) => {
                format!("the {kind} process `{}`", abbreviate(m, goal.strip_module(atom::USER).1))
            }
            None => abbreviate(m, who),
        };
        text += &format!("\n    {who} waits in `{}`", abbreviate(m, goal));
    }
    match waits.skip_list().0.saturating_sub(SHOWN) {
        0 => text,
        others => format!("{text}\n    and {others} more"),
    }
}
