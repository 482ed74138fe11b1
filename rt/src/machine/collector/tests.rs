//! Runs the same random steps on two machines, only one of which collects. The other thus holds a
//! copy of all that must survive, and the two must look alike after every step.

use std::cell::Cell;
use std::rc::Rc;

use fastrand::Rng;
use hornlift_frontend::atom;
use rustc_hash::FxHashMap;

use super::OuterGeneration;
use super::policy::{Extent, Stress};
use crate::engine::labels;
use crate::machine::Machine;
use crate::machine::frames::ChoicePoint;
use crate::program::{Label, Resume, Runtime, Site};
use crate::term::{Term, View, tag};

const REGISTERS: usize = 4;

const fn label(live_slots: Option<&'static [u32]>, saved: &'static [u32]) -> Label {
    Label::new(std::ptr::null(), Resume::Linked(&[]), Site::UNKNOWN, live_slots, saved)
}

/// Three views of a frame of four slots. The last slot is in none of them, and holds rubbish.
static RETURN: Label = label(Some(&[0, 1]), &[]);
static IN_CLAUSE: Label = label(Some(&[1, 2]), &[0, 1, 2, 3]);
static NEXT_CLAUSE: Label = label(None, &[0, 1, 2, 3]);

/// What the caller of a query holds, where the collector cannot see it.
struct Caller {
    generation: OuterGeneration,
    barrier: ChoicePoint,
    arguments: Vec<Term>,
}

struct Subject {
    m: Box<Machine>,
    random: Rng,
    constant: Term,
    callers: Vec<Caller>,
    hooks_run: Rc<Cell<u64>>,
}

impl Subject {
    fn new(runtime: &'static Runtime, seed: u64) -> Subject {
        let mut m = Machine::new(runtime, 16 << 20).expect("there is room for a small machine");
        m.collector.stress = Some(Stress::default());
        let float = m.float(0.5);
        let constant = m.record(float).to_static(Box::leak(Box::default()));
        let (random, hooks_run) = (Rng::with_seed(seed), Rc::default());
        let mut subject = Subject { m, random, constant, callers: Vec::new(), hooks_run };
        subject.open_query();
        subject
    }

    fn open_query(&mut self) {
        let barrier = self.m.push_choice(&labels::BARRIER, &[]);
        let (generation, arguments) = (self.m.open_generation(), self.m.regs.args[..REGISTERS].to_vec());
        self.callers.push(Caller { generation, barrier, arguments });
        self.m.regs.continuation = &labels::STOP;
    }

    fn close_query(&mut self, succeeded: bool) {
        let Caller { generation, barrier, arguments } = self.callers.pop().expect("a query is open");
        self.m.drop_choices_above(barrier);
        if !succeeded {
            self.m.restore();
            self.m.regs.heap_top = self.m.collector.generation.floor;
        }
        (self.m.regs.frame, self.m.regs.continuation) = (barrier.frame(), barrier.continuation());
        self.m.pop_choice();
        self.m.close_generation(generation);
        self.m.regs.args[..REGISTERS].copy_from_slice(&arguments);
    }

    /// A register, or something a few steps inside one.
    fn pick(&mut self) -> Term {
        let mut term = self.m.regs.args[self.random.usize(..REGISTERS)];
        for _ in 0..self.random.u32(..4) {
            term = match term.as_compound() {
                Some(compound) => compound.arg(self.random.usize(..compound.arity)),
                None => term.attributes().unwrap_or(term),
            };
        }
        term
    }

    fn build(&mut self) -> Term {
        let parts = [self.pick(), self.pick(), self.pick()];
        match self.random.u32(..10) {
            0 => self.m.variable(),
            1 => self.m.attributed_variable(parts[0]),
            2 => self.m.skeleton(atom::MINUS, self.random.usize(1..4)),
            3 => self.m.skeleton(atom::MINUS, self.random.usize(60..70)),
            4 | 5 => self.m.compound(atom::DOT, &parts[..2]),
            6 => self.m.string(&"\u{6}raw".repeat(self.random.usize(..200))),
            7 => self.constant,
            _ => self.m.compound(atom::MINUS, &parts),
        }
    }

