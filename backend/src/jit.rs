//! Compiles predicates into this process.
//!
//! A hot predicate is compiled on a thread of its own, hottest first, while the interpreter goes on.

use std::error::Error;
use std::ops::Range;
use std::thread::JoinHandle;

use hornlift_rt::Runtime;
use hornlift_rt::fd::indexical::IndexicalCode;
use hornlift_rt::program::{Code, NativeCode, NativeCompiler, Predicate};
use hornlift_wam_ir::ir::Role;
use parking_lot::{Condvar, Mutex};

use crate::arena::CodeArena;
use crate::codegen::{CallTarget, CodegenError, Generator, Link, Links, Unit};
use crate::relocation::Function;

/// Nothing is set up until there is something to compile.
#[derive(Default)]
pub struct Jit {
    arena: Mutex<Option<CodeArena>>,
    /// Those that no thread is using.
    generators: Mutex<Vec<Generator>>,
    queue: Mutex<Queue>,
    arrived: Condvar,
    placements: Mutex<Vec<Placement>>,
}

/// Where the native code of a predicate is.
#[derive(Clone)]
pub struct Placement {
    pub addresses: Range<usize>,
    pub predicate: &'static Predicate,
}

/// Functions, and where each has been put.
type Installed = (Vec<Function>, Vec<*const u8>);

#[derive(Default)]
struct Queue {
    waiting: Vec<&'static Code>,
    worker: Option<JoinHandle<()>>,
    is_closed: bool,
}

impl Queue {
    fn take_hottest(&mut self) -> Option<&'static Code> {
        let hottest = (0..self.waiting.len()).max_by_key(|&index| self.waiting[index].heat())?;
        Some(self.waiting.swap_remove(hottest))
    }
}

impl NativeCompiler for Jit {
    fn compile(&'static self, runtime: &'static Runtime, code: &'static Code, wait: bool) {
        if !wait {
            let mut queue = self.queue.lock();
            let worker = || std::thread::Builder::new().name("jit".into()).spawn(move || self.work(runtime));
            queue.worker = queue.worker.take().or_else(|| worker().ok());
            if queue.worker.is_some() {
                queue.waiting.push(code);
                self.arrived.notify_one();
                return;
            }
        }
        self.compile_now(runtime, code);
    }

    fn compile_indexical(&'static self, code: &'static IndexicalCode) {
        match self.install(|generator| Ok(vec![generator.compile_indexical(code)?])) {
            // SAFETY: this is that code's function, in an arena that lasts as the runtime does.
            Ok((_, addresses)) => unsafe { code.install(addresses[0]) },
            Err(error) => eprintln!("warning: an indexical stays interpreted: {error}"),
        }
    }
}

impl Jit {
    /// One for a runtime, which lives as long as that does.
    pub fn leaked() -> &'static Jit {
        Box::leak(Box::default())
    }

    /// Ends the compiling thread, and gives back the memory of all the code.
    ///
    /// # Safety
    /// It must come from [`Jit::leaked`], and its runtime must never run again.
    pub unsafe fn free(&'static self) {
        let mut queue = self.queue.lock();
        queue.is_closed = true;
        let worker = queue.worker.take();
        drop(queue);
        self.arrived.notify_one();
        // A worker that has panicked has ended too.
        _ = worker.map(JoinHandle::join);
        // SAFETY: it was leaked from a box, and nothing uses it or its code any more.
        unsafe {
            let jit = Box::from_raw(std::ptr::from_ref(self).cast_mut());
            jit.arena.into_inner().into_iter().for_each(|arena| arena.unmap());
        }
    }

    pub fn placements(&self) -> Vec<Placement> {
        self.placements.lock().clone()
    }

    fn work(&self, runtime: &Runtime) {
        loop {
            let mut queue = self.queue.lock();
            self.arrived.wait_while(&mut queue, |queue| queue.waiting.is_empty() && !queue.is_closed);
            if queue.is_closed {
                return;
            }
            let next = queue.take_hottest();
            drop(queue);
            next.into_iter().for_each(|code| self.compile_now(runtime, code));
        }
    }

    fn compile_now(&self, runtime: &Runtime, code: &'static Code) {
        if let Some(wanted) = code.claim()
            && let Err(error) = self.try_compile(runtime, code, &wanted)
        {
            let (name, arity) = (runtime.atoms.text(code.predicate.name), code.predicate.arity);
            eprintln!("warning: {name}/{arity} stays interpreted: {error}");
        }
    }

    /// Compiles some functions into the arena.
    fn install(
        &self,
        compile: impl FnOnce(&mut Generator) -> Result<Vec<Function>, CodegenError>,
    ) -> Result<Installed, Box<dyn Error>> {
        let spare = self.generators.lock().pop();
        let mut generator = spare.map_or_else(Generator::for_host, Ok)?;
        let functions = compile(&mut generator)?;
        self.generators.lock().push(generator);
        let addresses = self.arena.lock().get_or_insert_with(CodeArena::new).install(&functions)?;
        Ok((functions, addresses))
    }

    fn try_compile(
        &self,
        runtime: &Runtime,
        code: &'static Code,
        wanted: &[bool],
    ) -> Result<(), Box<dyn Error>> {
        let (functions, addresses) = self.install(|generator| {
            generator.compile(&Unit::partial(code, wanted), &links(runtime, code), &runtime.atoms)
        })?;
        if let (Some(last), Some(function)) = (addresses.last(), functions.last()) {
            let addresses = addresses[0].addr()..last.addr() + function.code.len();
            self.placements.lock().push(Placement { addresses, predicate: code.predicate });
        }
        let labels = (1..=code.labels.len())
            .map(|index| (!functions[index].code.is_empty()).then(|| addresses[index]));
        let native = NativeCode { entry: addresses[0], labels: labels.collect() };
        // SAFETY: these are this predicate's functions, in an arena that lasts as the runtime does.
        unsafe { code.install(runtime, &native) };
        Ok(())
    }
}

fn links(runtime: &Runtime, code: &'static Code) -> Links {
    let foreign = |number| Some((number, Link::Absolute(runtime.foreign.get(number)?.address())));
    let constants = code.ir.constants.iter().enumerate().map(|(index, constant)| match constant.role {
        Role::Template => Link::Absolute(code.records[index].words().as_ptr() as u64),
        Role::Static | Role::Pattern => Link::Absolute(code.constants[index].word()),
    });
    Links {
        own: Link::Absolute(code.predicate.address()),
        first_function: 0,
        labels: code.labels.iter().map(|label| Link::Absolute(label.address())).collect(),
        callees: code
            .callees
            .iter()
            .map(|callee| CallTarget::Cell(Link::Absolute(callee.address())))
            .collect(),
        constants: constants.collect(),
        foreign: code.ir.foreign_functions().filter_map(foreign).collect(),
    }
}
