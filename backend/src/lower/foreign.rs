//! Calls of C functions, each with its own signature.
//!
//! Numbers and booleans cross in line. For anything else, a routine converts all the arguments, or
//! all the outputs, through the machine's exchange. The call between the two is the same.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Type, Value, types};
use hornlift_frontend::atom;
use hornlift_rt::Term;
use hornlift_rt::engine::Routine;
use hornlift_rt::engine::activity::Chore;
use hornlift_rt::foreign::Function;
use hornlift_rt::term::tag;
use hornlift_wam_ir::ir::{
    self, BlockId, CType, Direction, ForeignCall, Inst, Meaning, Parameter, Procedure, SMALL_INTEGERS, Types,
};

use super::assembler::Field;
use super::{Lowering, WORD};
use crate::codegen::Link;
use crate::partition::Part;

/// Whether a function calls C, and so needs a frame of its own: only that aligns the stack.
pub fn calls_c(ir: &Procedure, part: &Part) -> bool {
    part.blocks.iter().flat_map(|&id| &ir.block(id).insts).any(|inst| matches!(inst, Inst::Foreign { .. }))
}

/// Integers travel as whole words, which suits a C function of any narrower type.
fn carrier(held: CType) -> Type {
    match held {
        CType::Float => types::F32,
        CType::Double => types::F64,
        CType::Signed(_) | CType::Unsigned(_) => WORD,
    }
}

fn crosses_in_line(parameter: &Parameter) -> bool {
    match (parameter.direction, parameter.meaning) {
        (Direction::Either, _) => false,
        (_, Meaning::Float | Meaning::Boolean) | (Direction::In, Meaning::Number) => true,
        _ => parameter.bounds().is_some(),
    }
}

/// The part of some bounds that lies among the small integers.
fn small_bounds((least, greatest): (i128, i128)) -> (i64, i64) {
    let clamp =
        |bound: i128| bound.clamp((*SMALL_INTEGERS.start()).into(), (*SMALL_INTEGERS.end()).into()) as i64;
    (clamp(least), clamp(greatest))
}

