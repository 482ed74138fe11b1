//! Code for the goals of a body.

use hornlift_frontend::{NodeId, atom};

use super::goal::{Arm, Goal, GoalKind, Guard, Var};
use super::state::{Emitter, Fact, State, known_order};
use crate::ir::{
    Block, BlockId, Callee, Exit, Inst, Key, LabelKind, Operand, Origin, Primitive, Reg, Relation, Summary,
    Types, Value,
};

impl Emitter<'_, '_> {
    /// With `last`, the goals end the clause, and so give no state.
    pub fn goals(&mut self, mut state: State, goals: &[Goal], last: bool) -> Option<State> {
        for (index, goal) in goals.iter().enumerate() {
            self.origin = goal.origin;
            state = self.goal(state, goal, last && index + 1 == goals.len())?;
            state.keep(&goal.live_out);
            if self.builder.insts(state.block).len() > Block::LONG {
                let next = self.builder.block();
                self.builder.close(std::mem::replace(&mut state.block, next), Exit::Jump(next));
            }
        }
        if !last {
            return Some(state);
        }
        let results = self.results(&mut state);
        self.leave(state, Exit::Proceed { results })
    }

    fn leave(&mut self, state: State, exit: Exit) -> Option<State> {
        if state.has_frame {
            self.emit(&state, Inst::Deallocate);
        }
        self.builder.close(state.block, exit);
        None
    }

    fn goal(&mut self, mut state: State, goal: &Goal, last: bool) -> Option<State> {
        match goal.kind {
            GoalKind::Unify(left, right) | GoalKind::Output(left, right) => {
                return self.unify(state, left, right, &goal.live_out);
            }
            GoalKind::Primitive(primitive, callee, ref args) if self.suits(&state, primitive, args) => {
                return self.primitive(state, primitive, callee, args);
            }
            GoalKind::Foreign(function, ref signature, ref args) => {
                return self.foreign(state, function, signature, args);
            }
            GoalKind::Test(types, term) => return self.test(state, types, term),
            GoalKind::Identical(left, right, expected) => {
                let left = self.put_dereferenced(&mut state, left);
                let right = self.put_dereferenced(&mut state, right);
                let fail = self.fail_block(&state);
                self.emit(&state, Inst::Identical { left, right, expected, fail });
            }
            GoalKind::Eval(result, term) => {
                let expression = self.expression(&mut state, term);
                let value = self
                    .compute(&state, self.result_types(&state, term), |dst| Inst::Eval { dst, expression });
                return self.get(state, result, value);
            }
            GoalKind::Compare(relation, term) => return self.compare(state, relation, term),
            GoalKind::Constrain(domain, term) => self.constrain(&mut state, domain, term),
            GoalKind::Builtin(callee, ref args) | GoalKind::Primitive(_, callee, ref args) => {
                let (callee, args) = (self.builder.callee(callee), self.arguments(&mut state, args));
                state.note_binding();
                // It may be `setarg/3`.
                state.facts.retain(|fact| !matches!(fact, Fact::Argument(..)));
                let fail = self.fail_block(&state);
                self.emit(
                    &state,
                    Inst::Builtin { callee, args, trail: self.trail(), fail, origin: self.origin(&state) },
                );
            }
            GoalKind::Call { callee, ref args, may_raise } => {
                let (callee, last) = self.choose_variant(&state, callee, args, last);
                let of_mode = |out: bool| {
                    args.iter()
                        .enumerate()
                        .filter(move |arg| callee.modes.is_out(arg.0) == out)
                        .map(|arg| *arg.1)
                };
                let passed = self.arguments(&mut state, &of_mode(false).collect::<Vec<_>>());
                if may_raise {
                    self.emit(&state, Inst::Note { origin: Origin { in_frame: !last, ..self.origin } });
                }
                // A loop succeeds in no way that the other exits do not.
                let loops = last && self.builder.options.own == Some(callee.id);
                let summary = if loops { Summary::NEVER } else { self.builder.summary_of(callee) };
                // Woken goals may run at any call, and leave choice points.
                if !summary.determinate || self.builder.options.coroutines {
                    state.settled.clear();
                }
                if last {
                    self.builder.succeeds(Summary {
                        determinate: state.settled.contains(&self.clause.level),
                        ..summary
                    });
                    return self.execute(state, callee, passed);
                }
                let results = self.call(&mut state, callee, passed, &goal.live_out);
                let vars = of_mode(true).filter_map(|arg| self.clause.var(arg));
                for ((var, reg), types) in vars.zip(results).zip(summary.results) {
                    state.define(var, Value::of(reg, types));
                }
            }
            GoalKind::Level(level) => self.get_level(&mut state, level, false),
            GoalKind::Cut(level) => self.cut(&mut state, level),
            GoalKind::Quiet => {
                let fail = self.fail_block(&state);
                self.emit(&state, Inst::Quiet { fail });
            }
            GoalKind::True => {}
            GoalKind::Fail => return self.fail(state),
            GoalKind::Branch(ref arms) => return self.branch(state, arms, &goal.live_out, last),
        }
        Some(state)
    }

