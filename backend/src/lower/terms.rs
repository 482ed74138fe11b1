//! Dereferencing, building, binding, unifying and testing terms.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use hornlift_rt::engine::Routine;
use hornlift_rt::term::{Header, HeaderKind, tag};
use hornlift_wam_ir::ir::{self, BlockId, Cell, ConstantId, Functor, Operand, Origin, Reg, Trail, Types};
use rustc_hash::FxHashMap;

use super::Lowering;
use super::assembler::{Condition, Field};

const IMMEDIATE: Types = Types::ATOM.union(Types::INT);

const TAGS: [(Types, u64); 6] = [
    (Types::VAR, tag::REF),
    (Types::INT, tag::INT),
    (Types::ATOM, tag::ATOM),
    (Types::LIST, tag::LIST),
    (Types::STRUCT, tag::STRUCT),
    (Types::BOXED, tag::BOX),
];

const BOXES: [(Types, HeaderKind); 4] = [
    (Types::FLOAT, HeaderKind::Float),
    (Types::BIG, HeaderKind::Big),
    (Types::RATIONAL, HeaderKind::Rational),
    (Types::STRING, HeaderKind::String),
];

pub(super) fn header(functor: Functor) -> u64 {
    Header::functor(functor.name, functor.arity as usize).0
}

