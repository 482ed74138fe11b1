//! Arithmetic on floats, in line and unboxed within a function and its loop.
//!
//! An operand may turn out to be a small integer. That is converted, as long as the operation
//! that takes it has a float on its other side. A result that is not finite is left to the runtime,
//! which evaluates the expression again and raises the error.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value, types};
use hornlift_frontend::{Node, NodeId, Tree, atom};
use hornlift_rt::term::{Header, HeaderKind, tag};
use hornlift_wam_ir::ir::{self, Expression, Inst, Operand, Procedure, Reg, Relation, Types};
use rustc_hash::FxHashSet;

use super::{Lowering, WORD};
use crate::partition::{Part, Start};

const FLOAT_HEADER: u64 = Header::sized(HeaderKind::Float, 1).0;
/// Integers below this size are floats exactly.
const EXACT: i64 = 1 << f64::MANTISSA_DIGITS;

pub(super) fn is_floating(tree: &Tree, pattern: NodeId) -> bool {
    use atom::*;
    tree.subterms(pattern).all(|id| match *tree.node(id) {
        Node::Var(_) => true,
        Node::Float(value) => value.is_finite(),
        Node::Int(value) => value.unsigned_abs() < EXACT as u64,
        Node::Compound { name, arity: 1, .. } => matches!(name, MINUS | ABS | SQRT | FLOAT),
        Node::Compound { name, arity: 2, .. } => matches!(name, PLUS | MINUS | STAR | SLASH),
        _ => false,
    })
}

/// The registers of one function that need no box until their float goes into a term, a frame or a
/// call: float arguments, results of float arithmetic and of C, and copies of only such registers.
pub(super) fn unboxed_registers(ir: &Procedure, part: &Part) -> FxHashSet<Reg> {
    let mut unboxed: FxHashSet<Reg> =
        ir.modes.float_registers().filter(|_| part.start == Start::Entry).collect();
    let mut others = FxHashSet::default();
    for inst in part.blocks.iter().flat_map(|&id| &ir.block(id).insts) {
        match *inst {
            Inst::Eval { dst, ref expression } if expression.is_float => _ = unboxed.insert(dst),
            Inst::Foreign { ref call, .. } => {
                let floats = call.outputs().filter(|(_, output, _)| output.types() == Types::FLOAT);
                unboxed.extend(floats.map(|(.., reg)| reg));
            }
            // Blocks are in order, so all moves to a register come before any from it.
            Inst::Move { dst, src: Operand::Reg(src) }
                if unboxed.contains(&src) && !others.contains(&dst) =>
            {
                _ = unboxed.insert(dst)
            }
            Inst::Move { dst, .. } => {
                unboxed.remove(&dst);
                others.insert(dst);
            }
            _ => {}
        }
    }
    unboxed
}

/// A number as a float, and whether it really is one.
#[derive(Clone, Copy)]
struct Real {
    value: Value,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Float,
    Integer,
    /// Not zero for a float.
    Either(Value),
}

