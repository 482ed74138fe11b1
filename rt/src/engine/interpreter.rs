//! The interpreter of the WAM IR. It uses the same frames and choice points as native code.

use hornlift_wam_ir::ir::{
    BlockId, Cell, Exit, Expression, ForeignCall, Functor, Inst, Key, LabelId, Operand, Origin, Reg, Trail,
    Types,
};

use super::activity::Chore;
use super::{Flow, Step};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::machine::frames::ChoicePoint;
use crate::program::{Code, Site};
use crate::term::{Header, Term, View, tag};

/// One activation of a predicate's code, from a label to the next transfer of control.
struct Activation<'a> {
    m: &'a mut Machine,
    code: &'static Code,
    x: &'a mut [Term],
}

/// Why an instruction did not go on to the next.
enum Leave {
    To(BlockId),
    Raise(Exception, Origin),
}

fn require(condition: bool, fail: BlockId) -> Result<(), Leave> {
    if condition { Ok(()) } else { Err(Leave::To(fail)) }
}

fn type_of(term: Term) -> Types {
    match term.view() {
        View::Var(_) => Types::VAR,
        View::Atom(_) => Types::ATOM,
        View::Int(_) => Types::INT,
        View::Float(_) => Types::FLOAT,
        View::Big(_) => Types::BIG,
        View::Rational(_) => Types::RATIONAL,
        View::String(_) => Types::STRING,
        View::Compound(_) if term.tag() == tag::LIST => Types::LIST,
        View::Compound(_) => Types::STRUCT,
    }
}

fn key_of(term: Term) -> Option<Key> {
    match term.view() {
        View::Atom(atom) => Some(Key::Atom(atom)),
        View::Int(value) => Some(Key::Int(value)),
        View::Compound(compound) => {
            Some(Key::Functor(Functor { name: compound.name, arity: compound.arity as u32 }))
        }
        _ => None,
    }
}

impl Machine {
    /// Runs from the entry or a return point.
    pub(super) fn interpret(&mut self, code: &'static Code, label: Option<LabelId>) -> Step {
        self.activate(code, |activation| {
            let Some(label) = label.map(|id| code.ir.label(id)) else {
                let arity = code.ir.arity as usize;
                activation.x[..arity].copy_from_slice(&activation.m.regs.args[..arity]);
                return activation.run(BlockId::ENTRY);
            };
            for &(reg, position) in &label.saved {
                activation.set(reg, activation.m.regs.args[position as usize]);
            }
            activation.run(label.block)
        })
    }

    /// Goes on at a block that native code was compiled without.
    pub(super) fn interpret_block(&mut self, code: &'static Code, block: BlockId) -> Step {
        code.warm(self.runtime, self.activity());
        self.activate(code, |activation| {
            for (position, reg) in code.live_registers(block).enumerate() {
                activation.set(reg, activation.m.regs.args[position]);
            }
            activation.run(block)
        })
    }

    pub(super) fn interpret_alternative(&mut self, code: &'static Code, id: LabelId) -> Step {
        self.activate(code, |activation| {
            let (label, choice) = (code.ir.label(id), activation.m.regs.choice);
            for &(reg, position) in &label.saved {
                activation.set(reg, Term::load(choice.saved(position)));
            }
            activation.run(label.block)
        })
    }

    /// The registers are taken from the machine, so that a query inside a built-in has its own.
    #[inline(always)]
    fn activate(&mut self, code: &'static Code, run: impl FnOnce(&mut Activation) -> Step) -> Step {
        self.activity().set(code.predicate);
        let mut x = std::mem::take(&mut self.engine.registers);
        if x.len() < code.ir.registers as usize {
            x.resize(code.ir.registers as usize, Term::NIL);
        }
        let step = run(&mut Activation { m: self, code, x: &mut x });
        self.engine.registers = x;
        step
    }
}

