//! Calls goals that are terms: `call/N`, and the control constructs (ISO 7.8) inside them.
//!
//! Nothing is compiled for this, so there is no code to free afterwards.

use hornlift_frontend::{Atom, atom};

use super::{Flow, labels};
use crate::exception::Exception;
use crate::machine::frames::ChoicePoint;
use crate::machine::{MAX_PROCEDURE_ARITY, Machine};
use crate::program::{Label, Predicate, Property, Resume, Site};
use crate::term::{Compound, Term, View, Visits};

const CACHE_SIZE: usize = 1024;
/// No program may define `call/N` up to this arity.
const ISO_CALL_ARITY: usize = 8;

/// The predicates that this machine looked up last, so that a meta-call takes no lock.
pub(super) struct PredicateCache([Option<&'static Predicate>; CACHE_SIZE]);

impl Default for PredicateCache {
    fn default() -> PredicateCache {
        PredicateCache([None; CACHE_SIZE])
    }
}

impl PredicateCache {
    #[inline(always)]
    fn place(module: Atom, name: Atom, arity: usize) -> usize {
        (name.index() as usize * 5 + arity + module.index() as usize * 37) % CACHE_SIZE
    }

    #[inline(always)]
    fn get(&self, module: Atom, name: Atom, arity: usize) -> Option<&'static Predicate> {
        let is_wanted =
            |found: &&Predicate| found.name == name && found.arity == arity && found.module == module;
        self.0[PredicateCache::place(module, name, arity)].filter(is_wanted)
    }
}

/// A goal, with what it needs to run as part of a body.
#[derive(Clone, Copy)]
struct Body {
    goal: Term,
    module: Atom,
    cut: ChoicePoint,
}

fn is_connective(compound: Compound) -> bool {
    compound.arity == 2
        && matches!(compound.name, atom::COMMA | atom::SEMICOLON | atom::BAR | atom::ARROW | atom::SOFT_ARROW)
}

impl Term {
    /// Takes `Module:` off a term, as often as it is there.
    #[inline]
    pub fn strip_module(mut self, mut module: Atom) -> (Atom, Term) {
        let mut visits = Visits::default();
        while let Some([qualifier, inner]) = self.matches(atom::COLON)
            && let Some(name) = qualifier.as_atom()
            && !visits.repeats(self.deref().word())
        {
            (module, self) = (name, inner);
        }
        (module, self.deref())
    }
}

impl Machine {
    /// As [`crate::Runtime::predicate`], through this machine's cache.
    #[inline]
    pub fn lookup(
        &mut self,
        module: Atom,
        name: Atom,
        arity: usize,
    ) -> Result<&'static Predicate, Exception> {
        let place = PredicateCache::place(module, name, arity);
        match self.engine.predicates.get(module, name, arity) {
            Some(found) => Ok(found),
            _ if arity >= MAX_PROCEDURE_ARITY => Err(Exception::representation("max_procedure_arity")),
            _ => Ok(*self.engine.predicates.0[place].insert(self.runtime.predicate(module, name, arity))),
        }
    }

    /// Makes a term a body (ISO 7.6.2): a variable in the place of a goal becomes a `call/1`,
    /// and a bar a semicolon.
    pub fn convert_body(&mut self, body: Term) -> Result<Term, Exception> {
        let mut needs_rewriting = false;
        let mut visits = Visits::default();
        let mut pending = smallvec::SmallVec::<[Term; 8]>::new();
        let mut next = Some(body);
        while let Some(goal) = next {
            match goal.view() {
                View::Compound(pair) if is_connective(pair) => {
                    needs_rewriting |= pair.name == atom::BAR;
                    if !visits.repeats(pair.cell(0)) {
                        pending.extend([pair.arg(1), pair.arg(0)]);
                    }
                }
                View::Compound(_) | View::Atom(_) => {}
                View::Var(_) => needs_rewriting = true,
                _ => return Err(Exception::type_error("callable", body)),
            }
            next = pending.pop();
        }
        Ok(if needs_rewriting { self.rewrite_body(body) } else { body })
    }

    fn rewrite_body(&mut self, body: Term) -> Term {
        let root = self.variable();
        let mut pending = vec![(root.word(), body)];
        while let Some((cell, goal)) = pending.pop() {
            let converted = match goal.view() {
                View::Compound(pair) if is_connective(pair) => {
                    let (copy, cells) = self
                        .open_compound(if pair.name == atom::BAR { atom::SEMICOLON } else { pair.name }, 2);
                    let first = cells.as_mut_ptr() as u64;
                    pending.extend([(first + 8, pair.arg(1)), (first, pair.arg(0))]);
                    copy
                }
                View::Var(var) => self.compound(atom::CALL, &[var]),
                _ => goal,
            };
            converted.store(cell);
        }
        root.deref()
    }

    /// Calls a goal as `call/1` does, in place of the built-in that is running.
    #[inline]
    pub fn call_goal(&mut self, module: Atom, goal: Term) -> Result<Flow, Exception> {
        self.call_closure(module, goal, 0)
    }

    /// The common case of `call/N`, without the driver: a closure that was called lately and has
    /// native code. Gives that code, with its arguments in place.
    #[inline(always)]
    pub(super) fn call_native_closure(&mut self, called: &Predicate) -> Option<*const u8> {
        if called.name != atom::CALL || !(1..=ISO_CALL_ARITY).contains(&called.arity) {
            return None;
        }
        let (mut module, mut closure) =
            (if called.is_system() { atom::USER } else { called.module }, self.regs.args[0]);
        if let Some([qualifier, inner]) = closure.matches(atom::COLON) {
            (module, closure) = (qualifier.as_atom()?, inner);
        }
        let ((name, own), extra) = (closure.functor()?, called.arity - 1);
        let predicate = self
            .engine
            .predicates
            .get(module, name, own + extra)
            .filter(|found| !found.has(Property::Meta))?;
        let entry = predicate.native_entry()?;
        self.place_arguments(closure, own, extra);
        Some(entry)
    }

    /// Puts a closure's `own` arguments before the `extra` ones, which follow it in the registers.
    #[inline(always)]
    fn place_arguments(&mut self, closure: Term, own: usize, extra: usize) {
        // `black_box` keeps these short loops from becoming calls of `memmove`.
        let args = &mut self.regs.args;
        match own {
            0 => (0..extra).for_each(|index| args[index] = std::hint::black_box(args[index + 1])),
            1 => {}
            _ => (0..extra).rev().for_each(|index| args[own + index] = std::hint::black_box(args[index + 1])),
        }
        self.load_arguments(closure);
    }

    /// Calls a goal with `extra` more arguments, which are in the registers after the first.
    pub(crate) fn call_closure(
        &mut self,
        module: Atom,
        closure: Term,
        extra: usize,
    ) -> Result<Flow, Exception> {
        let (module, closure) = closure.strip_module(module);
        let (name, own) = closure.expect_callable()?;
        if extra == 0 && closure.as_compound().is_some_and(is_connective) {
            let body = self.convert_body(closure)?;
            return self.call_body(module, body, self.regs.choice);
        }
        let predicate = self.lookup(module, name, own + extra)?;
        self.place_arguments(closure, own, extra);
        if predicate.has(Property::Meta) {
            self.pass_module(module, predicate.meta_arguments());
        }
        Ok(Flow::Enter(predicate))
    }

    #[inline(always)]
    pub(crate) fn load_arguments(&mut self, goal: Term) {
        if let Some(compound) = goal.as_compound() {
            (0..compound.arity)
                .for_each(|index| self.regs.args[index] = std::hint::black_box(compound.arg(index)));
        }
    }

    /// Runs a converted body, whose cuts go back to `cut`, in place of the built-in that is running.
    pub fn call_body(&mut self, module: Atom, body: Term, cut: ChoicePoint) -> Result<Flow, Exception> {
        self.run_body(Body { goal: body, module, cut })
    }

    fn run_body(&mut self, mut body: Body) -> Result<Flow, Exception> {
        // The head of a stored clause may have woken goals, which must run before a cut.
        if self.has_woken() {
            self.push_rest(&labels::CONJUNCTION, body);
            return Ok(Flow::Proceed);
        }
        loop {
            let pair = match body.goal.view() {
                View::Atom(atom::TRUE) => return Ok(Flow::Proceed),
                View::Atom(atom::CUT) => return self.cut_to(body.cut).map(|()| Flow::Proceed),
                View::Compound(pair) if is_connective(pair) => pair,
                View::Compound(pair) if pair.is(atom::COLON, 2) => {
                    let (module, goal) = body.goal.strip_module(body.module);
                    if goal.matches::<2>(atom::COLON).is_some() {
                        return Err(pair.arg(0).mismatch("module"));
                    }
                    body = Body { goal: self.convert_body(goal)?, module, ..body };
                    continue;
                }
                _ => return self.call_goal(body.module, body.goal),
            };
            // A cyclic body can push for ever without a call.
            if self.stack_is_full() {
                return Err(self.out_of_memory());
            }
            let (left, right) = (Body { goal: pair.arg(0), ..body }, Body { goal: pair.arg(1), ..body });
            body = match pair.name {
                atom::COMMA => {
                    self.push_rest(&labels::CONJUNCTION, right);
                    left
                }
                atom::SEMICOLON => {
                    self.push_choice(&labels::ELSE, &self.words_of(right));
                    match left.goal.as_compound() {
                        Some(test) if test.is(atom::ARROW, 2) || test.is(atom::SOFT_ARROW, 2) => {
                            self.condition(test, body)
                        }
                        _ => left,
                    }
                }
                _ => {
                    self.push_choice(&labels::SPENT, &[]);
                    self.condition(pair, body)
                }
            };
        }
    }

    /// Starts `If -> Then`, whose else branch is the newest choice point.
    fn condition(&mut self, test: Compound, body: Body) -> Body {
        let label = if test.name == atom::ARROW { &labels::THEN } else { &labels::SOFT_THEN };
        self.push_rest(label, Body { goal: test.arg(1), ..body });
        Body { goal: test.arg(0), cut: self.regs.choice, ..body }
    }

    fn words_of(&self, body: Body) -> [Term; 4] {
        [body.goal, Term::atom(body.module), body.cut.level(), Term::from_word(self.regs.site.0)]
    }

    fn body_at(&mut self, address: impl Fn(u32) -> u64) -> Body {
        let word = |index| Term::load(address(index));
        self.regs.site = Site(word(3).word());
        Body {
            goal: word(0),
            module: word(1).as_atom().unwrap_or(atom::USER),
            cut: ChoicePoint::from_level(word(2)),
        }
    }

    fn push_rest(&mut self, label: &'static Label, rest: Body) {
        let frame = self.push_frame(5);
        self.words_of(rest).iter().zip(0..).for_each(|(word, slot)| word.store(frame.slot(slot)));
        self.regs.choice.level().store(frame.slot(4));
        self.regs.continuation = label;
    }

    pub(super) fn continue_body(&mut self, resume: Resume) -> Result<Flow, Exception> {
        let frame = self.regs.frame;
        let rest = self.body_at(|slot| frame.slot(slot));
        let choice = ChoicePoint::from_level(Term::load(frame.slot(4)));
        self.pop_frame();
        match resume {
            Resume::Then => self.cut_to(choice.previous())?,
            Resume::SoftThen => self.soft_cut(choice),
            _ => {}
        }
        self.run_body(rest)
    }

    pub(super) fn run_else(&mut self) -> Result<Flow, Exception> {
        let choice = self.regs.choice;
        let rest = self.body_at(|position| choice.saved(position));
        self.pop_choice();
        self.run_body(rest)
    }

    /// Takes away a choice point's alternative, and leaves the newer choice points.
    pub(super) fn soft_cut(&mut self, choice: ChoicePoint) {
        if self.regs.choice == choice {
            self.pop_choice();
        } else {
            choice.set_alternative(&labels::SPENT);
        }
    }
}
