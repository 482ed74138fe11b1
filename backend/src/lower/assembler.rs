//! The vocabulary that lowering is written in: words, the machine's fields, branches and jumps.

use std::mem::offset_of;
use std::ops::Not;

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, ExtFuncData, ExternalName, FuncRef, GlobalValueData, InstBuilder,
    MemFlagsData, SigRef, Signature, SourceLoc, Type, UserExternalName, Value, types,
};
use cranelift_codegen::isa::{CallConv, TargetFrontendConfig};
use cranelift_frontend::{FunctionBuilder, Variable};
use hornlift_rt::engine::Routine;
use hornlift_rt::foreign::Exchange;
use hornlift_rt::machine::{Machine, Registers};
use hornlift_rt::term::tag;
use smallvec::SmallVec;

use crate::codegen::Link;

pub const WORD: Type = types::I64;

const FUNCTION_NAMESPACE: u32 = 0;
pub const TABLE_NAMESPACE: u32 = 1;

/// A word of the machine's [`Registers`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Field(usize);

impl Field {
    pub const HEAP_TOP: Field = Field(offset_of!(Registers, heap_top));
    pub const HEAP_LIMIT: Field = Field(offset_of!(Registers, heap_limit));
    pub const HEAP_BOUNDARY: Field = Field(offset_of!(Registers, heap_boundary));
    pub const TRAIL_TOP: Field = Field(offset_of!(Registers, trail_top));
    pub const FRAME: Field = Field(offset_of!(Registers, frame));
    pub const CHOICE: Field = Field(offset_of!(Registers, choice));
    pub const CONTINUATION: Field = Field(offset_of!(Registers, continuation));
    pub const STACK_LIMIT: Field = Field(offset_of!(Registers, stack_limit));
    pub const NATIVE_LIMIT: Field = Field(offset_of!(Registers, native_limit));
    pub const CLEANUP_TOP: Field = Field(offset_of!(Registers, cleanup_top));
    pub const CALLEE: Field = Field(offset_of!(Registers, callee));
    pub const SITE: Field = Field(offset_of!(Registers, site));
    pub const ENTER_STUB: Field = Field(offset_of!(Registers, routines.enter));
    pub const RETURN_STUB: Field = Field(offset_of!(Registers, routines.proceed));
    pub const THROW_STUB: Field = Field(offset_of!(Registers, routines.throw));
    pub const ESCAPE_STUB: Field = Field(offset_of!(Registers, routines.escape));
    const KEEP_FLOATS_STUB: Field = Field(offset_of!(Registers, routines.keep_floats));
    const KEPT_ROUTINE: Field = Field(offset_of!(Registers, kept_routine));
    pub const SPENT_LABEL: Field = Field(offset_of!(Registers, routines.spent));
    pub const ACTIVITY: Field = Field(Machine::ACTIVITY);

    pub const fn argument(index: usize) -> Field {
        Field(offset_of!(Registers, args) + 8 * index)
    }

    pub const fn parameter(index: usize) -> Field {
        Field(offset_of!(Registers, parameters) + 8 * index)
    }

    /// The cell of a foreign function's argument.
    pub const fn exchange_cell(position: usize) -> Field {
        Field(offset_of!(Registers, exchange) + Exchange::cell(position))
    }

    pub const fn exchange_value(position: usize) -> Field {
        Field(offset_of!(Registers, exchange) + Exchange::value(position))
    }

    const fn routine(routine: Routine) -> Field {
        Field(offset_of!(Registers, routines.table) + 8 * routine as usize)
    }

    /// Whether a value that was just read or written is worth keeping in a register.
    fn is_reused(self) -> bool {
        [Field::FRAME, Field::CHOICE, Field::CONTINUATION].contains(&self)
    }
}

/// The signature of a generated function that takes and returns so many words.
pub fn signature(words: usize, results: usize) -> Signature {
    Signature {
        params: vec![AbiParam::new(WORD); words],
        returns: vec![AbiParam::new(WORD); results],
        call_conv: CallConv::Tail,
    }
}

fn block_args(values: &[Value]) -> SmallVec<[BlockArg; 2]> {
    values.iter().map(|&value| BlockArg::Value(value)).collect()
}

