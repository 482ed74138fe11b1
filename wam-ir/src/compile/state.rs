//! What the compiler knows at one point of a clause: where each variable is, and what it holds.

use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::goal::{Clause, Var};
use crate::ir::{
    BlockId, ConstantId, Exit, Functor, Inst, Operand, Origin, Reg, Relation, Slot, Types, Value,
};

/// Where a variable is. At least one of the two is set.
#[derive(Clone, Copy)]
pub struct Place {
    pub value: Option<Value>,
    /// What its slot holds, if it has been saved.
    pub saved: Option<Types>,
    /// Whether it is unbound, and no other variable of the clause can reach it.
    pub fresh: bool,
}

/// Something learnt about registers, which stays true until backtracking.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fact {
    Functor(Reg, Functor),
    /// The argument at this index has been loaded, and is of these types.
    Argument(Reg, u32, Operand, Types),
    /// How a comparison of two small integers came out.
    Order(Operand, Relation, Operand, bool),
}

#[derive(Clone)]
pub struct State {
    /// The block that instructions go to.
    pub block: BlockId,
    /// The variables that have a value, sorted.
    pub places: Vec<(Var, Place)>,
    pub facts: Vec<Fact>,
    pub has_frame: bool,
    /// Whether a variable may have been bound since the mark of the innermost [`Shallow`].
    pub dirty: bool,
    /// The cut levels above which there is certainly no choice point.
    pub settled: Vec<Var>,
}

impl Value {
    pub(super) fn of(reg: Reg, types: Types) -> Value {
        Value { operand: Operand::Reg(reg), types }
    }
}

impl State {
    pub fn place(&self, var: Var) -> Option<Place> {
        self.places.binary_search_by_key(&var, |entry| entry.0).ok().map(|index| self.places[index].1)
    }

    pub fn set_place(&mut self, var: Var, place: Place) {
        match self.places.binary_search_by_key(&var, |entry| entry.0) {
            Ok(index) => self.places[index].1 = place,
            Err(index) => self.places.insert(index, (var, place)),
        }
    }

    pub fn define(&mut self, var: Var, value: Value) {
        self.set_place(var, Place { value: Some(value), saved: None, fresh: false });
    }

    pub fn types(&self, var: Var) -> Types {
        self.place(var)
            .and_then(|place| place.value.map(|value| value.types).or(place.saved))
            .unwrap_or(Types::ANY)
    }

    pub fn is_fresh(&self, var: Var) -> bool {
        self.place(var).is_some_and(|place| place.fresh)
    }

    pub fn set_fresh(&mut self, var: Var, fresh: bool) {
        self.place(var).into_iter().for_each(|place| self.set_place(var, Place { fresh, ..place }));
    }

    /// Notes that a variable which was fresh has been bound.
    pub fn rebind(&mut self, var: Var, value: Value) {
        let saved = self.place(var).and_then(|place| place.saved).map(Types::after_binding);
        self.set_place(var, Place { value: Some(value), saved, fresh: false });
    }

    pub fn keep(&mut self, live: &[Var]) {
        self.places.retain(|(var, _)| live.binary_search(var).is_ok());
    }

    /// Has every variable that is in `old` use `new`, which stands for the same term.
    pub fn refine(&mut self, old: Operand, new: Value) {
        for (_, place) in &mut self.places {
            if place.value.is_some_and(|value| value.operand == old) {
                place.value = Some(new);
            }
        }
    }

    /// Any variable that was unbound may now be bound.
    pub fn note_binding(&mut self) {
        self.dirty = true;
        for (_, place) in self.places.iter_mut().filter(|entry| !entry.1.fresh) {
            place.saved = place.saved.map(Types::after_binding);
            place.value = place.value.map(|value| Value { types: value.types.after_binding(), ..value });
        }
        for fact in &mut self.facts {
            if let Fact::Argument(.., types) = fact {
                *types = types.after_binding();
            }
        }
    }

    /// Forgets the registers of the variables that the frame has too.
    pub fn prefer_slots(&mut self) {
        self.facts.clear();
        for (_, place) in &mut self.places {
            if place.saved.is_some() {
                place.value = None;
            }
        }
    }

    pub fn in_block(&self, block: BlockId) -> State {
        State { block, ..self.clone() }
    }
}