    fn step(&mut self) {
        let in_query = self.m.choice().0 > self.m.collector.generation.barrier;
        let (term, other) = (self.pick().deref(), self.pick());
        match self.random.u32(..40) {
            0..12 => self.m.regs.args[self.random.usize(..REGISTERS)] = self.build(),
            12..14 => self.m.regs.args[self.random.usize(..REGISTERS)] = term,
            14..20 if term.is_var() && term != other.deref() => {
                let value = if self.random.bool() { self.build() } else { other.deref() };
                if self.random.bool() {
                    self.m.bind(term, value);
                } else {
                    self.m.trailing_all(|m| m.bind(term, value));
                }
            }
            20..26 => {
                if let Some(compound) = term.as_compound() {
                    let value = self.build();
                    self.m.assign(compound.cell(self.random.usize(..compound.arity)), value);
                }
            }
            26..29 => {
                let (frame, rubbish) = (self.m.push_frame(4), self.m.regs.heap_top - 8);
                (0..3).for_each(|slot| self.pick().store(frame.slot(slot)));
                Term::from_word(rubbish | tag::STRUCT).store(frame.slot(3));
                self.m.regs.continuation = &RETURN;
                if self.random.bool() {
                    self.push_choice(true);
                }
            }
            29..32 if self.m.regs.continuation.live_slots.is_some() => {
                self.m.regs.args[0] = Term::load(self.m.regs.frame.slot(self.random.u32(..2)));
                self.m.pop_frame();
            }
            32 => self.push_choice(false),
            33 | 34 if in_query => self.backtrack(),
            35 if in_query => self.m.pop_choice(),
            36 => {
                let (hooks_run, mark) = (Rc::clone(&self.hooks_run), self.random.u64(..));
                self.m.on_undo(move |_| hooks_run.set(hooks_run.get().rotate_left(1) ^ mark));
            }
            37 if self.random.u32(..4) == 0 => self.open_query(),
            38 if self.callers.len() > 1 && self.random.bool() => {
                let succeeded = self.random.bool();
                self.close_query(succeeded);
            }
            39 => self.m.regs.args[0] = self.m.take_woken(),
            _ => {}
        }
    }

    fn push_choice(&mut self, in_clause: bool) {
        let saved = self.m.regs.args[..REGISTERS].to_vec();
        self.m.push_choice(if in_clause { &IN_CLAUSE } else { &NEXT_CLAUSE }, &saved);
    }

    /// Leaves the choice point or keeps it for another time. Only its own map of the frame holds.
    fn backtrack(&mut self) {
        let choice = self.m.choice();
        self.m.restore();
        choice.roots().enumerate().for_each(|(index, address)| self.m.regs.args[index] = Term::load(address));
        if choice.has_alternative(&IN_CLAUSE) {
            self.m.regs.args[0] = Term::load(choice.frame().slot(2));
            self.m.pop_frame();
        }
        if self.random.bool() {
            self.m.pop_choice();
        }
    }

    /// The graph that the registers reach, without addresses but with the order of its variables.
    fn picture(&self) -> (Vec<String>, Vec<usize>, u64) {
        let mut pending = self.m.regs.args[..REGISTERS].to_vec();
        pending.push(Term::load(self.m.woken));
        let (mut numbers, mut nodes, mut variables) = (FxHashMap::default(), Vec::new(), Vec::new());
        while let Some(term) = pending.pop().map(Term::deref) {
            let number = *numbers.entry(term).or_insert(nodes.len());
            nodes.push(match term.view() {
                _ if number < nodes.len() => format!("#{number}"),
                View::Var(_) => {
                    variables.push((term.word(), number));
                    pending.extend(term.attributes());
                    format!("_{}", term.attributes().is_some())
                }
                View::Compound(compound) => {
                    pending.extend(compound.args());
                    format!("{}/{}", compound.name.index(), compound.arity)
                }
                View::String(text) => text.to_owned(),
                atomic => format!("{atomic:?}"),
            });
        }
        variables.sort_unstable();
        (nodes, variables.into_iter().map(|(_, number)| number).collect(), self.hooks_run.get())
    }
}

#[test]
fn collecting_changes_nothing_that_a_program_can_see() {
    let runtime = Runtime::new();
    let (mut freed, mut traced) = (0, 0);
    for seed in 0..200 {
        let (mut collected, mut copy) = (Subject::new(runtime, seed), Subject::new(runtime, seed));
        let (mut schedule, period) = (Rng::with_seed(!seed), 1 + seed % 5 * 6);
        for step in 0..500 {
            collected.step();
            copy.step();
            if schedule.u64(..period) == 0 {
                collected
                    .m
                    .collect(if schedule.u32(..3) == 0 { Extent::Major } else { Extent::Minor }, REGISTERS);
            }
            assert_eq!(collected.picture(), copy.picture(), "seed {seed}, step {step}");
        }
        freed += collected.m.collector_statistics().freed;
        traced += collected.m.collector_statistics().traced;
    }
    assert!(freed > 1 << 20 && traced > 1 << 20, "{freed} bytes freed, {traced} traced");
}

#[test]
fn raw_words_that_look_like_pointers_stay_as_they_are() {
    let mut subject = Subject::new(Runtime::new(), 0);
    let m = &mut subject.m;
    m.skeleton(atom::MINUS, 3);
    let bits = m.regs.heap_top;
    m.regs.args[0] = m.float(f64::from_bits(bits));
    m.collect(Extent::Minor, 1);
    assert_eq!(m.regs.args[0].payload(), [bits]);
    assert_eq!(m.usage().total(), 16);
}

#[test]
fn a_bound_attributed_variable_is_not_kept_by_its_own_trail_entry() {
    let mut subject = Subject::new(Runtime::new(), 0);
    let m = &mut subject.m;
    let variable = m.attributed_variable(Term::NIL);
    m.push_choice(&labels::SPENT, &[]);
    m.assign(variable.word(), Term::NIL);
    m.collect(Extent::Major, 0);
    assert_eq!((m.usage().old, m.usage().old_trail), (0, 0));
}
