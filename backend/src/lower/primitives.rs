//! The common cases of `arg/3`, `functor/3` and `compare/3`. Every other case calls the built-in.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use hornlift_frontend::atom;
use hornlift_rt::Term;
use hornlift_rt::engine::Routine;
use hornlift_rt::term::{Header, tag};
use hornlift_wam_ir::ir::{self, BlockId, CalleeId, Origin, Primitive, Reg, Trail, Types};

use super::Lowering;
use super::assembler::Field;

/// The highest arity that lies wholly in the low part of a header.
const LOW_ARITY: i64 = 0xff;

impl Lowering<'_> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        callee: CalleeId,
        inputs: &[ir::Value],
        outputs: &[Reg],
        fail: BlockId,
        origin: Origin,
    ) {
        let (general, done) = (self.asm.cold_block(), self.asm.block());
        outputs.iter().for_each(|_| _ = self.asm.parameter(done));
        match primitive {
            Primitive::Arg => self.arg(inputs[0], inputs[1], done, general),
            Primitive::FunctorOf => self.functor_of(inputs[0], done, general),
            Primitive::Skeleton => self.skeleton(inputs[0], inputs[1], done, general),
            Primitive::Order => self.order(inputs[0], inputs[1], done),
        }

        self.asm.continue_in(general);
        outputs.iter().for_each(|&reg| self.new_variable(reg));
        self.store_arguments(primitive.arguments(inputs, outputs));
        self.run_builtin(callee, Trail::IfOlder, fail, origin);
        let result = |&reg: &Reg| {
            let cell = self.register(reg);
            self.deref(cell)
        };
        let results: Vec<Value> = outputs.iter().map(result).collect();
        self.asm.jump(done, &results);

        self.asm.continue_in(done);
        for (&reg, value) in outputs.iter().zip(self.asm.builder.block_params(done).to_vec()) {
            self.set(reg, value);
        }
    }

    /// The word of an input, which must have this tag.
    fn input(&mut self, input: ir::Value, types: Types, wanted: u64, otherwise: Block) -> Value {
        let word = self.operand(input.operand);
        if input.types != types {
            self.asm.require_tag(word, wanted, otherwise);
        }
        word
    }

    /// The low part of a functor's arity, times eight.
    fn scaled_arity(&mut self, header: Value) -> Value {
        let shifted = self.asm.builder.ins().ushr_imm_u(header, i64::from(Header::ARITY_SHIFT - tag::BITS));
        self.asm.builder.ins().band_imm_u(shifted, LOW_ARITY << tag::BITS)
    }

    fn arg(&mut self, index: ir::Value, term: ir::Value, done: Block, general: Block) {
        let (index, not_struct) = (self.input(index, Types::INT, tag::INT, general), self.asm.cold_block());
        let offset = self.asm.offset(index, -(Term::small(1).word() as i64));
        let word = self.input(term, Types::STRUCT, tag::STRUCT, not_struct);
        let header = self.asm.load(word, -(tag::STRUCT as i32));
        let size = self.scaled_arity(header);
        self.load_argument(word, offset, size, 8 - tag::STRUCT as i32, done, general);

        self.asm.continue_in(not_struct);
        let word = self.input(ir::Value { types: Types::ANY, ..term }, Types::LIST, tag::LIST, general);
        let size = self.asm.constant(16);
        self.load_argument(word, offset, size, -(tag::LIST as i32), done, general);
    }

    fn load_argument(
        &mut self,
        term: Value,
        offset: Value,
        size: Value,
        first: i32,
        done: Block,
        general: Block,
    ) {
        let inside = self.asm.compare(IntCC::UnsignedLessThan, offset, size);
        self.asm.require(inside, general);
        let cell = self.asm.builder.ins().iadd(term, offset);
        let arg = self.asm.load(cell, first);
        self.asm.jump(done, &[arg]);
    }

    fn functor_of(&mut self, term: ir::Value, done: Block, general: Block) {
        let not_struct = self.asm.cold_block();
        let word = self.input(term, Types::STRUCT, tag::STRUCT, not_struct);
        let header = self.asm.load(word, -(tag::STRUCT as i32));
        let name = self.asm.builder.ins().ushr_imm_u(header, i64::from(Header::NAME_SHIFT - tag::BITS));
        let high_arity = self.asm.builder.ins().ushr_imm_u(name, i64::from(u32::BITS + tag::BITS));
        let is_narrow = self.asm.equals(high_arity, 0);
        self.asm.require(is_narrow, general);
        let name = self.asm.builder.ins().band_imm_s(name, !tag::MASK as i64);
        let arity = self.scaled_arity(header);
        let results = [self.asm.offset(name, tag::ATOM as i64), self.asm.offset(arity, tag::INT as i64)];
        self.asm.jump(done, &results);

        self.asm.continue_in(not_struct);
        let word = self.operand(term.operand);
        let (is_immediate, none) = (self.is_immediate(word), self.asm.constant(Term::small(0).word()));
        self.asm.jump_if(is_immediate, done, &[word, none]);
        self.asm.require_tag(word, tag::LIST, general);
        let results = [Term::atom(atom::DOT), Term::small(2)].map(|term| self.asm.constant(term.word()));
        self.asm.jump(done, &results);
    }

    fn skeleton(&mut self, name: ir::Value, arity: ir::Value, done: Block, general: Block) {
        let (name, arity) = (
            self.input(name, Types::ATOM, tag::ATOM, general),
            self.input(arity, Types::INT, tag::INT, general),
        );
        let (last, most) = (
            self.asm.offset(arity, -(Term::small(1).word() as i64)),
            self.asm.constant((LOW_ARITY << tag::BITS) as u64),
        );
        let is_narrow = self.asm.compare(IntCC::UnsignedLessThan, last, most);
        self.asm.require(is_narrow, general);
        let may_be_list = self.asm.equals(name, Term::atom(atom::DOT).word());
        self.asm.require(!may_be_list, general);

        let (name, size) = (self.asm.offset(name, -(tag::ATOM as i64)), self.asm.offset(last, 8));
        let builder = &mut self.asm.builder;
        let name = builder.ins().ishl_imm_u(name, i64::from(Header::NAME_SHIFT - tag::BITS));
        let arity = builder.ins().ishl_imm_u(size, i64::from(Header::ARITY_SHIFT - tag::BITS));
        let fields = builder.ins().iadd(name, arity);
        let (header, start, fill) =
            (self.asm.offset(fields, tag::HEADER as i64), self.asm.heap_top(), self.asm.block());
        self.asm.store(header, start, 0);
        let (first, cell) = (self.asm.offset(start, 8), self.asm.parameter(fill));
        let end = self.asm.builder.ins().iadd(first, size);
        self.asm.jump(fill, &[first]);
        self.asm.continue_in(fill);
        self.asm.store(cell, cell, 0);
        let next = self.asm.offset(cell, 8);
        let more = self.asm.compare(IntCC::NotEqual, next, end);
        self.asm.jump_if(more, fill, &[next]);
        self.asm.set_heap_top(end);
        let term = self.asm.offset(start, tag::STRUCT as i64);
        self.asm.jump(done, &[term]);
    }

    /// Never needs the built-in: it has a routine of its own.
    fn order(&mut self, left: ir::Value, right: ir::Value, done: Block) {
        let other = self.asm.block();
        let (a, b) =
            (self.input(left, Types::INT, tag::INT, other), self.input(right, Types::INT, tag::INT, other));
        // The three atoms are consecutive characters.
        let builder = &mut self.asm.builder;
        let [above, below] = [IntCC::SignedGreaterThan, IntCC::SignedLessThan].map(|relation| {
            let holds = builder.ins().icmp(relation, a, b);
            builder.ins().uextend(super::WORD, holds)
        });
        let sign = builder.ins().isub(above, below);
        let step = builder.ins().ishl_imm_u(sign, i64::from(tag::BITS));
        let order = self.asm.offset(step, Term::atom(atom::EQUALS).word() as i64);
        self.asm.jump(done, &[order]);

        self.asm.continue_in(other);
        let words = [self.operand(left.operand), self.operand(right.operand)];
        self.asm.call_light(Routine::Order, &words);
        let order = self.asm.get(Field::parameter(0));
        self.asm.jump(done, &[order]);
    }
}
