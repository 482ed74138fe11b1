//! The machine: one thread's registers, heap, stack and trail.
//!
//! Addresses are plain `u64`s, and all three areas grow upwards and never move.

mod attention;
mod attributes;
mod collector;
mod compare;
mod footprint;
pub mod frames;
mod heap;
mod region;
pub(crate) mod trail;
mod unify;

use std::cell::Cell;
use std::io;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use hornlift_frontend::Atom;

pub use attention::Interrupter;

pub(crate) use collector::OuterGeneration;
pub(crate) use heap::HeapExhausted;
use region::Region;
pub(crate) use region::prefer_huge_pages;

use crate::builtins::findall::Bags;
use crate::engine::{self, Engine, Routines};
use crate::flags::Flags;
use crate::io::MachineIo;
use crate::program::{Label, Predicate, Runtime, Site};
use crate::term::{RecordBuffer, Term};

/// The number of argument registers. A predicate has fewer arguments, as `clause/2` and a stored rule
/// take one more register. Compound terms may have more.
pub const MAX_PROCEDURE_ARITY: usize = 1024;
pub const DEFAULT_STACK_LIMIT: u64 = 1 << 30;
/// A lower memory limit is raised to this.
const SMALLEST_LIMIT: u64 = 256 << 10;

/// Room past every limit, for what is allocated between two checks and for reporting an overflow.
const SLACK: u64 = 32 << 20;

/// The part of the machine that generated code reads and writes, through the pinned register.
#[repr(C)]
pub struct Registers {
    /// Generated code keeps this in a register, and stores it before it calls the runtime.
    pub heap_top: u64,
    /// A heap top above this asks for attention. Anything may lower it.
    pub heap_limit: AtomicU64,
    /// Cells below this address are trailed when they change.
    pub heap_boundary: u64,
    pub trail_top: u64,
    pub frame: frames::Frame,
    pub choice: frames::ChoicePoint,
    pub continuation: &'static Label,
    /// A frame or choice point above this lowers `heap_limit`.
    pub stack_limit: u64,
    /// How far down the native stack a direct function may go.
    pub native_limit: u64,
    /// The newest choice point that has a cleanup handler, or 0.
    pub cleanup_top: u64,
    /// The predicate being entered, whenever its entry cell may lead to the runtime.
    pub callee: Option<&'static Predicate>,
    /// The goal that may be about to raise, for the backtrace.
    pub site: Site,
    /// What generated code passes to a routine. The result comes back in the first word.
    pub parameters: [u64; 4],
    /// The routine to call while the vector registers are kept.
    pub kept_routine: u64,
    pub routines: Routines,
    /// The arguments of a predicate or built-in, or the operands of an arithmetic pattern.
    pub args: [Term; MAX_PROCEDURE_ARITY],
    pub exchange: crate::foreign::Exchange,
}

#[repr(C)]
pub struct Machine {
    pub(crate) regs: Registers,
    pub runtime: &'static Runtime,
    pub flags: Flags,
    pub loading: crate::load::Loading,
    pub debugger: crate::debugger::Debugger,
    pub(crate) stopwatch: crate::builtins::statistics::Stopwatch,
    heap: Region,
    stack: Region,
    trail: Region,
    /// Where allocation by the runtime stops.
    heap_end: u64,
    /// The most that heap, stack and trail may hold together, in bytes.
    memory_limit: u64,
    /// The highest memory limit that the regions have room for.
    reserved_limit: u64,
    requests: AtomicU32,
    /// Whether a Ctrl-C waits for a shielded goal to end.
    interrupt_waits: Cell<bool>,
    footprint: footprint::Footprint,
    collector: collector::Collector,
    undo_hooks: Vec<trail::UndoHook>,
    /// The cell that holds the list of `Attributes-Value` for attributed variables bound since
    /// the last call.
    woken: u64,
    /// The cell that holds what `call_residue_vars/2` has noted, or `[]` outside it.
    residue: u64,
    /// The cell that holds the literals which tabling has delayed.
    delays: u64,
    pub(crate) tabling: crate::tabling::Tabling,
    pub(crate) bookmarks: crate::builtins::subtext::Bookmarks,
    pub(crate) random: Option<fastrand::Rng>,
    pub(crate) record_buffer: RecordBuffer,
    pub(crate) engine: Engine,
    /// The module that has called the latest transparent predicate.
    pub(crate) caller_module: hornlift_frontend::Atom,
    pub(crate) bags: Bags,
    pub(crate) fd: crate::fd::Solver,
    pub(crate) analysis: crate::program::Analysis,
    pub(crate) globals: crate::globals::Globals,
    pub(crate) clam: crate::clam::Solvers,
    pub(crate) rose: Option<Box<crate::rose::Seat>>,
    pub(crate) solvers: crate::solvers::Stores,
    pub(crate) io: MachineIo,
    pub(crate) threading: crate::threads::Threading,
    pub(crate) seat: crate::blackboard::Seat,
}

impl Machine {
    /// Reserves address space for `memory_limit` bytes of data, or as much as the system grants.
    pub fn new(runtime: &'static Runtime, memory_limit: u64) -> io::Result<Box<Machine>> {
        Machine::with_headroom(runtime, memory_limit, 16)
    }

