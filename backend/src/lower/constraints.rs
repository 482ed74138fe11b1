//! CLAM instructions. While the operands are numbers they are float arithmetic, in line.
//!
//! The runtime runs the whole constraint again if an operand is anything else, if a value is not
//! finite, or if a sum nearly cancels. So the tolerance is decided there alone, and both agree to the bit.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use hornlift_frontend::Node;
use hornlift_rt::clam::{LARGEST_WHOLE, WIDEST_TOLERANCE};
use hornlift_rt::engine::Routine;
use hornlift_rt::term::tag;
use hornlift_wam_ir::ir::{self, BlockId, Constraint, Domain, Function, Operation, Reg, Sign, Trail, Types};

use super::{Lowering, WORD};

/// Where the code of a constraint goes on. `done` takes the result, if there is one.
#[derive(Clone, Copy)]
struct Exits {
    done: Block,
    fail: Block,
    slow: Block,
}

/// A form whose terms are all known. `None` is a zero to which nothing has been added.
type Total = Option<Value>;

fn may_be_known(constraint: &Constraint) -> bool {
    use Function::*;
    let is_inline = |(operation, _): &(Operation, Node)| match *operation {
        Operation::AddValue(operand) => constraint.operands[operand as usize].types.meets(Types::NUMBER),
        Operation::Apply(function) => matches!(function, Multiply | Divide | Min | Max | Abs),
        Operation::AddVariable(_) | Operation::Bound(..) => false,
        Operation::Init | Operation::Solve(_) | Operation::Get(_) | Operation::Define => true,
    };
    constraint.domain != Domain::Rational && constraint.code.iter().all(is_inline)
}

