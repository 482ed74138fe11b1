//! What a built executable does: it is this same program, with a Prolog program linked in.

use hornlift_backend::jit::Jit;
use hornlift_rt::embedded::Program;
use hornlift_rt::program::EngineChoice;
use hornlift_rt::{image, load, message};

use crate::Builder;

/// Gives the exit status. Every argument belongs to the Prolog program.
pub fn start(system: &Builder, program: &Program) -> i32 {
    let argv = std::env::args_os().map(|argument| argument.to_string_lossy().into_owned()).collect();
    let started = system.machine(None, argv).and_then(|m| {
        m.runtime.set_engine(EngineChoice::Tiered, Jit::leaked());
        // SAFETY: the runtime has just been made, and this is the one use of the linked program.
        let steps = unsafe { image::restore(m.runtime, program) };
        Ok(load::run_steps(
            m,
            steps.ok_or("this executable is damaged, or its runtime is of another version")?,
        ))
    });
    started.unwrap_or_else(|fault| {
        eprint!("{}", message::render_error(&fault, None, &[]));
        1
    })
}
