//! What grounding and search ask of the system that they run in.

use crate::{Fault, Symbol, Symbols};

pub trait Host {
    /// Called often during long work, which an error ends.
    fn poll(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    /// Runs the goal of a [`crate::syntax::Literal::Call`], and gives `None` if it fails. A goal with no
    /// output may give any symbol. With `is_guess`, the inputs are arbitrary constants of the program, so
    /// one of the wrong type means failure.
    fn call(
        &mut self,
        _symbols: &mut Symbols,
        _goal: usize,
        _inputs: &[Symbol],
        _is_guess: bool,
    ) -> Result<Option<Symbol>, Fault> {
        Err(Fault::Stopped)
    }
}

/// The host for rules that make no calls, where nothing interrupts.
pub struct NoHost;

impl Host for NoHost {}
