//! Removing choice points other than by backtracking: cuts and exceptions, with the two kinds of
//! choice point that notice, `catch/3` and cleanup handlers.

use hornlift_frontend::{Atom, atom};
use smallvec::SmallVec;

use super::{Flow, Step, labels};
use crate::exception::{Cause, Exception};
use crate::machine::Machine;
use crate::machine::frames::ChoicePoint;
use crate::program::{Label, Resume, Site};
use crate::term::{Record, Term};

/// How many frames a backtrace looks at, and how many sites it keeps.
const BACKTRACE_FRAMES: usize = 16;
const BACKTRACE_SITES: usize = 8;

/// Why a cleanup handler runs.
#[derive(Clone, Copy)]
pub(super) enum Ending<'a> {
    Exit,
    Fail,
    Cut,
    Raised(&'a Exception),
}

fn saved(choice: ChoicePoint, position: u32) -> Term {
    Term::load(choice.saved(position))
}

fn saved_module(choice: ChoicePoint, position: u32) -> Atom {
    saved(choice, position).as_atom().unwrap_or(atom::USER)
}

impl Machine {
    /// `catch/3` (ISO 7.8.9).
    pub(crate) fn call_catching(
        &mut self,
        goal: Term,
        catcher: Term,
        recovery: Term,
    ) -> Result<Flow, Exception> {
        let (module, exited) = (self.context_module(), self.variable());
        self.push_choice(&labels::CATCH, &[catcher, recovery, exited, Term::atom(module)]);
        self.call_then(module, goal, &labels::EXIT_CATCH)
    }

    /// Calls `goal`, and `handler` once it has no more solutions, is cut or raises.
    pub(crate) fn call_with_cleanup(
        &mut self,
        module: Atom,
        goal: Term,
        handler: Term,
    ) -> Result<Flow, Exception> {
        let previous = ChoicePoint(self.regs.cleanup_top).level();
        self.regs.cleanup_top =
            self.push_choice(&labels::CLEANUP, &[handler, Term::atom(module), previous]).0;
        self.call_then(module, goal, &labels::EXIT_CLEANUP)
    }

    fn call_then(&mut self, module: Atom, goal: Term, exit: &'static Label) -> Result<Flow, Exception> {
        let frame = self.push_frame(1);
        self.regs.choice.level().store(frame.slot(0));
        self.regs.continuation = exit;
        self.call_goal(module, goal)
    }

    fn leave_guarded_goal(&mut self) -> ChoicePoint {
        let choice = ChoicePoint::from_level(Term::load(self.regs.frame.slot(0)));
        self.pop_frame();
        choice
    }

    /// A catch whose goal left choice points stays, but is inactive until one is resumed.
    pub(super) fn exit_catch(&mut self) -> Flow {
        let choice = self.leave_guarded_goal();
        if self.regs.choice == choice {
            self.pop_choice();
        } else {
            self.bind(saved(choice, 2).deref(), Term::NIL);
        }
        Flow::Proceed
    }

    pub(super) fn exit_cleanup(&mut self) -> Result<Flow, Exception> {
        let choice = self.leave_guarded_goal();
        if self.regs.choice == choice {
            self.run_cleanup(Ending::Exit)?;
        }
        Ok(Flow::Proceed)
    }

    /// Cuts back to `level`. Of the errors that cleanup handlers raise, the first is returned.
    #[inline]
    pub fn cut_to(&mut self, level: ChoicePoint) -> Result<(), Exception> {
        let mut result = Ok(());
        while self.regs.cleanup_top > level.0 {
            result = result.and(self.run_cleanup(Ending::Cut));
        }
        self.drop_choices_above(level);
        result
    }

    /// Whether `level`, which a program has supplied, is a choice point of the running query, and
    /// not under the evaluation of a table.
    pub(crate) fn can_cut_to(&self, level: ChoicePoint) -> bool {
        let mut choice = self.regs.choice;
        while choice > level && !matches!(choice.alternative().resume, Resume::Barrier | Resume::Generator) {
            choice = choice.previous();
        }
        choice == level
    }