    fn arguments(&mut self, state: &mut State, args: &[NodeId]) -> Vec<Operand> {
        args.iter().map(|&arg| self.put(state, arg).operand).collect()
    }

    /// `compare/3` checks its first argument, so that must be known to pass.
    fn suits(&self, state: &State, primitive: Primitive, args: &[NodeId]) -> bool {
        let is_order =
            matches!(self.clause.key(args[0]), Some(Key::Atom(atom::LESS | atom::EQUALS | atom::GREATER)));
        let is_unbound =
            self.clause.var(args[0]).is_some_and(|var| state.place(var).is_none_or(|place| place.fresh));
        primitive != Primitive::Order || is_order || is_unbound
    }

    fn primitive(
        &mut self,
        mut state: State,
        primitive: Primitive,
        callee: Callee,
        args: &[NodeId],
    ) -> Option<State> {
        let given = (0..args.len()).filter(|position| !primitive.outputs().contains(position));
        let inputs = given.map(|position| self.put_dereferenced(&mut state, args[position])).collect();
        let outputs: Vec<Reg> = primitive.outputs().map(|_| self.builder.register()).collect();
        let (callee, fail, origin) =
            (self.builder.callee(callee), self.fail_block(&state), self.origin(&state));
        self.emit(
            &state,
            Inst::Primitive { primitive, callee, inputs, outputs: outputs.clone(), fail, origin },
        );
        let types: &[Types] = match primitive {
            Primitive::Arg => &[Types::ANY],
            Primitive::FunctorOf => &[Types::ATOMIC, Types::INT],
            Primitive::Skeleton => &[Types::NONVAR],
            Primitive::Order => &[Types::ATOM],
        };
        let mut results = args[primitive.outputs()].iter().zip(outputs).zip(types);
        results.try_fold(state, |state, ((&term, reg), &types)| self.get(state, term, Value::of(reg, types)))
    }

    fn test(&mut self, mut state: State, types: Types, term: NodeId) -> Option<State> {
        // The test alone is no reason to make a variable, or to stop counting one as fresh.
        if self.clause.var(term).is_some_and(|var| state.place(var).is_none_or(|place| place.fresh)) {
            return if types.meets(Types::VAR) { Some(state) } else { self.fail(state) };
        }
        let src = self.put_dereferenced(&mut state, term);
        if !src.types.meets(types) {
            return self.fail(state);
        }
        if !src.types.within(types) {
            let fail = self.fail_block(&state);
            self.emit(&state, Inst::Test { src, types, fail });
            state.refine(src.operand, Value { types: src.types & types, ..src });
        }
        Some(state)
    }

    fn compare(&mut self, mut state: State, relation: Relation, term: NodeId) -> Option<State> {
        let clause = self.clause;
        let mut integer = |side: usize| {
            let side = clause.tree.args(term)[side];
            let simple = clause.shape(side).size == 1;
            simple.then(|| self.put_dereferenced(&mut state, side)).filter(|value| value.types == Types::INT)
        };
        let inst = match (integer(0), integer(1)) {
            (Some(Value { operand: left, .. }), Some(Value { operand: right, .. })) => {
                match known_order(&state.facts, left, relation, right) {
                    Some(true) => return Some(state),
                    Some(false) => return self.fail(state),
                    None => Inst::CompareInts { relation, left, right, fail: self.fail_block(&state) },
                }
            }
            _ => Inst::Compare {
                relation,
                expression: self.expression(&mut state, term),
                fail: self.fail_block(&state),
            },
        };
        self.emit(&state, inst);
        Some(state)
    }

    fn execute(&mut self, state: State, callee: Callee, args: Vec<Operand>) -> Option<State> {
        if self.builder.options.own == Some(callee.id) {
            return self.leave(state, Exit::Loop { args });
        }
        let callee = self.builder.callee(callee);
        self.leave(state, Exit::Execute { callee, args })
    }

    /// Gives the registers of the results.
    fn call(&mut self, state: &mut State, callee: Callee, args: Vec<Operand>, live: &[Var]) -> Vec<Reg> {
        state.keep(live);
        self.ensure_frame(state);
        for (var, place) in state.places.clone() {
            if let Some(Value { operand: Operand::Reg(_), .. }) = place.value {
                self.save(state, var);
            }
        }
        let (next, block) = self.builder.label(LabelKind::Return, self.origin(state));
        let results = self.builder.receive(next, callee.modes.results());
        let callee = self.builder.callee(callee);
        self.builder.close(state.block, Exit::Call { callee, args, next });
        state.block = block;
        state.prefer_slots();
        state.note_binding();
        results
    }

    pub fn get_level(&mut self, state: &mut State, level: Var, below: bool) {
        let value = self.compute(state, Types::INT, |dst| Inst::GetLevel { dst, below });
        state.define(level, value);
        state.settled.push(level);
    }

    fn level_register(&mut self, state: &mut State, level: Var) -> Reg {
        match self.value_of(state, level).operand {
            Operand::Reg(reg) => reg,
            _ => unreachable!("a cut level is never a constant"),
        }
    }

