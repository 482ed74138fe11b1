//! Lowers one part of a procedure to a Cranelift function.

mod arithmetic;
mod assembler;
mod constraints;
mod control;
mod direct;
mod floats;
mod foreign;
mod indexical;
mod primitives;
mod switch;
mod terms;

use cranelift_codegen::ir::{Block, Function, Value, types};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use hornlift_rt::Term;
use hornlift_rt::engine::stubs::REGISTER_ARGUMENTS;
use hornlift_rt::machine::frames::Frame;
use hornlift_rt::program::{Code, Site};
use hornlift_wam_ir::ir::{BlockId, Exit, Inst, LabelKind, Operand, Origin, Reg};
use rustc_hash::{FxHashMap, FxHashSet};

use assembler::{Assembler, Field, WORD};
pub use assembler::{TABLE_NAMESPACE, exit_mark};
pub use direct::direct_blocks;
pub use foreign::calls_c;
pub use indexical::indexical;

use crate::codegen::{CallTarget, Links, Unit};
use crate::partition::{Part, Partition, Start};

struct Lowering<'a> {
    asm: Assembler<'a>,
    code: &'static Code,
    partition: &'a Partition,
    part: &'a Part,
    links: &'a Links,
    registers: FxHashMap<Reg, Variable>,
    blocks: FxHashMap<BlockId, Block>,
    /// The blocks that are jumped to but are no part of this function.
    outside: Vec<BlockId>,
    /// Where the entry function starts again.
    top: Option<Block>,
    throw: Option<Block>,
    /// The registers that hold floats without their boxes.
    unboxed: FxHashSet<Reg>,
    /// In a direct function, where everything goes that it does not do.
    give_up: Option<Block>,
}

pub fn function(
    function: &mut Function,
    scratch: &mut FunctionBuilderContext,
    target: TargetFrontendConfig,
    unit: &Unit,
    index: usize,
    links: &Links,
) {
    let (code, part) = (unit.code, &unit.partition.parts[index]);
    let alternative = match part.start {
        Start::Label(id) => Some(code.ir.label(id)).filter(|label| label.kind == LabelKind::Alternative),
        _ => None,
    };
    let words = if alternative.is_some() { 0 } else { 1 + part.parameters.len().min(REGISTER_ARGUMENTS) };
    function.signature = match part.start {
        Start::Direct => assembler::signature(part.parameters.len(), direct::direct_results(&code.ir)),
        _ => assembler::signature(words, 0),
    };
    let unboxed = floats::unboxed_registers(&code.ir, part);
    let (asm, parameters) = Assembler::new(FunctionBuilder::new(function, scratch), !unboxed.is_empty());
    let mut lowering = Lowering {
        asm,
        code,
        partition: &unit.partition,
        part,
        links,
        registers: FxHashMap::default(),
        blocks: FxHashMap::default(),
        outside: Vec::new(),
        top: None,
        throw: None,
        unboxed,
        give_up: None,
    };
    match alternative {
        Some(label) => lowering.resume_alternative(label),
        None if part.start == Start::Direct => {
            lowering.direct_body(&parameters, links.first_function + index as u32)
        }
        None => lowering.receive(&parameters),
    }
    if part.start != Start::Direct {
        lowering.body();
    }
    lowering.asm.finish(target);
}

