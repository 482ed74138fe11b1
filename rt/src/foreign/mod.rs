//! Calls from Prolog to C.
//!
//! A foreign predicate has one clause, `Head :- '$foreign'(Function, Arguments)`, so modules,
//! inlining and executables treat it as any other. A call has three steps:
//!
//! | step | in the runtime | in native code |
//! | --- | --- | --- |
//! | terms to C values, in the [`Exchange`] | [`Function::prepare`] | in line for numbers, else the same |
//! | the call | `call` | a call with the function's own signature |
//! | C values to terms | [`Function::finish`] | in line for numbers, else the same |

mod call;
mod declaration;
pub(crate) mod libraries;
mod loader;
mod values;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use hornlift_frontend::{Atom, Atoms, atom};
use hornlift_wam_ir::ir::Signature;
use parking_lot::Mutex;

pub(crate) use declaration::Declaration;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::program::{Kept, Predicate};
use crate::term::{Header, Record, tag};

/// What a runtime knows of C.
#[derive(Default)]
pub struct Foreign {
    functions: boxcar::Vec<&'static Function>,
    /// Held while an address is set, so that none is from before a library was loaded.
    libraries: Mutex<libraries::Libraries>,
    is_built: AtomicBool,
    kept: Kept,
}

/// What one declaration has declared.
#[repr(C)]
pub struct Function {
    /// Zero until the first call, and again when a library is loaded.
    address: AtomicUsize,
    /// Where a C linker has put the symbol, or zero.
    linked: usize,
    pub signature: Arc<Signature>,
    /// The predicate that its errors name.
    context: Option<(Atom, usize)>,
    pub(crate) source: Source,
}

/// All that is needed to make a [`Function`] again.
pub(crate) struct Source {
    pub module: Atom,
    /// `foreign(Template, Options)`.
    pub term: Record,
    pub file: u32,
    pub line: u32,
}

/// One argument on its way to C or back. The layout is that of GNU Prolog's `PlFIOArg`.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Cell {
    is_var: u32,
    unify: u32,
    /// Narrower types lie in its low bits. Those of an input are extended.
    value: u64,
}

/// The C values of a machine's call that is under way.
#[repr(C)]
pub struct Exchange {
    cells: [Cell; Signature::MAX_PARAMETERS],
    /// The text of the inputs. It outlasts the call, since a result may point into it.
    text: Vec<u8>,
}

impl Default for Exchange {
    fn default() -> Exchange {
        Exchange { cells: [Cell::default(); Signature::MAX_PARAMETERS], text: Vec::new() }
    }
}

impl Exchange {
    /// The offset of an argument's cell.
    pub const fn cell(position: usize) -> usize {
        std::mem::offset_of!(Exchange, cells) + position * size_of::<Cell>()
    }

    /// The offset of an argument's value.
    pub const fn value(position: usize) -> usize {
        Exchange::cell(position) + std::mem::offset_of!(Cell, value)
    }
}

impl Foreign {
    pub fn get(&self, number: u32) -> Option<&'static Function> {
        self.functions.get(number as usize).copied()
    }

    /// By their numbers.
    pub fn functions(&self) -> impl Iterator<Item = &'static Function> {
        self.functions.iter().map(|(_, function)| *function)
    }

    /// Gives the function's number.
    pub(crate) fn add(&self, declaration: Declaration, source: Source, linked: usize) -> u32 {
        let Declaration { signature, context, .. } = declaration;
        let (address, signature) = (AtomicUsize::new(0), Arc::new(signature));
        self.functions.push(self.kept.keep(Function { address, linked, signature, context, source })) as u32
    }

    /// Brings back a function of an executable.
    pub(crate) fn restore(&self, atoms: &Atoms, source: Source, linked: usize) -> Option<&'static Function> {
        let term = source.term.to_static(&self.kept).as_compound()?;
        let declaration = Declaration::of(atoms, term.arg(0), term.arg(1)).ok()?;
        self.get(self.add(declaration, source, linked))
    }

    /// The function that a predicate has been declared to be.
    pub fn of(&self, predicate: &Predicate) -> Option<&'static Function> {
        if self.functions.is_empty() || predicate.clauses.len() != 1 {
            return None;
        }
        let call = Header::functor(atom::FOREIGN_CALL, 2).0;
        let source = predicate.clauses.sources().pop()?;
        let number = source.clause.words().windows(2).find(|pair| pair[0] == call)?[1];
        self.get(u32::try_from(number >> tag::BITS).ok().filter(|_| number & tag::MASK == tag::INT)?)
    }

    /// Whether the program has come from an executable, so that its libraries may lie beside that.
    pub(crate) fn is_built(&self) -> bool {
        self.is_built.load(Ordering::Relaxed)
    }

    pub(crate) fn set_built(&self) {
        self.is_built.store(true, Ordering::Relaxed);
    }
}

impl Function {
    /// The offset of the word that holds the address of the C function, if that has been found.
    pub const ADDRESS: i32 = std::mem::offset_of!(Function, address) as i32;

    pub fn address(&'static self) -> u64 {
        std::ptr::from_ref(self) as u64
    }

    /// Calls it on the argument registers, and leaves each output in its own.
    pub(crate) fn call(&self, m: &mut Machine) -> Outcome {
        let address = self.prepare(m)?;
        let returned = call::invoke(address, &self.signature, &mut m.regs.exchange);
        if self.signature.is_test && returned as u32 == 0 {
            return Ok(false);
        }
        if let Some((position, _)) = self.signature.result() {
            m.regs.exchange.cells[position].value = returned;
        }
        self.finish(m)
    }

    /// Checks the argument registers and fills the exchange from them. Gives the address to call.
    pub(crate) fn prepare(&self, m: &mut Machine) -> Result<usize, Exception> {
        let address = match self.address.load(Ordering::Acquire) {
            0 => m.keeping_arguments(self.signature.parameters.len(), |m| libraries::resolve(m, self)),
            known => Ok(known),
        };
        address
            .and_then(|address| values::fill_exchange(m, &self.signature).map(|()| address))
            .map_err(|error| m.seal(error, self.context))
    }

    /// Moves the outputs from the exchange to the argument registers. Fails for text that is null.
    pub(crate) fn finish(&self, m: &mut Machine) -> Outcome {
        values::empty_exchange(m, &self.signature).map_err(|error| m.seal(error, self.context))
    }
}
