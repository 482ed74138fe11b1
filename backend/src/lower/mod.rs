//! Lowers one part of a procedure to a Cranelift function.

mod arithmetic;
mod assembler;
mod control;
mod floats;
mod primitives;
mod switch;
mod terms;

use cranelift_codegen::ir::{Block, Function, Value};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use hornlift_rt::Term;
use hornlift_rt::engine::stubs::REGISTER_ARGUMENTS;
use hornlift_rt::machine::frames::Frame;
use hornlift_rt::program::{Code, Site};
use hornlift_wam_ir::ir::{BlockId, Exit, Inst, LabelKind, Operand, Origin, Reg};
use rustc_hash::FxHashMap;

use assembler::{Assembler, Field, WORD};
pub use assembler::{TABLE_NAMESPACE, exit_mark};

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
    function.signature = assembler::signature(words);
    let (asm, parameters) = Assembler::new(FunctionBuilder::new(function, scratch));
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
    };
    match alternative {
        Some(label) => lowering.resume_alternative(label),
        None => lowering.receive(&parameters),
    }
    lowering.body();
    lowering.asm.finish(target);
}

impl Lowering<'_> {
    fn receive(&mut self, parameters: &[Value]) {
        let part = self.part;
        self.take_in_registers(parameters);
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

    /// Takes the heap top and the first parameters.
    fn take_in_registers(&mut self, words: &[Value]) {
        self.asm.set_heap_top(words[0]);
        for (&reg, &value) in self.part.parameters.iter().zip(&words[1..]) {
            self.set(reg, value);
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
        *self.registers.entry(reg).or_insert_with(|| self.asm.builder.declare_var(WORD))
    }

    fn set(&mut self, reg: Reg, value: Value) {
        let variable = self.variable(reg);
        self.asm.builder.def_var(variable, value);
    }

    fn register(&mut self, reg: Reg) -> Value {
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
                let (limit, fail) = (self.asm.get(Field::HEAP_LIMIT), self.target(fail));
                let is_quiet = self.asm.is_set(limit);
                self.asm.require(is_quiet, fail);
            }
            Inst::Poll => self.poll(),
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
                    let words = self.pass(args.iter().copied());
                    self.take_in_registers(&words);
                    self.asm.jump(top, &[]);
                }
                None => self.execute(CallTarget::Direct(self.links.first_function), args),
            },
            Exit::Proceed { ref results } => self.proceed(results),
            Exit::Fail => self.backtrack(),
        }
    }
}
