//! A recursive predicate as an ordinary native function, which calls itself and returns.
//!
//! The function does only what leaves no trace: tests, taking terms apart, and arithmetic on small
//! integers. Its frames are native ones, and its integers never leave their registers. At anything
//! else, at a failure, or when it is too deep, it gives up, and the whole call is made again in the
//! usual way. From then on the predicate does not try, so at most one call is wasted.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use hornlift_rt::program::Predicate;
use hornlift_wam_ir::ir::{BlockId, Exit, Expression, Inst, Operand, Procedure, Reg, Slot, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use super::assembler::Field;
use super::{Lowering, WORD};

const MAX_ARITY: u32 = 6;
const MAX_BLOCKS: usize = 100;
/// The most instructions of base cases that are copied to each call.
const MAX_INLINED: usize = 24;

/// The blocks of a procedure's direct function, if it is worth having one.
pub fn direct_blocks(ir: &Procedure) -> Option<Vec<BlockId>> {
    let blocks = reachable(ir, |id| {
        let stays = match ir.block(id).exit {
            Exit::Call { callee, .. } => Some(ir.callees[callee.index()].id) == ir.own,
            Exit::Execute { .. } | Exit::Fail => false,
            _ => true,
        };
        stays && ir.block(id).insts.iter().all(leaves_no_trace)
    });
    let has = |wanted: fn(&Exit) -> bool| blocks.iter().any(|&id| wanted(&ir.block(id).exit));
    let recurs =
        has(|exit| matches!(exit, Exit::Call { .. })) && has(|exit| matches!(exit, Exit::Proceed { .. }));
    (recurs && ir.arity <= MAX_ARITY && ir.modes.floats == 0 && blocks.len() <= MAX_BLOCKS).then_some(blocks)
}

/// The blocks that can be reached through `allowed` ones alone, in order.
fn reachable(ir: &Procedure, allowed: impl Fn(BlockId) -> bool) -> Vec<BlockId> {
    let mut reached = vec![false; ir.blocks.len()];
    reached[BlockId::ENTRY.index()] = true;
    let mut blocks = Vec::new();
    for id in (0..ir.blocks.len() as u32).map(BlockId) {
        if reached[id.index()] && allowed(id) {
            ir.successors(id).for_each(|next| reached[next.index()] = true);
            blocks.push(id);
        }
    }
    blocks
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

fn is_small(operand: Operand, small: &Small) -> bool {
    matches!(operand, Operand::Int(_)) || matches!(operand, Operand::Reg(reg) if small.contains(&reg))
}

/// Which copy of the blocks is being emitted.
#[derive(Clone, Copy)]
enum Level {
    Outer {
        function: u32,
    },
    /// The base cases, in place of a call. They go to `done` with their results.
    Inlined {
        done: Block,
    },
}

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
        self.asm.require_set(results[0], gave_up);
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
        let give_up = self.asm.cold_block();
        self.emit_copy(&self.part.blocks, parameters, Small::default(), Level::Outer { function }, give_up);
        self.asm.begin(give_up);
        let nothing = vec![self.asm.constant(0); direct_results(&self.code.ir)];
        self.asm.builder.ins().return_(&nothing);
    }

    /// Emits one copy of some blocks, with registers of its own.
    fn emit_copy(&mut self, ids: &[BlockId], args: &[Value], small: Small, level: Level, give_up: Block) {
        let ir = &self.code.ir;
        let blocks = ids.iter().map(|&id| (id, self.asm.block())).collect();
        let outer = (
            std::mem::take(&mut self.registers),
            std::mem::replace(&mut self.blocks, blocks),
            self.give_up.replace(give_up),
        );
        args.iter().zip(0..).for_each(|(&value, index)| self.set(Reg(index), value));
        let entry = self.target(BlockId::ENTRY);
        self.asm.jump(entry, &[]);

        let mut known = FxHashMap::from_iter([(BlockId::ENTRY, small)]);
        for &id in ids {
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
            self.direct_exit(&block.exit, level, &mut small);
            let resumed = block.labels().map(|label| ir.label(label).block);
            block.exit.jumps().into_iter().chain(resumed).for_each(|next| reach(next, &small));
        }
        (self.registers, self.blocks, self.give_up) = outer;
    }

    /// Most calls in a recursion are of its base cases, so those are tried in line.
    fn call_self(&mut self, function: u32, args: &[Operand], small: &Small, done: Block) {
        let ir = &self.code.ir;
        let words: Vec<Value> = args.iter().map(|&arg| self.operand(arg)).collect();
        let bases = reachable(ir, |id| {
            self.part.blocks.contains(&id)
                && !matches!(ir.block(id).exit, Exit::Call { .. } | Exit::Loop { .. })
        });
        if bases.iter().map(|&id| ir.block(id).insts.len() + 1).sum::<usize>() <= MAX_INLINED {
            let is_small = |entry: &(&Operand, u32)| is_small(*entry.0, small);
            let (known, call) =
                (args.iter().zip(0..).filter(is_small).map(|entry| Reg(entry.1)).collect(), self.asm.block());
            self.emit_copy(&bases, &words, known, Level::Inlined { done }, call);
            self.asm.begin(call);
        }
        let results = self.asm.call_function(function, &words, direct_results(ir));
        let (answered, give_up) = (self.asm.is_set(results[0]), self.target(BlockId::FAIL));
        self.asm.fork(!answered, (give_up, &[]), (done, &results[..ir.modes.results() as usize]));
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
        if is_small(src, small) {
            small.insert(dst);
        } else {
            small.remove(&dst);
        }
    }

    fn direct_exit(&mut self, exit: &Exit, level: Level, small: &mut Small) {
        let ir = &self.code.ir;
        let mut words: Vec<Value> = exit.arguments().iter().map(|&arg| self.operand(arg)).collect();
        match *exit {
            Exit::Call { ref args, next, .. } if let Level::Outer { function } = level => {
                let (label, done) = (ir.label(next), self.asm.block());
                let results: Vec<Value> = label.saved.iter().map(|_| self.asm.parameter(done)).collect();
                self.call_self(function, args, small, done);
                self.asm.begin(done);
                label.saved.iter().zip(results).for_each(|(&(reg, _), value)| self.set(reg, value));
                let next = self.target(label.block);
                self.asm.jump(next, &[]);
            }
            Exit::Proceed { .. } if let Level::Inlined { done } = level => self.asm.jump(done, &words),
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
        let give_up = self.target(BlockId::FAIL);
        self.require_quiet(give_up);
    }
}
