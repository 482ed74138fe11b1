//! Calls that pass new variables, and the clauses of the variants that they call.
//!
//! A variable that nothing else can reach is unbound for certain, and unifying with it cannot fail
//! or be seen. So a variant binds it as late as it can and with no test, or never makes it at all
//! and returns its value in a register. The modes of a variant's own calls follow from its clauses,
//! so they spread through the program from any call that has such a variable. Floats spread likewise.

use hornlift_frontend::{Node, NodeId, Tree};

use super::goal::{Goal, GoalKind, Var};
use super::outline::occurrences;
use super::state::{Emitter, State};
use crate::ir::{Callee, Inst, Modes, Operand, Origin, Summary, Types, Value};

/// A larger term is bound before a final branch rather than in each of its arms.
const MAX_REPEATED_SIZE: usize = 12;

/// The head of a variant's clause.
#[derive(Default)]
pub struct Head {
    pub passed: Vec<NodeId>,
    /// Those of `passed` that are variables known to be fresh.
    pub fresh: Vec<Var>,
    pub results: Vec<NodeId>,
}

impl Head {
    /// Moves the unifications with fresh arguments from the head to the end of the body.
    pub fn new(tree: &mut Tree, args: &[NodeId], modes: Modes, body: &mut Vec<Goal>, origin: Origin) -> Head {
        let mut head = Head::default();
        for (position, &arg) in args.iter().enumerate() {
            if modes.is_out(position) {
                head.results.push(arg);
            } else if !modes.is_fresh(position) {
                head.passed.push(arg);
            } else if let Node::Var(var) = *tree.node(arg)
                && occurrences(tree, args, var) == 1
            {
                head.passed.push(arg);
                head.fresh.push(var);
            } else {
                let stand_in = tree.fresh_variable();
                head.passed.push(stand_in);
                head.fresh.push(tree.variable_count() - 1);
                let is_small = tree.subterms(arg).nth(MAX_REPEATED_SIZE).is_none();
                bind_late(body, stand_in, arg, is_small, origin);
            }
        }
        head
    }
}

/// Adds the binding at the end, but before a last call.
fn bind_late(goals: &mut Vec<Goal>, var: NodeId, term: NodeId, is_small: bool, origin: Origin) {
    let calls = goals.last().is_some_and(|goal| {
        matches!(goal.kind, GoalKind::Call { .. } | GoalKind::Branch(_)) && !goal.is_inline()
    });
    match goals.last_mut() {
        Some(Goal { kind: GoalKind::Branch(arms), .. }) if calls && is_small => {
            arms.iter_mut().for_each(|arm| bind_late(&mut arm.body, var, term, is_small, origin));
        }
        _ => goals.insert(goals.len() - usize::from(calls), Goal::new(GoalKind::Output(var, term), origin)),
    }
}

impl Emitter<'_, '_> {
    /// Unifies a fresh variable with a term that does not hold it. `None` if it is no such thing.
    pub fn bind_fresh(
        &mut self,
        state: &mut State,
        subject: NodeId,
        term: NodeId,
        live: &[Var],
    ) -> Option<()> {
        let clause = self.clause;
        let var = clause
            .var(subject)
            .filter(|&var| state.is_fresh(var) && occurrences(&clause.tree, &[term], var) == 0)?;
        let new: Vec<Var> =
            clause.tree.variables(term).filter(|&inner| state.place(inner).is_none()).collect();
        match clause.var(term) {
            Some(other) if !new.is_empty() => {
                let cell = self.use_variable(state, var);
                state.define(other, cell);
            }
            _ => {
                let value = self.put(state, term);
                self.assign_fresh(state, var, value);
            }
        }
        // Only the caller can reach the new variables, unless this clause goes on to use the term.
        if live.binary_search(&var).is_err() {
            new.into_iter().for_each(|inner| state.set_fresh(inner, true));
        }
        Some(())
    }

    /// Binds a fresh variable. That cannot fail, make a cycle or change any other variable.
    pub fn assign_fresh(&mut self, state: &mut State, var: Var, value: Value) {
        let Operand::Reg(cell) = self.value_of(state, var).operand else {
            unreachable!("a variable is in a register")
        };
        self.emit(state, Inst::Bind { var: cell, value: value.operand, trail: self.trail(), plain: true });
        state.dirty = true;
        state.rebind(var, value);
    }

    /// The variant to call, and whether that can be a last call. It can if the callee returns
    /// exactly what this clause does.
    pub fn choose_variant(
        &mut self,
        state: &State,
        callee: Callee,
        args: &[NodeId],
        last: bool,
    ) -> (Callee, bool) {
        let clause = self.clause;
        let plain = (callee, last && clause.results.is_empty());
        let (mut new, mut fresh, mut floats) = (0u32, 0u32, 0u32);
        for (position, &arg) in args.iter().enumerate().take(Modes::POSITIONS) {
            let types = clause.var(arg).map_or(clause.types(arg), |var| state.types(var));
            floats |= u32::from(types == Types::FLOAT) << position;
            let Some(var) = clause.var(arg) else { continue };
            let is_new = state.place(var).is_none();
            if (is_new || state.is_fresh(var)) && occurrences(&clause.tree, args, var) == 1 {
                new |= u32::from(is_new) << position;
                fresh |= 1 << position;
            }
        }
        let environment = self.builder.environment;
        let outline =
            (fresh | floats != 0 && self.builder.options.use_modes).then(|| environment.outline(callee.id));
        let Some(outline) = outline.flatten() else { return plain };
        let variant = |out: u32| {
            let modes = Modes { fresh: fresh & !out, out, floats };
            let usable = |other: Modes| {
                other.fresh & !fresh == 0
                    && other.floats & !floats == 0
                    && other.out & !new == 0
                    && (!last || other.out == out)
            };
            environment.variant(callee.id, modes, &usable).map(|(id, modes)| Callee { id, modes, ..callee })
        };
        if !last {
            let out = (0..Modes::POSITIONS)
                .map(|position| new & outline.returnable & 1 << position)
                .filter(|&bit| bit != 0);
            return (variant(out.take(Modes::MAX_RESULTS).sum()).unwrap_or(callee), false);
        }

        let position = |&result: &NodeId| {
            let var = clause.var(result)?;
            args.iter()
                .take(Modes::POSITIONS)
                .position(|&arg| clause.var(arg) == Some(var))
                .filter(|position| new & 1 << position != 0)
        };
        let positions = clause.results.iter().map(position).collect::<Option<Vec<usize>>>();
        match positions
            .filter(|positions| positions.is_sorted_by(|a, b| a < b))
            .and_then(|positions| variant(positions.iter().map(|position| 1 << position).sum()))
        {
            Some(variant) => (variant, true),
            // With no results the callee keeps its own last calls, so a loop takes one frame in all.
            None => (variant(0).unwrap_or(callee), plain.1),
        }
    }

    /// Builds the results, and notes what they are.
    pub fn results(&mut self, state: &mut State) -> Vec<Operand> {
        let values: Vec<Value> = self.clause.results.iter().map(|&term| self.put(state, term)).collect();
        // One result may be bound through another as soon as the caller has them.
        let results = std::array::from_fn(|index| {
            values.get(index).map_or(Types::NONE, |value| value.types.after_binding())
        });
        self.builder.succeeds(Summary { results, determinate: state.settled.contains(&self.clause.level) });
        values.iter().map(|value| value.operand).collect()
    }
}
