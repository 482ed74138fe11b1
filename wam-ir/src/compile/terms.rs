//! Code that builds terms (the WAM's `put`) and unifies with them (its `get`).
//!
//! Unifying with a compound forks: one path reads an existing term, the other builds one and binds.

use std::collections::VecDeque;

use hornlift_frontend::{Node, NodeId, atom};

use super::goal::Var;
use super::state::{Emitter, Fact, State};
use crate::ir::{
    BlockId, Cell, Exit, Expression, Functor, Inst, Key, Operand, Reg, Role, Trail, Types, Value,
};

/// A larger term in a head is built and then unified, as each level of it would need its own
/// code for writing.
const MAX_MATCHED_SIZE: u32 = 32;
/// The same for a ground term, which needs no building.
const MAX_MATCHED_STATIC_SIZE: u32 = 5;
/// A larger term is copied from a template.
const MAX_BUILT_SIZE: u32 = 160;
/// A larger part of an arithmetic expression is built as a term.
const MAX_PATTERN_SIZE: u32 = 96;

impl Value {
    pub(super) fn from_key(key: Key) -> Option<Value> {
        match key {
            Key::Atom(name) => Some(Value { operand: Operand::Atom(name), types: Types::ATOM }),
            Key::Int(value) => Some(Value { operand: Operand::Int(value), types: Types::INT }),
            Key::Functor(_) => None,
        }
    }

    fn immediate(self) -> Option<Key> {
        match self.operand {
            Operand::Atom(name) => Some(Key::Atom(name)),
            Operand::Int(value) => Some(Key::Int(value)),
            _ => None,
        }
    }
}

impl Emitter<'_, '_> {
    pub fn trail(&self) -> Trail {
        if self.shallow.is_some() { Trail::Always } else { Trail::IfOlder }
    }

    /// A term that needs no building.
    fn constant(&mut self, term: NodeId) -> Option<Value> {
        let (clause, types) = (self.clause, self.clause.types(term));
        if let Some(value) = clause.key(term).and_then(Value::from_key) {
            return Some(value);
        }
        let shareable = self.builder.options.share_ground_terms || types.within(Types::BOXED);
        (clause.shape(term).ground && shareable).then(|| {
            let id = *self.layout.statics.entry(term).or_insert_with(|| {
                let copy = self.builder.terms().import(&clause.tree, term);
                self.builder.constant(copy, Role::Static)
            });
            Value { operand: Operand::Static(id), types }
        })
    }

    pub fn put(&mut self, state: &mut State, term: NodeId) -> Value {
        if let Some(var) = self.clause.var(term) {
            self.use_variable(state, var)
        } else if let Some(value) = self.constant(term) {
            value
        } else if self.clause.shape(term).size > MAX_BUILT_SIZE {
            self.put_template(state, term)
        } else {
            self.put_compound(state, term)
        }
    }

    pub fn put_dereferenced(&mut self, state: &mut State, term: NodeId) -> Value {
        let value = self.put(state, term);
        self.dereference(state, value)
    }

    fn put_compound(&mut self, state: &mut State, root: NodeId) -> Value {
        let clause = self.clause;
        let mut cells = Vec::new();
        let mut pending = VecDeque::from([(root, None)]);
        while let Some((term, holder)) = pending.pop_front() {
            if let Some(holder) = holder {
                cells[holder] = Cell::Inner(cells.len() as u32);
            }
            if let Some(Key::Functor(functor)) =
                clause.key(term).filter(|&key| key != Key::Functor(Functor::LIST))
            {
                cells.push(Cell::Functor(functor));
            }
            for &arg in clause.tree.args(term) {
                let cell = match clause.var(arg) {
                    Some(var) if state.place(var).is_some() => {
                        Cell::Value(self.use_variable(state, var).operand)
                    }
                    Some(var) if clause.void[var as usize] => Cell::Variable(None),
                    Some(var) => {
                        let reg = self.builder.register();
                        state.define(var, Value::of(reg, Types::VAR));
                        Cell::Variable(Some(reg))
                    }
                    None if let Some(value) = self.constant(arg) => Cell::Value(value.operand),
                    None => {
                        pending.push_back((arg, Some(cells.len())));
                        Cell::Inner(0)
                    }
                };
                cells.push(cell);
            }
        }
        self.compute(state, clause.types(root), |dst| Inst::Put { dst, cells })
    }