impl Lowering<'_> {
    pub(super) fn foreign(&mut self, call: &ForeignCall, fail: BlockId) {
        let (address, inputs) = self.foreign_inputs(call);
        let (mut inputs, mut args) = (inputs.into_iter(), Vec::new());
        for (position, parameter) in call.signature.parameters.iter().enumerate() {
            args.extend(match parameter.direction {
                Direction::In => inputs.next(),
                Direction::Out => Some(self.asm.address_of(Field::exchange_value(position))),
                Direction::Either => Some(self.asm.address_of(Field::exchange_cell(position))),
                Direction::Result => None,
            });
        }
        let result = call.signature.result().map_or(WORD, |(_, result)| carrier(result.held));
        // Only code that is compiled into this process can be profiled.
        if matches!(self.links.own, Link::Absolute(_)) {
            let chore = self.asm.constant(Chore::Foreign as u64);
            self.asm.set(Field::ACTIVITY, chore);
        }
        let returned = self.asm.call_c(address, &args, result);
        if call.signature.is_test {
            let (verdict, fail) = (self.extend(returned, CType::Unsigned(32)), self.target(fail));
            self.asm.require_set(verdict, fail);
        }
        if !call.outputs.is_empty() {
            self.foreign_outputs(call, returned, fail);
        }
    }

    fn foreign_function(&mut self, call: &ForeignCall) -> Value {
        self.asm.link(self.links.foreign[&call.function])
    }

    /// Gives the address to call, and the arguments that are passed by value.
    fn foreign_inputs(&mut self, call: &ForeignCall) -> (Value, Vec<Value>) {
        let parameters = &call.signature.parameters;
        let by_value =
            || parameters.iter().enumerate().filter(|(_, parameter)| parameter.direction == Direction::In);
        let ready = self.asm.block();
        self.asm.parameter(ready);
        by_value().for_each(|(_, input)| _ = self.asm.builder.append_block_param(ready, carrier(input.held)));

        if parameters.iter().filter(|parameter| parameter.is_input()).all(crosses_in_line) {
            let slow = self.asm.cold_block();
            let values = self.inputs_in_line(call, slow);
            self.asm.jump(ready, &values);
            self.asm.continue_in(slow);
        }
        for (position, arg) in call.args.iter().enumerate() {
            let word = match arg {
                Some(arg) => self.operand(arg.operand),
                None => self.asm.variable(),
            };
            self.asm.set(Field::argument(position), word);
        }
        let function = self.foreign_function(call);
        let mut values = vec![self.call_fallible(Routine::PrepareForeign, &[function], call.origin)];
        values.extend(by_value().map(|(position, input)| self.exchanged(position, input.held)));
        self.asm.jump(ready, &values);

        self.asm.continue_in(ready);
        let values = self.asm.builder.block_params(ready);
        (values[0], values[1..].to_vec())
    }

    /// Gives the address, and then the values.
    fn inputs_in_line(&mut self, call: &ForeignCall, slow: Block) -> Vec<Value> {
        let function = self.foreign_function(call);
        let mut values = vec![self.asm.load(function, Function::ADDRESS)];
        self.asm.require_set(values[0], slow);
        for (position, (&parameter, &arg)) in call.signature.parameters.iter().zip(&call.args).enumerate() {
            match arg {
                Some(arg) if parameter.is_input() => values.push(self.input_in_line(parameter, arg, slow)),
                Some(arg) => {
                    let word = self.operand(arg.operand);
                    self.asm.require_tag(word, tag::REF, slow);
                }
                None => {}
            }
            if parameter.direction == Direction::Out {
                let zero = self.asm.constant(0);
                self.asm.set(Field::exchange_value(position), zero);
            }
        }
        values
    }

    fn input_in_line(&mut self, parameter: Parameter, arg: ir::Value, slow: Block) -> Value {
        if matches!(parameter.held, CType::Float | CType::Double) {
            let value = self.real_value(arg, slow);
            return if parameter.held == CType::Float { self.narrow_float(value, slow) } else { value };
        }
        let word = self.operand(arg.operand);
        let Some(bounds) = parameter.bounds().map(small_bounds) else {
            let [is_true, is_false] = [atom::TRUE, atom::FALSE].map(|name| {
                self.asm.builder.ins().icmp_imm_u(IntCC::Equal, word, Term::atom(name).word() as i64)
            });
            let is_boolean = self.asm.builder.ins().bor(is_true, is_false);
            let is_other = self.asm.builder.ins().icmp_imm_u(IntCC::Equal, is_boolean, 0);
            self.leave_if(is_other, slow);
            return self.asm.builder.ins().uextend(WORD, is_true);
        };
        if arg.types != Types::INT {
            self.asm.require_tag(word, tag::INT, slow);
        }
        let value = self.asm.untag_integer(word);
        if bounds != SMALL_INTEGERS.into_inner() {
            self.require_within(value, bounds, slow);
        }
        value
    }

    fn narrow_float(&mut self, value: Value, slow: Block) -> Value {
        let builder = &mut self.asm.builder;
        let (size, largest) = (builder.ins().fabs(value), builder.ins().f64const(f64::from(f32::MAX)));
        let is_large = builder.ins().fcmp(FloatCC::GreaterThan, size, largest);
        self.leave_if(is_large, slow);
        self.asm.builder.ins().fdemote(types::F32, value)
    }

    fn foreign_outputs(&mut self, call: &ForeignCall, returned: Value, fail: BlockId) {
        let done = self.asm.block();
        if call.outputs().all(|(_, parameter, _)| crosses_in_line(&parameter)) {
            let slow = self.asm.cold_block();
            for (position, parameter, reg) in call.outputs() {
                let is_returned = parameter.direction == Direction::Result;
                let raw = if is_returned { returned } else { self.exchanged(position, parameter.held) };
                let value = self.output_in_line(parameter, raw, slow);
                self.set_raw(reg, value);
            }
            self.asm.jump(done, &[]);
            self.asm.continue_in(slow);
        }
        if let Some((position, _)) = call.signature.result() {
            self.asm.set(Field::exchange_value(position), returned);
        }
        let function = self.foreign_function(call);
        let (status, fail) =
            (self.call_fallible(Routine::FinishForeign, &[function], call.origin), self.target(fail));
        self.asm.require_set(status, fail);
        for (position, _, reg) in call.outputs() {
            let word = self.asm.get(Field::argument(position));
            self.set(reg, word);
        }
        self.asm.fall_into(done);
    }

    /// Gives a term, or a float without its box.
    fn output_in_line(&mut self, parameter: Parameter, raw: Value, slow: Block) -> Value {
        let Some(held) = parameter.held.bounds() else {
            let is_narrow = parameter.held == CType::Float;
            let value = if is_narrow { self.asm.builder.ins().fpromote(types::F64, raw) } else { raw };
            let is_nan = self.asm.builder.ins().fcmp(FloatCC::Unordered, value, value);
            self.leave_if(is_nan, slow);
            return value;
        };
        let value = self.extend(raw, parameter.held);
        let Some((least, greatest)) = parameter.bounds().map(small_bounds) else {
            let [yes, no] = [atom::TRUE, atom::FALSE].map(|name| self.asm.constant(Term::atom(name).word()));
            return self.asm.builder.ins().select(value, yes, no);
        };
        if held != (least.into(), greatest.into()) {
            self.require_within(value, (least, greatest), slow);
        }
        self.asm.tag_integer(value)
    }

    fn exchanged(&mut self, position: usize, held: CType) -> Value {
        let address = self.asm.address_of(Field::exchange_value(position));
        self.asm.builder.ins().load(carrier(held), MemFlagsData::trusted(), address, 0)
    }

    /// C leaves anything in the bits of a word that are beyond its type.
    fn extend(&mut self, word: Value, held: CType) -> Value {
        let (CType::Signed(bits) | CType::Unsigned(bits)) = held else { return word };
        let Some(narrow) = Type::int(bits as u16).filter(|&narrow| narrow != WORD) else { return word };
        let low = self.asm.builder.ins().ireduce(narrow, word);
        let ins = self.asm.builder.ins();
        if matches!(held, CType::Signed(_)) { ins.sextend(WORD, low) } else { ins.uextend(WORD, low) }
    }

    fn require_within(&mut self, value: Value, (least, greatest): (i64, i64), otherwise: Block) {
        let (above, span) = (self.asm.offset(value, -least), self.asm.constant(greatest.abs_diff(least)));
        let is_within = self.asm.compare(IntCC::UnsignedLessThanOrEqual, above, span);
        self.asm.require(is_within, otherwise);
    }

    fn leave_if(&mut self, holds: Value, block: Block) {
        let next = self.asm.sequel();
        self.asm.fork_on(holds, (block, &[]), (next, &[]));
        self.asm.continue_in(next);
    }
}