impl Lowering<'_> {
    fn receive(&mut self, parameters: &[Value]) {
        let part = self.part;
        self.asm.set_heap_top(parameters[0]);
        part.parameters.iter().zip(&parameters[1..]).for_each(|(&reg, &value)| self.set(reg, value));
        if part.start == Start::Entry {
            let top = self.asm.block();
            self.asm.fall_into(top);
            self.top = Some(top);
        }
        for (position, &reg) in part.parameters.iter().enumerate().skip(REGISTER_ARGUMENTS) {
            if part.live.contains(&reg) {
                let value = self.asm.get(Field::argument(position));
                self.set(reg, value);
            }
        }
    }

    fn body(&mut self) {
        let code = self.code;
        for (position, &id) in self.part.blocks.iter().enumerate() {
            if position > 0 {
                let block = self.target(id);
                self.asm.begin(block);
            }
            let block = code.ir.block(id);
            block.insts.iter().for_each(|inst| self.inst(inst));
            self.exit(&block.exit);
        }
        for id in std::mem::take(&mut self.outside) {
            self.asm.begin(self.blocks[&id]);
            match self.partition.starting_at[id.index()] {
                Some(part) => {
                    let parameters = &self.partition.parts[part as usize].parameters;
                    let words = self.pass(parameters.iter().map(|&reg| Operand::Reg(reg)));
                    self.asm.jump_to_function(self.links.first_function + part, &words);
                }
                None if id == BlockId::FAIL => self.backtrack(),
                None => self.escape(id),
            }
        }
        if let Some(throw) = self.throw {
            self.asm.begin(throw);
            let stub = self.asm.get(Field::THROW_STUB);
            self.asm.jump_to_address(stub, &[]);
        }
    }

    fn target(&mut self, id: BlockId) -> Block {
        if let Some(give_up) = self.give_up {
            return self.blocks.get(&id).copied().unwrap_or(give_up);
        }
        *self.blocks.entry(id).or_insert_with(|| {
            if id == BlockId::FAIL || self.partition.starting_at[id.index()].is_some() {
                self.outside.push(id);
            } else if self.partition.left_out.contains_key(&id) {
                self.outside.push(id);
                return self.asm.cold_block();
            }
            self.asm.block()
        })
    }

    fn variable(&mut self, reg: Reg) -> Variable {
        let kind = if self.unboxed.contains(&reg) { types::F64 } else { WORD };
        *self.registers.entry(reg).or_insert_with(|| self.asm.builder.declare_var(kind))
    }

    fn set(&mut self, reg: Reg, word: Value) {
        let value = if self.unboxed.contains(&reg) { self.unbox_float(word) } else { word };
        self.set_raw(reg, value);
    }

    /// Sets a register to a value in the form that it holds.
    fn set_raw(&mut self, reg: Reg, value: Value) {
        let variable = self.variable(reg);
        self.asm.builder.def_var(variable, value);
    }

    /// The term in a register. That may take a box, and so move the heap top.
    fn register(&mut self, reg: Reg) -> Value {
        let value = self.raw(reg);
        if self.unboxed.contains(&reg) { self.box_float(value) } else { value }
    }

    fn raw(&mut self, reg: Reg) -> Value {
        let variable = self.variable(reg);
        self.asm.builder.use_var(variable)
    }

    fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Reg(reg) => self.register(reg),
            Operand::Atom(atom) => self.asm.constant(Term::atom(atom).word()),
            Operand::Int(value) => self.asm.constant(Term::small(value).word()),
            Operand::Static(id) => self.asm.link(self.links.constants[id.index()]),
        }
    }

    fn site(&mut self, origin: Origin) -> Value {
        self.asm.constant(Site::new(origin).0)
    }

    fn inst(&mut self, inst: &Inst) {
        match *inst {
            Inst::Move { dst, src } if self.unboxed.contains(&dst) => {
                let value = self.float(src);
                self.set_raw(dst, value);
            }
            Inst::Move { dst, src } => {
                let value = self.operand(src);
                self.set(dst, value);
            }
            Inst::Deref { dst, src } => {
                let word = self.register(src);
                let value = self.deref(word);
                self.set(dst, value);
            }
            Inst::NewVar { dst } => self.new_variable(dst),
            Inst::GetArg { dst, src, functor, index } => self.get_arg(dst, src, functor, index),
            Inst::Put { dst, ref cells } => self.put(dst, cells),
            Inst::Copy { dst, template, origin } => self.copy(dst, template, origin),
            Inst::Bind { var, value, trail, plain } => {
                let (var, value) = (self.register(var), self.operand(value));
                self.bind(var, value, trail, plain);
            }
            Inst::Unify { left, right, outlined: true, trail, fail, .. } if !self.code.ir.occurs_check => {
                self.unify_outlined(left, right, trail, fail)
            }
            Inst::Unify { left, right, trail, fail, origin, .. } => {
                self.unify(left, right, trail, fail, origin)
            }
            Inst::Test { src, types, fail } => self.test(src, types, fail),
            Inst::Identical { left, right, expected, fail } => self.identical(left, right, expected, fail),
            Inst::Eval { dst, ref expression } => self.eval(dst, expression),
            Inst::Compare { relation, ref expression, fail } => self.compare(relation, expression, fail),
            Inst::CompareInts { relation, left, right, fail } => {
                self.compare_ints(relation, left, right, fail)
            }
            Inst::Builtin { callee, ref args, trail, fail, origin } => {
                self.builtin(callee, args, trail, fail, origin)
            }
            Inst::Primitive { primitive, callee, ref inputs, ref outputs, fail, origin } => {
                self.primitive(primitive, callee, inputs, outputs, fail, origin)
            }
            Inst::Constrain { ref constraint, result, trail, fail } => {
                self.constrain(constraint, result, trail, fail)
            }
            Inst::Foreign { ref call, fail } => self.foreign(call, fail),
            Inst::Allocate { slots } => self.allocate(slots),
            Inst::Deallocate => self.deallocate(),
            Inst::Save { slot, src } => {
                let (value, frame) = (self.operand(src), self.asm.get(Field::FRAME));
                self.asm.store(value, frame, Frame::slot_offset(slot.0));
            }
            Inst::Load { dst, slot } => {
                let frame = self.asm.get(Field::FRAME);
                let value = self.asm.load(frame, Frame::slot_offset(slot.0));
                self.set(dst, value);
            }
            Inst::GetLevel { dst, below } => self.get_level(dst, below),
            Inst::Cut { level, origin } => self.cut(level, origin),
            Inst::SoftCut { level } => self.soft_cut(level),
            Inst::Mark { dst } => {
                let top = self.asm.get(Field::TRAIL_TOP);
                self.set(dst, top);
            }
            Inst::Undo { mark } => {
                let mark = self.register(mark);
                self.undo(mark);
            }
            Inst::Try { alternative, mark } => self.push_choice(alternative, mark),
            Inst::Retry { alternative } => self.retry(alternative),
            Inst::Trust => self.pop_choice(),
            Inst::Quiet { fail } => {
                let fail = self.target(fail);
                self.require_quiet(fail);
            }
            Inst::Poll => {
                self.poll();
                if let Some(direct) = self.partition.direct().filter(|_| self.part.start == Start::Entry) {
                    self.try_direct(self.links.first_function + direct);
                }
            }
            Inst::Note { origin } => {
                let site = self.site(origin);
                self.asm.set(Field::SITE, site);
            }
        }
    }

    fn exit(&mut self, exit: &Exit) {
        match *exit {
            Exit::Jump(next) => {
                let next = self.target(next);
                self.asm.jump(next, &[]);
            }
            Exit::Switch { dst, src, ref cases, var, other } => self.switch(dst, src, cases, var, other),
            Exit::Call { callee, ref args, next } => {
                let label = self.asm.link(self.links.labels[next.index()]);
                self.asm.set(Field::CONTINUATION, label);
                self.execute(self.links.callees[callee.index()], args);
            }
            Exit::Execute { callee, ref args } => self.execute(self.links.callees[callee.index()], args),
            Exit::Loop { ref args } => match self.top {
                Some(top) => {
                    let next = |(&arg, index): (&Operand, u32)| {
                        if self.unboxed.contains(&Reg(index)) && (index as usize) < REGISTER_ARGUMENTS {
                            self.float(arg)
                        } else {
                            self.operand(arg)
                        }
                    };
                    let values: Vec<Value> = args.iter().zip(0..).map(next).collect();
                    for (position, value) in values.into_iter().enumerate() {
                        if position < REGISTER_ARGUMENTS {
                            self.set_raw(Reg(position as u32), value);
                        } else {
                            self.asm.set(Field::argument(position), value);
                        }
                    }
                    self.asm.jump(top, &[]);
                }
                None => self.execute(CallTarget::Direct(self.links.first_function), args),
            },
            Exit::Proceed { ref results } => self.proceed(results),
            Exit::Fail => self.backtrack(),
        }
    }
}