/// A comparison that has not been made yet, so that a branch can have it either way round.
#[derive(Clone, Copy)]
pub struct Condition {
    relation: IntCC,
    left: Value,
    right: Value,
}

impl Not for Condition {
    type Output = Condition;
    fn not(self) -> Condition {
        Condition { relation: self.relation.complement(), ..self }
    }
}

/// The source location by which tail calls are found in the machine code.
pub fn exit_mark() -> SourceLoc {
    SourceLoc::new(1)
}

pub struct Assembler<'a> {
    pub builder: FunctionBuilder<'a>,
    heap_top: Variable,
    /// The pinned register. Cranelift copies it to use it, so a copy lasts for one block only.
    machine: Option<Value>,
    /// Fields whose values are at hand on the straight path since the last label or join.
    known: SmallVec<[(Field, Value); 3]>,
    signatures: SmallVec<[(Signature, SigRef); 4]>,
    /// Whether routines must keep the vector registers too.
    holds_floats: bool,
}

impl<'a> Assembler<'a> {
    /// Gives the function's parameters too.
    pub fn new(mut builder: FunctionBuilder<'a>, holds_floats: bool) -> (Assembler<'a>, Vec<Value>) {
        let start = builder.create_block();
        builder.append_block_params_for_function_params(start);
        builder.switch_to_block(start);
        let (parameters, heap_top) = (builder.block_params(start).to_vec(), builder.declare_var(WORD));
        (
            Assembler {
                builder,
                heap_top,
                machine: None,
                known: SmallVec::new(),
                signatures: SmallVec::new(),
                holds_floats,
            },
            parameters,
        )
    }

    pub fn finish(mut self, target: TargetFrontendConfig) {
        self.builder.seal_all_blocks();
        self.builder.finalize(target);
    }

    pub fn constant(&mut self, word: u64) -> Value {
        self.builder.ins().iconst(WORD, word as i64)
    }

    pub fn link(&mut self, link: Link) -> Value {
        match link {
            Link::Absolute(address) => self.constant(address),
            Link::Table(offset) => {
                let name = self.name(TABLE_NAMESPACE, 0);
                let symbol = GlobalValueData::Symbol {
                    name,
                    offset: (offset as i64).into(),
                    colocated: true,
                    tls: false,
                };
                let symbol = self.builder.create_global_value(symbol);
                self.builder.ins().symbol_value(WORD, symbol)
            }
            Link::Stored(offset) => {
                let address = self.link(Link::Table(offset));
                self.load(address, 0)
            }
        }
    }

    fn name(&mut self, namespace: u32, index: u32) -> ExternalName {
        ExternalName::user(
            self.builder.func.declare_imported_user_function(UserExternalName { namespace, index }),
        )
    }

    pub fn load(&mut self, base: Value, offset: i32) -> Value {
        self.builder.ins().load(WORD, MemFlagsData::trusted(), base, offset)
    }

    pub fn store(&mut self, value: Value, base: Value, offset: i32) {
        self.builder.ins().store(MemFlagsData::trusted(), value, base, offset);
    }

    pub fn offset(&mut self, value: Value, amount: i64) -> Value {
        if amount == 0 { value } else { self.builder.ins().iadd_imm_s(value, amount) }
    }

    fn machine(&mut self) -> Value {
        *self.machine.get_or_insert_with(|| self.builder.ins().get_pinned_reg(WORD))
    }

    pub fn get(&mut self, field: Field) -> Value {
        if let Some(&(_, value)) = self.known.iter().find(|entry| entry.0 == field) {
            return value;
        }
        let machine = self.machine();
        let value = self.load(machine, field.0 as i32);
        self.known.extend(field.is_reused().then_some((field, value)));
        value
    }

    pub fn set(&mut self, field: Field, value: Value) {
        let machine = self.machine();
        self.store(value, machine, field.0 as i32);
        self.forget(field);
        self.known.extend(field.is_reused().then_some((field, value)));
    }

    pub fn address_of(&mut self, field: Field) -> Value {
        let machine = self.machine();
        self.offset(machine, field.0 as i64)
    }

    /// Has the field read again when it is next needed, rather than held in a register.
    pub fn forget(&mut self, field: Field) {
        self.known.retain(|entry| entry.0 != field);
    }

