//! Runs goals. The driver here is where the interpreter, native code and the built-ins meet.
//!
//! Native code that reaches something without native code jumps to a stub, which calls
//! [`resume`]; that runs until it reaches native code again and returns its address. The native
//! stack stays flat however often the engines call or backtrack into each other.

pub mod activity;
mod answers;
mod call;
mod interpreter;
pub(crate) mod labels;
mod query;
mod redo;
mod routines;
pub mod stubs;
mod unwind;
mod wake;

use std::panic::{AssertUnwindSafe, catch_unwind};

use hornlift_frontend::{Atom, atom};
use hornlift_wam_ir::ir::{BlockId, LabelId, Origin};

pub(crate) use query::OpenQuery;
pub(crate) use redo::Redo;
pub use routines::{Routine, Routines, status};

use self::activity::{ActivityCell, Chore};
use crate::builtins::BuiltinCode;
use crate::database;
use crate::exception::{Exception, Outcome};
use crate::flags::Unknown;
use crate::machine::Machine;
use crate::program::{Code, Definition, Label, Predicate, Resume, Site};
use crate::tabling;
use crate::term::Term;

/// What a nondeterministic built-in does next.
#[derive(Clone, Copy)]
pub enum Flow {
    Proceed,
    Fail,
    /// Calls a predicate, whose arguments are in the registers, in place of the built-in.
    Enter(&'static Predicate),
}

impl From<bool> for Flow {
    fn from(succeeded: bool) -> Flow {
        if succeeded { Flow::Proceed } else { Flow::Fail }
    }
}

enum Step {
    Flow(Flow),
    /// From a return point, or else the entry.
    Interpret(&'static Code, Option<LabelId>),
    Escape(&'static Code, BlockId),
    /// With the goal that raised it, if that was compiled in line.
    Throw(Exception, Site),
    Native(*const u8),
}

impl Step {
    #[inline(always)]
    fn after(result: Result<Flow, Exception>) -> Step {
        result.map_or_else(|exception| Step::Throw(exception, Site::UNKNOWN), Step::Flow)
    }
}

pub(crate) struct Engine {
    /// The interpreter's X registers, kept for their memory.
    registers: Vec<Term>,
    redos: redo::Redos,
    predicates: call::PredicateCache,
    /// The module in which a meta-predicate looks up its goals.
    context: Atom,
    /// How the query that has just stopped ended.
    outcome: Outcome,
    /// What a routine raised and where, until generated code leaves for the runtime to throw it.
    raised: Option<(Exception, Site)>,
    depth: u32,
    /// Where the native stack ends, or 0 if it is known to be large enough.
    native_floor: u64,
    activity: ActivityCell,
}

impl Default for Engine {
    fn default() -> Engine {
        Engine {
            registers: Vec::new(),
            redos: redo::Redos::default(),
            predicates: call::PredicateCache::default(),
            context: atom::USER,
            outcome: Ok(false),
            raised: None,
            depth: 0,
            native_floor: 0,
            activity: ActivityCell::default(),
        }
    }
}

/// Called by the stubs, with the machine's registers stored. Returns where to jump.
extern "C" fn resume(m: &mut Machine, reason: stubs::Reason) -> *const u8 {
    let step = match (reason, m.regs.callee) {
        (stubs::Reason::Enter, Some(predicate)) if let Some(entry) = m.call_native_closure(predicate) => {
            return entry;
        }
        (stubs::Reason::Enter, Some(predicate)) if m.is_join(predicate) => {
            match m.enter_stored_in_table(predicate) {
                Step::Native(code) => return code,
                step => step,
            }
        }
        (stubs::Reason::Enter, Some(predicate)) => Step::Flow(Flow::Enter(predicate)),
        (stubs::Reason::Return | stubs::Reason::Retry, _) if m.is_at_table(reason) => {
            match m.cycle_answers(reason) {
                Step::Native(code) => return code,
                step => step,
            }
        }
        (stubs::Reason::Return, _) => Step::Flow(Flow::Proceed),
        (stubs::Reason::Escape, _) => {
            // SAFETY: generated code passes the address of its own `Code`, which outlives every machine.
            Step::Escape(
                unsafe { &*(m.regs.parameters[0] as *const Code) },
                BlockId(m.regs.parameters[1] as u32),
            )
        }
        (stubs::Reason::Retry, _) => Step::Flow(Flow::Fail),
        _ => {
            let (exception, site) = m.engine.raised.take().expect("a routine has raised");
            Step::Throw(exception, site)
        }
    };
    m.drive(step)
}

impl Machine {
    /// Runs a goal to its first solution, and keeps the bindings of that. An error is a ball.
    ///
    /// Terms that exist when it starts do not move, so a built-in may call it. It overwrites the
    /// argument registers. If the goal does not succeed, all its memory is given back; inside
    /// [`Machine::tentatively`] it always is.
    pub fn solve_once(&mut self, goal: Term) -> Outcome {
        self.solve_once_in(atom::USER, goal)
    }

    pub fn solve_once_in(&mut self, module: Atom, goal: Term) -> Outcome {
        let query = self.open_query()?;
        let mut outcome = self.run_query(|m| m.call_goal(module, goal));
        if matches!(outcome, Ok(true)) {
            outcome = self.cut_query(&query).map(|()| true);
        }
        self.close_query(query, matches!(outcome, Ok(true)));
        outcome
    }

    /// The module that called the nondeterministic built-in which is running.
    pub fn context_module(&self) -> Atom {
        self.engine.context
    }

    /// Runs `action`, and makes an error of a full heap or of a fault in Hornlift itself.
    #[inline]
    pub fn guarded<T>(
        &mut self,
        action: impl FnOnce(&mut Machine) -> Result<T, Exception>,
    ) -> Result<T, Exception> {
        catch_unwind(AssertUnwindSafe(|| action(self))).unwrap_or_else(|payload| {
            Err(if payload.is::<crate::machine::HeapExhausted>() {
                self.out_of_memory()
            } else {
                Exception::system(crate::exception::OWN_FAULT)
            })
        })
    }

    /// Runs until there is native code to go on with, or the query ends.
    fn drive(&mut self, mut step: Step) -> *const u8 {
        loop {
            match self.guarded(|m| Ok(m.run_steps(step))) {
                Ok(code) => return code,
                Err(exception) => step = Step::Throw(exception, Site::UNKNOWN),
            }
        }
    }

    fn run_steps(&mut self, mut step: Step) -> *const u8 {
        loop {
            self.activity().set(Chore::Control);
            // Each transfer is followed by the one that most often comes next, which keeps the step in registers.
            if let Step::Flow(Flow::Fail) = step {
                step = self.backtrack();
            }
            if let Step::Flow(Flow::Enter(predicate)) = step {
                step = self.enter(predicate);
            }
            if let Step::Flow(Flow::Proceed) = step {
                step = self.proceed();
            }
            step = match step {
                Step::Flow(_) => continue,
                Step::Interpret(code, label) => self.interpret(code, label),
                Step::Escape(code, block) => self.interpret_block(code, block),
                Step::Throw(exception, site) => {
                    self.activity().set(Chore::Throwing);
                    self.throw(exception, site)
                }
                Step::Native(code) => return code,
            };
        }
    }

    fn stop(&mut self, outcome: Outcome) -> Step {
        self.engine.outcome = outcome;
        Step::Native(stubs::LEAVE)
    }

    #[inline(always)]
    fn enter(&mut self, called: &'static Predicate) -> Step {
        if self.needs_attention()
            && let Some(step) = self.attend_before(Some(called))
        {
            return step;
        }
        let mut predicate = called;
        loop {
            if let Some(entry) = predicate.native_entry() {
                called.share_entry(predicate);
                return Step::Native(entry);
            }
            self.activity().set(predicate);
            return match predicate.definition() {
                Definition::Compiled(code)
                    if code.warm(self.runtime, self.activity()) && predicate.native_entry().is_some() =>
                {
                    continue;
                }
                Definition::Compiled(code) => Step::Interpret(code, None),
                Definition::Stored if self.is_tabling() => self.enter_stored_in_table(predicate),
                Definition::Stored => Step::after(database::call(self, predicate)),
                Definition::Builtin(builtin) => {
                    self.engine.context = if called.is_system() { atom::USER } else { called.module };
                    let result = match builtin.code {
                        BuiltinCode::Det(run) => run(self).map(Flow::from),
                        BuiltinCode::Nondet(run) => run(self),
                    };
                    Step::after(
                        result.map_err(|error| self.seal(error, Some((predicate.name, predicate.arity)))),
                    )
                }
                Definition::Imported(other) => {
                    if !predicate.meta_arguments().is_empty() {
                        self.pass_module(predicate.module, predicate.meta_arguments());
                    }
                    predicate = other;
                    continue;
                }
                Definition::Tabled(declaration) => Step::after(
                    tabling::call(self, declaration)
                        .map_err(|error| self.seal(error, Some((predicate.name, predicate.arity)))),
                ),
                // Another thread is changing a linked predicate if it has no entry.
                Definition::Linked => continue,
                Definition::Unresolved => {
                    self.activity().set(Chore::Compiling);
                    match self.keeping_arguments(predicate.arity, |m| m.resolve_or_supply(predicate)) {
                        Ok(true) => continue,
                        Ok(false) => Step::after(self.call_undefined(predicate)),
                        Err(exception) => Step::Throw(exception, Site::UNKNOWN),
                    }
                }
            };
        }
    }

    /// Runs something that may start a query of its own, such as loading a library.
    #[cold]
    pub(crate) fn keeping_arguments<T>(&mut self, arity: usize, action: impl FnOnce(&mut Machine) -> T) -> T {
        let args = self.regs.args[..arity].to_vec();
        let result = action(self);
        self.regs.args[..arity].copy_from_slice(&args);
        result
    }

    #[cold]
    fn call_undefined(&mut self, predicate: &Predicate) -> Result<Flow, Exception> {
        let indicator = self.indicator_of(predicate);
        match self.flags.unknown {
            Unknown::Error => {
                let error = Exception::existence("procedure", indicator);
                Err(self.seal(error, Some((predicate.name, predicate.arity))))
            }
            Unknown::Warning => {
                let (name, arity) = (self.name(predicate.name), predicate.arity);
                self.write_user_error(&format!("warning: unknown procedure {name}/{arity}\n"));
                Ok(Flow::Fail)
            }
            Unknown::Fail => Ok(Flow::Fail),
        }
    }

    /// How many argument registers hold terms at a call, or else at a return.
    fn live_arguments(&self, callee: Option<&Predicate>) -> usize {
        callee.map_or(self.regs.continuation.saved.len(), |callee| callee.arity)
    }

    /// Attends to the machine before a call, or else a return. Gives what must come first, if anything.
    #[cold]
    fn attend_before(&mut self, callee: Option<&'static Predicate>) -> Option<Step> {
        if self.has_woken() {
            return Some(Step::after(self.wake_before(callee)));
        }
        let exception = self.attend(self.live_arguments(callee)).err()?;
        let site = callee.map_or(Site::UNKNOWN, |callee| {
            Site::new(Origin { predicate: callee.blamed(), ..Origin::default() })
        });
        Some(Step::Throw(exception, site))
    }

    #[inline(always)]
    fn proceed(&mut self) -> Step {
        if self.needs_attention()
            && let Some(step) = self.attend_before(None)
        {
            return step;
        }
        let label = self.regs.continuation;
        if self.has_native_code(label, stubs::RETURN) {
            return Step::Native(label.code());
        }
        match label.resume {
            Resume::Interpret(code, id) => {
                let code = code.wait();
                Step::Interpret(code, Some(id))
            }
            Resume::Stop => self.stop(Ok(true)),
            Resume::Answer => Step::after(tabling::add_answer(self)),
            Resume::ExitCatch => Step::Flow(self.exit_catch()),
            Resume::ExitCleanup => Step::after(self.exit_cleanup()),
            Resume::DelayedCall => Step::Flow(self.resume_delayed_call()),
            Resume::Hooks => Step::after(self.resume_hooks()),
            resume => Step::after(self.continue_body(resume)),
        }
    }

    #[inline(always)]
    fn backtrack(&mut self) -> Step {
        let label = self.regs.choice.alternative();
        if self.has_native_code(label, stubs::RETRY) {
            return Step::Native(label.code());
        }
        self.restore();
        match label.resume {
            Resume::Interpret(code, id) => self.interpret_alternative(code.wait(), id),
            Resume::Barrier => self.stop(Ok(false)),
            Resume::Labeling => Step::after(crate::fd::labeling::retry(self)),
            Resume::Redo => Step::after(self.redo()),
            Resume::Reader | Resume::Feed => self.cycle_answers(stubs::Reason::Retry),
            Resume::Generator => Step::after(tabling::retry_generator(self)),
            Resume::Else => Step::after(self.run_else()),
            Resume::Cleanup => Step::after(self.run_cleanup(unwind::Ending::Fail).map(|()| Flow::Fail)),
            _ => {
                self.pop_choice();
                Step::Flow(Flow::Fail)
            }
        }
    }

    #[inline]
    fn has_native_code(&self, label: &Label, stub: *const u8) -> bool {
        if let (true, Resume::Interpret(code, _)) = (label.code() == stub, label.resume) {
            code.wait().warm(self.runtime, self.activity());
        }
        label.code() != stub
    }

    /// Drops what built-ins keep off the stack for choice points that are gone.
    pub(crate) fn discard_dead_state(&mut self) {
        self.discard_dead_redos();
        self.bags.discard_above(self.regs.choice);
    }
}
