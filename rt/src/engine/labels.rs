//! The labels of the frames and choice points that the runtime itself pushes.

use super::stubs;
use crate::program::{Label, Resume, Site};

const fn continuation(resume: Resume, live_slots: &'static [u32]) -> Label {
    Label::new(stubs::RETURN, resume, Site::UNKNOWN, Some(live_slots), &[])
}

const fn alternative(resume: Resume, saved: &'static [u32]) -> Label {
    Label::new(stubs::RETRY, resume, Site::UNKNOWN, None, saved)
}

/// Ends a chain of frames: the frame under it belongs to an enclosing query.
pub static STOP: Label = Label::new(stubs::RETURN, Resume::Stop, Site::UNKNOWN, None, &[]);
pub static BARRIER: Label = alternative(Resume::Barrier, &[]);

/// Saves the catcher, the recovery goal, a variable that is bound on exit, and the module.
pub static CATCH: Label = alternative(Resume::Catch, &[0, 1, 2]);
/// Keeps the level of the catch.
pub static EXIT_CATCH: Label = continuation(Resume::ExitCatch, &[]);

/// Saves the handler, its module, and the level of the cleanup before it.
pub static CLEANUP: Label = alternative(Resume::Cleanup, &[0]);
/// Keeps the level of the cleanup.
pub static EXIT_CLEANUP: Label = continuation(Resume::ExitCleanup, &[]);

/// Saves the search, its variables, the one decided on, a position among them, and a value.
pub static LABELING: Label = alternative(Resume::Labeling, &[0, 1, 2]);

pub static REDO: Label = alternative(Resume::Redo, &[]);

// The rest of a body that is being called: the goal, its module, its cut level and its site.
// After a condition there is also the level of the condition's own choice point.
pub static CONJUNCTION: Label = continuation(Resume::Conjunction, &[0]);
pub static THEN: Label = continuation(Resume::Then, &[0]);
pub static SOFT_THEN: Label = continuation(Resume::SoftThen, &[0]);
pub static ELSE: Label = alternative(Resume::Else, &[0]);

/// Keeps the arguments as a compound, the address of the predicate, and the site.
pub static DELAYED_CALL: Label = continuation(Resume::DelayedCall, &[0]);
/// Keeps a chain of attributes, and what their variable was bound to.
pub static HOOKS: Label = continuation(Resume::Hooks, &[0, 1]);

/// Saves the template that the call's answers are unified with.
pub static GENERATOR: Label = alternative(Resume::Generator, &[0]);
pub static READER: Label = alternative(Resume::Reader, &[0]);
pub static FEED: Label = alternative(Resume::Feed, &[0]);
/// Keeps the template of the answer, and the handle of its table.
pub static ANSWER: Label = continuation(Resume::Answer, &[0]);

/// A choice point that only fails. Nothing is read from its frame, which may be a clause's own
/// and so not the one that its continuation describes.
pub static SPENT: Label = alternative(Resume::Spent, &[]);