impl Lowering<'_> {
    pub(super) fn constrain(
        &mut self,
        constraint: &Constraint,
        result: Option<Reg>,
        trail: Trail,
        fail: BlockId,
    ) {
        let (done, fail) = (self.asm.block(), self.target(fail));
        let value = result.map(|_| self.asm.parameter(done));
        if may_be_known(constraint) {
            let slow = self.asm.cold_block();
            self.known_constraint(constraint, trail, Exits { done, fail, slow });
            self.asm.continue_in(slow);
        }
        self.store_arguments(constraint.operands.iter().map(|value| value.operand));
        let parameters =
            [self.asm.link(self.links.constants[constraint.encoded.index()]), self.trail_flag(trail)];
        let outcome = self.call_fallible(Routine::Constrain, &parameters, constraint.origin);
        self.asm.require_set(outcome, fail);
        self.asm.jump(done, result.map(|_| outcome).as_slice());

        self.asm.continue_in(done);
        result.zip(value).into_iter().for_each(|(reg, value)| self.set(reg, value));
    }

    fn known_constraint(&mut self, constraint: &Constraint, trail: Trail, exits: Exits) {
        let (mut totals, slow) = (Vec::<Total>::new(), exits.slow);
        for (operation, coefficient) in &constraint.code {
            let Node::Float(coefficient) = *coefficient else { unreachable!("the domain is that of floats") };
            let term = match *operation {
                Operation::Init => {
                    totals.push((coefficient != 0.0).then(|| self.asm.builder.ins().f64const(coefficient)));
                    continue;
                }
                Operation::AddValue(operand) => self.real_value(constraint.operands[operand as usize], slow),
                Operation::Apply(function) => {
                    let args = totals.split_off(totals.len() - function.arity());
                    let args: Vec<Value> = args.into_iter().map(|total| self.finite(total, slow)).collect();
                    self.apply(function, args[0], args[args.len() - 1])
                }
                last => return self.conclude(constraint, last, totals[0], trail, exits),
            };
            let below = totals.pop().flatten();
            totals.push(Some(self.accumulate(below, coefficient, term, slow)));
        }
    }

    fn conclude(
        &mut self,
        constraint: &Constraint,
        last: Operation,
        total: Total,
        trail: Trail,
        exits: Exits,
    ) {
        match last {
            Operation::Solve(sign) => self.decide(total, sign, exits),
            Operation::Get(operand) => {
                let target = constraint.operands[operand as usize];
                if target.types.meets(Types::VAR) {
                    let (word, bound) = (self.operand(target.operand), self.asm.block());
                    self.asm.require_tag(word, tag::REF, bound);
                    self.bind_number(constraint.domain, word, total, trail, exits);
                    self.asm.continue_in(bound);
                }
                let value =
                    self.real_value(ir::Value { types: target.types - Types::VAR, ..target }, exits.slow);
                let difference = self.accumulate(total, -1.0, value, exits.slow);
                self.decide(Some(difference), Sign::Zero, exits);
            }
            _ => {
                let number = self.number(constraint.domain, total, exits.slow);
                self.asm.jump(exits.done, &[number]);
            }
        }
    }

    fn bind_number(&mut self, domain: Domain, var: Value, total: Total, trail: Trail, exits: Exits) {
        let content = self.asm.load(var, 0);
        let is_plain = self.asm.compare(IntCC::Equal, var, content);
        self.asm.require(is_plain, exits.slow);
        let number = self.number(domain, total, exits.slow);
        self.bind(var, number, trail, true);
        self.asm.jump(exits.done, &[]);
    }

    fn decide(&mut self, total: Total, sign: Sign, exits: Exits) {
        let (value, zero) = (self.finite(total, exits.slow), self.asm.builder.ins().f64const(0.0));
        let condition = match sign {
            Sign::Zero => FloatCC::Equal,
            Sign::NonNegative => FloatCC::GreaterThanOrEqual,
            Sign::Positive => FloatCC::GreaterThan,
            Sign::NonZero => FloatCC::NotEqual,
        };
        let holds = self.asm.builder.ins().fcmp(condition, value, zero);
        self.asm.fork_on(holds, (exits.done, &[]), (exits.fail, &[]));
    }

    fn finite(&mut self, total: Total, slow: Block) -> Value {
        total
            .inspect(|&value| self.require_finite(value, slow))
            .unwrap_or_else(|| self.asm.builder.ins().f64const(0.0))
    }

    /// A division by zero gives no finite value, and so comes to the runtime later.
    fn apply(&mut self, function: Function, left: Value, right: Value) -> Value {
        let ins = self.asm.builder.ins();
        match function {
            Function::Multiply => ins.fmul(left, right),
            Function::Divide => ins.fdiv(left, right),
            Function::Min => ins.fmin(left, right),
            Function::Max => ins.fmax(left, right),
            _ => ins.fabs(left),
        }
    }

    /// `total + coefficient * value`.
    fn accumulate(&mut self, total: Total, coefficient: f64, value: Value, slow: Block) -> Value {
        let builder = &mut self.asm.builder;
        let term = if coefficient.abs() == 1.0 {
            value
        } else {
            let factor = builder.ins().f64const(coefficient.abs());
            builder.ins().fmul(value, factor)
        };
        // Adding to zero takes the sign off a negative zero.
        let base = total.unwrap_or_else(|| builder.ins().f64const(0.0));
        let sum =
            if coefficient < 0.0 { builder.ins().fsub(base, term) } else { builder.ins().fadd(base, term) };
        if total.is_some() {
            let (zero, clear) = (self.asm.block(), self.asm.block());
            self.compare_with_tolerance(sum, term, [zero, clear, slow]);
            self.asm.continue_in(zero);
            self.asm.fall_into(clear);
        }
        sum
    }

    /// Goes to `zero` if a difference is that exactly, and to `clear` if it is far from it.
    fn compare_with_tolerance(&mut self, difference: Value, term: Value, [zero, clear, slow]: [Block; 3]) {
        let (near, builder) = (self.asm.cold_block(), &mut self.asm.builder);
        let [size, scale] = [difference, term].map(|value| builder.ins().fabs(value));
        let tolerance = builder.ins().f64const(WIDEST_TOLERANCE);
        let margin = builder.ins().fmul(scale, tolerance);
        let is_clear = builder.ins().fcmp(FloatCC::GreaterThan, size, margin);
        self.asm.fork_on(is_clear, (clear, &[]), (near, &[]));
        self.asm.continue_in(near);
        let nothing = self.asm.builder.ins().f64const(0.0);
        let is_zero = self.asm.builder.ins().fcmp(FloatCC::Equal, difference, nothing);
        self.asm.fork_on(is_zero, (zero, &[]), (slow, &[]));
    }

    /// The term for a value: a float, or in the classic dialect an integer if it is whole.
    fn number(&mut self, domain: Domain, total: Total, slow: Block) -> Value {
        let value = self.finite(total, slow);
        if domain != Domain::Classic {
            return self.box_float(value);
        }
        let [in_range, whole, fraction, done] = std::array::from_fn(|_| self.asm.block());
        let (result, builder) = (self.asm.parameter(done), &mut self.asm.builder);
        let (size, largest) = (builder.ins().fabs(value), builder.ins().f64const(LARGEST_WHOLE));
        let is_in_range = builder.ins().fcmp(FloatCC::LessThan, size, largest);
        self.asm.fork_on(is_in_range, (in_range, &[]), (fraction, &[]));

        self.asm.continue_in(in_range);
        // A float this large has no fraction, so adding it rounds.
        let builder = &mut self.asm.builder;
        let shift = builder.ins().f64const(3.0 * LARGEST_WHOLE);
        let shifted = builder.ins().fadd(value, shift);
        let nearest = builder.ins().fsub(shifted, shift);
        let difference = builder.ins().fsub(value, nearest);
        self.compare_with_tolerance(difference, nearest, [whole, fraction, slow]);

        self.asm.continue_in(whole);
        let integer = self.asm.builder.ins().fcvt_to_sint_sat(WORD, nearest);
        let integer = self.asm.tag_integer(integer);
        self.asm.jump(done, &[integer]);
        self.asm.continue_in(fraction);
        let float = self.box_float(value);
        self.asm.jump(done, &[float]);
        self.asm.continue_in(done);
        result
    }
}