    pub fn heap_top(&mut self) -> Value {
        self.builder.use_var(self.heap_top)
    }

    pub fn set_heap_top(&mut self, value: Value) {
        self.builder.def_var(self.heap_top, value);
    }

    /// Takes `cells` words of the heap, and gives their address.
    pub fn bump(&mut self, cells: usize) -> Value {
        let start = self.heap_top();
        let end = self.offset(start, 8 * cells as i64);
        self.set_heap_top(end);
        start
    }

    /// A new unbound variable on the heap.
    pub fn variable(&mut self) -> Value {
        let cell = self.bump(1);
        self.store(cell, cell, 0);
        cell
    }

    /// The term for an integer that is small.
    pub fn tag_integer(&mut self, value: Value) -> Value {
        let scaled = self.builder.ins().ishl_imm_u(value, i64::from(tag::BITS));
        self.offset(scaled, tag::INT as i64)
    }

    pub fn untag_integer(&mut self, word: Value) -> Value {
        self.builder.ins().sshr_imm_u(word, i64::from(tag::BITS))
    }

    pub fn compare(&mut self, relation: IntCC, left: Value, right: Value) -> Condition {
        Condition { relation, left, right }
    }

    pub fn equals(&mut self, value: Value, word: u64) -> Condition {
        Condition { relation: IntCC::Equal, left: value, right: self.constant(word) }
    }

    pub fn is_set(&mut self, value: Value) -> Condition {
        !self.equals(value, 0)
    }

    /// Whether none of the bits of `mask` is set.
    pub fn lacks(&mut self, value: Value, mask: u64) -> Condition {
        let bits = self.builder.ins().band_imm_s(value, mask as i64);
        self.equals(bits, 0)
    }

    pub fn has_tag(&mut self, word: Value, wanted: u64) -> Condition {
        let untagged = self.offset(word, -(wanted as i64));
        self.lacks(untagged, tag::MASK)
    }

    pub fn block(&mut self) -> Block {
        self.builder.create_block()
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.builder.set_cold_block(block);
        block
    }

    pub fn parameter(&mut self, block: Block) -> Value {
        self.builder.append_block_param(block, WORD)
    }

    /// Goes on in a block that may be reached from anywhere.
    pub fn begin(&mut self, block: Block) {
        self.known.clear();
        self.continue_in(block);
    }

    /// Goes on in a block within one instruction's code. Such code must not read or write a reused
    /// field on only some of its paths.
    pub fn continue_in(&mut self, block: Block) {
        self.machine = None;
        self.builder.switch_to_block(block);
    }

    pub fn fall_into(&mut self, block: Block) {
        self.jump(block, &[]);
        self.continue_in(block);
    }

    pub fn jump(&mut self, block: Block, values: &[Value]) {
        self.builder.ins().jump(block, &block_args(values));
    }

    /// Cranelift puts the second block next, if it can.
    pub fn fork(&mut self, condition: Condition, taken: (Block, &[Value]), next: (Block, &[Value])) {
        let holds = self.builder.ins().icmp(condition.relation, condition.left, condition.right);
        self.fork_on(holds, taken, next);
    }

    /// Cranelift would put the moves for an edge from cold code among the hot code that it leads
    /// to, so such an edge gets a cold block of its own.
    pub fn fork_on(&mut self, holds: Value, taken: (Block, &[Value]), next: (Block, &[Value])) {
        let is_cold = self.is_cold();
        let detours = [taken, next].map(|(block, _)| {
            (is_cold && !self.builder.func.layout.is_cold(block)).then(|| self.cold_block())
        });
        let [yes, no] = [(detours[0], taken), (detours[1], next)]
            .map(|(detour, edge)| detour.map_or(edge, |detour| (detour, &[])));
        self.builder.ins().brif(holds, yes.0, &block_args(yes.1), no.0, &block_args(no.1));
        for (detour, (block, values)) in detours.into_iter().zip([taken, next]) {
            if let Some(detour) = detour {
                self.continue_in(detour);
                self.jump(block, values);
            }
        }
    }

    fn is_cold(&self) -> bool {
        self.builder.current_block().is_some_and(|block| self.builder.func.layout.is_cold(block))
    }

