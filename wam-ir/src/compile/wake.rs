//! Adds the points at which goals woken by a binding must run.
//!
//! A call runs them anyway. What must not come before them is whatever looks at a term, may fail
//! or commits to a choice: a test, a unification, a built-in, a cut or the end of a condition.

use hornlift_frontend::{Node, NodeId, Tree, atom};
use rustc_hash::FxHashSet;

use super::goal::{Arm, Condition, Goal, GoalKind, Var};
use crate::ir::{Callee, Origin};

pub struct WakePoints<'a> {
    pub tree: &'a mut Tree,
    /// A predicate that does nothing, so that calling it only runs the woken goals.
    pub wake: Callee,
    pub seen: FxHashSet<Var>,
}

impl WakePoints<'_> {
    pub fn insert(&mut self, head: &[NodeId], body: &mut Vec<Goal>) {
        let binds = head.iter().filter(|&&arg| !self.is_new_variable(arg)).count() > 0;
        self.goals(body, binds, false);
    }

    fn is_unseen(&self, term: NodeId) -> bool {
        matches!(*self.tree.node(term), Node::Var(var) if !self.seen.contains(&var))
    }

    /// Notes the term's variables as seen.
    fn is_new_variable(&mut self, term: NodeId) -> bool {
        let is_new = self.is_unseen(term);
        self.seen.extend(self.tree.variables(term));
        is_new
    }

    /// `pending` tells whether goals may be waiting before these; the result, whether they may after.
    fn goals(&mut self, goals: &mut Vec<Goal>, mut pending: bool, commits: bool) -> bool {
        for mut goal in std::mem::take(goals) {
            let may_wait = match goal.kind {
                GoalKind::Unify(left, right) => self.is_unseen(left) || self.is_unseen(right),
                GoalKind::Output(..) | GoalKind::Call { .. } => true,
                // One check serves a run of constraints.
                _ => goal.is_constraint && goals.last().is_some_and(|last| last.is_constraint),
            };
            if pending && !may_wait {
                goals.push(self.point(goal.origin));
                pending = false;
            }
            pending |= match &mut goal.kind {
                GoalKind::Unify(left, right) => !(self.is_new_variable(*left) | self.is_new_variable(*right)),
                GoalKind::Eval(result, _) => !self.is_new_variable(*result),
                GoalKind::Builtin(Callee { name: atom::FD_HOLDS, .. }, args) => {
                    self.seen.extend(args.iter().flat_map(|&arg| self.tree.variables(arg)));
                    false
                }
                GoalKind::Builtin(_, args)
                | GoalKind::Primitive(.., args)
                | GoalKind::Foreign(.., args)
                | GoalKind::Call { args, .. } => {
                    self.seen.extend(args.iter().flat_map(|&arg| self.tree.variables(arg)));
                    true
                }
                GoalKind::Constrain(_, term) => {
                    self.seen.extend(self.tree.variables(*term));
                    true
                }
                GoalKind::Branch(arms) => arms.iter_mut().fold(false, |pending, arm| self.arm(arm) | pending),
                GoalKind::Output(_, term) => {
                    self.seen.extend(self.tree.variables(*term));
                    false
                }
                _ => false,
            };
            goals.push(goal);
        }
        if let Some(origin) = goals.last().map(|goal| goal.origin).filter(|_| pending && commits) {
            goals.push(self.point(origin));
        }
        pending
    }

    fn arm(&mut self, arm: &mut Arm) -> bool {
        if let Some(condition) = &mut arm.condition {
            self.goals(&mut condition.goals, false, true);
        }
        self.goals(&mut arm.body, false, false)
    }

    /// `( quiet -> true ; wake )`.
    fn point(&mut self, origin: Origin) -> Goal {
        self.tree.fresh_variable();
        let level = self.tree.variable_count() - 1;
        let quiet = Condition { goals: vec![Goal::new(GoalKind::Quiet, origin)], soft: false, level };
        let call =
            Goal::new(GoalKind::Call { callee: self.wake, args: Vec::new(), may_raise: false }, origin);
        let arms =
            vec![Arm { condition: Some(quiet), body: Vec::new() }, Arm { condition: None, body: vec![call] }];
        Goal::new(GoalKind::Branch(arms), origin)
    }
}
