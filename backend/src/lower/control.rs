//! Calls and returns, frames, choice points and cuts.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use hornlift_rt::engine::stubs::REGISTER_ARGUMENTS;
use hornlift_rt::engine::{Routine, status};
use hornlift_rt::machine::frames::{ChoicePoint, Frame};
use hornlift_rt::program::{Label, Predicate};
use hornlift_rt::term::tag;
use hornlift_wam_ir::ir::{self, BlockId, CalleeId, LabelId, Operand, Origin, Reg, Trail};

use super::Lowering;
use super::assembler::Field;
use crate::codegen::CallTarget;
use crate::partition::Start;

impl Lowering<'_> {
    /// Stores the arguments that go through the machine, and gives the words that go in registers.
    pub(super) fn pass(&mut self, args: impl Iterator<Item = Operand>) -> Vec<Value> {
        let mut words = Vec::new();
        for (position, arg) in args.enumerate() {
            let value = self.operand(arg);
            if position < REGISTER_ARGUMENTS {
                words.push(value);
            } else {
                self.asm.set(Field::argument(position), value);
            }
        }
        words.insert(0, self.asm.heap_top());
        words
    }

    pub(super) fn execute(&mut self, target: CallTarget, args: &[Operand]) {
        let words = self.pass(args.iter().copied());
        match target {
            CallTarget::Direct(function) => self.asm.jump_to_function(function, &words),
            CallTarget::Cell(link) => {
                let predicate = self.asm.link(link);
                self.asm.set(Field::CALLEE, predicate);
                let entry = self.asm.load(predicate, Predicate::ENTRY);
                self.asm.jump_to_address(entry, &words);
            }
        }
    }

    pub(super) fn proceed(&mut self, results: &[Operand]) {
        let words: Vec<Value> = results.iter().map(|&result| self.operand(result)).collect();
        self.proceed_with(&words);
    }

    pub(super) fn proceed_with(&mut self, results: &[Value]) {
        let (words, label) = ([&[self.asm.heap_top()], results].concat(), self.asm.get(Field::CONTINUATION));
        let code = self.asm.load(label, Label::CODE);
        self.asm.jump_to_address(code, &words);
    }

    pub(super) fn backtrack(&mut self) {
        let choice = self.asm.get(Field::CHOICE);
        let label = self.asm.load(choice, ChoicePoint::ALTERNATIVE);
        let code = self.asm.load(label, Label::CODE);
        self.asm.jump_to_address(code, &[]);
    }

    /// Has the interpreter go on at a block that was left out.
    pub(super) fn escape(&mut self, block: BlockId) {
        for (index, word) in
            [std::ptr::from_ref(self.code) as u64, u64::from(block.0)].into_iter().enumerate()
        {
            let word = self.asm.constant(word);
            self.asm.set(Field::parameter(index), word);
        }
        let words = self.pass(self.partition.left_out[&block].iter().map(|&reg| Operand::Reg(reg)));
        let stub = self.asm.get(Field::ESCAPE_STUB);
        self.asm.jump_to_address(stub, &words);
    }

    /// Past the limit, the function is started again by way of the runtime.
    pub(super) fn poll(&mut self) {
        let (heap_top, limit) = (self.asm.heap_top(), self.asm.get(Field::HEAP_LIMIT));
        let (within, attend, go_on) = (
            self.asm.compare(IntCC::UnsignedLessThanOrEqual, heap_top, limit),
            self.asm.cold_block(),
            self.asm.block(),
        );
        self.asm.branch(within, go_on, attend);

        self.asm.continue_in(attend);
        let words =
            self.pass(self.part.parameters.iter().take(REGISTER_ARGUMENTS).map(|&reg| Operand::Reg(reg)));
        let stub = if self.part.start == Start::Entry {
            let own = self.asm.link(self.links.own);
            self.asm.set(Field::CALLEE, own);
            Field::ENTER_STUB
        } else {
            Field::RETURN_STUB
        };
        let stub = self.asm.get(stub);
        self.asm.jump_to_address(stub, &words);
        self.asm.continue_in(go_on);
    }

    /// Goes on unless something has asked for attention, which sets the heap limit to zero.
    pub(super) fn require_quiet(&mut self, otherwise: Block) {
        let limit = self.asm.get(Field::HEAP_LIMIT);
        self.asm.require_set(limit, otherwise);
    }

    /// Calls a routine that may raise, and gives its result if it does not.
    pub(super) fn call_fallible(&mut self, routine: Routine, parameters: &[Value], origin: Origin) -> Value {
        let site = self.site(origin);
        self.asm.set(Field::parameter(3), site);
        let result = self.asm.call(routine, parameters);
        let (raised, throw) = (
            self.asm.equals(result, status::RAISED),
            *self.throw.get_or_insert_with(|| self.asm.cold_block()),
        );
        self.asm.jump_if(raised, throw, &[]);
        result
    }

    pub(super) fn trail_flag(&mut self, trail: Trail) -> Value {
        self.asm.constant(u64::from(trail == Trail::Always))
    }

    pub(super) fn store_arguments(&mut self, args: impl Iterator<Item = Operand>) {
        for (position, arg) in args.enumerate() {
            let value = self.operand(arg);
            self.asm.set(Field::argument(position), value);
        }
    }

    pub(super) fn builtin(
        &mut self,
        callee: CalleeId,
        args: &[Operand],
        trail: Trail,
        fail: BlockId,
        origin: Origin,
    ) {
        self.store_arguments(args.iter().copied());
        self.run_builtin(callee, trail, fail, origin);
    }

    /// Its arguments are in the machine.
    pub(super) fn run_builtin(&mut self, callee: CalleeId, trail: Trail, fail: BlockId, origin: Origin) {
        let CallTarget::Cell(link) = self.links.callees[callee.index()] else {
            unreachable!("a built-in has no native function")
        };
        let parameters = [self.asm.link(link), self.trail_flag(trail)];
        let (succeeded, fail) =
            (self.call_fallible(Routine::Builtin, &parameters, origin), self.target(fail));
        self.asm.require_set(succeeded, fail);
    }

    /// The end of `size` more bytes of stack.
    fn push(&mut self, size: u64) -> Value {
        let (frame, choice) = (self.asm.get(Field::FRAME), self.asm.get(Field::CHOICE));
        let top = self.asm.builder.ins().umax(frame, choice);
        self.asm.offset(top, size as i64)
    }

    fn check_stack(&mut self, end: Value) {
        let limit = self.asm.get(Field::STACK_LIMIT);
        let (within, lower, go_on) = (
            self.asm.compare(IntCC::UnsignedLessThanOrEqual, end, limit),
            self.asm.cold_block(),
            self.asm.block(),
        );
        self.asm.branch(within, go_on, lower);
        self.asm.continue_in(lower);
        let zero = self.asm.constant(0);
        self.asm.set(Field::HEAP_LIMIT, zero);
        self.asm.fall_into(go_on);
    }

    /// Stores fields of the machine in a frame or choice point, which then has the only copy at hand.
    fn save_fields(&mut self, end: Value, fields: &[(Field, i32)]) {
        for &(field, offset) in fields {
            let value = self.asm.get(field);
            self.asm.store(value, end, offset);
            self.asm.forget(field);
        }
    }

    fn restore_fields(&mut self, end: Value, fields: &[(Field, i32)]) {
        for &(field, offset) in fields {
            let value = self.asm.load(end, offset);
            self.asm.set(field, value);
        }
    }

    const FRAME_FIELDS: [(Field, i32); 2] =
        [(Field::FRAME, Frame::PREVIOUS), (Field::CONTINUATION, Frame::CONTINUATION)];
    const CHOICE_FIELDS: [(Field, i32); 2] =
        [(Field::FRAME, ChoicePoint::FRAME), (Field::CONTINUATION, ChoicePoint::CONTINUATION)];

    pub(super) fn allocate(&mut self, slots: u32) {
        let frame = self.push(Frame::size(slots));
        self.asm.forget(Field::CHOICE);
        self.save_fields(frame, &Self::FRAME_FIELDS);
        self.asm.set(Field::FRAME, frame);
        self.check_stack(frame);
    }

    pub(super) fn deallocate(&mut self) {
        let frame = self.asm.get(Field::FRAME);
        self.restore_fields(frame, &Self::FRAME_FIELDS);
    }

    pub(super) fn push_choice(&mut self, alternative: LabelId, mark: Option<Reg>) {
        let label = self.code.ir.label(alternative);
        let choice = self.push(ChoicePoint::size(label.positions()));
        self.save_fields(choice, &[(Field::CHOICE, ChoicePoint::PREVIOUS)]);
        self.save_fields(choice, &Self::CHOICE_FIELDS);
        let trail_top = match mark {
            Some(mark) => self.register(mark),
            None => self.asm.get(Field::TRAIL_TOP),
        };
        self.asm.store(trail_top, choice, ChoicePoint::TRAIL_TOP);
        for &(reg, position) in &label.saved {
            let value = self.register(reg);
            self.asm.store(value, choice, ChoicePoint::saved_offset(position));
        }
        let heap_top = self.asm.heap_top();
        self.asm.store(heap_top, choice, ChoicePoint::HEAP_TOP);
        self.asm.set(Field::HEAP_BOUNDARY, heap_top);
        self.asm.set(Field::CHOICE, choice);
        self.retry(alternative);
        self.check_stack(choice);
    }

    pub(super) fn retry(&mut self, alternative: LabelId) {
        let (choice, label) =
            (self.asm.get(Field::CHOICE), self.asm.link(self.links.labels[alternative.index()]));
        self.asm.store(label, choice, ChoicePoint::ALTERNATIVE);
        self.asm.forget(Field::CHOICE);
    }

    pub(super) fn resume_alternative(&mut self, label: &ir::Label) {
        let choice = self.asm.get(Field::CHOICE);
        let mark = self.asm.load(choice, ChoicePoint::TRAIL_TOP);
        self.undo(mark);
        self.restore_fields(choice, &Self::CHOICE_FIELDS);
        self.asm.forget(Field::FRAME);
        self.asm.forget(Field::CONTINUATION);
        let heap_top = self.asm.load(choice, ChoicePoint::HEAP_TOP);
        self.asm.set_heap_top(heap_top);
        for &(reg, position) in &label.saved {
            let value = self.asm.load(choice, ChoicePoint::saved_offset(position));
            self.set(reg, value);
        }
    }

    /// Resets variables in line, and leaves any other entry, and all under it, to the runtime.
    pub(super) fn undo(&mut self, mark: Value) {
        let (entry, other, done) = (self.asm.block(), self.asm.cold_block(), self.asm.block());
        let (top, start) = (self.asm.parameter(entry), self.asm.get(Field::TRAIL_TOP));
        let pending = self.asm.compare(IntCC::NotEqual, start, mark);
        self.asm.fork(!pending, (done, &[]), (entry, &[start]));

        self.asm.continue_in(entry);
        let cell = self.asm.load(top, -8);
        let is_reset = self.asm.lacks(cell, tag::MASK);
        self.asm.require(is_reset, other);
        self.asm.store(cell, cell, 0);
        let below = self.asm.offset(top, -8);
        let pending = self.asm.compare(IntCC::NotEqual, below, mark);
        self.asm.jump_if(pending, entry, &[below]);
        self.asm.set(Field::TRAIL_TOP, mark);
        self.asm.jump(done, &[]);

        self.asm.continue_in(other);
        self.asm.set(Field::TRAIL_TOP, top);
        self.asm.call_light(Routine::Undo, &[mark]);
        self.asm.fall_into(done);
    }

    fn make_newest(&mut self, choice: Value) {
        self.asm.set(Field::CHOICE, choice);
        self.asm.forget(Field::CHOICE);
        self.restore_fields(choice, &[(Field::HEAP_BOUNDARY, ChoicePoint::HEAP_TOP)]);
    }

    pub(super) fn pop_choice(&mut self) {
        let choice = self.asm.get(Field::CHOICE);
        let previous = self.asm.load(choice, ChoicePoint::PREVIOUS);
        self.make_newest(previous);
    }

    pub(super) fn get_level(&mut self, dst: Reg, below: bool) {
        let mut choice = self.asm.get(Field::CHOICE);
        self.asm.forget(Field::CHOICE);
        if below {
            choice = self.asm.load(choice, ChoicePoint::PREVIOUS);
        }
        let level = self.asm.offset(choice, tag::INT as i64);
        self.set(dst, level);
    }

    fn choice_at(&mut self, level: Reg) -> Value {
        let level = self.register(level);
        self.asm.offset(level, -(tag::INT as i64))
    }

    pub(super) fn cut(&mut self, level: Reg, origin: Origin) {
        let (choice, cleanup) = (self.choice_at(level), self.asm.get(Field::CLEANUP_TOP));
        let (plain, run_cleanups, go_on) = (
            self.asm.compare(IntCC::UnsignedGreaterThanOrEqual, choice, cleanup),
            self.asm.cold_block(),
            self.asm.block(),
        );
        self.asm.branch(plain, go_on, run_cleanups);
        self.asm.continue_in(run_cleanups);
        self.call_fallible(Routine::Cut, &[choice], origin);
        self.asm.fall_into(go_on);
        self.make_newest(choice);
    }

    pub(super) fn soft_cut(&mut self, level: Reg) {
        let (choice, spent) = (self.choice_at(level), self.asm.get(Field::SPENT_LABEL));
        self.asm.store(spent, choice, ChoicePoint::ALTERNATIVE);
        let newest = self.asm.get(Field::CHOICE);
        let (is_newest, done) = (self.asm.compare(IntCC::Equal, choice, newest), self.asm.block());
        self.asm.require(is_newest, done);
        self.pop_choice();
        self.asm.fall_into(done);
    }
}
