//! A predicate's IR joined to the runtime, and its way from the interpreter to native code.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use hornlift_wam_ir::ir::{self, LabelId, LabelKind, Procedure, Role};

use super::{Label, Level, Predicate, Resume, Runtime, Site};
use crate::engine::activity::{ActivityCell, Chore};
use crate::engine::stubs;
use crate::machine::Machine;
use crate::term::{Record, Term};

/// Entries, returns and retries that the interpreter makes before a predicate is compiled.
const DEFAULT_THRESHOLD: u32 = 1000;
const IMPATIENCE: u32 = 8;

pub struct Code {
    pub ir: Procedure,
    pub predicate: &'static Predicate,
    /// The version of the predicate that this was compiled from.
    version: u64,
    pub labels: Box<[Label]>,
    pub callees: Box<[&'static Predicate]>,
    pub records: Box<[Record]>,
    /// The static copy of each record; nothing of use for a template.
    pub constants: Box<[Term]>,
    heat: AtomicU32,
    is_claimed: AtomicBool,
}

/// What the runtime asks of a code generator.
pub trait NativeCompiler: Send + Sync {
    /// Compiles `code` and hands the result to [`Code::install`], at once if `wait` is set. If it
    /// cannot, the predicate stays interpreted.
    fn compile(&'static self, runtime: &'static Runtime, code: &'static Code, wait: bool);
}

/// The addresses of a predicate's native functions.
pub struct NativeCode {
    pub entry: *const u8,
    /// In the order of the IR's labels.
    pub labels: Vec<*const u8>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineChoice {
    /// Interpret at first, and compile what gets hot.
    #[default]
    Tiered,
    /// Compile each predicate when it is first called.
    Native,
    Interp,
}

pub(super) struct Tiering {
    compiler: &'static dyn NativeCompiler,
    threshold: u32,
    wait: bool,
}

impl Tiering {
    /// Code that is still waiting its turn when it is much hotter is compiled by the thread that runs it.
    fn is_due(&self, heat: u32) -> bool {
        heat == self.threshold || heat == self.threshold.saturating_mul(IMPATIENCE)
    }
}

impl Runtime {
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
    pub(super) fn new(
        m: &mut Machine,
        predicate: &'static Predicate,
        version: u64,
        ir: Procedure,
    ) -> &'static Code {
        let home: &'static OnceLock<Code> = Box::leak(Box::default());
        let labels = ir.labels.iter().zip(0..).map(|(label, id)| join_label(label, home, LabelId(id)));
        let callee = |callee: &ir::Callee| m.runtime.predicates[callee.id as usize];
        let (labels, callees) = (labels.collect(), ir.callees.iter().map(callee).collect());
        let records: Box<[Record]> = ir.constants.iter().map(|constant| record(m, &ir, constant)).collect();
        let constants = records.iter().zip(&ir.constants).map(|(record, constant)| match constant.role {
            Role::Template => Term::NIL,
            Role::Static | Role::Pattern => record.to_static(),
        });
        let constants = constants.collect();
        home.get_or_init(|| Code {
            ir,
            predicate,
            version,
            labels,
            callees,
            records,
            constants,
            heat: AtomicU32::new(0),
            is_claimed: AtomicBool::new(false),
        })
    }

    /// The text form of the IR.
    pub fn listing(&self, runtime: &Runtime) -> String {
        ir::Listing { procedure: &self.ir, atoms: &runtime.atoms, operators: &runtime.operators.read() }
            .to_string()
    }

    /// What analysis has found, in one line.
    pub fn analysis(&self, runtime: &Runtime) -> String {
        ir::Listing { procedure: &self.ir, atoms: &runtime.atoms, operators: &runtime.operators.read() }
            .analysis()
    }

    /// How much the interpreter has run it.
    pub fn heat(&self) -> u32 {
        self.heat.load(Ordering::Relaxed)
    }

    /// Counts one use by the interpreter. Returns whether there may now be native code.
    #[inline]
    pub(crate) fn warm(&'static self, runtime: &'static Runtime, activity: &ActivityCell) -> bool {
        // With nothing to compile for, threads would only fight over the count.
        let Some(tiering) = runtime.engine.get() else { return false };
        // Threads may lose or repeat a count, which does no harm.
        let heat = self.heat();
        self.heat.store(heat.saturating_add(1), Ordering::Relaxed);
        if !tiering.is_due(heat) {
            return false;
        }
        if !self.is_claimed.load(Ordering::Relaxed) {
            activity.set(Chore::Compiling);
            tiering.compiler.compile(runtime, self, tiering.wait || heat != tiering.threshold);
        }
        true
    }

    /// Whether the caller is the first to take on compiling it.
    pub fn claim(&self) -> bool {
        !self.is_claimed.swap(true, Ordering::Relaxed)
    }

    /// # Safety
    /// `native` must be this predicate's IR, compiled against the runtime's layout, and never freed.
    pub unsafe fn install(&self, native: &NativeCode) {
        self.labels.iter().zip(&native.labels).for_each(|(label, &code)| label.set_code(code));
        self.predicate.set_entry(self.version, native.entry);
    }
}

fn join_label(label: &ir::Label, home: &'static OnceLock<Code>, id: LabelId) -> Label {
    let stub = if label.kind == LabelKind::Return { stubs::RETURN } else { stubs::RETRY };
    let live_slots = label.live_slots.as_ref().map(|slots| &*slots.clone().leak());
    let saved = label.saved.iter().map(|&(_, position)| position).collect::<Vec<_>>().leak();
    Label::new(stub, Resume::Interpret(home, id), Site::new(label.origin), live_slots, saved)
}

fn record(m: &mut Machine, ir: &Procedure, constant: &ir::Constant) -> Record {
    m.tentatively(|m| {
        let mut variables = Vec::new();
        if constant.role == Role::Pattern {
            let count = ir.terms.variables(constant.term).max().map_or(0, |last| last as usize + 1);
            variables.extend((0..count).map(Term::operand));
        }
        let term = m.from_tree(&ir.terms, constant.term, &mut variables);
        m.record(term)
    })
}