impl Lowering<'_> {
    pub(super) fn eval_float(&mut self, expression: &Expression, pattern: NodeId, slow: Block) -> Value {
        let operands = self.reals(expression, slow);
        let result = self.real(pattern, &operands, slow);
        self.require_float(&[result], slow);
        self.require_finite(result.value, slow);
        result.value
    }

    pub(super) fn box_float(&mut self, value: Value) -> Value {
        let (start, header) = (self.asm.bump(2), self.asm.constant(FLOAT_HEADER));
        self.asm.store(header, start, 0);
        self.asm.store(value, start, 8);
        self.asm.offset(start, tag::BOX as i64)
    }

    pub(super) fn unbox_float(&mut self, word: Value) -> Value {
        self.asm.builder.ins().load(types::F64, MemFlagsData::trusted(), word, 8 - tag::BOX as i32)
    }

    /// The value of an operand that is known to be a float.
    pub(super) fn float(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Reg(reg) if self.unboxed.contains(&reg) => self.raw(reg),
            _ => {
                let word = self.operand(operand);
                self.unbox_float(word)
            }
        }
    }

    pub(super) fn compare_floats(
        &mut self,
        relation: Relation,
        expression: &Expression,
        sides: &[NodeId],
        [yes, no, slow]: [Block; 3],
    ) {
        let operands = self.reals(expression, slow);
        let [left, right] = [sides[0], sides[1]].map(|side| {
            let value = self.real(side, &operands, slow).value;
            // An infinite operand compares as it should, but an overflow is an error.
            if !self.code.ir.terms.args(side).is_empty() {
                self.require_finite(value, slow);
            }
            value
        });
        let condition = match relation {
            Relation::Less => FloatCC::LessThan,
            Relation::LessEqual => FloatCC::LessThanOrEqual,
            Relation::Equal => FloatCC::Equal,
            Relation::NotEqual => FloatCC::NotEqual,
            Relation::GreaterEqual => FloatCC::GreaterThanOrEqual,
            Relation::Greater => FloatCC::GreaterThan,
        };
        let holds = self.asm.builder.ins().fcmp(condition, left, right);
        self.asm.fork_on(holds, (yes, &[]), (no, &[]));
    }

    /// The value of an operand that is a float or a small integer.
    pub(super) fn real_value(&mut self, operand: ir::Value, slow: Block) -> Value {
        self.unbox(operand, slow).value
    }

    fn reals(&mut self, expression: &Expression, slow: Block) -> Vec<Real> {
        expression.operands.iter().map(|&operand| self.unbox(operand, slow)).collect()
    }

    fn unbox(&mut self, operand: ir::Value, slow: Block) -> Real {
        if operand.types == Types::FLOAT {
            return Real { value: self.float(operand.operand), kind: Kind::Float };
        }
        let word = self.operand(operand.operand);
        if operand.types == Types::INT {
            return Real { value: self.convert(word, slow), kind: Kind::Integer };
        }
        let (unboxed, done) = (self.asm.cold_block(), self.asm.block());
        let (value, is_float) =
            (self.asm.builder.append_block_param(done, types::F64), self.asm.parameter(done));
        self.asm.require_tag(word, tag::BOX, unboxed);
        let header = self.asm.load(word, -(tag::BOX as i32));
        let holds_float = self.asm.equals(header, FLOAT_HEADER);
        self.asm.require(holds_float, slow);
        let found = [self.unbox_float(word), word];
        self.asm.jump(done, &found);

        self.asm.continue_in(unboxed);
        self.asm.require_tag(word, tag::INT, slow);
        let found = [self.convert(word, slow), self.asm.constant(0)];
        self.asm.jump(done, &found);
        self.asm.continue_in(done);
        Real { value, kind: Kind::Either(is_float) }
    }

    fn convert(&mut self, small: Value, slow: Block) -> Value {
        let value = self.asm.untag_integer(small);
        let (bias, span) = (self.asm.constant(EXACT as u64), self.asm.constant(2 * EXACT as u64));
        let biased = self.asm.builder.ins().iadd(value, bias);
        let is_exact = self.asm.compare(IntCC::UnsignedLessThan, biased, span);
        self.asm.require(is_exact, slow);
        self.asm.builder.ins().fcvt_from_sint(types::F64, value)
    }

    /// Goes on if at least one of the numbers is a float.
    fn require_float(&mut self, numbers: &[Real], slow: Block) {
        if numbers.iter().any(|number| matches!(number.kind, Kind::Float)) {
            return;
        }
        let flags = numbers
            .iter()
            .filter_map(|number| if let Kind::Either(flag) = number.kind { Some(flag) } else { None });
        let any = flags
            .reduce(|all, flag| self.asm.builder.ins().bor(all, flag))
            .unwrap_or_else(|| self.asm.constant(0));
        self.asm.require_set(any, slow);
    }

    pub(super) fn require_finite(&mut self, value: Value, slow: Block) {
        let bits = self.asm.builder.ins().bitcast(WORD, MemFlagsData::new(), value);
        let (magnitude, infinite) =
            (self.asm.builder.ins().iadd(bits, bits), self.asm.constant(f64::INFINITY.to_bits() << 1));
        let is_finite = self.asm.compare(IntCC::UnsignedLessThan, magnitude, infinite);
        self.asm.require(is_finite, slow);
    }

    fn real(&mut self, id: NodeId, operands: &[Real], slow: Block) -> Real {
        let tree = &self.code.ir.terms;
        let args: Vec<Real> = tree.args(id).iter().map(|&arg| self.real(arg, operands, slow)).collect();
        let name = match *tree.node(id) {
            Node::Var(number) => return operands[number as usize],
            Node::Float(value) => {
                return Real { value: self.asm.builder.ins().f64const(value), kind: Kind::Float };
            }
            Node::Int(value) => {
                return Real { value: self.asm.builder.ins().f64const(value as f64), kind: Kind::Integer };
            }
            Node::Compound { name, .. } => name,
            _ => unreachable!("the pattern is floating"),
        };
        if !matches!(name, atom::SQRT | atom::FLOAT) {
            self.require_float(&args, slow);
        }
        // Only a division can make a finite result of an overflow.
        if name == atom::SLASH && !matches!(tree.node(tree.args(id)[1]), Node::Int(_) | Node::Float(_)) {
            self.require_finite(args[1].value, slow);
        }
        let (ins, a) = (self.asm.builder.ins(), args[0].value);
        let value = match (name, args.get(1).map(|arg| arg.value)) {
            (atom::PLUS, Some(b)) => ins.fadd(a, b),
            (atom::MINUS, Some(b)) => ins.fsub(a, b),
            (atom::STAR, Some(b)) => ins.fmul(a, b),
            (_, Some(b)) => ins.fdiv(a, b),
            (atom::MINUS, None) => ins.fneg(a),
            (atom::ABS, None) => ins.fabs(a),
            (atom::SQRT, None) => ins.sqrt(a),
            (_, None) => a,
        };
        Real { value, kind: Kind::Float }
    }
}
