//! A loaded program as the data of an executable, and back.
//!
//! The data is a run of words with no addresses in it. Generated code finds labels, static terms
//! and predicates in a zeroed table beside it, which [`restore`] fills. Clauses are kept too, for
//! `clause/2` and in case something must be compiled again while the program runs.

mod extensions;
mod packing;
mod reach;
mod restore;
mod save;
pub mod start;

pub use extensions::Extensions;
pub(crate) use reach::names_in;
pub use reach::{Reached, reachable_code};
pub(crate) use restore::restore;
pub use save::{LinkedCode, save};

use hornlift_wam_ir::ir::Role;
use rustc_hash::FxHashMap;

use crate::program::{Code, Label, Predicate};

/// The first word of the data. The second has the [`Extensions`] that the code uses.
const FINGERPRINT: u64 = match u64::from_str_radix(env!("HORNLIFT_FINGERPRINT"), 16) {
    Ok(fingerprint) => fingerprint,
    Err(_) => panic!("the build script writes it in hexadecimal"),
};

/// The room for a label. It is fixed, since another Rust compiler may have built the runtime.
const LABEL_BYTES: usize = 72;
const _: () = assert!(size_of::<Label>() <= LABEL_BYTES);

/// In place of the count of live slots, for a label that has no frame.
const NO_FRAME: u64 = u64::MAX;

/// In place of the number of a predicate.
const NONE: u32 = u32::MAX;

/// Where things go in the table. Offsets are in bytes.
pub struct Table {
    bytes: u64,
    /// The words that hold the addresses of predicates.
    predicates: FxHashMap<u32, u64>,
    /// Those that hold the addresses of the records of foreign functions.
    foreign: FxHashMap<u32, u64>,
}

/// The part of the table that one predicate's code has to itself.
pub struct CodePlaces {
    pub labels: Vec<u64>,
    pub records: Vec<u64>,
}

impl Default for Table {
    fn default() -> Table {
        let bytes = crate::embedded::Program::CLAIM_BYTES as u64;
        Table { bytes, predicates: FxHashMap::default(), foreign: FxHashMap::default() }
    }
}

impl Table {
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    fn reserve(&mut self, bytes: usize) -> u64 {
        self.bytes += bytes as u64;
        self.bytes - bytes as u64
    }

    /// The word that will hold a predicate's address.
    pub fn predicate(&mut self, predicate: &Predicate) -> u64 {
        if let Some(&offset) = self.predicates.get(&predicate.id) {
            return offset;
        }
        let offset = self.reserve(8);
        self.predicates.insert(predicate.id, offset);
        offset
    }

    /// The word that will hold the address of a foreign function's record.
    pub fn foreign(&mut self, function: u32) -> u64 {
        let offset = self.foreign.get(&function).copied().unwrap_or_else(|| self.reserve(8));
        *self.foreign.entry(function).or_insert(offset)
    }

    pub fn place(&mut self, code: &Code) -> CodePlaces {
        CodePlaces {
            labels: code.labels.iter().map(|_| self.reserve(LABEL_BYTES)).collect(),
            records: code.records.iter().map(|record| self.reserve(size_of_val(record.words()))).collect(),
        }
    }
}

impl CodePlaces {
    /// A constant as an offset in the table: a template's record, or else the tagged term. A
    /// constant that needs no memory gives its word as the error.
    pub fn constant(&self, code: &Code, index: usize) -> Result<u64, u64> {
        let root = crate::Term::from_word(code.records[index].words()[0]);
        match code.ir.constants[index].role {
            Role::Template => Ok(self.records[index]),
            _ if root.is_pointer() => Ok(self.records[index] + root.word()),
            _ => Err(root.word()),
        }
    }
}
