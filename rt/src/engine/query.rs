//! A query in its three stages: opening, running to each solution, and closing.

use hornlift_frontend::Atom;

use super::{Flow, Step, labels, stubs};
use crate::exception::{Exception, Outcome};
use crate::machine::frames::{ChoicePoint, Frame};
use crate::machine::{Machine, OuterGeneration};
use crate::program::{Label, Site};
use crate::term::Term;

/// How deep queries may nest (a directive that consults a file, and so on). Each takes native stack.
const MAX_QUERY_DEPTH: u32 = 200;

/// The native stack that generated code may use for predicates that call and return directly.
const DIRECT_STACK: u64 = 512 << 10;

/// The native stack that a query needs for the runtime's own work, such as compiling.
const RESERVED_STACK: u64 = 384 << 10;

/// The state of the enclosing query.
pub(crate) struct OpenQuery {
    woken: Term,
    outer: (Frame, &'static Label, u64, Site, Atom),
    heap_top: u64,
    barrier: ChoicePoint,
    generation: OuterGeneration,
}

/// An address near the top of the native stack.
#[inline(always)]
fn native_stack() -> u64 {
    let marker = 0_u8;
    std::ptr::from_ref(&marker) as u64
}

impl Machine {
    /// Says where the native stack ends, for a thread whose stack may be smaller than the limits count on.
    pub(crate) fn set_native_floor(&mut self, address: u64) {
        self.engine.native_floor = address;
    }

    /// Refuses to go deeper, as a lack of `resource`, if the host's thread has too little stack for that.
    #[inline]
    pub(crate) fn check_native_stack(&self, resource: &'static str) -> Result<(), Exception> {
        if native_stack().wrapping_sub(self.engine.native_floor) < RESERVED_STACK {
            return Err(Exception::resource(resource)
                .with_detail("too little is left of the stack of the host's thread"));
        }
        Ok(())
    }

    /// Terms that exist now do not move until the query is closed. An error is a ball.
    #[inline]
    pub(crate) fn open_query(&mut self) -> Result<OpenQuery, Exception> {
        if self.engine.depth >= MAX_QUERY_DEPTH {
            let detail = format!("queries are nested more than {MAX_QUERY_DEPTH} deep");
            return Err(self.seal(Exception::resource("query_nesting").with_detail(detail), None));
        }
        self.check_native_stack("query_nesting").map_err(|error| self.seal(error, None))?;
        // Goals that are waiting to run belong to the enclosing query.
        let woken = self.take_woken();
        let regs = &self.regs;
        let outer = (regs.frame, regs.continuation, regs.heap_boundary, regs.site, self.engine.context);
        let heap_top = regs.heap_top;
        let barrier = self.push_choice(&labels::BARRIER, &[]);
        let generation = self.open_generation();
        self.regs.continuation = &labels::STOP;
        self.engine.depth += 1;
        Ok(OpenQuery { woken, outer, heap_top, barrier, generation })
    }

    /// Runs the query that is open until it stops. `start` calls its goal, or fails into its last solution.
    #[inline]
    pub(crate) fn run_query(
        &mut self,
        start: impl FnOnce(&mut Machine) -> Result<Flow, Exception>,
    ) -> Outcome {
        let here = native_stack();
        let room = here.wrapping_sub(self.engine.native_floor).saturating_sub(RESERVED_STACK);
        let native_limit = std::mem::replace(&mut self.regs.native_limit, here - room.min(DIRECT_STACK));
        let activity = self.activity().get();
        let start = self.guarded(start);
        let code = self.drive(Step::after(start));
        // SAFETY: the driver returns only stubs and installed native code, with the machine ready for them.
        unsafe { stubs::run_native(self, code) };
        self.regs.native_limit = native_limit;
        self.activity().set(activity);
        std::mem::replace(&mut self.engine.outcome, Ok(false))
    }

    /// Takes away the other solutions, which runs their cleanup handlers.
    #[inline]
    pub(crate) fn cut_query(&mut self, query: &OpenQuery) -> Result<(), Exception> {
        self.cut_to(query.barrier)
    }

    /// Ends a query that has been cut, has failed or has raised. All that it did is undone, unless it is kept.
    #[inline]
    pub(crate) fn close_query(&mut self, query: OpenQuery, is_kept: bool) {
        if !is_kept {
            self.restore();
        }
        self.compact_frozen();
        if !is_kept {
            self.regs.heap_top = query.heap_top.max(self.frozen_top());
        }
        self.engine.depth -= 1;
        self.pop_choice();
        self.discard_dead_state();
        let regs = &mut self.regs;
        (regs.frame, regs.continuation, regs.heap_boundary, regs.site, self.engine.context) = query.outer;
        self.close_generation(query.generation);
        self.put_back_woken(query.woken);
    }
}
