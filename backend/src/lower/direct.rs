//! A recursive predicate as an ordinary native function, which calls itself and returns.
//!
//! The function does only what leaves no trace: tests, taking terms apart, and arithmetic on small
//! integers. Its frames are native ones, and its integers never leave their registers. At anything
//! else, at a failure, or when it is too deep, it gives up, and the whole call is made again in the
//! usual way. From then on the predicate does not try, so at most one call is wasted.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use hornlift_rt::program::Predicate;
use hornlift_wam_ir::ir::{BlockId, Exit, Expression, Inst, Operand, Procedure, Reg, Slot, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use super::assembler::Field;
use super::{Lowering, WORD};

const MAX_ARITY: u32 = 6;
const MAX_BLOCKS: usize = 100;

/// The blocks of a procedure's direct function, if it is worth having one.
pub fn direct_blocks(ir: &Procedure) -> Option<Vec<BlockId>> {
    let mut reached = vec![false; ir.blocks.len()];
    reached[BlockId::ENTRY.index()] = true;
    let mut blocks = Vec::new();
    for (block, id) in ir.blocks.iter().zip((0..).map(BlockId)) {
        let stays = match block.exit {
            Exit::Call { callee, .. } => Some(ir.callees[callee.index()].id) == ir.own,
            Exit::Execute { .. } | Exit::Fail => false,
            _ => true,
        };
        if reached[id.index()] && stays && block.insts.iter().all(leaves_no_trace) {
            ir.successors(id).for_each(|next| reached[next.index()] = true);
            blocks.push(id);
        }
    }
    let has = |wanted: fn(&Exit) -> bool| blocks.iter().any(|&id| wanted(&ir.block(id).exit));
    let recurs =
        has(|exit| matches!(exit, Exit::Call { .. })) && has(|exit| matches!(exit, Exit::Proceed { .. }));
    (recurs && ir.arity <= MAX_ARITY && ir.modes.floats == 0 && blocks.len() <= MAX_BLOCKS).then_some(blocks)
}

fn leaves_no_trace(inst: &Inst) -> bool {
    match inst {
        Inst::Eval { expression, .. } => !expression.is_float,
        Inst::Move { .. }
        | Inst::Deref { .. }
        | Inst::GetArg { .. }
        | Inst::Test { .. }
        | Inst::Compare { .. }
        | Inst::CompareInts { .. }
        | Inst::Save { .. }
        | Inst::Load { .. } => true,
        _ => is_needless(inst),
    }
}

/// With no bindings, frames or choice points, these have nothing to do.
fn is_needless(inst: &Inst) -> bool {
    matches!(
        inst,
        Inst::Allocate { .. }
            | Inst::Deallocate
            | Inst::GetLevel { .. }
            | Inst::Cut { .. }
            | Inst::Mark { .. }
            | Inst::Undo { .. }
            | Inst::Poll
            | Inst::Quiet { .. }
            | Inst::Note { .. }
    )
}

/// How many words a direct function returns. The first is zero if it has given up.
pub fn direct_results(ir: &Procedure) -> usize {
    (ir.modes.results() as usize).max(1)
}

/// The registers that are known to hold small integers.
type Small = FxHashSet<Reg>;

impl Lowering<'_> {
    /// At the predicate's entry: returns at once if the direct function gives an answer.
    pub(super) fn try_direct(&mut self, function: u32) {
        let (ir, usual, gave_up) = (&self.code.ir, self.asm.block(), self.asm.cold_block());
        let own = self.asm.link(self.links.own);
        let refused = self.asm.load(own, Predicate::GAVE_UP);
        let refused = self.asm.is_set(refused);
        self.asm.require(!refused, usual);
        let args: Vec<Value> = (0..ir.arity).map(|index| self.argument(index)).collect();
        let results = self.asm.call_function(function, &args, direct_results(ir));
        let answered = self.asm.is_set(results[0]);
        self.asm.require(answered, gave_up);
        self.proceed_with(&results[..ir.modes.results() as usize]);

        // A limit of zero asks for attention, which is no reason not to try again.
        self.asm.begin(gave_up);
        let (own, limit) = (self.asm.link(self.links.own), self.asm.get(Field::HEAP_LIMIT));
        self.asm.store(limit, own, Predicate::GAVE_UP);
        self.asm.jump(usual, &[]);
        self.asm.begin(usual);
    }

    fn argument(&mut self, index: u32) -> Value {
        let reg = Reg(index);
        if self.registers.contains_key(&reg) { self.register(reg) } else { self.asm.constant(0) }
    }

    /// A slot is one more register.
    fn slot_register(&self, slot: Slot) -> Reg {
        Reg(self.code.ir.registers + slot.0)
    }

    pub(super) fn direct_body(&mut self, parameters: &[Value], function: u32) {
        let (ir, top, give_up) = (&self.code.ir, self.asm.block(), self.asm.cold_block());
        self.give_up = Some(give_up);
        parameters.iter().zip(0..).for_each(|(&value, index)| self.set(Reg(index), value));
        self.asm.jump(top, &[]);
        self.blocks = self
            .part
            .blocks
            .iter()
            .map(|&id| (id, if id == BlockId::ENTRY { top } else { self.asm.block() }))
            .collect();

        let mut known: FxHashMap<BlockId, Small> = FxHashMap::default();
        for &id in &self.part.blocks {
            let (block, mut small) = (ir.block(id), known.remove(&id).unwrap_or_default());
            let mut reach = |next: BlockId, small: &Small| {
                known.entry(next).or_insert_with(|| small.clone()).retain(|reg| small.contains(reg));
            };
            self.asm.begin(self.blocks[&id]);
            for inst in &block.insts {
                // A comparison has checked its operands whichever way it goes.
                let is_comparison = matches!(inst, Inst::Compare { .. });
                inst.fail().filter(|_| !is_comparison).into_iter().for_each(|fail| reach(fail, &small));
                self.direct_inst(inst, &mut small);
                inst.fail().filter(|_| is_comparison).into_iter().for_each(|fail| reach(fail, &small));
            }
            self.direct_exit(&block.exit, function, &mut small);
            block
                .exit
                .jumps()
                .into_iter()
                .chain(block.labels().map(|label| ir.label(label).block))
                .for_each(|next| reach(next, &small));
        }
        self.asm.begin(give_up);
        let nothing = vec![self.asm.constant(0); direct_results(ir)];
        self.asm.builder.ins().return_(&nothing);
    }

    fn direct_inst(&mut self, inst: &Inst, small: &mut Small) {
        let narrowed = |expression: &Expression, small: &mut Small| {
            let mut expression = expression.clone();
            for value in &mut expression.operands {
                if matches!(value.operand, Operand::Reg(reg) if !small.insert(reg)) {
                    value.types = Types::INT;
                }
            }
            expression
        };
        let (dst, src) = match *inst {
            Inst::Allocate { .. } => return self.check_depth(),
            Inst::GetLevel { dst, .. } | Inst::Mark { dst } => (dst, Operand::Int(0)),
            _ if is_needless(inst) => return,
            Inst::Move { dst, src } => (dst, src),
            Inst::Deref { dst, src } if small.contains(&src) => (dst, Operand::Reg(src)),
            Inst::Save { slot, src } => (self.slot_register(slot), src),
            Inst::Load { dst, slot } => (dst, Operand::Reg(self.slot_register(slot))),
            Inst::Eval { dst, ref expression } => {
                self.eval(dst, &narrowed(expression, small));
                small.insert(dst);
                return;
            }
            Inst::Compare { relation, ref expression, fail } => {
                return self.compare(relation, &narrowed(expression, small), fail);
            }
            _ => {
                self.inst(inst);
                inst.definitions().iter().for_each(|reg| _ = small.remove(reg));
                if let Inst::Test { src, types: Types::INT, .. } = *inst
                    && let Operand::Reg(reg) = src.operand
                {
                    small.insert(reg);
                }
                return;
            }
        };
        let value = self.operand(src);
        self.set(dst, value);
        if matches!(src, Operand::Int(_)) || matches!(src, Operand::Reg(reg) if small.contains(&reg)) {
            small.insert(dst);
        } else {
            small.remove(&dst);
        }
    }

    fn direct_exit(&mut self, exit: &Exit, function: u32, small: &mut Small) {
        let ir = &self.code.ir;
        let mut words: Vec<Value> = exit.arguments().iter().map(|&arg| self.operand(arg)).collect();
        match *exit {
            Exit::Call { next, .. } => {
                let (label, results) =
                    (ir.label(next), self.asm.call_function(function, &words, direct_results(ir)));
                let (answered, next) = (self.asm.is_set(results[0]), self.target(label.block));
                label.saved.iter().zip(results).for_each(|(&(reg, _), value)| self.set(reg, value));
                let give_up = self.target(BlockId::FAIL);
                self.asm.branch(answered, next, give_up);
            }
            Exit::Loop { .. } => {
                self.check_attention();
                words.into_iter().zip(0..).for_each(|(value, index)| self.set(Reg(index), value));
                let top = self.target(BlockId::ENTRY);
                self.asm.jump(top, &[]);
            }
            Exit::Proceed { .. } => {
                words.resize_with(direct_results(ir), || self.asm.constant(1));
                self.asm.builder.ins().return_(&words);
            }
            Exit::Switch { dst, .. } => {
                small.remove(&dst);
                self.exit(exit);
            }
            _ => self.exit(exit),
        }
    }

    fn check_depth(&mut self) {
        let (pointer, limit) =
            (self.asm.builder.ins().get_stack_pointer(WORD), self.asm.get(Field::NATIVE_LIMIT));
        let (has_room, give_up) =
            (self.asm.compare(IntCC::UnsignedGreaterThan, pointer, limit), self.target(BlockId::FAIL));
        self.asm.require(has_room, give_up);
        self.check_attention();
    }

    fn check_attention(&mut self) {
        let limit = self.asm.get(Field::HEAP_LIMIT);
        let (is_quiet, give_up) = (self.asm.is_set(limit), self.target(BlockId::FAIL));
        self.asm.require(is_quiet, give_up);
    }
}