    /// Where address space is free, the limit can later be raised to `headroom` times its first value.
    pub fn with_headroom(
        runtime: &'static Runtime,
        memory_limit: u64,
        headroom: u64,
    ) -> io::Result<Box<Machine>> {
        let memory_limit = memory_limit.max(SMALLEST_LIMIT);
        let (reserved_limit, [heap, stack, trail]) = reserve(memory_limit, headroom)?;
        let memory_limit = memory_limit.min(reserved_limit);
        let mut m = Box::new(Machine {
            regs: Registers {
                heap_top: heap.start(),
                heap_limit: AtomicU64::new(0),
                heap_boundary: 0,
                trail_top: trail.start(),
                frame: frames::Frame(stack.start()),
                choice: frames::ChoicePoint(stack.start()),
                continuation: &engine::labels::STOP,
                stack_limit: 0,
                native_limit: 0,
                cleanup_top: 0,
                callee: None,
                site: Site::UNKNOWN,
                parameters: [0; 4],
                kept_routine: 0,
                routines: Routines::new(),
                args: [Term::NIL; MAX_PROCEDURE_ARITY],
                exchange: Default::default(),
            },
            runtime,
            flags: Flags::default(),
            loading: Default::default(),
            debugger: Default::default(),
            stopwatch: Default::default(),
            heap_end: heap.start() + heap_size(memory_limit),
            memory_limit,
            reserved_limit,
            requests: AtomicU32::new(0),
            interrupt_waits: Cell::new(false),
            footprint: Default::default(),
            collector: collector::Collector::new(),
            undo_hooks: Vec::new(),
            woken: heap.start(),
            residue: heap.start() + 8,
            delays: heap.start() + 16,
            tabling: Default::default(),
            bookmarks: Default::default(),
            random: None,
            record_buffer: RecordBuffer::default(),
            engine: Engine::default(),
            caller_module: hornlift_frontend::atom::USER,
            bags: Bags::default(),
            fd: Default::default(),
            analysis: Default::default(),
            globals: Default::default(),
            clam: Default::default(),
            rose: None,
            solvers: Default::default(),
            io: MachineIo::new(&runtime.streams),
            threading: crate::threads::Threading::new(&runtime.threads),
            seat: Default::default(),
            heap,
            stack,
            trail,
        });
        m.allocate(3).fill(Term::NIL.word());
        m.push_choice(&engine::labels::BARRIER, &[]);
        m.open_generation();
        Ok(m)
    }

    /// The first `N` argument registers, dereferenced.
    #[inline(always)]
    pub fn arguments<const N: usize>(&self) -> [Term; N] {
        std::array::from_fn(|index| self.regs.args[index].deref())
    }

    #[inline]
    pub fn intern(&self, text: &str) -> Atom {
        self.note_kept(text.len());
        self.runtime.atoms.intern(text)
    }

    #[inline]
    pub fn atom(&self, text: &str) -> Term {
        Term::atom(self.intern(text))
    }

    #[inline]
    pub fn name(&self, atom: Atom) -> &'static str {
        self.runtime.atoms.text(atom)
    }

    pub fn memory_limit(&self) -> u64 {
        self.memory_limit
    }

    /// Changes the limit, and says whether the address space reserved at the start allowed that.
    #[must_use]
    pub fn set_memory_limit(&mut self, bytes: u64) -> bool {
        if bytes > self.reserved_limit {
            return false;
        }
        self.memory_limit = bytes.max(SMALLEST_LIMIT);
        // The heap may hold more than a lowered limit allows, until it is next collected.
        let in_use = self.heap_end.min(self.regs.heap_top + SLACK / 2);
        self.heap_end = in_use.max(self.heap.start() + heap_size(self.memory_limit));
        self.regs.heap_limit.store(0, Ordering::Relaxed);
        true
    }

    /// The bytes in use on the heap, the stack and the trail.
    pub fn memory_in_use(&self) -> [u64; 3] {
        [
            self.regs.heap_top - self.heap.start(),
            self.stack_top() - self.stack.start(),
            self.regs.trail_top - self.trail.start(),
        ]
    }
}

/// A built-in may build as much as the limit on a heap that is full of garbage.
fn heap_size(limit: u64) -> u64 {
    2 * limit + SLACK / 2
}

/// Gives the heap, the stack and the trail, and the highest limit that they have room for. Any one
/// of them may fill the limit, and each cell of the heap may be trailed.
fn reserve(wanted: u64, headroom: u64) -> io::Result<(u64, [Region; 3])> {
    const LARGEST: u64 = 1 << 42;
    const GIVE_UP_BELOW: u64 = 4 << 20;
    let rationed = region::address_space_limit().is_some();
    let mut limit = wanted.saturating_mul(if rationed { 1 } else { headroom }).min(LARGEST);
    loop {
        let attempt = || -> io::Result<[Region; 3]> {
            let region = |size| Region::new(size + SLACK / 2);
            let stack_size = collector::most_in_use(limit) + SLACK / 2;
            let regions = [region(heap_size(limit))?, region(stack_size)?, region(heap_size(limit))?];
            if rationed {
                // As much again must stay free for the database, the compiler and the collector.
                Region::new(limit + SLACK)?;
            }
            Ok(regions)
        };
        match attempt() {
            Ok(regions) => return Ok((limit, regions)),
            Err(error) if limit <= GIVE_UP_BELOW => return Err(error),
            Err(_) if limit > wanted => limit = wanted,
            Err(_) => limit -= limit / 4,
        }
    }
}