impl Lowering<'_> {
    /// Follows one reference: to `unbound` if it is a variable, else to `again` with its content.
    pub(super) fn follow(&mut self, reference: Value, unbound: Block, again: Block) {
        let content = self.asm.load(reference, 0);
        let plain = self.asm.builder.ins().band_imm_s(content, !tag::ATTRIBUTED as i64);
        let is_unbound = self.asm.compare(IntCC::Equal, plain, reference);
        self.asm.fork(!is_unbound, (again, &[content]), (unbound, &[]));
    }

    /// Dereferences a word, and goes to `unbound` if it is a variable. Both ways have the result.
    fn deref_bound(&mut self, start: Value, unbound: Block, bound: Block) -> Value {
        let again = self.asm.sequel();
        let reference = if unbound == bound { self.asm.cold_block() } else { self.asm.sequel() };
        let word = self.asm.parameter(again);
        self.asm.jump(again, &[start]);
        self.asm.continue_in(again);
        let is_reference = self.asm.has_tag(word, tag::REF);
        self.asm.branch(!is_reference, bound, reference);
        self.asm.continue_in(reference);
        self.follow(word, unbound, again);
        self.asm.continue_in(bound);
        word
    }

    pub(super) fn deref(&mut self, start: Value) -> Value {
        let done = self.asm.sequel();
        self.deref_bound(start, done, done)
    }

    pub(super) fn new_variable(&mut self, dst: Reg) {
        let cell = self.asm.variable();
        self.set(dst, cell);
    }

    pub(super) fn get_arg(&mut self, dst: Reg, src: Reg, functor: Functor, index: u32) {
        let first = if functor == Functor::LIST { -(tag::LIST as i32) } else { 8 - tag::STRUCT as i32 };
        let term = self.register(src);
        let arg = self.asm.load(term, first + 8 * index as i32);
        self.set(dst, arg);
    }

    pub(super) fn put(&mut self, dst: Reg, cells: &[Cell]) {
        // Boxes come first, as they move the heap top.
        let is_unboxed = |cell: &Cell| {
            if let Cell::Value(Operand::Reg(reg)) = *cell { self.unboxed.get(&reg).copied() } else { None }
        };
        let floats: Vec<Reg> = cells.iter().filter_map(is_unboxed).collect();
        let boxes: FxHashMap<Reg, Value> = floats.into_iter().map(|reg| (reg, self.register(reg))).collect();
        let start = self.asm.heap_top();
        let pointer = |index: u32| {
            let tag = if matches!(cells[index as usize], Cell::Functor(_)) { tag::STRUCT } else { tag::LIST };
            i64::from(8 * index) + tag as i64
        };
        for (cell, offset) in cells.iter().zip((0..).step_by(8)) {
            let word = match *cell {
                Cell::Functor(functor) => self.asm.constant(header(functor)),
                Cell::Value(Operand::Reg(reg)) if boxes.contains_key(&reg) => boxes[&reg],
                Cell::Value(operand) => self.operand(operand),
                Cell::Inner(index) => self.asm.offset(start, pointer(index)),
                Cell::Variable(reg) => {
                    let address = self.asm.offset(start, i64::from(offset));
                    reg.into_iter().for_each(|reg| self.set(reg, address));
                    address
                }
            };
            self.asm.store(word, start, offset);
        }
        let term = self.asm.offset(start, pointer(0));
        self.set(dst, term);
        self.asm.bump(cells.len());
    }

    pub(super) fn copy(&mut self, dst: Reg, template: ConstantId, origin: Origin) {
        let length = self.code.records[template.index()].words().len() as u64;
        let parameters = [self.asm.link(self.links.constants[template.index()]), self.asm.constant(length)];
        let term = self.call_fallible(Routine::Copy, &parameters, origin);
        self.set(dst, term);
    }

    pub(super) fn bind(&mut self, var: Value, value: Value, trail: Trail, plain: bool) {
        let (attributed, done) = (self.asm.cold_block(), self.asm.block());
        if !plain {
            let content = self.asm.load(var, 0);
            let is_plain = self.asm.compare(IntCC::Equal, var, content);
            self.asm.require(is_plain, attributed);
        }
        self.asm.store(value, var, 0);
        if trail == Trail::IfOlder {
            let (boundary, older) = (self.asm.get(Field::HEAP_BOUNDARY), self.asm.cold_block());
            let is_newer = self.asm.compare(IntCC::UnsignedGreaterThanOrEqual, var, boundary);
            self.asm.branch(is_newer, done, older);
            self.asm.continue_in(older);
        }
        let top = self.asm.get(Field::TRAIL_TOP);
        self.asm.store(var, top, 0);
        let top = self.asm.offset(top, 8);
        self.asm.set(Field::TRAIL_TOP, top);
        if !plain {
            self.asm.jump(done, &[]);
            self.asm.continue_in(attributed);
            let always = self.trail_flag(trail);
            self.asm.call(Routine::Bind, &[var, value, always]);
        }
        self.asm.fall_into(done);
    }

    /// Dereferences one side of a unification. If it is a variable, goes to `unbound`.
    fn unify_side(&mut self, side: ir::Value, unbound: Block) -> Value {
        let word = self.operand(side.operand);
        if side.types.meets(Types::REF) {
            let bound = self.asm.block();
            return self.deref_bound(word, unbound, bound);
        }
        if side.types.meets(Types::VAR) {
            let is_unbound = self.asm.has_tag(word, tag::REF);
            self.asm.jump_if(is_unbound, unbound, &[]);
        }
        word
    }

    pub(super) fn unify_outlined(&mut self, left: ir::Value, right: ir::Value, trail: Trail, fail: BlockId) {
        let parameters = [self.operand(left.operand), self.operand(right.operand), self.trail_flag(trail)];
        let (unified, fail) = (self.asm.call(Routine::Unify, &parameters), self.target(fail));
        self.asm.require_set(unified, fail);
    }

    /// In line: a variable with a term that is not one, and words that decide by themselves.
    pub(super) fn unify(
        &mut self,
        left: ir::Value,
        right: ir::Value,
        trail: Trail,
        fail: BlockId,
        origin: Origin,
    ) {
        let fail = self.target(fail);
        if self.code.ir.occurs_check {
            let parameters =
                [self.operand(left.operand), self.operand(right.operand), self.trail_flag(trail)];
            let unified = self.call_fallible(Routine::UnifyChecked, &parameters, origin);
            return self.asm.require_set(unified, fail);
        }
        let may_be_unbound = |side: ir::Value| side.types.meets(Types::VAR | Types::REF);
        let (left, right) = if may_be_unbound(right) { (left, right) } else { (right, left) };
        let [left_unbound, right_unbound, bind, general, done] = std::array::from_fn(|_| self.asm.block());
        let (var, value) = (self.asm.parameter(bind), self.asm.parameter(bind));
        let pair = [self.asm.parameter(general), self.asm.parameter(general)];

        let a = self.unify_side(left, left_unbound);
        let b = self.unify_side(right, right_unbound);
        let same = self.asm.compare(IntCC::Equal, a, b);
        self.asm.jump_if(same, done, &[]);
        let is_immediate = self.is_immediate(a);
        self.asm.fork(is_immediate, (fail, &[]), (general, &[a, b]));

        if may_be_unbound(right) {
            self.asm.continue_in(right_unbound);
            self.asm.jump(bind, &[b, a]);
            if may_be_unbound(left) {
                self.asm.continue_in(left_unbound);
                let both_unbound = self.asm.block();
                let b = self.unify_side(right, both_unbound);
                self.asm.jump(bind, &[a, b]);
                self.asm.continue_in(both_unbound);
                self.asm.jump(general, &[a, b]);
            }
            self.asm.continue_in(bind);
            self.bind(var, value, trail, false);
            self.asm.jump(done, &[]);
        }

        self.asm.continue_in(general);
        let always = self.trail_flag(trail);
        let unified = self.asm.call(Routine::Unify, &[pair[0], pair[1], always]);
        let unified = self.asm.is_set(unified);
        self.asm.branch(unified, done, fail);
        self.asm.continue_in(done);
    }

    /// Whether a word is an atom or a small integer: the two tags that have both of an atom's bits.
    pub(super) fn is_immediate(&mut self, word: Value) -> Condition {
        let inverse = self.asm.builder.ins().bnot(word);
        self.asm.lacks(inverse, tag::ATOM)
    }

    pub(super) fn identical(&mut self, left: ir::Value, right: ir::Value, expected: bool, fail: BlockId) {
        let (a, b, fail, go_on) =
            (self.operand(left.operand), self.operand(right.operand), self.target(fail), self.asm.block());
        let (same, different) = if expected { (go_on, fail) } else { (fail, go_on) };
        let equal = self.asm.compare(IntCC::Equal, a, b);
        if (left.types & right.types).within(IMMEDIATE | Types::VAR) {
            self.asm.branch(if expected { equal } else { !equal }, go_on, fail);
        } else {
            self.asm.jump_if(equal, same, &[]);
            // The tags of structures, lists and boxes are the three that follow that of variables.
            let (below, bit) = (self.asm.offset(a, -1), tag::ATTRIBUTED);
            let has_content = self.asm.lacks(below, bit);
            self.asm.require(has_content, different);
            self.asm.call_light(Routine::Identical, &[a, b]);
            let identical = self.asm.get(Field::parameter(0));
            let identical = self.asm.is_set(identical);
            self.asm.branch(identical, same, different);
        }
        self.asm.continue_in(go_on);
    }

    pub(super) fn test(&mut self, src: ir::Value, types: Types, fail: BlockId) {
        let (word, fail, go_on) = (self.operand(src.operand), self.target(fail), self.asm.block());
        let (accepted, refused) = (src.types & types, src.types - types);
        // Looks for whichever of the two sets has fewer tags.
        let tags = |set: Types| TAGS.iter().filter(|entry| set.meets(entry.0)).count();
        let (sought, rest, found, missing) = if tags(accepted) <= tags(refused) {
            (accepted, refused, go_on, fail)
        } else {
            (refused, accepted, fail, go_on)
        };
        for (&(kind, tag), rest_of_tags) in
            TAGS.iter().filter(|entry| sought.meets(entry.0)).zip((0..tags(sought)).rev())
        {
            let has_tag = self.asm.has_tag(word, tag);
            if !rest.meets(kind) {
                if rest_of_tags == 0 {
                    self.asm.branch(if found == go_on { has_tag } else { !has_tag }, go_on, fail);
                    return self.asm.continue_in(go_on);
                }
                self.asm.jump_if(has_tag, found, &[]);
                continue;
            }
            // Only boxes can be in both sets, and they come last.
            self.asm.require(has_tag, missing);
            let header = self.asm.load(word, -(tag::BOX as i32));
            let bits = self.asm.builder.ins().band_imm_s(header, Header::KIND_AND_TAG as i64);
            for &(_, kind) in BOXES.iter().filter(|entry| sought.meets(entry.0)) {
                let is_kind = self.asm.equals(bits, Header::sized(kind, 0).0);
                self.asm.jump_if(is_kind, found, &[]);
            }
        }
        self.asm.jump(missing, &[]);
        self.asm.continue_in(go_on);
    }
}
