//! The code of all indexicals, which threads share, and when each gets a native function.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};

use hornlift_wam_ir::fd::Indexical;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::monotony::Plan;
use crate::program::Runtime;

pub struct IndexicalCode {
    pub ir: Indexical,
    pub number: u32,
    native: AtomicUsize,
    heat: AtomicU32,
    /// If it is the same for all arguments.
    pub(super) plan: OnceLock<Plan>,
}

#[derive(Default)]
pub struct Indexicals {
    all: boxcar::Vec<&'static IndexicalCode>,
    known: Mutex<FxHashMap<&'static Indexical, &'static IndexicalCode>>,
    kept: crate::program::Kept,
}

impl Indexicals {
    pub fn intern(&self, ir: Indexical) -> &'static IndexicalCode {
        let mut known = self.known.lock();
        if let Some(code) = known.get(&ir) {
            return code;
        }
        let (native, heat, plan) = Default::default();
        let code = self.kept.keep(IndexicalCode { ir, number: known.len() as u32, native, heat, plan });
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
    /// `function` must be this IR, compiled against the solver's layout, and last as the runtime does.
    pub unsafe fn install(&self, function: *const u8) {
        self.native.store(function.expose_provenance(), Ordering::Release);
    }

    /// The address of the native function, or 0.
    #[inline]
    pub(super) fn native(&self) -> i64 {
        self.native.load(Ordering::Acquire) as i64
    }

    /// Counts one run by the interpreter, and says whether there is a native function now.
    pub(super) fn warm(&'static self, runtime: &'static Runtime) -> bool {
        if let (0, Some((compiler, threshold))) = (self.native(), runtime.native_compiler())
            && self.heat.load(Ordering::Relaxed) <= threshold
            && self.heat.fetch_add(1, Ordering::Relaxed) == threshold
        {
            compiler.compile_indexical(self);
        }
        self.native() != 0
    }
}