impl Activation<'_> {
    fn run(&mut self, mut id: BlockId) -> Step {
        let code = self.code;
        'blocks: loop {
            let block = code.ir.block(id);
            code.visit(id);
            for inst in &block.insts {
                match self.step(inst) {
                    Ok(()) => {}
                    Err(Leave::To(next)) => {
                        id = next;
                        continue 'blocks;
                    }
                    Err(Leave::Raise(exception, origin)) => return Step::Throw(exception, Site::new(origin)),
                }
            }
            id = match &block.exit {
                Exit::Jump(next) => *next,
                Exit::Switch { dst, src, cases, var, other } => {
                    let term = self.get(src.operand).deref();
                    self.set(*dst, term);
                    match key_of(term).and_then(|key| cases.binary_search_by_key(&key, |case| case.0).ok()) {
                        Some(index) => cases[index].1,
                        None if term.tag() == tag::REF => *var,
                        None => *other,
                    }
                }
                Exit::Call { callee, args, next } => {
                    self.m.regs.continuation = &code.labels[next.index()];
                    self.pass(args.iter().copied());
                    return Step::Flow(Flow::Enter(code.callees[callee.index()]));
                }
                Exit::Execute { callee, args } => {
                    self.pass(args.iter().copied());
                    return Step::Flow(Flow::Enter(code.callees[callee.index()]));
                }
                Exit::Loop { args } => {
                    self.pass(args.iter().copied());
                    return Step::Flow(Flow::Enter(code.predicate));
                }
                Exit::Proceed { results } => {
                    self.pass(results.iter().copied());
                    return Step::Flow(Flow::Proceed);
                }
                Exit::Fail => return Step::Flow(Flow::Fail),
            };
        }
    }

    #[inline(always)]
    fn step(&mut self, inst: &Inst) -> Result<(), Leave> {
        let code = self.code;
        match *inst {
            Inst::Move { dst, src } => self.set(dst, self.get(src)),
            Inst::Deref { dst, src } => self.set(dst, self.x[src.index()].deref()),
            Inst::NewVar { dst } => self.x[dst.index()] = self.m.variable(),
            Inst::GetArg { dst, src, functor, index } => {
                let cell = u64::from(index) + u64::from(functor != Functor::LIST);
                self.set(dst, Term::load(self.x[src.index()].address() + 8 * cell));
            }
            Inst::Put { dst, ref cells } => self.put(dst, cells),
            Inst::Copy { dst, template, .. } => {
                self.x[dst.index()] = self.m.instantiate(code.records[template.index()].words());
            }
            Inst::Bind { var, value, trail, .. } => {
                let (var, value) = (self.x[var.index()], self.get(value));
                self.m.trailing(trail, |m| m.bind(var, value));
            }
            Inst::Unify { left, right, trail, fail, origin, .. } => {
                let (left, right) = (self.get(left.operand), self.get(right.operand));
                let unified = self.m.trailing(trail, |m| m.unify(left, right));
                require(unified.map_err(|error| Leave::Raise(error, origin))?, fail)?;
            }
            Inst::Test { src, types, fail } => require(types.meets(type_of(self.get(src.operand))), fail)?,
            Inst::Identical { left, right, expected, fail } => {
                let order = self.m.compare(self.get(left.operand), self.get(right.operand));
                require(order.is_eq() == expected, fail)?;
            }
            Inst::Eval { dst, ref expression } => {
                let pattern = self.pattern(expression);
                let value =
                    self.m.eval_pattern(pattern).map_err(|error| Leave::Raise(error, expression.origin))?;
                self.set(dst, value);
            }
            Inst::Compare { ref expression, fail, .. } => {
                let pattern = self.pattern(expression);
                require(
                    self.m
                        .compare_pattern(pattern)
                        .map_err(|error| Leave::Raise(error, expression.origin))?,
                    fail,
                )?;
            }
            Inst::CompareInts { relation, left, right, fail } => {
                let order = (self.get(left).word() as i64).cmp(&(self.get(right).word() as i64));
                require(relation.holds(Some(order)), fail)?;
            }
            Inst::Builtin { callee, ref args, trail, fail, origin } => {
                self.pass(args.iter().copied());
                let outcome = self.m.run_builtin(code.callees[callee.index()], trail);
                self.m.activity().set(code.predicate);
                require(outcome.map_err(|error| Leave::Raise(error, origin))?, fail)?;
            }
            Inst::Primitive { primitive, callee, ref inputs, ref outputs, fail, origin } => {
                outputs.iter().for_each(|reg| self.x[reg.index()] = self.m.variable());
                self.pass(primitive.arguments(inputs, outputs));
                let outcome = self.m.run_builtin(code.callees[callee.index()], Trail::IfOlder);
                self.m.activity().set(code.predicate);
                require(outcome.map_err(|error| Leave::Raise(error, origin))?, fail)?;
                outputs.iter().for_each(|reg| self.x[reg.index()] = self.x[reg.index()].deref());
            }
            Inst::Constrain { ref constraint, result, trail, fail } => {
                self.pass(constraint.operands.iter().map(|value| value.operand));
                let encoded = code.constants[constraint.encoded.index()];
                let outcome = self.m.trailing(trail, |m| crate::clam::run(m, encoded));
                let value = outcome
                    .map_err(|error| Leave::Raise(error, constraint.origin))?
                    .ok_or(Leave::To(fail))?;
                result.into_iter().for_each(|reg| self.set(reg, value));
            }
            Inst::Foreign { ref call, fail } => self.foreign(call, fail)?,
            Inst::Allocate { slots } => drop(self.m.push_frame(slots)),
            Inst::Deallocate => self.m.pop_frame(),
            Inst::Save { slot, src } => self.get(src).store(self.m.regs.frame.slot(slot.0)),
            Inst::Load { dst, slot } => self.set(dst, Term::load(self.m.regs.frame.slot(slot.0))),
            Inst::GetLevel { dst, below } => {
                let choice = self.m.regs.choice;
                self.set(dst, if below { choice.previous() } else { choice }.level());
            }
            Inst::Cut { level, origin } => {
                let level = ChoicePoint::from_level(self.x[level.index()]);
                self.m.cut_to(level).map_err(|error| Leave::Raise(error, origin))?;
            }
            Inst::SoftCut { level } => self.m.soft_cut(ChoicePoint::from_level(self.x[level.index()])),
            Inst::Mark { dst } => self.set(dst, Term::from_word(self.m.regs.trail_top)),
            Inst::Undo { mark } => self.m.undo_to(self.x[mark.index()].word()),
            Inst::Try { alternative, mark } => self.push_choice(alternative, mark),
            Inst::Retry { alternative } => {
                self.m.regs.choice.set_alternative(&code.labels[alternative.index()])
            }
            Inst::Trust => self.m.pop_choice(),
            // The driver has polled.
            Inst::Poll => {}
            Inst::Quiet { fail } => require(!self.m.needs_attention(), fail)?,
            Inst::Note { origin } => self.m.regs.site = Site::new(origin),
        }
        Ok(())
    }

    #[inline(always)]
    fn get(&self, operand: Operand) -> Term {
        match operand {
            Operand::Reg(reg) => self.x[reg.index()],
            Operand::Atom(atom) => Term::atom(atom),
            Operand::Int(value) => Term::small(value),
            Operand::Static(id) => self.code.constants[id.index()],
        }
    }

    #[inline(always)]
    fn set(&mut self, reg: Reg, term: Term) {
        self.x[reg.index()] = term;
    }

    #[inline(always)]
    fn pass(&mut self, args: impl Iterator<Item = Operand>) {
        for (index, arg) in args.enumerate() {
            self.m.regs.args[index] = self.get(arg);
        }
    }

    #[inline(never)]
    fn foreign(&mut self, call: &ForeignCall, fail: BlockId) -> Result<(), Leave> {
        let function =
            self.m.runtime.foreign.get(call.function).expect("the compiler was given the function");
        for (position, arg) in call.args.iter().enumerate() {
            self.m.regs.args[position] = match arg {
                Some(arg) => self.get(arg.operand),
                None => self.m.variable(),
            };
        }
        self.m.activity().set(Chore::Foreign);
        let outcome = function.call(self.m);
        self.m.activity().set(self.code.predicate);
        require(outcome.map_err(|error| Leave::Raise(error, call.origin))?, fail)?;
        call.outputs().for_each(|(position, _, reg)| self.set(reg, self.m.regs.args[position]));
        Ok(())
    }

    fn pattern(&mut self, expression: &Expression) -> Term {
        self.pass(expression.operands.iter().map(|value| value.operand));
        self.code.constants[expression.pattern.index()]
    }

    fn put(&mut self, dst: Reg, cells: &[Cell]) {
        let start = self.m.regs.heap_top;
        let pointer = |index: u32| {
            let tag = if matches!(cells[index as usize], Cell::Functor(_)) { tag::STRUCT } else { tag::LIST };
            (start + 8 * u64::from(index)) | tag
        };
        for (word, cell) in self.m.allocate(cells.len()).iter_mut().zip(cells) {
            *word = match *cell {
                Cell::Functor(functor) => Header::functor(functor.name, functor.arity as usize).0,
                Cell::Value(operand) => self.get(operand).word(),
                Cell::Inner(index) => pointer(index),
                Cell::Variable(reg) => {
                    let address = std::ptr::from_mut(word) as u64;
                    reg.into_iter().for_each(|reg| self.set(reg, Term::from_word(address)));
                    address
                }
            };
        }
        self.set(dst, Term::from_word(pointer(0)));
    }

    fn push_choice(&mut self, alternative: LabelId, mark: Option<Reg>) {
        let label = self.code.ir.label(alternative);
        let choice = self.m.open_choice(&self.code.labels[alternative.index()], label.positions());
        for &(reg, position) in &label.saved {
            self.x[reg.index()].store(choice.saved(position));
        }
        if let Some(mark) = mark {
            choice.set_field(ChoicePoint::TRAIL_TOP, self.x[mark.index()].word());
        }
    }
}
