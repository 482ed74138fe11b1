//! Clause selection: a decision tree, with chains of attempts at its leaves.
//!
//! ```text
//! switch on a key --+-- f/2 --- compare two integers --+-- true --- attempt 1
//!                   |                                  +-- false -- attempt 2
//!                   +-- [] ---- attempt 3              +-- other -- attempt 1, attempt 2
//!                   +-- var --- (next question, or) attempt 1, attempt 2, attempt 3
//! ```
//!
//! An attempt is a clause's head and guard, made for what the tree has found out. If that fails it
//! jumps to the next attempt; the choice point comes only after it, if another clause is left and
//! no cut follows. All attempts at a clause share its body.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::demands::{Demands, Paths};
use super::goal::{Clause, Goal, GoalKind, Guard};
use super::knowledge::Knowledge;
use super::state::{Emitter, Fact, Layout, State};
use crate::ir::{BlockId, Exit, Functor, Inst, Key, LabelKind, Operand, Reg, Relation, Types, Value};

/// An attempt after this many switches that met a variable seldom runs, so its code is kept short.
const UNLIKELY: u8 = 2;
/// Among more clauses than this, one such switch is enough.
const MANY_CLAUSES: usize = 12;

/// A node of the tree.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    candidates: Vec<usize>,
    knowledge: Knowledge,
    /// Whether the predicate's choice point is on the stack.
    pushed: bool,
}

enum Question {
    Key(Reg),
    /// Not a question, but the way to afford one: ask only about the clauses before this one.
    SetAside(usize),
    Type(Reg, Types),
    Order(Operand, Relation, Operand),
}

struct Selector<'a, 'e> {
    builder: &'a mut Builder<'e>,
    clauses: &'a [Clause],
    arity: u32,
    paths: Paths,
    demands: Vec<Demands>,
    guards: Vec<Guard>,
    layouts: Vec<Layout>,
    /// For each clause, the attempts that wait for its body.
    necks: Vec<Vec<State>>,
    nodes: FxHashMap<Node, BlockId>,
    pending: VecDeque<(Node, BlockId)>,
    /// How many more attempts questions may add. It keeps the code linear in the clauses.
    budget: usize,
}

pub fn select_clauses(builder: &mut Builder, clauses: &[Clause], arity: u32) {
    let mut paths = Paths::default();
    let demands = clauses.iter().map(|clause| Demands::of(clause, &mut paths, builder)).collect();
    let cuts_own_choice = !builder.options.takes_level;
    let guard =
        |clause: &Clause| Guard::of(&clause.body, if cuts_own_choice { clause.level } else { u32::MAX });
    let mut selector = Selector {
        builder,
        clauses,
        arity,
        paths,
        demands,
        guards: clauses.iter().map(guard).collect(),
        layouts: clauses.iter().map(|_| Layout::default()).collect(),
        necks: vec![Vec::new(); clauses.len()],
        nodes: FxHashMap::default(),
        pending: VecDeque::new(),
        budget: 3 * clauses.len() + 6,
    };
    let all: Vec<usize> = (0..clauses.len()).collect();
    let places =
        selector.builder.options.modes.float_registers().map(|reg| (reg, (Types::FLOAT, None))).collect();
    let root = selector.node(&all, Knowledge { places, ..Knowledge::default() }, false);
    selector.builder.close(BlockId::ENTRY, Exit::Jump(root));
    while let Some((node, block)) = selector.pending.pop_front() {
        selector.expand(&node, block);
    }
    (0..clauses.len()).for_each(|index| selector.body(index));
}