/// Whether `left relation right` holds for two small integers, if the facts tell.
pub fn known_order(facts: &[Fact], left: Operand, relation: Relation, right: Operand) -> Option<bool> {
    use std::cmp::Ordering::{Equal, Greater, Less};
    if let (Operand::Int(left), Operand::Int(right)) = (left, right) {
        return Some(relation.holds(Some(left.cmp(&right))));
    }
    let possible = [Less, Equal, Greater].into_iter().filter(|&order| {
        facts.iter().all(|fact| match *fact {
            Fact::Order(a, known, b, held) if (a, b) == (left, right) => known.holds(Some(order)) == held,
            Fact::Order(a, known, b, held) if (a, b) == (right, left) => {
                known.holds(Some(order.reverse())) == held
            }
            _ => true,
        })
    });
    let mut outcomes = possible.map(|order| relation.holds(Some(order)));
    let first = outcomes.next()?;
    outcomes.all(|outcome| outcome == first).then_some(first)
}

/// Failure that needs no choice point: it undoes to a mark, and jumps. Its blocks are made on demand.
pub struct Shallow {
    pub mark: Reg,
    /// Where to go on. It is filled by whoever began the region.
    pub next: Option<BlockId>,
    undo: Option<BlockId>,
}

/// What all the code of one clause shares.
#[derive(Default)]
pub struct Layout {
    slots: FxHashMap<Var, Slot>,
    /// Where the `Allocate`s are, which learn their size last.
    allocations: Vec<(BlockId, usize)>,
    pub statics: FxHashMap<hornlift_frontend::NodeId, ConstantId>,
}

/// Emits the code of one clause. A method that takes a [`State`] by value gives the state after
/// success, or `None` if that cannot be reached.
pub struct Emitter<'a, 'e> {
    pub builder: &'a mut Builder<'e>,
    pub clause: &'a Clause,
    pub layout: &'a mut Layout,
    /// The innermost region of shallow failure. Outside any, failure backtracks.
    pub shallow: Option<Shallow>,
    /// Whether short code matters more than fast code.
    pub compact: bool,
    /// That of the goal being compiled.
    pub origin: Origin,
}

impl Emitter<'_, '_> {
    pub fn origin(&self, state: &State) -> Origin {
        Origin { in_frame: state.has_frame, ..self.origin }
    }

    pub fn emit(&mut self, state: &State, inst: Inst) {
        self.builder.emit(state.block, inst);
    }

    /// Emits an instruction that sets a new register.
    pub fn compute(&mut self, state: &State, types: Types, inst: impl FnOnce(Reg) -> Inst) -> Value {
        let dst = self.builder.register();
        self.emit(state, inst(dst));
        Value::of(dst, types)
    }

    /// Runs `region` with failure leading to a block of its own, which is returned if it is used.
    pub fn shallowly(
        &mut self,
        mut state: State,
        region: impl FnOnce(&mut Self, State) -> Option<State>,
    ) -> (Option<State>, Shallow) {
        let mark = self.builder.register();
        self.emit(&state, Inst::Mark { dst: mark });
        let outer = self.shallow.replace(Shallow { mark, next: None, undo: None });
        state.dirty = false;
        let state = region(self, state);
        let inner = std::mem::replace(&mut self.shallow, outer);
        (state, inner.expect("the region restores what it replaces"))
    }

    pub fn fail_block(&mut self, state: &State) -> BlockId {
        let Some(shallow) = &mut self.shallow else { return BlockId::FAIL };
        let next = *shallow.next.get_or_insert_with(|| self.builder.block());
        if !state.dirty {
            return next;
        }
        *shallow.undo.get_or_insert_with(|| {
            let undo = self.builder.block();
            self.builder.emit(undo, Inst::Undo { mark: shallow.mark });
            self.builder.close(undo, Exit::Jump(next));
            undo
        })
    }

    pub fn fail(&mut self, state: State) -> Option<State> {
        let target = self.fail_block(&state);
        self.builder.close(state.block, Exit::Jump(target));
        None
    }

    /// The value of a variable, which is loaded or made if need be.
    pub fn value_of(&mut self, state: &mut State, var: Var) -> Value {
        let place = state.place(var).unwrap_or(Place { value: None, saved: None, fresh: true });
        let value = match place {
            Place { value: Some(value), .. } => return value,
            Place { saved: Some(types), .. } => {
                let slot = self.slot(var);
                self.compute(state, types, |dst| Inst::Load { dst, slot })
            }
            _ => self.compute(state, Types::VAR, |dst| Inst::NewVar { dst }),
        };
        state.set_place(var, Place { value: Some(value), ..place });
        value
    }

