//! What functions and callbacks return.

use std::ffi::c_int;

/// HORNLIFT_OK, or one of the constants that follow it. Errors are negative.
pub type Status = c_int;

/// Success. From a callback: a solution, and the last.
pub const HORNLIFT_OK: Status = 0;

/// There is no answer, or no further one. From a callback: failure.
pub const HORNLIFT_NONE: Status = 1;

/// From a predicate: a solution, and it is to be called again for the next.
pub const HORNLIFT_MORE: Status = 2;

/// A term was thrown, or a load had errors.
pub const HORNLIFT_ERROR: Status = -1;

/// The program called halt/1.
pub const HORNLIFT_HALTED: Status = -2;

/// hornlift_interrupt() or abort/0 ended the work.
pub const HORNLIFT_INTERRUPTED: Status = -3;

/// A null pointer, text that is not UTF-8, or a call at the wrong time or on the wrong thread.
pub const HORNLIFT_MISUSE: Status = -4;

/// The term is not of the type that was asked for, or does not fit.
pub const HORNLIFT_MISMATCH: Status = -5;