    fn cut(&mut self, state: &mut State, var: Var) {
        if state.settled.contains(&var) {
            return;
        }
        state.settled = vec![var];
        let level = self.level_register(state, var);
        self.emit(state, Inst::Cut { level, origin: self.origin(state) });
        // A cleanup handler may have run.
        state.note_binding();
    }

    fn branch(&mut self, state: State, arms: &[Arm], live: &[Var], last: bool) -> Option<State> {
        let (mut exits, mut next) = (Vec::new(), Some(state));
        for (index, arm) in arms.iter().enumerate() {
            let Some(state) = next else { break };
            let chosen;
            (chosen, next) = self.choose(state, arm, index + 1 == arms.len());
            if let Some((state, body)) = chosen {
                exits.extend(self.goals(state, body, last));
            }
        }
        // The last condition has failed.
        next.and_then(|state| self.fail(state));
        exits.iter_mut().for_each(|exit| exit.keep(live));
        self.join(exits)
    }

    /// Emits what decides for an arm. Gives the state with the goals that are then left to run, and
    /// the state in which the next arm is tried.
    fn choose<'g>(
        &mut self,
        mut state: State,
        arm: &'g Arm,
        only: bool,
    ) -> (Option<(State, &'g [Goal])>, Option<State>) {
        let Some(condition) = &arm.condition else {
            if only {
                return (Some((state, &arm.body)), None);
            }
            let guard = Guard::of(&arm.body, self.clause.level);
            let (chosen, next) = self.guarded(state, &arm.body[..guard.length], !guard.commits);
            return (chosen.map(|state| (state, &arm.body[guard.length..])), next);
        };
        let (chosen, next) = if only && (condition.soft || condition.is_inline()) {
            (self.goals(state, &condition.goals, false), None)
        } else if condition.is_inline() {
            self.guarded(state, &condition.goals, false)
        } else {
            if !condition.soft {
                self.get_level(&mut state, condition.level, false);
            }
            let settled = state.settled.clone();
            let length = Guard::of(&condition.goals, Var::MAX).length;
            let (guard, rest) = condition.goals.split_at(if only { 0 } else { length });
            let (chosen, next) = if only { (Some(state), None) } else { self.guarded(state, guard, true) };
            let chosen = chosen.and_then(|mut state| {
                if condition.soft {
                    self.get_level(&mut state, condition.level, false);
                }
                let mut state = self.goals(state, rest, false)?;
                if condition.soft {
                    let level = self.level_register(&mut state, condition.level);
                    self.emit(&state, Inst::SoftCut { level });
                } else {
                    self.cut(&mut state, condition.level);
                    state.settled = settled;
                }
                Some(state)
            });
            (chosen, next)
        };
        (chosen.map(|state| (state, &arm.body[..])), next)
    }

    /// Runs a guard without a choice point, and then pushes one if `keep_open`. Gives the state
    /// after that, and the state that failure leads to.
    fn guarded(
        &mut self,
        mut state: State,
        guard: &[Goal],
        keep_open: bool,
    ) -> (Option<State>, Option<State>) {
        let tested = guard.first().and_then(|goal| self.prepare_test(&mut state, goal));
        let (mut chosen, shallow) =
            self.shallowly(state.clone(), |this, state| this.goals(state, guard, false));
        let mut next = shallow.next;
        if let Some(chosen) = &mut chosen {
            if keep_open {
                next = Some(self.push_choice(&state, chosen, shallow.mark, next));
                state.prefer_slots();
                chosen.settled.clear();
            }
            chosen.dirty |= state.dirty;
        }
        if let (Some((value, types)), [_], false) = (tested, guard, keep_open) {
            state.refine(value.operand, Value { types: value.types - types, ..value });
        }
        (chosen, next.map(|block| State { block, ..state }))
    }

    /// Dereferences what a test looks at, once for all the arms. Gives the subject of a type test.
    fn prepare_test(&mut self, state: &mut State, goal: &Goal) -> Option<(Value, Types)> {
        let terms = match goal.kind {
            GoalKind::Test(_, term) | GoalKind::Compare(_, term) => [Some(term), None],
            GoalKind::Identical(left, right, _) => [Some(left), Some(right)],
            _ => return None,
        };
        let clause = self.clause;
        for var in terms.into_iter().flatten().flat_map(|term| clause.tree.variables(term)) {
            if state.place(var).is_some() {
                let value = self.value_of(state, var);
                self.dereference(state, value);
            }
        }
        let GoalKind::Test(types, term) = goal.kind else { return None };
        Some((state.place(clause.var(term)?)?.value?, types))
    }

    /// Pushes a choice point that goes back to `before`, and gives the block where it goes on.
    fn push_choice(&mut self, before: &State, state: &State, mark: Reg, next: Option<BlockId>) -> BlockId {
        let (alternative, block) = self.builder.label(LabelKind::Alternative, self.origin(before));
        self.emit(state, Inst::Try { alternative, mark: state.dirty.then_some(mark) });
        self.builder.emit(block, Inst::Trust);
        next.inspect(|&next| self.builder.close(block, Exit::Jump(next))).unwrap_or(block)
    }
}