    /// `yes` is the likelier way.
    pub fn branch(&mut self, condition: Condition, yes: Block, no: Block) {
        self.fork(!condition, (no, &[]), (yes, &[]));
    }

    /// A block to go on in, as cold as the current one.
    pub fn sequel(&mut self) -> Block {
        if self.is_cold() { self.cold_block() } else { self.block() }
    }

    /// Goes on if the condition holds, and else to `otherwise`.
    pub fn require(&mut self, condition: Condition, otherwise: Block) {
        let next = self.sequel();
        self.branch(condition, next, otherwise);
        self.continue_in(next);
    }

    /// Goes on if the value is not zero.
    pub fn require_set(&mut self, value: Value, otherwise: Block) {
        let is_set = self.is_set(value);
        self.require(is_set, otherwise);
    }

    pub fn require_tag(&mut self, word: Value, wanted: u64, otherwise: Block) {
        let has_tag = self.has_tag(word, wanted);
        self.require(has_tag, otherwise);
    }

    /// Goes to `block` if the condition holds, and else goes on.
    pub fn jump_if(&mut self, condition: Condition, block: Block, values: &[Value]) {
        let next = self.sequel();
        self.fork(condition, (block, values), (next, &[]));
        self.continue_in(next);
    }

    fn import(&mut self, signature: Signature) -> SigRef {
        if let Some(entry) = self.signatures.iter().find(|entry| entry.0 == signature) {
            return entry.1;
        }
        let imported = self.builder.import_signature(signature.clone());
        self.signatures.push((signature, imported));
        imported
    }

    fn function(&mut self, function: u32, signature: Signature) -> FuncRef {
        let (name, signature) = (self.name(FUNCTION_NAMESPACE, function), self.import(signature));
        self.builder.import_function(ExtFuncData { name, signature, colocated: true, patchable: false })
    }

    pub fn call_function(&mut self, function: u32, words: &[Value], results: usize) -> Vec<Value> {
        let callee = self.function(function, signature(words.len(), results));
        let call = self.builder.ins().call(callee, words);
        self.machine = None;
        self.builder.inst_results(call).to_vec()
    }

    /// Calls a C function, whose parameters have the types of `args`. One with no result gives any word.
    pub fn call_c(&mut self, address: Value, args: &[Value], result: Type) -> Value {
        let params = args.iter().map(|&arg| AbiParam::new(self.builder.func.dfg.value_type(arg))).collect();
        let returns = vec![AbiParam::new(result)];
        let signature = self.import(Signature { params, returns, call_conv: CallConv::SystemV });
        let call = self.builder.ins().call_indirect(signature, address, args);
        self.machine = None;
        self.builder.inst_results(call)[0]
    }

    pub fn jump_to_function(&mut self, function: u32, words: &[Value]) {
        let callee = self.function(function, signature(words.len(), 0));
        self.builder.set_srcloc(exit_mark());
        self.builder.ins().return_call(callee, words);
        self.builder.set_srcloc(SourceLoc::default());
    }

    pub fn jump_to_address(&mut self, address: Value, words: &[Value]) {
        let signature = self.import(signature(words.len(), 0));
        self.builder.set_srcloc(exit_mark());
        self.builder.ins().return_call_indirect(signature, address, words);
        self.builder.set_srcloc(SourceLoc::default());
    }

    /// Calls a routine that leaves the heap top alone.
    pub fn call_light(&mut self, routine: Routine, parameters: &[Value]) {
        for (index, &value) in parameters.iter().enumerate() {
            self.set(Field::parameter(index), value);
        }
        let mut address = self.get(Field::routine(routine));
        if self.holds_floats {
            self.set(Field::KEPT_ROUTINE, address);
            address = self.get(Field::KEEP_FLOATS_STUB);
        }
        let signature = self.import(Signature::new(CallConv::PreserveAll));
        self.builder.ins().call_indirect(signature, address, &[]);
    }

    /// Calls a routine, and gives its result.
    pub fn call(&mut self, routine: Routine, parameters: &[Value]) -> Value {
        let heap_top = self.heap_top();
        self.set(Field::HEAP_TOP, heap_top);
        self.call_light(routine, parameters);
        let heap_top = self.get(Field::HEAP_TOP);
        self.set_heap_top(heap_top);
        self.get(Field::parameter(0))
    }
}
