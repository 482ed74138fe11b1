//! The code of all indexicals, which threads share, and when each gets a native function.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};

use hornlift_wam_ir::fd::Indexical;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::monotony::AllNeeds;
use crate::program::Runtime;

pub struct IndexicalCode {
    pub ir: Indexical,
    pub number: u32,
    native: AtomicUsize,
    heat: AtomicU32,
    /// What it needs of its variables, if that is the same for all arguments.
    pub(super) needs: OnceLock<AllNeeds>,
}

#[derive(Default)]
pub struct Indexicals {
    all: boxcar::Vec<&'static IndexicalCode>,
    known: Mutex<FxHashMap<&'static Indexical, &'static IndexicalCode>>,
}

impl Indexicals {
    pub fn intern(&self, ir: Indexical) -> &'static IndexicalCode {
        let mut known = self.known.lock();
        if let Some(code) = known.get(&ir) {
            return code;
        }
        let (native, heat, needs) = Default::default();
        let code =
            &*Box::leak(Box::new(IndexicalCode { ir, number: known.len() as u32, native, heat, needs }));
        self.all.push(code);
        known.insert(&code.ir, code);
        code
    }

    #[inline]
    pub fn get(&self, number: usize) -> Option<&'static IndexicalCode> {
        self.all.get(number).copied()
    }

    /// In the order of their numbers.
    pub fn iter(&self) -> impl Iterator<Item = &'static IndexicalCode> {
        self.all.iter().map(|(_, code)| *code)
    }
}

impl IndexicalCode {
    /// # Safety
    /// `function` must be this IR, compiled against the solver's layout, and never freed.
    pub unsafe fn install(&self, function: *const u8) {
        self.native.store(function.expose_provenance(), Ordering::Release);
    }

    /// Counts one run by the interpreter. Gives the address of the native function if there is one.
    pub(super) fn warm(&'static self, runtime: &'static Runtime) -> Option<usize> {
        let native = || Some(self.native.load(Ordering::Acquire)).filter(|&address| address != 0);
        native().or_else(|| {
            let (compiler, threshold) = runtime.native_compiler()?;
            if self.heat.load(Ordering::Relaxed) <= threshold
                && self.heat.fetch_add(1, Ordering::Relaxed) == threshold
            {
                compiler.compile_indexical(self);
            }
            native()
        })
    }
}
