//! When a predicate gets native code, and for which of its blocks.
//!
//! Most of a predicate's code is for cases that a given program never meets. So only the blocks
//! that the interpreter has run are compiled, and native code goes back to the interpreter at any
//! other. If that happens often, the predicate is compiled again, and in the end whole.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use hornlift_wam_ir::ir::{BlockId, Procedure, Reg};
use hornlift_wam_ir::passes::{Live, liveness};

use super::{Code, Definition, Level, Runtime};
use crate::engine::activity::{ActivityCell, Chore};
use crate::fd::indexical::IndexicalCode;

/// Entries, returns and retries that the interpreter makes before a predicate is compiled.
const DEFAULT_THRESHOLD: u32 = 1000;
/// Code that is still waiting its turn at this many times the threshold is compiled by the thread that runs it.
const IMPATIENCE: u32 = 8;
/// How many times a predicate is compiled in part.
const PARTIAL_ROUNDS: u32 = 3;

/// What the runtime asks of a code generator.
pub trait NativeCompiler: Send + Sync {
    /// If [`Code::claim`] allows, compiles `code` and hands the result to [`Code::install`]; at once
    /// if `wait` is set. If it cannot, the predicate stays interpreted.
    fn compile(&'static self, runtime: &'static Runtime, code: &'static Code, wait: bool);

    /// Compiles an indexical and installs the result. If it cannot, that stays interpreted.
    fn compile_indexical(&'static self, code: &'static IndexicalCode);
}

/// The addresses of a predicate's native functions.
pub struct NativeCode {
    pub entry: *const u8,
    /// In the order of the IR's labels; `None` for one that was left out.
    pub labels: Vec<Option<*const u8>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineChoice {
    /// Interpret at first, and compile what gets hot.
    #[default]
    Tiered,
    /// Compile each predicate whole when it is first called.
    Native,
    Interp,
}

pub(super) struct Tiering {
    compiler: &'static dyn NativeCompiler,
    threshold: u32,
    wait: bool,
}

/// How the interpreter has used one predicate's code. Threads may lose a count, which does no harm.
pub(super) struct Usage {
    heat: AtomicU32,
    is_wanted: AtomicBool,
    rounds: AtomicU32,
    visited: Box<[AtomicBool]>,
    live: OnceLock<Vec<Live>>,
}

impl Usage {
    pub(super) fn new(ir: &Procedure) -> Usage {
        Usage {
            heat: AtomicU32::new(0),
            is_wanted: AtomicBool::new(false),
            rounds: AtomicU32::new(0),
            visited: ir.blocks.iter().map(|_| AtomicBool::new(false)).collect(),
            live: OnceLock::new(),
        }
    }
}

impl Runtime {
    /// The code generator, if there is one, and after how many uses something is given to it.
    pub(crate) fn native_compiler(&self) -> Option<(&'static dyn NativeCompiler, u32)> {
        self.engine.get().map(|tiering| (tiering.compiler, tiering.threshold))
    }

    /// Gives the runtime its code generator. Only the first call has an effect.
    pub fn set_engine(&self, choice: EngineChoice, compiler: &'static dyn NativeCompiler) {
        let forced = std::env::var("HORNLIFT_JIT_THRESHOLD").ok().and_then(|text| text.parse().ok());
        let (threshold, wait) = match choice {
            // Unoptimised, the interpreter is the reference that the rest is tested against.
            EngineChoice::Interp => {
                self.level.get_or_init(|| Level::O0);
                return;
            }
            EngineChoice::Native => (0, true),
            EngineChoice::Tiered => (forced.unwrap_or(DEFAULT_THRESHOLD), forced.is_some()),
        };
        self.engine.get_or_init(|| Tiering { compiler, threshold, wait });
    }
}

impl Code {
    /// How much the interpreter has run it since it was last compiled.
    pub fn heat(&self) -> u32 {
        self.usage.heat.load(Ordering::Relaxed)
    }

    #[inline(always)]
    pub(crate) fn visit(&self, block: BlockId) {
        let visited = &self.usage.visited[block.index()];
        if !visited.load(Ordering::Relaxed) {
            visited.store(true, Ordering::Relaxed);
        }
    }

    /// Counts one use by the interpreter. Returns whether there may now be native code.
    #[inline]
    pub(crate) fn warm(&'static self, runtime: &'static Runtime, activity: &ActivityCell) -> bool {
        // With nothing to compile for, threads would only fight over the count.
        let Some(tiering) = runtime.engine.get() else { return false };
        let heat = self.heat();
        self.usage.heat.store(heat.saturating_add(1), Ordering::Relaxed);
        if heat == tiering.threshold {
            self.usage.is_wanted.store(true, Ordering::Relaxed);
        } else if heat != tiering.threshold.saturating_mul(IMPATIENCE) {
            return false;
        }
        activity.set(Chore::Compiling);
        tiering.compiler.compile(runtime, self, tiering.wait || heat != tiering.threshold);
        true
    }

    /// Takes on compiling it, unless another thread has. Gives, for each block, whether to.
    pub fn claim(&self) -> Option<Vec<bool>> {
        self.usage.is_wanted.swap(false, Ordering::Relaxed).then(|| {
            let visited = || self.usage.visited.iter().map(|visited| visited.load(Ordering::Relaxed));
            let whole =
                self.usage.rounds.load(Ordering::Relaxed) >= PARTIAL_ROUNDS || visited().next() != Some(true);
            visited().map(|visited| visited || whole).collect()
        })
    }

    /// The registers that are passed, in the argument registers, to go on interpreting at a block.
    pub(crate) fn live_registers(&self, block: BlockId) -> impl Iterator<Item = Reg> {
        self.usage.live.get_or_init(|| liveness(&self.ir))[block.index()].registers.iter().copied()
    }

    /// # Safety
    /// `native` must be this predicate's IR, compiled against the runtime's layout, and last as that does.
    pub unsafe fn install(&self, runtime: &Runtime, native: &NativeCode) {
        for (label, code) in self.labels.iter().zip(&native.labels) {
            code.iter().for_each(|&code| label.set_code(code));
        }
        self.predicate.set_entry(self.version, native.entry);
        self.usage.heat.store(0, Ordering::Relaxed);
        if self.usage.rounds.fetch_add(1, Ordering::Relaxed) > 0 {
            let is_import = |definition| matches!(definition, Definition::Imported(source) if std::ptr::eq(source, self.predicate));
            let imports = runtime
                .predicates()
                .filter(|other| is_import(other.definition()) && other.native_entry().is_some());
            imports.for_each(|import| import.share_entry(self.predicate));
        }
    }
}