    /// As [`Emitter::value_of`], for a use after which other terms may reach the variable.
    pub fn use_variable(&mut self, state: &mut State, var: Var) -> Value {
        let value = self.value_of(state, var);
        state.set_fresh(var, false);
        value
    }

    pub fn dereference(&mut self, state: &mut State, value: Value) -> Value {
        let (Operand::Reg(src), true) = (value.operand, value.types.meets(Types::REF)) else { return value };
        // A new register, because the old one may be needed again after an `Undo`.
        let result = self.compute(state, value.types - Types::REF, |dst| Inst::Deref { dst, src });
        state.refine(value.operand, result);
        result
    }

    fn slot(&mut self, var: Var) -> Slot {
        let next = Slot(self.layout.slots.len() as u32);
        *self.layout.slots.entry(var).or_insert(next)
    }

    pub fn ensure_frame(&mut self, state: &mut State) {
        if !std::mem::replace(&mut state.has_frame, true) {
            self.layout.allocations.push((state.block, self.builder.insts(state.block).len()));
            self.emit(state, Inst::Allocate { slots: 0 });
        }
    }

    pub fn save(&mut self, state: &mut State, var: Var) {
        if state.place(var).is_none_or(|place| place.saved.is_none()) {
            let (value, slot) = (self.value_of(state, var), self.slot(var));
            self.emit(state, Inst::Save { slot, src: value.operand });
            state.set_place(
                var,
                Place { value: Some(value), saved: Some(value.types), fresh: state.is_fresh(var) },
            );
        }
    }

    /// Gives every `Allocate` of the clause its size.
    pub fn finish(self) {
        for &(block, index) in &self.layout.allocations {
            self.builder.insts(block)[index] = Inst::Allocate { slots: self.layout.slots.len() as u32 };
        }
    }

    /// Brings paths together, so that each variable that any of them has is in one place.
    pub fn join(&mut self, mut paths: Vec<State>) -> Option<State> {
        if paths.len() <= 1 {
            return paths.pop();
        }
        let mut vars: Vec<Var> =
            paths.iter().flat_map(|path| path.places.iter().map(|entry| entry.0)).collect();
        vars.sort_unstable();
        vars.dedup();
        let mut joined = State {
            block: self.builder.block(),
            places: Vec::with_capacity(vars.len()),
            facts: paths[0]
                .facts
                .iter()
                .copied()
                .filter(|fact| paths.iter().all(|path| path.facts.contains(fact)))
                .collect(),
            has_frame: paths.iter().any(|path| path.has_frame),
            dirty: paths.iter().any(|path| path.dirty),
            settled: paths[0]
                .settled
                .iter()
                .copied()
                .filter(|level| paths.iter().all(|path| path.settled.contains(level)))
                .collect(),
        };
        if joined.has_frame {
            paths.iter_mut().for_each(|path| self.ensure_frame(path));
        }
        for var in vars {
            let place = self.join_variable(&mut paths, var);
            joined.places.push((var, place));
        }
        for path in paths {
            self.builder.close(path.block, Exit::Jump(joined.block));
        }
        Some(joined)
    }

    fn join_variable(&mut self, paths: &mut [State], var: Var) -> Place {
        let union = |types: &mut dyn Iterator<Item = Types>| types.reduce(|all, one| all | one);
        // A slot that one path has written may be needed by a choice point, so it is never written
        // again: the other paths write it now.
        let mut saved = None;
        let fresh = paths.iter().all(|path| path.place(var).is_none_or(|place| place.fresh));
        if paths.iter().any(|path| path.place(var).is_some_and(|place| place.saved.is_some())) {
            paths.iter_mut().for_each(|path| self.save(path, var));
            saved = union(&mut paths.iter().filter_map(|path| path.place(var)?.saved));
            if paths.iter().any(|path| path.place(var).is_some_and(|place| place.value.is_none())) {
                return Place { value: None, saved, fresh };
            }
        }
        let values: Vec<Value> = paths.iter_mut().map(|path| self.value_of(path, var)).collect();
        let types = union(&mut values.iter().map(|value| value.types)).unwrap_or(Types::ANY);
        if values.iter().all(|value| value.operand == values[0].operand) {
            return Place { value: Some(Value { types, ..values[0] }), saved, fresh };
        }
        let dst = self.builder.register();
        for (path, value) in paths.iter().zip(values) {
            self.emit(path, Inst::Move { dst, src: value.operand });
        }
        Place { value: Some(Value::of(dst, types)), saved, fresh }
    }
}
