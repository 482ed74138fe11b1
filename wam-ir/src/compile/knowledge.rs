//! What clause selection knows of the arguments, and which clauses that rules out.

use std::collections::BTreeMap;

use super::demands::Demands;
use super::state::{Fact, known_order};
use crate::ir::{Key, Operand, Reg, Relation, Types, Value};

/// What the tree has found out on the way to one of its nodes.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Knowledge {
    /// The places that are in their registers and dereferenced, with their key if that is known.
    pub places: BTreeMap<Reg, (Types, Option<Key>)>,
    /// Only [`Fact::Order`]s.
    pub orders: Vec<Fact>,
    /// A comparison has met something other than a small integer, so no more are asked.
    pub mixed: bool,
    /// How many switches have met a variable, up to a small limit.
    pub misses: u8,
    /// The first clause that the tree has set aside. Selection starts afresh when it gets there.
    pub horizon: Option<usize>,
}

impl Knowledge {
    /// The candidates that have not been set aside.
    pub fn near<'c>(&self, candidates: &'c [usize]) -> &'c [usize] {
        &candidates[..candidates.partition_point(|&index| self.horizon.is_none_or(|horizon| index < horizon))]
    }

    pub fn types(&self, path: Reg) -> Types {
        self.places.get(&path).map_or(Types::ANY, |place| place.0)
    }

    pub fn key(&self, path: Reg) -> Option<Key> {
        self.places.get(&path)?.1
    }

    pub fn value(&self, path: Reg) -> Value {
        self.key(path).and_then(Value::from_key).unwrap_or(Value::of(path, self.types(path)))
    }

    pub fn operand(&self, operand: Operand) -> Value {
        if let Operand::Reg(path) = operand { self.value(path) } else { Value { operand, types: Types::INT } }
    }

    pub fn with(&self, path: Reg, types: Types, key: Option<Key>) -> Knowledge {
        let mut more = self.clone();
        more.places.insert(path, (self.types(path) & types, key));
        more
    }

    /// The outcome of a comparison, if both sides are small integers and it is known.
    pub fn order(&self, (left, relation, right): (Operand, Relation, Operand)) -> Option<bool> {
        let (left, right) = (self.operand(left), self.operand(right));
        let integers = left.types == Types::INT && right.types == Types::INT;
        known_order(&self.orders, left.operand, relation, right.operand).filter(|_| integers)
    }

    pub fn allows(&self, demands: &Demands) -> bool {
        let fits = |&(path, key): &(Reg, Key)| {
            self.types(path).meets(key.types() | Types::VAR)
                && self.key(path).is_none_or(|known| known == key)
        };
        demands.keys.iter().all(fits)
            && demands.types.iter().all(|&(path, types)| self.types(path).meets(types))
            && demands.orders.iter().map_while(|&order| self.order(order)).all(|holds| holds)
    }
}
