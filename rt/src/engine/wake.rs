//! Runs the hooks of attributed variables that have been bound.
//!
//! Binding one only queues `Attributes-Value` and asks for attention. At the next call or return,
//! what was about to happen is kept in a frame and the hooks are called first, as ordinary goals:
//! they may fail, raise or leave choice points.

use hornlift_frontend::{Atom, atom};

use super::{Flow, labels};
use crate::builtins::suspension;
use crate::clam::{self, Domain};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::program::{Label, Predicate, Site};
use crate::term::Term;

/// Takes an attribute's value and what its variable was bound to. It acts as a nondeterministic
/// built-in does, and what it binds is woken in turn.
type UnifyHook = fn(&mut Machine, [Term; 2]) -> Result<Flow, Exception>;

/// The solvers that are called directly, by the name of their attribute. A program's module of
/// that name with its own `attr_unify_hook/2` comes first.
const SOLVERS: &[(Atom, UnifyHook)] = &[
    (atom::CLPFD, crate::fd::unification::unified),
    (atom::FREEZE, suspension::thaw),
    (atom::CLPR, |m, [own, value]| clam::unify(m, Domain::Real, own, value).map(Flow::from)),
    (atom::CLPQ, |m, [own, value]| clam::unify(m, Domain::Rational, own, value).map(Flow::from)),
    (atom::SOLVER, crate::solvers::unified),
    (atom::DIF, |m, args| m.enter_hook(atom::SYSTEM, atom::DIF_HOOK, args)),
    (atom::WHEN, |m, args| m.enter_hook(atom::SYSTEM, atom::WHEN_HOOK, args)),
    (atom::AGENTS, |m, args| m.enter_hook(atom::SYSTEM, atom::AGENT_HOOK, args)),
];

impl Machine {
    /// Runs the woken goals, and then calls `callee` with its arguments, or else returns its results.
    pub(super) fn wake_before(&mut self, callee: Option<&'static Predicate>) -> Result<Flow, Exception> {
        let live = self.live_arguments(callee);
        if live > 0 || callee.is_some_and(|callee| callee.name != atom::WAKE) {
            let mut arguments = Term::NIL;
            if live > 0 {
                let cells;
                (arguments, cells) = self.open_compound(atom::CALL, live);
                cells.iter_mut().zip(&self.regs.args).for_each(|(cell, arg)| *cell = arg.word());
            }
            let kept = [callee.map_or(0, Predicate::address), self.regs.site.0].map(Term::from_word);
            self.push_continuation(&labels::DELAYED_CALL, &[arguments, kept[0], kept[1]]);
        }
        let woken = self.take_woken();
        self.run_woken(woken)
    }

    pub(super) fn resume_delayed_call(&mut self) -> Flow {
        let [arguments, callee, site] = self.pop_continuation();
        self.load_arguments(arguments);
        self.regs.site = Site(site.word());
        // SAFETY: `wake_before` stored null or the address of a predicate, which outlives every machine.
        unsafe { (callee.word() as *const Predicate).as_ref() }.map_or(Flow::Proceed, Flow::Enter)
    }

    /// Runs the hooks for what [`Machine::take_woken`] gave, in place of the running built-in.
    /// The frames are pushed newest first, so the oldest binding is served first.
    pub(crate) fn run_woken(&mut self, woken: Term) -> Result<Flow, Exception> {
        let mut oldest: Option<[Term; 2]> = None;
        for binding in woken.items().filter_map(|binding| binding.matches(atom::MINUS)) {
            if let Some(newer) = oldest.replace(binding) {
                self.push_continuation(&labels::HOOKS, &newer);
            }
        }
        oldest.map_or(Ok(Flow::Proceed), |binding| self.run_hooks(binding))
    }

    pub(super) fn resume_hooks(&mut self) -> Result<Flow, Exception> {
        let binding = self.pop_continuation();
        self.run_hooks(binding)
    }

    fn run_hooks(&mut self, [attributes, value]: [Term; 2]) -> Result<Flow, Exception> {
        let Some([module, attribute, rest]) = attributes.matches(atom::ATT) else { return Ok(Flow::Proceed) };
        if !rest.is_nil() {
            self.push_continuation(&labels::HOOKS, &[rest, value]);
        }
        let (module, args) = (module.expect_atom()?, [attribute.deref(), value.deref()]);
        match SOLVERS.iter().find(|solver| solver.0 == module) {
            Some((_, hook)) if !self.lookup(module, atom::ATTR_UNIFY_HOOK, 2)?.is_defined() => {
                hook(self, args)
            }
            _ => self.enter_hook(module, atom::ATTR_UNIFY_HOOK, args),
        }
    }

    fn enter_hook(&mut self, module: Atom, name: Atom, args: [Term; 2]) -> Result<Flow, Exception> {
        self.regs.args[..2].copy_from_slice(&args);
        self.lookup(module, name, 2).map(Flow::Enter)
    }

    /// Whether the woken goals have a solution, for a test that must know before it undoes its
    /// bindings. It may start a query.
    pub(crate) fn woken_goals_hold(&mut self) -> Outcome {
        let woken = self.take_woken();
        if woken == Term::NIL {
            return Ok(true);
        }
        let goal = self.compound(atom::WAKE, &[woken]);
        self.solve_once_in(atom::SYSTEM, goal)
    }

    fn push_continuation(&mut self, label: &'static Label, words: &[Term]) {
        let frame = self.push_frame(words.len() as u32);
        words.iter().zip(0..).for_each(|(word, slot)| word.store(frame.slot(slot)));
        self.regs.continuation = label;
    }

    fn pop_continuation<const N: usize>(&mut self) -> [Term; N] {
        let words = std::array::from_fn(|slot| Term::load(self.regs.frame.slot(slot as u32)));
        self.pop_frame();
        words
    }
}