    /// Copies `{}(Variable..., Term)`, and ties the copy's variables to the clause's.
    fn put_template(&mut self, state: &mut State, term: NodeId) -> Value {
        let clause = self.clause;
        let mut vars: Vec<_> =
            clause.tree.variables(term).filter(|&var| !clause.void[var as usize]).collect();
        vars.sort_unstable();
        vars.dedup();
        let terms = self.builder.terms();
        let mut args: Vec<_> = vars.iter().map(|&var| terms.leaf(Node::Var(var))).collect();
        args.push(terms.import(&clause.tree, term));
        let wrapper = terms.compound(atom::CURLY, &args);
        let (template, origin) = (self.builder.constant(wrapper, Role::Template), self.origin(state));
        let (src, functor) =
            (self.builder.register(), Functor { name: atom::CURLY, arity: args.len() as u32 });
        self.emit(state, Inst::Copy { dst: src, template, origin });
        for (&var, index) in vars.iter().zip(0..) {
            let fresh = self.builder.register();
            self.emit(state, Inst::GetArg { dst: fresh, src, functor, index });
            if state.place(var).is_some() {
                let value = self.use_variable(state, var).operand;
                self.emit(state, Inst::Bind { var: fresh, value, trail: Trail::IfOlder, plain: true });
            } else {
                state.define(var, Value::of(fresh, Types::VAR));
            }
        }
        self.compute(state, clause.types(term), |dst| Inst::GetArg {
            dst,
            src,
            functor,
            index: functor.arity - 1,
        })
    }

    /// Unifies the head, in the order that binds last.
    pub fn head(&mut self, mut state: State) -> Option<State> {
        let clause = self.clause;
        let mut args: Vec<_> =
            clause.head.iter().copied().zip(clause.arguments.iter().copied()).enumerate().collect();
        args.sort_by_cached_key(|&(position, (term, argument))| match clause.var(term) {
            Some(var) if clause.head[..position].iter().any(|&earlier| clause.var(earlier) == Some(var)) => 3,
            Some(_) => 0,
            None if self.value_of(&mut state, argument).types.meets(Types::VAR) => 2,
            None => 1,
        });
        for (_, (term, argument)) in args {
            let value = self.value_of(&mut state, argument);
            state.places.retain(|entry| entry.0 != argument);
            match clause.var(term).filter(|var| clause.fresh.contains(var)) {
                Some(var) => {
                    state.define(var, Value { types: Types::VAR, ..value });
                    state.set_fresh(var, true);
                }
                None => state = self.get(state, term, value)?,
            }
        }
        state.keep(&clause.live_in);
        Some(state)
    }

    /// Unifies two terms of the clause.
    pub fn unify(&mut self, mut state: State, left: NodeId, right: NodeId, live: &[Var]) -> Option<State> {
        let clause = self.clause;
        if self
            .bind_fresh(&mut state, left, right, live)
            .or_else(|| self.bind_fresh(&mut state, right, left, live))
            .is_some()
        {
            return Some(state);
        }
        // The side that exists already is the one to match the other against.
        let rank = |term| match clause.var(term) {
            Some(var) if state.place(var).is_some() => 2,
            Some(_) => 0,
            None => 1,
        };
        let (pattern, subject) = if rank(left) <= rank(right) { (left, right) } else { (right, left) };
        let value = self.put(&mut state, subject);
        self.get(state, pattern, value)
    }

    /// Unifies a term of the clause with a value.
    pub fn get(&mut self, mut state: State, term: NodeId, value: Value) -> Option<State> {
        let clause = self.clause;
        match (clause.var(term), clause.key(term), value.operand) {
            (Some(var), ..) if state.place(var).is_none() => {
                if !clause.void[var as usize] {
                    state.define(var, value);
                }
                Some(state)
            }
            (Some(var), ..) if state.is_fresh(var) => {
                self.assign_fresh(&mut state, var, value);
                Some(state)
            }
            (_, Some(key @ Key::Functor(_)), Operand::Reg(reg))
                if self.is_matched(term) && !self.is_outlined(value) =>
            {
                self.match_key(state, reg, value.types, key, Some(term))
            }
            _ => {
                let own = self.put(&mut state, term);
                self.unify_values(state, own, value)
            }
        }
    }

