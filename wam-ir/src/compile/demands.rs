//! What a clause demands of its arguments: all that clause selection can decide without running it.

use hornlift_frontend::NodeId;
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::goal::{Clause, GoalKind, Var};
use crate::ir::{Functor, Key, Operand, Reg, Relation, Types};

/// How far below an argument selection may look.
const MAX_DEPTH: u32 = 3;
/// How many arguments of one compound it may look at.
const MAX_WIDTH: usize = 8;

/// The places that selection can look at. Each has its own register: an argument's, or one for
/// an argument of a compound at another such place.
#[derive(Default)]
pub struct Paths {
    registers: FxHashMap<(Reg, Functor, u32), Reg>,
    parents: FxHashMap<Reg, (Reg, Functor, u32)>,
}

impl Paths {
    pub fn parent(&self, path: Reg) -> Option<(Reg, Functor, u32)> {
        self.parents.get(&path).copied()
    }

    fn child(&mut self, builder: &mut Builder, step: (Reg, Functor, u32)) -> Reg {
        *self.registers.entry(step).or_insert_with(|| {
            let reg = builder.register();
            self.parents.insert(reg, step);
            reg
        })
    }
}

/// A clause that does not meet one of these fails before it has any effect.
#[derive(Default)]
pub struct Demands {
    /// The key that a place must have, unless it is unbound.
    pub keys: Vec<(Reg, Key)>,
    /// The types that a place must have.
    pub types: Vec<(Reg, Types)>,
    /// Comparisons, in order. One counts only once those before it are known not to raise.
    pub orders: Vec<(Operand, Relation, Operand)>,
}

impl Demands {
    pub fn of(clause: &Clause, paths: &mut Paths, builder: &mut Builder) -> Demands {
        let mut finder = Finder {
            clause,
            paths,
            builder,
            demands: Demands::default(),
            homes: FxHashMap::default(),
            binds: false,
        };
        let is_fresh = |arg| clause.var(arg).is_some_and(|var| clause.fresh.contains(&var));
        for (&arg, index) in clause.head.iter().zip(0..).filter(|entry| !is_fresh(*entry.0)) {
            finder.pattern(arg, Reg(index), 0);
        }
        // Goals that the head wakes may print or raise, even if a test after them is sure to fail.
        for goal in clause.body.iter().take_while(|goal| !goal.is_wake_point()) {
            if finder.goal(&goal.kind).is_none() {
                break;
            }
        }
        finder.demands
    }

    pub fn key(&self, path: Reg) -> Option<Key> {
        self.keys.iter().find(|entry| entry.0 == path).map(|entry| entry.1)
    }

    pub fn mentions(&self, path: Reg) -> bool {
        let compared =
            |&(left, _, right): &(Operand, _, Operand)| [left, right].contains(&Operand::Reg(path));
        self.key(path).is_some()
            || self.types.iter().any(|entry| entry.0 == path)
            || self.orders.iter().any(compared)
    }
}

struct Finder<'a, 'e> {
    clause: &'a Clause,
    paths: &'a mut Paths,
    builder: &'a mut Builder<'e>,
    demands: Demands,
    /// The first place of each variable, and its depth.
    homes: FxHashMap<Var, (Reg, u32)>,
    /// Whether a variable may have been bound so far.
    binds: bool,
}

impl Finder<'_, '_> {
    fn pattern(&mut self, term: NodeId, path: Reg, depth: u32) {
        let clause = self.clause;
        if let Some(var) = clause.var(term) {
            self.binds |= self.homes.contains_key(&var);
            self.homes.entry(var).or_insert((path, depth));
            return;
        }
        self.binds = true;
        match clause.key(term) {
            None => self.demands.types.push((path, Types::BOXED | Types::VAR)),
            Some(_) if self.demands.key(path).is_some() => {}
            Some(key) => {
                self.demands.keys.push((path, key));
                if let (Key::Functor(functor), true) = (key, depth < MAX_DEPTH) {
                    for (&arg, index) in clause.tree.args(term).iter().take(MAX_WIDTH).zip(0..) {
                        let child = self.paths.child(self.builder, (path, functor, index));
                        self.pattern(arg, child, depth + 1);
                    }
                }
            }
        }
    }

    fn home(&self, term: NodeId) -> Option<(Reg, u32)> {
        self.homes.get(&self.clause.var(term)?).copied()
    }

    /// `None` at the first goal that selection cannot see past.
    fn goal(&mut self, goal: &GoalKind) -> Option<()> {
        let clause = self.clause;
        match *goal {
            GoalKind::Compare(relation, term) => {
                let operand = |side: usize| match clause.key(clause.tree.args(term)[side]) {
                    Some(Key::Int(value)) => Some(Operand::Int(value)),
                    _ => Some(Operand::Reg(self.home(clause.tree.args(term)[side])?.0)),
                };
                let order = (operand(0)?, relation, operand(1)?);
                self.demands.orders.push(order);
            }
            _ if !self.demands.orders.is_empty() => return None,
            GoalKind::Unify(left, right) | GoalKind::Identical(left, right, true) => {
                let homed =
                    self.home(left).map(|home| (home, right)).or(self.home(right).map(|home| (home, left)));
                if let Some(((path, depth), term)) = homed {
                    self.pattern(term, path, depth);
                }
                self.binds = true;
            }
            GoalKind::Identical(..) => {}
            GoalKind::Test(types, term) => {
                if let Some((path, _)) = self.home(term) {
                    self.demands.types.push((path, if self.binds { types | Types::VAR } else { types }));
                }
            }
            _ => return None,
        }
        Some(())
    }
}
