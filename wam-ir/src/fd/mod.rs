//! Finite-domain constraints as the compiler and the solver both see them: the names in their
//! goals, and the IR of indexicals.

mod indexical;
mod range;
mod vocabulary;

pub use indexical::{Argument, Indexical, Instruction, Operation};
pub use range::Fault;
pub use vocabulary::{Comparison, Connective, Dialect, Form, Function};