    pub fn unify_values(&mut self, mut state: State, left: Value, right: Value) -> Option<State> {
        if left.operand == right.operand {
            return Some(state);
        }
        for (one, other) in [(left, right), (right, left)] {
            match (one.operand, other.immediate()) {
                (Operand::Reg(_), Some(_)) if self.is_outlined(one) => break,
                (Operand::Reg(reg), Some(key)) => return self.match_key(state, reg, one.types, key, None),
                (_, Some(_)) => return self.fail(state),
                (Operand::Reg(var), _) if one.types == Types::VAR && self.binds_plainly(other) => {
                    self.bind(&mut state, var, other);
                    return Some(state);
                }
                _ => {}
            }
        }
        // Unification with something atomic binds nothing before it fails.
        let atomic = [left, right].iter().any(|value| value.types.within(Types::ATOMIC | Types::REF));
        let clean = atomic.then(|| self.fail_block(&state));
        state.note_binding();
        let fail = clean.unwrap_or_else(|| self.fail_block(&state));
        self.emit(
            &state,
            Inst::Unify {
                left,
                right,
                outlined: self.compact,
                trail: self.trail(),
                fail,
                origin: self.origin(&state),
            },
        );
        Some(state)
    }

    /// Whether to leave matching a value to the runtime, rather than fork for reading and writing.
    fn is_outlined(&self, value: Value) -> bool {
        self.compact && value.types.meets(Types::VAR) && value.types != Types::VAR
    }

    fn is_matched(&self, term: NodeId) -> bool {
        let shape = self.clause.shape(term);
        let is_static = shape.ground && self.builder.options.share_ground_terms;
        shape.size <= if is_static { MAX_MATCHED_STATIC_SIZE } else { MAX_MATCHED_SIZE }
    }

    fn binds_plainly(&self, value: Value) -> bool {
        let unchecked = !self.builder.options.occurs_check || !value.types.meets(Types::COMPOUND);
        unchecked && !value.types.meets(Types::VAR)
    }

    fn bind(&mut self, state: &mut State, var: Reg, value: Value) {
        self.emit(state, Inst::Bind { var, value: value.operand, trail: self.trail(), plain: false });
        state.note_binding();
        state.refine(Operand::Reg(var), value);
    }

    /// Unifies a register with an atomic `key`, or with the compound `term` whose key it is.
    fn match_key(
        &mut self,
        state: State,
        src: Reg,
        types: Types,
        key: Key,
        term: Option<NodeId>,
    ) -> Option<State> {
        let known = state.facts.iter().find_map(|fact| match *fact {
            Fact::Functor(reg, functor) if reg == src => Some(Key::Functor(functor)),
            _ => None,
        });
        if known == Some(key) || (types == Types::LIST && key.types() == Types::LIST) {
            return self.read(state, src, key, term);
        }
        if types == Types::VAR {
            return self.write(state, src, key, term);
        }
        if known.is_some() || !types.meets(key.types() | Types::VAR) {
            return self.fail(state);
        }

        let (dst, other) = (self.builder.register(), self.fail_block(&state));
        let mut fork = |possible: Types| {
            types.meets(possible).then(|| {
                let mut path = state.in_block(self.builder.block());
                path.refine(Operand::Reg(src), Value::of(dst, possible));
                path
            })
        };
        let (reading, writing) = (fork(key.types()), fork(Types::VAR));
        let cases = reading.iter().map(|path| (key, path.block)).collect();
        let var: BlockId = writing.as_ref().map_or(other, |path| path.block);
        self.builder.close(state.block, Exit::Switch { dst, src: Value::of(src, types), cases, var, other });
        let read = reading.and_then(|path| self.read(path, dst, key, term));
        let written = writing.and_then(|path| self.write(path, dst, key, term));
        self.join(read.into_iter().chain(written).collect())
    }

