//! The places that frames and choice points say to resume at.
//!
//! Both engines use the same labels. Compiling a predicate only changes their code addresses, so
//! clauses that are already running go on in native code from their next return or retry.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

use hornlift_wam_ir::ir::{LabelId, Origin};

use super::Code;

#[repr(C)]
pub struct Label {
    /// Where generated code jumps: native code, or a stub that leads to the runtime.
    code: AtomicPtr<u8>,
    pub resume: Resume,
    pub site: Site,
    /// The slots of the current frame that hold terms, if the frame belongs to this label.
    pub live_slots: Option<&'static [u32]>,
    /// The positions of the choice point that hold terms; for a return point, the argument
    /// registers that hold the callee's results.
    pub saved: &'static [u32],
}

/// What the runtime does at a label that has no native code.
#[derive(Clone, Copy)]
pub enum Resume {
    Interpret(&'static OnceLock<Code>, LabelId),
    /// Part of an executable, so it always has native code. It has its [`Code::frame_layout`].
    Linked(&'static [u32]),
    /// The continuation of a query.
    Stop,
    /// The choice point under a query.
    Barrier,
    Catch,
    ExitCatch,
    Cleanup,
    ExitCleanup,
    /// The choice point of a built-in. It saves a count, then that many arguments.
    Redo,
    /// A choice point whose alternative a soft cut has taken.
    Spent,
    Conjunction,
    Then,
    SoftThen,
    Else,
    /// The choice point under the first call of a tabled goal.
    Generator,
    /// The choice point that gives a suspended tabled call its answers.
    Feed,
    /// The choice point that returns the answers of a complete table.
    Reader,
    /// The continuation of a tabled predicate's clauses.
    Answer,
    /// A decision of a finite-domain search.
    Labeling,
    /// A call that woken goals have come before.
    DelayedCall,
    /// The hooks that are still to run for one binding.
    Hooks,
}

impl Label {
    pub const CODE: i32 = std::mem::offset_of!(Label, code) as i32;

    pub const fn new(
        code: *const u8,
        resume: Resume,
        site: Site,
        live_slots: Option<&'static [u32]>,
        saved: &'static [u32],
    ) -> Label {
        Label { code: AtomicPtr::new(code.cast_mut()), resume, site, live_slots, saved }
    }

    pub fn address(&'static self) -> u64 {
        std::ptr::from_ref(self) as u64
    }

    #[inline]
    pub(crate) fn code(&self) -> *const u8 {
        self.code.load(Ordering::Acquire)
    }

    pub(super) fn set_code(&self, code: *const u8) {
        self.code.store(code.cast_mut(), Ordering::Release);
    }

    pub(crate) fn counts_saved(&self) -> bool {
        matches!(self.resume, Resume::Redo)
    }
}

/// A goal's predicate, file and line in one word, which generated code stores as an immediate.
/// A part that is too large to fit is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Site(pub u64);

impl Site {
    pub const UNKNOWN: Site = Site(0);

    pub fn new(origin: Origin) -> Site {
        let fit = |value: u32, bits: u32| if value >> bits == 0 { u64::from(value) } else { 0 };
        let place = fit(origin.file, 15) << 25 | fit(origin.line, 24) << 1;
        Site(fit(origin.predicate + 1, 24) << 40 | place | u64::from(origin.in_frame))
    }

    /// The number of the predicate.
    pub fn predicate(self) -> Option<u32> {
        ((self.0 >> 40) as u32).checked_sub(1)
    }

    /// A file or line of 0 is not known.
    pub fn origin(self) -> Origin {
        Origin {
            predicate: self.predicate().unwrap_or(0),
            file: (self.0 >> 25) as u32 & 0x7fff,
            line: (self.0 >> 1) as u32 & 0xff_ffff,
            in_frame: self.0 & 1 != 0,
        }
    }
}
