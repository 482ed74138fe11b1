//! Lowers an indexical to a function that the solver calls, as `hornlift_rt::fd::indexical` describes.
//!
//! Terms are worked out in registers, and so is whether a tell changes anything. Only a change, or
//! an instruction on ranges, calls the solver.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{
    AbiParam, Block, Function, InstBuilder, MemFlagsData, SigRef, Signature, Value, types,
};
use cranelift_codegen::isa::{CallConv, TargetFrontendConfig};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use hornlift_rt::fd::indexical::{Routines, status};
use hornlift_rt::fd::layout;
use hornlift_rt::term::tag;
use hornlift_wam_ir::fd::{Indexical, Instruction, Operation};

use super::assembler::WORD;

struct Propagator<'a> {
    builder: FunctionBuilder<'a>,
    convention: CallConv,
    machine: Value,
    own: Value,
    routines: Value,
    decline: Block,
    fail: Block,
}

fn signature(convention: CallConv, parameters: usize) -> Signature {
    Signature {
        params: vec![AbiParam::new(WORD); parameters],
        returns: vec![AbiParam::new(types::I32)],
        call_conv: convention,
    }
}

pub fn indexical(
    function: &mut Function,
    scratch: &mut FunctionBuilderContext,
    target: TargetFrontendConfig,
    ir: &Indexical,
) {
    function.signature = signature(target.default_call_conv, 3);
    let mut builder = FunctionBuilder::new(function, scratch);
    let [start, decline, fail] = std::array::from_fn(|_| builder.create_block());
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    builder.set_cold_block(decline);
    let [machine, own, routines] = std::array::from_fn(|index| builder.block_params(start)[index]);
    let mut code =
        Propagator { builder, convention: target.default_call_conv, machine, own, routines, decline, fail };

    let mut terms: Vec<Option<Value>> = Vec::new();
    let operands =
        |terms: &[Option<Value>], instruction: Instruction| instruction.terms().map(|term| terms[term?]);
    for &instruction in &ir.instructions {
        let is_infinity =
            |term: usize| matches!(ir.instructions[term].operation, Operation::Inf | Operation::Sup);
        let takes_infinity = matches!(instruction.operation, Operation::Interval | Operation::TellInterval);
        if !takes_infinity && instruction.terms().into_iter().flatten().any(is_infinity) {
            let never = code.constant(0);
            code.decline_unless(never);
        }
        let value =
            instruction.operation.gives_term().then(|| code.term(instruction, operands(&terms, instruction)));
        terms.push(value);
    }
    for (position, &instruction) in
        ir.instructions.iter().enumerate().filter(|(_, own)| !own.operation.gives_term())
    {
        let [a, b] = operands(&terms, instruction).map(|term| term.unwrap_or_else(|| code.constant(0)));
        match instruction.operation {
            Operation::TellInterval => code.tell_interval(a, b),
            Operation::TellExcept => code.tell_except(a),
            _ => {
                let position = code.constant(position as i64);
                code.call(Routines::EXECUTE, &[own, position, a, b]);
            }
        }
    }
    code.leave(status::SUCCEEDED);
    for (block, status) in [(decline, status::DECLINED), (fail, status::FAILED)] {
        code.builder.switch_to_block(block);
        code.leave(status);
    }
    code.builder.seal_all_blocks();
    code.builder.finalize(target);
}