    /// Removes the newest cleanup handler and everything above it, and runs it. A handler of the form
    /// `'$told'(Why, Goal)` is told why.
    #[cold]
    pub(super) fn run_cleanup(&mut self, ending: Ending) -> Result<(), Exception> {
        let choice = ChoicePoint(self.regs.cleanup_top);
        self.regs.cleanup_top = ChoicePoint::from_level(saved(choice, 2)).0;
        self.drop_choices_above(choice.previous());
        let (module, mut handler) = (saved_module(choice, 1), saved(choice, 0));
        if let Some(told) =
            handler.as_compound().filter(|told| told.arity == 2 && self.name(told.name) == "$told")
        {
            let why = self.with_spare_heap(|m| m.ending_term(ending));
            self.unify_rational(told.arg(0), why);
            handler = told.arg(1);
        }
        self.shielded(|m| m.solve_once_in(module, handler)).map(drop)
    }

    fn ending_term(&mut self, ending: Ending) -> Term {
        let ball = match ending {
            Ending::Exit => return self.atom("exit"),
            Ending::Fail => return atom::FAIL.into(),
            Ending::Cut => return atom::CUT.into(),
            Ending::Raised(exception) => match &*exception.0 {
                Cause::Ball(ball) => self.instantiate(ball.term.words()),
                _ => self.atom("$aborted"),
            },
        };
        self.structure("external_exception", &[ball])
    }

    #[cold]
    pub(super) fn throw(&mut self, exception: Exception, site: Site) -> Step {
        let mut exception = self.seal(exception, None);
        if let Cause::Ball(ball) = &mut *exception.0
            && ball.backtrace.is_empty()
        {
            ball.backtrace = self.backtrace(site);
        }
        loop {
            // The target is found first, as undoing bindings may make an exited catch look active.
            let target = self.handler_for(&exception);
            while self.regs.cleanup_top > target.0 {
                self.drop_choices_above(ChoicePoint(self.regs.cleanup_top));
                self.restore();
                self.abandon_dead_generators();
                // The exception that is under way wins over the handler's own, but not over a halt.
                if let Err(other) = self.run_cleanup(Ending::Raised(&exception))
                    && matches!(*other.0, Cause::Halt(_))
                {
                    return Step::Throw(other, site);
                }
            }
            self.drop_choices_above(target);
            self.restore();
            self.abandon_dead_generators();
            match (&*exception.0, target.alternative().resume) {
                (Cause::Ball(ball), Resume::Catch) if self.catches(target, &ball.term) => {
                    self.discard_dead_state();
                    return Step::after(self.call_goal(saved_module(target, 3), saved(target, 1)));
                }
                (_, Resume::Catch) => {}
                _ => return self.stop(Err(exception)),
            }
        }
    }

    /// The newest active catch, or the barrier of the query.
    fn handler_for(&self, exception: &Exception) -> ChoicePoint {
        let catchable = matches!(*exception.0, Cause::Ball(_));
        let mut choice = self.regs.choice;
        loop {
            match choice.alternative().resume {
                Resume::Catch if catchable && saved(choice, 2).is_var() => return choice,
                Resume::Barrier => return choice,
                _ => choice = choice.previous(),
            }
        }
    }

    /// Pops a catch, and says whether its catcher unifies with the ball.
    fn catches(&mut self, choice: ChoicePoint, ball: &Record) -> bool {
        let catcher = saved(choice, 0);
        // Should the ball not fit the heap, the error for that must not come back to this catch.
        self.pop_choice();
        let ball = self.with_spare_heap(|m| m.instantiate(ball.words()));
        let mark = self.regs.trail_top;
        let caught = self.trailing_all(|m| m.unify_rational(catcher, ball));
        if !caught {
            self.undo_to(mark);
        }
        caught
    }

    fn backtrace(&self, site: Site) -> SmallVec<[Site; 8]> {
        let (mut label, mut frame) = (self.regs.continuation, self.regs.frame);
        if site.origin().in_frame {
            (label, frame) = (frame.continuation(), frame.previous());
        }
        let mut sites: SmallVec<[Site; 8]> = SmallVec::new();
        sites.extend(Some(site).filter(|&site| site != Site::UNKNOWN));
        // A built-in or library predicate that was called last has no frame to tell who called it.
        let raiser = site.predicate().and_then(|id| self.runtime.predicate_by_id(id));
        if raiser.is_none_or(|raiser| raiser.is_system()) && self.regs.site.predicate().is_some() {
            sites.extend(Some(self.regs.site).filter(|site| !site.origin().in_frame));
        }
        for _ in 0..BACKTRACE_FRAMES {
            if label.live_slots.is_none() || sites.len() == BACKTRACE_SITES {
                break;
            }
            sites.extend(Some(label.site).filter(|&site| site != Site::UNKNOWN));
            (label, frame) = (frame.continuation(), frame.previous());
        }
        sites
    }
}
