//! Arithmetic on small integers, in line. Anything else, such as another type, an overflow or a
//! zero divisor, has the runtime evaluate the whole expression from its pattern.
//!
//! Values are kept scaled: a tagged word without its tag, so eight times the integer. A scaled
//! value overflows a word exactly when the integer is no longer small.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use hornlift_frontend::{Atom, Node, NodeId, Tree, atom};
use hornlift_rt::engine::Routine;
use hornlift_rt::term::tag;
use hornlift_wam_ir::ir::{BlockId, Expression, Operand, Reg, Relation, SMALL_INTEGERS, Types};

use super::Lowering;

const SCALE: i64 = tag::BITS as i64;

fn condition(relation: Relation) -> IntCC {
    match relation {
        Relation::Less => IntCC::SignedLessThan,
        Relation::LessEqual => IntCC::SignedLessThanOrEqual,
        Relation::Equal => IntCC::Equal,
        Relation::NotEqual => IntCC::NotEqual,
        Relation::GreaterEqual => IntCC::SignedGreaterThanOrEqual,
        Relation::Greater => IntCC::SignedGreaterThan,
    }
}

/// Whether a pattern gives a small integer for most small integers, by what is done in line.
fn is_integral(tree: &Tree, pattern: NodeId) -> bool {
    use atom::*;
    tree.subterms(pattern).all(|id| match *tree.node(id) {
        Node::Var(_) => true,
        Node::Int(value) => SMALL_INTEGERS.contains(&value),
        Node::Compound { name, arity: 1, .. } => matches!(name, PLUS | MINUS | ABS | SIGN | BACKSLASH),
        Node::Compound { name, arity: 2, .. } => matches!(
            name,
            PLUS | MINUS
                | STAR
                | INT_DIVIDE
                | MOD
                | REM
                | DIV
                | MIN
                | MAX
                | SHIFT_LEFT
                | SHIFT_RIGHT
                | BIT_AND
                | BIT_OR
                | XOR
        ),
        _ => false,
    })
}

/// A scaled value, which may be known.
#[derive(Clone, Copy)]
enum Scaled {
    Constant(i64),
    Computed(Value),
}

/// The fast path of one expression.
struct FastPath {
    operands: Vec<Scaled>,
    slow: Block,
}