impl Propagator<'_> {
    fn constant(&mut self, value: i64) -> Value {
        self.builder.ins().iconst(WORD, value)
    }

    fn load(&mut self, base: Value, offset: i32) -> Value {
        self.builder.ins().load(WORD, MemFlagsData::trusted(), base, offset)
    }

    fn argument(&mut self, position: i64) -> Value {
        self.load(self.own, layout::indexical_argument(position as usize))
    }

    fn domain(&mut self, position: i64) -> Value {
        let variable = self.argument(position);
        self.load(variable, layout::VAR_DOMAIN)
    }

    fn leave(&mut self, status: u32) {
        let status = self.builder.ins().iconst(types::I32, i64::from(status));
        self.builder.ins().return_(&[status]);
    }

    /// Goes on if the condition is not zero, and else to `otherwise`.
    fn require(&mut self, condition: Value, otherwise: Block) {
        let next = self.builder.create_block();
        self.builder.ins().brif(condition, next, &[], otherwise, &[]);
        self.builder.switch_to_block(next);
    }

    fn decline_unless(&mut self, condition: Value) {
        self.require(condition, self.decline);
    }

    /// Declines unless the size of a value is at most `limit`.
    fn within(&mut self, value: Value, limit: i64) -> Value {
        let shifted = self.builder.ins().iadd_imm_s(value, limit);
        let fits = self.builder.ins().icmp_imm_s(IntCC::UnsignedLessThanOrEqual, shifted, 2 * limit);
        self.decline_unless(fits);
        value
    }

    fn term(&mut self, instruction: Instruction, operands: [Option<Value>; 2]) -> Value {
        let (first, [a, b]) = (instruction.operands[0], operands.map(|operand| operand.unwrap_or(self.own)));
        let value = match instruction.operation {
            Operation::Integer => return self.constant(first),
            Operation::Inf => return self.constant(layout::INF),
            Operation::Sup => return self.constant(layout::SUP),
            Operation::Least => return self.builder.ins().smin(a, b),
            Operation::Greatest => return self.builder.ins().smax(a, b),
            Operation::FloorDivide => return self.divide(a, b, -1),
            Operation::CeilingDivide => return self.divide(a, b, 1),
            Operation::Parameter => {
                let word = self.argument(first);
                return self.builder.ins().sshr_imm_u(word, i64::from(tag::BITS));
            }
            Operation::Val => {
                let domain = self.domain(first);
                return self.load(domain, layout::DOMAIN_MIN);
            }
            Operation::Min | Operation::Max => {
                let domain = self.domain(first);
                self.load(
                    domain,
                    if instruction.operation == Operation::Min {
                        layout::DOMAIN_MIN
                    } else {
                        layout::DOMAIN_MAX
                    },
                )
            }
            Operation::Add => self.builder.ins().iadd(a, b),
            Operation::Subtract => self.builder.ins().isub(a, b),
            _ => {
                let (product, overflows) = self.builder.ins().smul_overflow(a, b);
                let is_exact = self.builder.ins().icmp_imm_s(IntCC::Equal, overflows, 0);
                self.decline_unless(is_exact);
                product
            }
        };
        self.within(value, layout::MAX_VALUE)
    }

    /// Rounds down for a `direction` of -1, and up for 1.
    fn divide(&mut self, a: Value, b: Value, direction: i64) -> Value {
        self.decline_unless(b);
        let quotient = self.builder.ins().sdiv(a, b);
        let product = self.builder.ins().imul(quotient, b);
        let is_inexact = self.builder.ins().icmp(IntCC::NotEqual, product, a);
        let signs = self.builder.ins().bxor(a, b);
        let side = if direction < 0 { IntCC::SignedLessThan } else { IntCC::SignedGreaterThanOrEqual };
        let was_truncated_away = self.builder.ins().icmp_imm_s(side, signs, 0);
        let moves = self.builder.ins().band(is_inexact, was_truncated_away);
        let moved = self.builder.ins().iadd_imm_s(quotient, direction);
        self.builder.ins().select(moves, moved, quotient)
    }

    fn call(&mut self, routine: i32, arguments: &[Value]) {
        let signature: SigRef =
            self.builder.import_signature(signature(self.convention, 1 + arguments.len()));
        let function = self.load(self.routines, routine);
        let call =
            self.builder.ins().call_indirect(signature, function, &[&[self.machine], arguments].concat());
        let succeeded = self.builder.inst_results(call)[0];
        self.require(succeeded, self.fail);
    }

    /// Calls a routine on `X` if a condition on its domain holds.
    fn change(
        &mut self,
        routine: i32,
        operands: &[Value],
        condition: impl FnOnce(&mut Self, Value) -> Value,
    ) {
        let (target, done) = (self.argument(0), self.builder.create_block());
        let domain = self.load(target, layout::VAR_DOMAIN);
        let holds = condition(self, domain);
        self.require(holds, done);
        self.call(routine, &[&[target], operands].concat());
        self.builder.ins().jump(done, &[]);
        self.builder.switch_to_block(done);
    }

    fn compare_with_bounds(&mut self, domain: Value, tests: [(Value, IntCC); 2]) -> [Value; 2] {
        let bounds = [layout::DOMAIN_MIN, layout::DOMAIN_MAX].map(|offset| self.load(domain, offset));
        [0, 1].map(|end| self.builder.ins().icmp(tests[end].1, tests[end].0, bounds[end]))
    }

    fn tell_interval(&mut self, low: Value, high: Value) {
        let tightens = |code: &mut Self, domain| {
            let [rises, falls] = code.compare_with_bounds(
                domain,
                [(low, IntCC::SignedGreaterThan), (high, IntCC::SignedLessThan)],
            );
            code.builder.ins().bor(rises, falls)
        };
        self.change(Routines::NARROW, &[low, high], tightens);
    }

    fn tell_except(&mut self, value: Value) {
        let may_hold = |code: &mut Self, domain| {
            let [min, max, shape] = [layout::DOMAIN_MIN, layout::DOMAIN_MAX, layout::DOMAIN_SHAPE]
                .map(|offset| code.load(domain, offset));
            let (place, span) = (code.builder.ins().isub(value, min), code.builder.ins().isub(max, min));
            let is_within = code.builder.ins().icmp(IntCC::UnsignedLessThanOrEqual, place, span);
            // Only an odd shape is a set of bits.
            let (bit, is_even) = (code.builder.ins().ushr(shape, place), code.builder.ins().bnot(shape));
            let (either, is_within) =
                (code.builder.ins().bor(bit, is_even), code.builder.ins().uextend(WORD, is_within));
            code.builder.ins().band(either, is_within)
        };
        self.change(Routines::REMOVE, &[value], may_hold);
    }
}
