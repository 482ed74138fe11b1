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
use hornlift_wam_ir::ir::{self, BlockId, Expression, Operand, Reg, Relation, SMALL_INTEGERS, Types};

use super::Lowering;
use super::floats::is_floating;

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

/// A small integer in whichever form is at hand.
#[derive(Clone, Copy)]
enum Scaled {
    Constant(i64),
    Computed(Value),
    /// The term's word, for which adding a constant and comparing work just as well.
    Tagged(Value),
}

/// The fast path of one expression.
struct FastPath {
    operands: Vec<Scaled>,
    slow: Block,
}

enum Path<'a> {
    Integers(&'a FastPath),
    Floats { slow: Block },
}

impl Lowering<'_> {
    pub(super) fn eval(&mut self, dst: Reg, expression: &Expression) {
        let (pattern, done) = (self.code.ir.constants[expression.pattern.index()].term, self.asm.block());
        let slow = self.fast_paths(expression, &[pattern], |this, path| {
            let word = match path {
                Path::Integers(path) => {
                    let value = this.integer(pattern, path);
                    this.tagged(value)
                }
                Path::Floats { slow } => {
                    let value = this.eval_float(expression, pattern, slow);
                    if this.unboxed.contains(&dst) { value } else { this.box_float(value) }
                }
            };
            this.set_raw(dst, word);
            this.asm.jump(done, &[]);
        });
        if let Some(result) = self.evaluate_slowly(slow, Routine::Eval, expression) {
            self.set(dst, result);
            self.asm.jump(done, &[]);
        }
        self.asm.continue_in(done);
    }

    pub(super) fn compare(&mut self, relation: Relation, expression: &Expression, fail: BlockId) {
        let ir = &self.code.ir;
        let sides = ir.terms.args(ir.constants[expression.pattern.index()].term);
        let (fail, go_on) = (self.target(fail), self.asm.block());
        let slow = self.fast_paths(expression, sides, |this, path| match path {
            Path::Integers(path) => {
                let values = [this.integer(sides[0], path), this.integer(sides[1], path)];
                let is_tagged = values.iter().any(|value| matches!(value, Scaled::Tagged(_)));
                let [left, right] =
                    values.map(|value| if is_tagged { this.tagged(value) } else { this.materialise(value) });
                let holds = this.asm.compare(condition(relation), left, right);
                this.asm.branch(holds, go_on, fail);
            }
            Path::Floats { slow } => this.compare_floats(relation, expression, sides, [go_on, fail, slow]),
        });
        if let Some(holds) = self.evaluate_slowly(slow, Routine::Compare, expression) {
            let holds = self.asm.is_set(holds);
            self.asm.branch(holds, go_on, fail);
        }
        self.asm.continue_in(go_on);
    }

    pub(super) fn compare_ints(&mut self, relation: Relation, left: Operand, right: Operand, fail: BlockId) {
        let (left, right, fail) = (self.operand(left), self.operand(right), self.target(fail));
        let holds = self.asm.compare(condition(relation), left, right);
        self.asm.require(holds, fail);
    }

    /// `None` in a direct function, which gives up instead.
    fn evaluate_slowly(&mut self, slow: Block, routine: Routine, expression: &Expression) -> Option<Value> {
        self.asm.continue_in(slow);
        if let Some(give_up) = self.give_up {
            self.asm.jump(give_up, &[]);
            return None;
        }
        self.store_arguments(expression.operands.iter().map(|value| value.operand));
        let pattern = self.asm.link(self.links.constants[expression.pattern.index()]);
        Some(self.call_fallible(routine, &[pattern], expression.origin))
    }

    /// Has `emit` make the path for small integers and then that for floats, where each is of use.
    /// Gives the block in which both have given up.
    fn fast_paths(
        &mut self,
        expression: &Expression,
        roots: &[NodeId],
        mut emit: impl FnMut(&mut Self, Path),
    ) -> Block {
        let (terms, operands) = (&self.code.ir.terms, &expression.operands);
        let integral = roots.iter().all(|&root| is_integral(terms, root))
            && operands.iter().all(|value| value.types.meets(Types::INT));
        let floating = self.give_up.is_none()
            && roots.iter().all(|&root| is_floating(terms, root))
            && operands.iter().all(|value| value.types.meets(Types::INT | Types::FLOAT))
            && (!integral
                || (self.code.ir.floats && operands.iter().any(|value| value.types.meets(Types::FLOAT))));
        let slow = if integral || floating { self.asm.cold_block() } else { self.asm.block() };
        if integral {
            let other = if floating { self.asm.cold_block() } else { slow };
            let operands = operands.iter().map(|&value| self.small_operand(value, other)).collect();
            emit(self, Path::Integers(&FastPath { operands, slow }));
            if floating {
                self.asm.continue_in(other);
            }
        }
        if floating {
            emit(self, Path::Floats { slow });
        } else if !integral {
            self.asm.jump(slow, &[]);
        }
        slow
    }

    fn small_operand(&mut self, value: ir::Value, otherwise: Block) -> Scaled {
        if let Operand::Int(constant) = value.operand {
            return Scaled::Constant(constant << SCALE);
        }
        let word = self.operand(value.operand);
        if value.types != Types::INT {
            self.asm.require_tag(word, tag::INT, otherwise);
        }
        Scaled::Tagged(word)
    }

    fn materialise(&mut self, scaled: Scaled) -> Value {
        match scaled {
            Scaled::Constant(constant) => self.asm.constant(constant as u64),
            Scaled::Computed(value) => value,
            Scaled::Tagged(word) => self.asm.offset(word, -(tag::INT as i64)),
        }
    }

    fn tagged(&mut self, scaled: Scaled) -> Value {
        match scaled {
            Scaled::Constant(constant) => self.asm.constant(constant as u64 | tag::INT),
            Scaled::Computed(value) => self.asm.offset(value, tag::INT as i64),
            Scaled::Tagged(word) => word,
        }
    }

    fn unscale(&mut self, scaled: Scaled) -> Value {
        match scaled {
            Scaled::Constant(constant) => self.asm.constant((constant >> SCALE) as u64),
            Scaled::Computed(value) | Scaled::Tagged(value) => {
                self.asm.builder.ins().sshr_imm_u(value, SCALE)
            }
        }
    }

    fn checked(&mut self, (result, overflowed): (Value, Value), slow: Block) -> Value {
        let next = self.asm.sequel();
        self.asm.builder.ins().brif(overflowed, slow, &[], next, &[]);
        self.asm.continue_in(next);
        result
    }

    /// A sum or difference with a tagged word is tagged, and overflows when the scaled one would.
    fn add_to_tagged(&mut self, name: Atom, left: Scaled, right: Scaled, slow: Block) -> Option<Value> {
        let (word, other) = match (name, left, right) {
            (atom::PLUS | atom::MINUS, Scaled::Tagged(word), other)
            | (atom::PLUS, other, Scaled::Tagged(word)) => (word, other),
            _ => return None,
        };
        if let Scaled::Constant(step) = other
            && step != i64::MIN
        {
            let step = if name == atom::PLUS { step } else { -step };
            let result = self.asm.offset(word, step);
            let direction = if step < 0 { IntCC::SignedLessThan } else { IntCC::SignedGreaterThanOrEqual };
            let fits = self.asm.compare(direction, result, word);
            self.asm.require(fits, slow);
            return Some(result);
        }
        let (other, ins) = (self.materialise(other), self.asm.builder.ins());
        let result =
            if name == atom::PLUS { ins.sadd_overflow(word, other) } else { ins.ssub_overflow(word, other) };
        Some(self.checked(result, slow))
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
                match self.add_to_tagged(name, left, right, path.slow) {
                    Some(word) => Scaled::Tagged(word),
                    None => Scaled::Computed(self.binary(name, left, right, path.slow)),
                }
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
            let width = self.asm.constant(64);
            let in_range = self.asm.compare(IntCC::UnsignedLessThan, count, width);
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
            let zero = self.asm.constant(0);
            let positive = self.asm.compare(IntCC::SignedGreaterThan, divisor, zero);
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
