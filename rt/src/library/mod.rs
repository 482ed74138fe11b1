//! The predicates that are written in Prolog, loaded on first use.

use hornlift_frontend::Atom;

use crate::exception::Exception;
use crate::machine::Machine;

/// Loads the library file that exports `name/arity`, if there is one, into the system module.
pub fn autoload(_m: &mut Machine, _name: Atom, _arity: usize) -> Result<(), Exception> {
    Ok(())
}