impl<'e> Selector<'_, 'e> {
    /// The block for those of `candidates` that `knowledge` allows.
    fn node(&mut self, candidates: &[usize], mut knowledge: Knowledge, pushed: bool) -> BlockId {
        let horizon = knowledge.horizon.unwrap_or(usize::MAX);
        let candidates: Vec<usize> = candidates
            .iter()
            .copied()
            .filter(|&index| index >= horizon || knowledge.allows(&self.demands[index]))
            .collect();
        if candidates.is_empty() && !pushed {
            return BlockId::FAIL;
        }
        if candidates.first().is_some_and(|&first| first >= horizon) {
            if pushed {
                let (block, afresh) =
                    (self.builder.block(), self.node(&candidates, Knowledge::default(), false));
                self.builder.emit(block, Inst::Trust);
                self.builder.close(block, Exit::Jump(afresh));
                return block;
            }
            knowledge = Knowledge::default();
        }
        // Without what no candidate asks about, more nodes are the same, such as a catch-all clause.
        let near = knowledge.near(&candidates);
        let mentioned = |path: Reg| near.iter().any(|&index| self.demands[index].mentions(path));
        knowledge
            .places
            .retain(|&path, place| mentioned(path) || (path.0 < self.arity && place.0 == Types::FLOAT));
        if near.iter().all(|&index| self.demands[index].orders.is_empty()) {
            (knowledge.orders, knowledge.mixed) = (Vec::new(), false);
        }
        if near.iter().all(|&index| self.demands[index].keys.is_empty()) {
            knowledge.misses = 0;
        }
        let node = Node { candidates, knowledge, pushed };
        if let Some(&block) = self.nodes.get(&node) {
            return block;
        }
        let block = self.builder.block();
        self.nodes.insert(node.clone(), block);
        self.pending.push_back((node, block));
        block
    }

    fn expand(&mut self, node: &Node, block: BlockId) {
        if node.pushed && node.candidates.len() <= 1 {
            self.builder.emit(block, Inst::Trust);
            let last = self.node(&node.candidates, node.knowledge.clone(), false);
            return self.builder.close(block, Exit::Jump(last));
        }
        let question = if node.knowledge.near(&node.candidates).len() > 1 && !node.pushed {
            self.question(node)
        } else {
            None
        };
        match question {
            Some(Question::SetAside(horizon)) => {
                let nearer = Node {
                    knowledge: Knowledge { horizon: Some(horizon), ..node.knowledge.clone() },
                    ..node.clone()
                };
                self.expand(&nearer, block);
            }
            Some(Question::Key(path)) => self.ask_key(node, block, path),
            Some(Question::Type(path, types)) => self.ask_type(node, block, path, types),
            Some(Question::Order(left, relation, right)) => {
                self.ask_order(node, block, left, relation, right)
            }
            None => self.attempt(node, block),
        }
    }

    /// The most promising question that the budget allows, which is then charged to it.
    fn question(&mut self, node: &Node) -> Option<Question> {
        let (candidates, knowledge) = (node.knowledge.near(&node.candidates), &node.knowledge);
        // If the first clause commits, the others matter only once it has failed.
        let commits = self.guards[candidates[0]].commits;
        let askers = if commits { &candidates[..1] } else { candidates };
        let demands = || askers.iter().map(|&index| &self.demands[index]);

        let mut places: Vec<Reg> = demands().flat_map(|demands| &demands.keys).map(|entry| entry.0).collect();
        places.sort_unstable();
        places.dedup();
        places.retain(|&path| {
            self.is_reachable(knowledge, path)
                && knowledge.key(path).is_none()
                && knowledge.types(path) != Types::VAR
        });
        let mut keyed: Vec<(u8, Question, usize)> =
            places.into_iter().filter_map(|path| self.rate_key(candidates, path, commits)).collect();

        let open = |demands: &Demands| {
            demands.orders.iter().copied().find(|&order| knowledge.order(order).is_none())
        };
        let askable = |operand: Operand| match operand {
            Operand::Reg(path) => {
                self.is_reachable(knowledge, path) && knowledge.types(path).meets(Types::INT)
            }
            _ => true,
        };
        let order = demands()
            .take(2)
            .filter_map(open)
            .find(|order| !knowledge.mixed && askable(order.0) && askable(order.2));
        keyed.extend(order.map(|(left, relation, right)| {
            (1, Question::Order(left, relation, right), candidates.len().min(3))
        }));

        let splits = |&(path, types): &(Reg, Types)| {
            let known = knowledge.types(path) - Types::REF;
            !commits && self.is_reachable(knowledge, path) && !known.within(types)
        };
        let typed = demands().flat_map(|demands| demands.types.iter().copied()).find(splits);
        keyed.extend(typed.map(|(path, types)| (2, Question::Type(path, types), candidates.len() - 1)));

        keyed.retain(|entry| entry.2 <= self.budget);
        let (_, question, cost) = keyed.into_iter().min_by_key(|entry| entry.0)?;
        self.budget -= cost;
        Some(question)
    }

    /// How good a switch on `path` would be (0 is best), and how many attempts it would add.
    fn rate_key(&self, candidates: &[usize], path: Reg, commits: bool) -> Option<(u8, Question, usize)> {
        let (mut keyless, mut keyed) = (0, 0);
        // For each key, the clauses without one that come before its last clause. Those after it are shared.
        let mut repeated: BTreeMap<Key, usize> = BTreeMap::new();
        for &index in candidates {
            match self.demands[index].key(path) {
                Some(key) => {
                    keyed += 1;
                    repeated.insert(key, keyless);
                }
                None => keyless += 1,
            }
        }
        let cost = candidates.len() + repeated.values().sum::<usize>();
        let deeper = || {
            let mut keys = candidates.iter().flat_map(|&index| &self.demands[index].keys);
            keys.any(|entry| self.paths.parent(entry.0).is_some_and(|parent| parent.0 == path))
        };
        let rank = match repeated.len() {
            1 if commits && keyed == 1 => return None,
            1 if path == Reg(0) => 0,
            1 if keyless == 0 => 3,
            // One clause's list among variables is most often a result.
            1 if repeated.contains_key(&Key::Functor(Functor::LIST)) && !deeper() => return None,
            1 => 4,
            _ => 0,
        };
        // Each key would repeat the clauses that have none, so those with and without go by runs.
        let has_key = |index: &usize| self.demands[*index].key(path).is_some();
        let run_end = candidates.iter().find(|index| has_key(index) != has_key(&candidates[0]));
        match run_end.filter(|_| cost > 2 * candidates.len() + MANY_CLAUSES) {
            Some(&horizon) => Some((rank, Question::SetAside(horizon), 0)),
            // A switch that tells few clauses apart is not worth as much of the budget.
            None => Some((rank, Question::Key(path), if rank == 0 { cost } else { 2 * cost })),
        }
    }

    fn is_reachable(&self, knowledge: &Knowledge, path: Reg) -> bool {
        self.paths
            .parent(path)
            .is_none_or(|(parent, functor, _)| knowledge.key(parent) == Some(Key::Functor(functor)))
    }

    /// Puts a place in its register, if it is not there yet.
    fn load(&mut self, knowledge: &Knowledge, block: BlockId, path: Reg) {
        if let Some((src, functor, index)) =
            self.paths.parent(path).filter(|_| !knowledge.places.contains_key(&path))
        {
            self.builder.emit(block, Inst::GetArg { dst: path, src, functor, index });
        }
    }

    /// Nothing has been bound yet, so a place is dereferenced in its own register.
    fn load_dereferenced(&mut self, knowledge: &Knowledge, block: BlockId, path: Reg) -> Value {
        self.load(knowledge, block, path);
        if knowledge.types(path).meets(Types::REF) {
            self.builder.emit(block, Inst::Deref { dst: path, src: path });
        }
        Value::of(path, knowledge.types(path) - Types::REF)
    }

    fn ask_key(&mut self, node: &Node, block: BlockId, path: Reg) {
        let Node { candidates, knowledge, .. } = node;
        let (mut by_key, mut keyless) = (BTreeMap::<Key, Vec<usize>>::new(), Vec::new());
        for &index in candidates {
            match self.demands[index]
                .key(path)
                .filter(|_| knowledge.horizon.is_none_or(|horizon| index < horizon))
            {
                Some(key) => by_key.entry(key).or_insert_with(|| keyless.clone()).push(index),
                None => by_key.values_mut().chain([&mut keyless]).for_each(|group| group.push(index)),
            }
        }
        let types = knowledge.types(path);
        by_key.retain(|key, _| types.meets(key.types()));
        let rest = if by_key.contains_key(&Key::Functor(Functor::LIST)) {
            Types::NONVAR - Types::LIST
        } else {
            Types::NONVAR
        };
        let mut case = |group: &[usize], outcome: Types, key: Option<Key>| {
            if types.meets(outcome) {
                let missed = if outcome != Types::VAR {
                    0
                } else if candidates.len() > MANY_CLAUSES {
                    UNLIKELY
                } else {
                    1
                };
                let misses = (knowledge.misses + missed).min(UNLIKELY);
                self.node(group, Knowledge { misses, ..knowledge.with(path, outcome, key) }, false)
            } else {
                BlockId::FAIL
            }
        };
        let cases = by_key.iter().map(|(&key, group)| (key, case(group, key.types(), Some(key)))).collect();
        let (other, var) = (case(&keyless, rest, None), case(candidates, Types::VAR, None));
        self.load(knowledge, block, path);
        self.builder.close(block, Exit::Switch { dst: path, src: Value::of(path, types), cases, var, other });
    }

    fn ask_type(&mut self, node: &Node, block: BlockId, path: Reg, types: Types) {
        let src = self.load_dereferenced(&node.knowledge, block, path);
        let [yes, fail] = [types, Types::DEREFERENCED - types]
            .map(|outcome| self.node(&node.candidates, node.knowledge.with(path, outcome, None), false));
        self.builder.emit(block, Inst::Test { src, types, fail });
        self.builder.close(block, Exit::Jump(yes));
    }

    fn ask_order(&mut self, node: &Node, block: BlockId, left: Operand, relation: Relation, right: Operand) {
        let mut knowledge = node.knowledge.clone();
        for operand in [left, right] {
            let Operand::Reg(path) = operand else { continue };
            if knowledge.types(path) != Types::INT {
                let src = self.load_dereferenced(&knowledge, block, path);
                let fail =
                    self.node(&node.candidates, Knowledge { mixed: true, ..node.knowledge.clone() }, false);
                self.builder.emit(block, Inst::Test { src, types: Types::INT, fail });
                knowledge = knowledge.with(path, Types::INT, None);
            }
        }
        let (left, right) = (knowledge.operand(left).operand, knowledge.operand(right).operand);
        let [yes, fail] = [true, false].map(|held| {
            let mut knowledge = knowledge.clone();
            knowledge.orders.push(Fact::Order(left, relation, right, held));
            self.node(&node.candidates, knowledge, false)
        });
        self.builder.emit(block, Inst::CompareInts { relation, left, right, fail });
        self.builder.close(block, Exit::Jump(yes));
    }

    fn emitter(&mut self, index: usize) -> Emitter<'_, 'e> {
        let clause = &self.clauses[index];
        Emitter {
            builder: self.builder,
            clause,
            layout: &mut self.layouts[index],
            shallow: None,
            compact: false,
            origin: clause.origin,
        }
    }

    fn initial_state(&self, clause: &Clause, knowledge: &Knowledge, block: BlockId) -> State {
        let mut state = State {
            block,
            places: Vec::new(),
            facts: knowledge.orders.clone(),
            has_frame: false,
            dirty: false,
            settled: Vec::new(),
        };
        for (&var, index) in clause.arguments.iter().zip(0..) {
            state.define(var, knowledge.value(Reg(index)));
        }
        for (&path, &(_, key)) in &knowledge.places {
            if let Some(Key::Functor(functor)) = key {
                state.facts.push(Fact::Functor(path, functor));
            }
            if let Some((parent, _, index)) = self.paths.parent(path) {
                let Value { operand, types } = knowledge.value(path);
                state.facts.push(Fact::Argument(parent, index, operand, types));
            }
        }
        state
    }

    /// Tries the first candidate, and arranges for the rest.
    fn attempt(&mut self, node: &Node, block: BlockId) {
        let (index, rest) = (node.candidates[0], &node.candidates[1..]);
        let (clause, guard) = (&self.clauses[index], self.guards[index]);
        let origin = clause.origin;
        // A choice point keeps only the arguments.
        let mut kept = node.knowledge.clone();
        kept.places.retain(|path, _| path.0 < self.arity);
        kept.orders.retain(|fact| matches!(*fact, Fact::Order(left, _, right, _) if [left, right].iter().all(|side| !matches!(side, Operand::Reg(path) if path.0 >= self.arity))));

        let mut state = self.initial_state(clause, &node.knowledge, block);
        if self.builder.options.takes_level {
            state.define(clause.level, Value::of(Reg(self.arity), Types::INT));
        } else {
            self.emitter(index).get_level(&mut state, clause.level, node.pushed);
            if node.pushed {
                state.settled.clear();
            }
        }
        let enter = |emitter: &mut Emitter, state| {
            emitter.compact = node.knowledge.misses == UNLIKELY;
            let state = emitter.head(state)?;
            emitter.compact = false;
            emitter.goals(state, &clause.body[..guard.length], false)
        };

        let neck = if node.pushed {
            let (alternative, resumed) = self.builder.label(LabelKind::Alternative, origin);
            let next = self.node(rest, kept, true);
            self.builder.close(resumed, Exit::Jump(next));
            self.builder.emit(block, Inst::Retry { alternative });
            let neck = enter(&mut self.emitter(index), state);
            neck.inspect(|neck| self.builder.insts(neck.block).extend(guard.commits.then_some(Inst::Trust)))
        } else if rest.is_empty() {
            enter(&mut self.emitter(index), state)
        } else {
            let (neck, shallow) = self.emitter(index).shallowly(state, enter);
            let pushing = neck.as_ref().filter(|_| !guard.commits);
            if let Some(failed) = shallow.next {
                let next = self.node(
                    rest,
                    if pushing.is_some() { kept.clone() } else { node.knowledge.clone() },
                    false,
                );
                self.builder.close(failed, Exit::Jump(next));
            }
            if let Some(neck) = pushing {
                let (alternative, resumed) = self.builder.label(LabelKind::Alternative, origin);
                self.builder
                    .emit(neck.block, Inst::Try { alternative, mark: neck.dirty.then_some(shallow.mark) });
                // Code that is also reached without the choice point is shared, by popping it.
                let next = shallow.next.unwrap_or_else(|| self.node(rest, kept, true));
                self.builder.insts(resumed).extend(shallow.next.map(|_| Inst::Trust));
                self.builder.close(resumed, Exit::Jump(next));
            }
            neck
        };

        let Some(mut neck) = neck else { return };
        if guard.commits {
            neck.settled = vec![clause.level];
        } else if !rest.is_empty() {
            neck.settled.clear();
        }
        let body = &clause.body[guard.length + usize::from(guard.commits)..];
        let is_tiny = |goal: &Goal| match &goal.kind {
            GoalKind::Call { args, .. } => args.iter().all(|&arg| clause.shape(arg).size == 1),
            _ => false,
        };
        if body.len() <= 1 && body.iter().all(is_tiny) {
            self.emitter(index).goals(neck, body, true);
        } else {
            self.necks[index].push(neck);
        }
    }

    fn body(&mut self, index: usize) {
        let (clause, guard) = (&self.clauses[index], self.guards[index]);
        let necks = std::mem::take(&mut self.necks[index]);
        let mut emitter = self.emitter(index);
        if let Some(state) = emitter.join(necks) {
            emitter.goals(state, &clause.body[guard.length + usize::from(guard.commits)..], true);
        }
        emitter.finish();
    }
}