impl Lowering<'_> {
    pub(super) fn eval(&mut self, dst: Reg, expression: &Expression) {
        let (pattern, done) = (self.code.ir.constants[expression.pattern.index()].term, self.asm.block());
        if let Some(path) = self.fast_path(expression, &[pattern]) {
            let scaled = self.integer(pattern, &path);
            let scaled = self.materialise(scaled);
            let word = self.asm.offset(scaled, tag::INT as i64);
            self.set(dst, word);
            self.asm.jump(done, &[]);
            self.asm.continue_in(path.slow);
        }
        let result = self.evaluate_slowly(Routine::Eval, expression);
        self.set(dst, result);
        self.asm.fall_into(done);
    }

    pub(super) fn compare(&mut self, relation: Relation, expression: &Expression, fail: BlockId) {
        let ir = &self.code.ir;
        let sides = ir.terms.args(ir.constants[expression.pattern.index()].term);
        let (fail, go_on) = (self.target(fail), self.asm.block());
        if let Some(path) = self.fast_path(expression, sides) {
            let (left, right) = (self.integer(sides[0], &path), self.integer(sides[1], &path));
            let (left, right) = (self.materialise(left), self.materialise(right));
            let holds = self.asm.compare(condition(relation), left, right);
            self.asm.branch(holds, go_on, fail);
            self.asm.continue_in(path.slow);
        }
        let holds = self.evaluate_slowly(Routine::Compare, expression);
        self.asm.branch(holds, go_on, fail);
        self.asm.continue_in(go_on);
    }

    pub(super) fn compare_ints(&mut self, relation: Relation, left: Operand, right: Operand, fail: BlockId) {
        let (left, right, fail) = (self.operand(left), self.operand(right), self.target(fail));
        let holds = self.asm.compare(condition(relation), left, right);
        self.asm.require(holds, fail);
    }

    fn evaluate_slowly(&mut self, routine: Routine, expression: &Expression) -> Value {
        self.store_arguments(expression.operands.iter().map(|value| value.operand));
        let pattern = self.asm.link(self.links.constants[expression.pattern.index()]);
        self.call_fallible(routine, &[pattern], expression.origin)
    }

    /// Checks that the operands are small integers, if there is any use in that.
    fn fast_path(&mut self, expression: &Expression, roots: &[NodeId]) -> Option<FastPath> {
        let integral = roots.iter().all(|&root| is_integral(&self.code.ir.terms, root));
        if !integral || !expression.operands.iter().all(|value| value.types.meets(Types::INT)) {
            return None;
        }
        let slow = self.asm.cold_block();
        let operands = expression.operands.iter().map(|value| {
            if let Operand::Int(constant) = value.operand {
                return Scaled::Constant(constant << SCALE);
            }
            let word = self.operand(value.operand);
            let scaled = self.asm.offset(word, -(tag::INT as i64));
            if value.types != Types::INT {
                let is_small = self.asm.lacks(scaled, tag::MASK);
                self.asm.require(is_small, slow);
            }
            Scaled::Computed(scaled)
        });
        Some(FastPath { operands: operands.collect(), slow })
    }

    fn materialise(&mut self, scaled: Scaled) -> Value {
        match scaled {
            Scaled::Constant(constant) => self.asm.constant(constant as u64),
            Scaled::Computed(value) => value,
        }
    }

    fn unscale(&mut self, scaled: Scaled) -> Value {
        match scaled {
            Scaled::Constant(constant) => self.asm.constant((constant >> SCALE) as u64),
            Scaled::Computed(value) => self.asm.builder.ins().sshr_imm_u(value, SCALE),
        }
    }

    fn checked(&mut self, (result, overflowed): (Value, Value), slow: Block) -> Value {
        self.asm.jump_if(overflowed, slow, &[]);
        result
    }

    fn integer(&mut self, id: NodeId, path: &FastPath) -> Scaled {
        let tree = &self.code.ir.terms;
        match (tree.node(id), tree.args(id)) {
            (&Node::Var(number), _) => path.operands[number as usize],
            (&Node::Int(value), _) => Scaled::Constant(value << SCALE),
            (&Node::Compound { name, .. }, &[only]) => {
                let operand = self.integer(only, path);
                Scaled::Computed(self.unary(name, operand, path.slow))
            }
            (&Node::Compound { name, .. }, &[left, right]) => {
                let (left, right) = (self.integer(left, path), self.integer(right, path));
                Scaled::Computed(self.binary(name, left, right, path.slow))
            }
            _ => unreachable!("the pattern is integral"),
        }
    }

    fn unary(&mut self, name: Atom, operand: Scaled, slow: Block) -> Value {
        let one = 1 << SCALE;
        match name {
            atom::MINUS => self.binary(atom::MINUS, Scaled::Constant(0), operand, slow),
            atom::ABS => {
                let negated = self.unary(atom::MINUS, operand, slow);
                self.binary(atom::MAX, operand, Scaled::Computed(negated), slow)
            }
            atom::SIGN => {
                let capped = self.binary(atom::MIN, operand, Scaled::Constant(one), slow);
                self.binary(atom::MAX, Scaled::Computed(capped), Scaled::Constant(-one), slow)
            }
            atom::BACKSLASH => self.binary(atom::XOR, operand, Scaled::Constant(-one), slow),
            _ => self.materialise(operand),
        }
    }

    fn binary(&mut self, name: Atom, left: Scaled, right: Scaled, slow: Block) -> Value {
        match name {
            atom::INT_DIVIDE | atom::MOD | atom::REM | atom::DIV => {
                return self.divide(name, left, right, slow);
            }
            atom::SHIFT_LEFT | atom::SHIFT_RIGHT => return self.shift(name, left, right, slow),
            atom::STAR => {
                let (left, right) =
                    if matches!(left, Scaled::Constant(_)) { (right, left) } else { (left, right) };
                let (left, right) = (self.materialise(left), self.unscale(right));
                let product = self.asm.builder.ins().smul_overflow(left, right);
                return self.checked(product, slow);
            }
            _ => {}
        }
        let (left, right) = (self.materialise(left), self.materialise(right));
        let ins = self.asm.builder.ins();
        let result = match name {
            atom::PLUS => ins.sadd_overflow(left, right),
            atom::MINUS => ins.ssub_overflow(left, right),
            atom::MIN => return ins.smin(left, right),
            atom::MAX => return ins.smax(left, right),
            atom::BIT_AND => return ins.band(left, right),
            atom::BIT_OR => return ins.bor(left, right),
            _ => return ins.bxor(left, right),
        };
        self.checked(result, slow)
    }

    fn shift(&mut self, name: Atom, left: Scaled, right: Scaled, slow: Block) -> Value {
        let (value, count) = (self.materialise(left), self.unscale(right));
        if !matches!(right, Scaled::Constant(count) if (0..64).contains(&(count >> SCALE))) {
            let in_range = self.asm.builder.ins().icmp_imm_s(IntCC::UnsignedLessThan, count, 64);
            self.asm.require(in_range, slow);
        }
        if name == atom::SHIFT_RIGHT {
            let shifted = self.asm.builder.ins().sshr(value, count);
            return self.asm.builder.ins().band_imm_s(shifted, !tag::MASK as i64);
        }
        let shifted = self.asm.builder.ins().ishl(value, count);
        let restored = self.asm.builder.ins().sshr(shifted, count);
        let fits = self.asm.compare(IntCC::Equal, restored, value);
        self.asm.require(fits, slow);
        shifted
    }

    /// Only a positive divisor is done in line, so no quotient overflows.
    fn divide(&mut self, name: Atom, left: Scaled, right: Scaled, slow: Block) -> Value {
        let (dividend, divisor) = (self.materialise(left), self.materialise(right));
        let known = if let Scaled::Constant(divisor @ 1..) = right { Some(divisor as u64) } else { None };
        if known.is_none() {
            let positive = self.asm.builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, divisor, 0);
            self.asm.require(positive, slow);
        }
        let builder = &mut self.asm.builder;
        if let (atom::MOD, Some(divisor)) = (name, known.filter(|divisor| divisor.is_power_of_two())) {
            return builder.ins().band_imm_s(dividend, divisor as i64 - 1);
        }
        let quotient = match known {
            Some(divisor) => {
                // For |n| <= 2^60, n times this multiplier, shifted down by 61 + bits, is the truncated
                // quotient, less one if n is negative. The scale supplies three bits of that shift.
                let divisor = divisor >> SCALE;
                let bits = divisor.next_power_of_two().trailing_zeros();
                let multiplier = builder
                    .ins()
                    .iconst(super::WORD, ((1u128 << (61 + bits)) / u128::from(divisor) + 1) as i64);
                let high = builder.ins().smulhi(dividend, multiplier);
                let floor = builder.ins().sshr_imm_u(high, i64::from(bits));
                let negative = builder.ins().ushr_imm_u(dividend, 63);
                builder.ins().iadd(floor, negative)
            }
            None => builder.ins().sdiv(dividend, divisor),
        };
        if name == atom::INT_DIVIDE {
            return builder.ins().ishl_imm_u(quotient, SCALE);
        }
        let whole = builder.ins().imul(quotient, divisor);
        let remainder = builder.ins().isub(dividend, whole);
        // All ones where rounding down differs from truncating.
        let rounds = builder.ins().sshr_imm_u(remainder, 63);
        match name {
            atom::REM => remainder,
            atom::MOD => {
                let correction = builder.ins().band(rounds, divisor);
                builder.ins().iadd(remainder, correction)
            }
            _ => {
                let floor = builder.ins().iadd(quotient, rounds);
                builder.ins().ishl_imm_u(floor, SCALE)
            }
        }
    }
}
