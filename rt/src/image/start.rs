//! How a process that holds the runtime starts and ends, with or without a code generator.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Extensions;
use crate::embedded::{Program, RUNTIME_VERSION};
use crate::load::{self, Step};
use crate::{Machine, Runtime, exception, message};

/// Ends the process with the exit status of `work`.
pub fn main(work: impl FnOnce() -> i32) -> ! {
    // A panic is told as a Prolog error. Rust's own message is for those who ask for it.
    if std::env::var_os("RUST_BACKTRACE").is_none_or(|setting| setting == "0") {
        std::panic::set_hook(Box::new(|_| {}));
    }
    std::process::exit(guarded(work))
}

/// Gives the exit status of `work`, or tells of its panic.
pub fn guarded(work: impl FnOnce() -> i32) -> i32 {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        eprint!("{}", message::render_error(exception::OWN_FAULT, None, &[]));
        2
    })
}

/// Runs the program that is linked into this executable, and gives its exit status; or `None` if
/// there is no program. Every argument belongs to it. `equip` may give the runtime a code generator
/// and solvers.
pub fn run_embedded(equip: impl FnOnce(&mut Machine)) -> Option<i32> {
    let program = crate::embedded::program()?;
    let argv = std::env::args_os().map(|argument| argument.to_string_lossy().into_owned()).collect();
    let status = load::main_machine(None, argv).and_then(|m| {
        equip(m);
        // SAFETY: the runtime has just been made, and this is the one use of the linked program.
        let steps = unsafe { adopt(m.runtime, &program) }?;
        Ok(load::run_steps(m, steps))
    });
    Some(status.unwrap_or_else(|fault| {
        eprint!("{}", message::render_error(&fault, None, &[]));
        1
    }))
}

/// Gives what the program does when it starts, or says why it cannot run here.
///
/// # Safety
/// The runtime must be new, and `program` must be as the linker made it.
pub unsafe fn adopt(runtime: &'static Runtime, program: &Program) -> Result<Vec<Step>, String> {
    let [super::FINGERPRINT, extensions, ..] = *program.data else {
        return Err(format!(
            "the program was not compiled by Hornlift {RUNTIME_VERSION}, which is its runtime; compile it again"
        ));
    };
    let missing = Extensions(extensions).missing();
    if !missing.is_empty() {
        return Err(format!(
            "this processor lacks instructions that the program uses ({}); build it without `--cpu native`",
            missing.join(", ")
        ));
    }
    // SAFETY: the caller's promise, and the fingerprint.
    if !unsafe { program.claim() } {
        return Err("another engine is using the compiled program, which serves one at a time".into());
    }
    // SAFETY: the caller's promise, and the claim.
    let steps = unsafe { super::restore(runtime, program) };
    if steps.is_none() {
        // SAFETY: it was claimed above, and the caller gets nothing to run.
        unsafe { program.release() };
    }
    steps.ok_or_else(|| "the compiled program is damaged, or needs another runtime; build it again".into())
}