    fn read(&mut self, mut state: State, src: Reg, key: Key, term: Option<NodeId>) -> Option<State> {
        let (Key::Functor(functor), Some(term)) = (key, term) else {
            Value::from_key(key).into_iter().for_each(|value| state.refine(Operand::Reg(src), value));
            return Some(state);
        };
        state.facts.push(Fact::Functor(src, functor));
        for (&arg, index) in self.clause.tree.args(term).iter().zip(0..) {
            let loaded = state.facts.iter().find_map(|fact| match *fact {
                Fact::Argument(reg, place, operand, types) if (reg, place) == (src, index) => {
                    Some(Value { operand, types })
                }
                _ => None,
            });
            let value = loaded.unwrap_or_else(|| {
                self.compute(&state, Types::ANY, |dst| Inst::GetArg { dst, src, functor, index })
            });
            state = self.get(state, arg, value)?;
        }
        Some(state)
    }

    fn write(&mut self, mut state: State, var: Reg, key: Key, term: Option<NodeId>) -> Option<State> {
        let value = match term {
            Some(term) => self.put(&mut state, term),
            None => Value::from_key(key)?,
        };
        if !self.binds_plainly(value) {
            return self.unify_values(state, Value::of(var, Types::VAR), value);
        }
        self.bind(&mut state, var, value);
        Some(state)
    }

    /// Splits an arithmetic term into a pattern and its operands.
    pub fn expression(&mut self, state: &mut State, term: NodeId) -> Expression {
        let mut operands = Vec::new();
        let pattern = self.pattern(state, term, &mut operands, true);
        // Evaluation raises an error unless they are bound.
        for value in operands.iter().filter(|value| value.types != Types::VAR) {
            state.refine(value.operand, Value { types: value.types - Types::VAR, ..*value });
        }
        Expression {
            is_float: self.result_types(state, term) == Types::FLOAT,
            pattern: self.builder.constant(pattern, Role::Pattern),
            operands,
            origin: self.origin(state),
        }
    }

    /// What an expression can evaluate to.
    pub fn result_types(&self, state: &State, term: NodeId) -> Types {
        let clause = self.clause;
        let is_float = |arg: &NodeId| {
            clause.shape(*arg).size <= MAX_PATTERN_SIZE && self.result_types(state, *arg) == Types::FLOAT
        };
        let float = match (clause.tree.callable(term), clause.var(term)) {
            (Some((atom::FLOAT | atom::SQRT | atom::SIN | atom::COS | atom::EXP | atom::LOG, [_])), _) => {
                true
            }
            (Some((atom::PLUS | atom::MINUS | atom::STAR | atom::SLASH | atom::ABS, args)), _) => {
                args.iter().any(is_float)
            }
            (_, Some(var)) => state.types(var) == Types::FLOAT,
            _ => clause.types(term) == Types::FLOAT,
        };
        if float { Types::FLOAT } else { Types::NUMBER }
    }

    /// The root of a comparison must be in the pattern whatever its size.
    fn pattern(&mut self, state: &mut State, term: NodeId, operands: &mut Vec<Value>, root: bool) -> NodeId {
        let clause = self.clause;
        let fits = root || clause.shape(term).size <= MAX_PATTERN_SIZE;
        match *clause.tree.node(term) {
            Node::Compound { name, arity: 1 | 2, .. } if fits && name != atom::DOT => {
                let args: Vec<_> = clause
                    .tree
                    .args(term)
                    .iter()
                    .map(|&arg| self.pattern(state, arg, operands, false))
                    .collect();
                self.builder.terms().compound(name, &args)
            }
            Node::Compound { .. } | Node::Var(_) => {
                let value = self.put_dereferenced(state, term);
                let number =
                    operands.iter().position(|known| known.operand == value.operand).unwrap_or_else(|| {
                        operands.push(value);
                        operands.len() - 1
                    });
                self.builder.terms().leaf(Node::Var(number as u32))
            }
            ref leaf => self.builder.terms().leaf(leaf.clone()),
        }
    }
}
