//! Switches on the key of a term. The keys are tested before the word is known to be
//! dereferenced, since most often it is.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value, types};
use hornlift_rt::Term;
use hornlift_rt::term::{Header, tag};
use hornlift_wam_ir::ir::{self, BlockId, Functor, Key, Reg, Types};

use super::Lowering;
use super::terms::header;

/// More words than this are found by halving.
const MAX_LINEAR: usize = 4;
/// More words than this are found through a table of jumps.
const MAX_SEARCHED: usize = 6;

impl Lowering<'_> {
    pub(super) fn switch(
        &mut self,
        dst: Reg,
        src: ir::Value,
        cases: &[(Key, BlockId)],
        var: BlockId,
        other: BlockId,
    ) {
        let (mut list, mut immediates, mut functors) = (None, Vec::new(), Vec::new());
        for &(key, target) in cases {
            let target = self.target(target);
            match key {
                Key::Atom(atom) => immediates.push((Term::atom(atom).word(), target)),
                Key::Int(value) => immediates.push((Term::small(value).word(), target)),
                Key::Functor(Functor::LIST) => list = Some(target),
                Key::Functor(functor) => functors.push((header(functor), target)),
            }
        }
        let (other, again, start) = (self.target(other), self.asm.block(), self.operand(src.operand));
        let word = self.asm.parameter(again);
        self.asm.jump(again, &[start]);
        self.asm.continue_in(again);
        self.set(dst, word);

        if let Some(list) = list {
            let is_list = self.asm.has_tag(word, tag::LIST);
            let not_list = self.asm.block();
            self.asm.branch(is_list, list, not_list);
            self.asm.continue_in(not_list);
        }
        if !functors.is_empty() {
            let not_struct = self.asm.block();
            self.asm.require_tag(word, tag::STRUCT, not_struct);
            let header = self.asm.load(word, -(tag::STRUCT as i32));
            self.dispatch(header, &mut functors, Header::NAME_SHIFT, other);
            self.asm.continue_in(not_struct);
        }
        if immediates.len() <= 2 {
            for (key, target) in immediates.drain(..) {
                let is_key = self.asm.equals(word, key);
                self.asm.jump_if(is_key, target, &[]);
            }
        }
        if src.types.meets(Types::VAR | Types::REF) {
            let (bound, var) = (self.asm.block(), self.target(var));
            self.asm.require_tag(word, tag::REF, bound);
            self.follow(word, var, again);
            self.asm.continue_in(bound);
        }
        self.dispatch(word, &mut immediates, tag::BITS, other);
    }

    /// Jumps by the value of a word. Its bits from `shift` upwards tell the cases apart best.
    fn dispatch(&mut self, word: Value, cases: &mut [(u64, Block)], shift: u32, otherwise: Block) {
        if cases.len() <= MAX_SEARCHED {
            return self.search(word, cases, otherwise);
        }
        let mask = (cases.len() * 3 / 2).next_power_of_two() as u64 - 1;
        let bucket = |case: &(u64, Block)| ((case.0 >> shift) & mask) as usize;
        cases.sort_by_key(bucket);
        let mut targets = vec![otherwise; mask as usize + 1];
        for group in cases.chunk_by(|a, b| bucket(a) == bucket(b)) {
            targets[bucket(&group[0])] = self.asm.block();
        }

        let builder = &mut self.asm.builder;
        let calls: Vec<_> = targets.iter().map(|&target| builder.func.dfg.block_call(target, &[])).collect();
        let table = JumpTableData::new(builder.func.dfg.block_call(otherwise, &[]), &calls);
        let table = builder.create_jump_table(table);
        let bits = builder.ins().ushr_imm_u(word, i64::from(shift));
        let bits = builder.ins().ireduce(types::I32, bits);
        let index = builder.ins().band_imm_u(bits, mask as i64);
        builder.ins().br_table(index, table);

        for group in cases.chunk_by_mut(|a, b| bucket(a) == bucket(b)) {
            self.asm.continue_in(targets[bucket(&group[0])]);
            self.search(word, group, otherwise);
        }
    }

    fn search(&mut self, word: Value, cases: &mut [(u64, Block)], otherwise: Block) {
        if cases.len() <= MAX_LINEAR {
            for (position, &(key, target)) in cases.iter().enumerate() {
                let is_key = self.asm.equals(word, key);
                if position + 1 == cases.len() {
                    return self.asm.branch(is_key, target, otherwise);
                }
                self.asm.jump_if(is_key, target, &[]);
            }
            return self.asm.jump(otherwise, &[]);
        }
        cases.sort_unstable_by_key(|case| case.0);
        let (lower, upper) = cases.split_at_mut(cases.len() / 2);
        let middle = self.asm.constant(upper[0].0);
        let is_lower = self.asm.compare(IntCC::UnsignedLessThan, word, middle);
        let not_lower = self.asm.block();
        self.asm.require(is_lower, not_lower);
        self.search(word, lower, otherwise);
        self.asm.continue_in(not_lower);
        self.search(word, upper, otherwise);
    }
}
