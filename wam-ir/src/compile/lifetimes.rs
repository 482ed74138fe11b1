//! Works out which variables outlive each goal.

use std::collections::BTreeSet;

use hornlift_frontend::{NodeId, Tree};

use super::goal::{Goal, GoalKind, Var};

/// Sets each goal's `live_out`. Gives the variables that the body needs from the head, and for each
/// variable whether it stands only once.
pub fn lifetimes(
    tree: &Tree,
    head: &[NodeId],
    level: Var,
    body: &mut [Goal],
    results: &[NodeId],
) -> (Vec<Var>, Vec<bool>) {
    let mut lifetimes = Lifetimes::new(tree, head, level);
    lifetimes.number(body);
    let returned: Vec<Var> = results.iter().flat_map(|&result| tree.variables(result)).collect();
    returned.iter().for_each(|&var| lifetimes.occurrences[var as usize] += 1);
    let live_in = lifetimes.annotate(body, returned.into_iter().collect());
    (live_in.into_iter().collect(), lifetimes.occurrences.iter().map(|&count| count <= 1).collect())
}

/// A variable is left out before its first goal, which keeps the sets small.
struct Lifetimes<'a> {
    tree: &'a Tree,
    /// The number of the goal in which each variable first stands; 0 is the head.
    first: Vec<u32>,
    occurrences: Vec<u32>,
    /// Counts up as goals are numbered, and back down as they are annotated.
    position: u32,
}

impl<'a> Lifetimes<'a> {
    fn new(tree: &'a Tree, head: &[NodeId], level: Var) -> Lifetimes<'a> {
        let count = tree.variable_count() as usize;
        let mut lifetimes =
            Lifetimes { tree, first: vec![u32::MAX; count], occurrences: vec![0; count], position: 0 };
        head.iter().flat_map(|&arg| tree.variables(arg)).chain([level]).for_each(|var| lifetimes.note(var));
        lifetimes
    }

    fn note(&mut self, var: Var) {
        self.first[var as usize] = self.first[var as usize].min(self.position);
        self.occurrences[var as usize] += 1;
    }

    /// The variables that stand in a goal, not counting those of its arms.
    fn variables(&self, goal: &GoalKind) -> Vec<Var> {
        let of = |terms: &[NodeId]| terms.iter().flat_map(|&term| self.tree.variables(term)).collect();
        match goal {
            GoalKind::Unify(left, right)
            | GoalKind::Output(left, right)
            | GoalKind::Identical(left, right, _)
            | GoalKind::Eval(left, right) => of(&[*left, *right]),
            GoalKind::Test(_, term) | GoalKind::Compare(_, term) | GoalKind::Constrain(_, term) => {
                of(&[*term])
            }
            GoalKind::Builtin(_, args)
            | GoalKind::Primitive(.., args)
            | GoalKind::Foreign(.., args)
            | GoalKind::Call { args, .. } => of(args),
            GoalKind::Level(level) | GoalKind::Cut(level) => vec![*level],
            GoalKind::True | GoalKind::Fail | GoalKind::Quiet | GoalKind::Branch(_) => Vec::new(),
        }
    }

    fn number(&mut self, goals: &mut [Goal]) {
        for goal in goals {
            self.position += 1;
            self.variables(&goal.kind).into_iter().for_each(|var| self.note(var));
            let GoalKind::Branch(arms) = &mut goal.kind else { continue };
            for arm in arms {
                if let Some(condition) = &mut arm.condition {
                    self.note(condition.level);
                    self.number(&mut condition.goals);
                }
                self.number(&mut arm.body);
            }
        }
    }

    /// Takes the variables that are live after the goals, and gives those live before.
    fn annotate(&mut self, goals: &mut [Goal], mut live: BTreeSet<Var>) -> BTreeSet<Var> {
        for goal in goals.iter_mut().rev() {
            goal.live_out = live.iter().copied().collect();
            match &mut goal.kind {
                GoalKind::Fail => live.clear(),
                GoalKind::Branch(arms) => {
                    let after = std::mem::take(&mut live);
                    for arm in arms.iter_mut().rev() {
                        let mut before = self.annotate(&mut arm.body, after.clone());
                        if let Some(condition) = &mut arm.condition {
                            before.insert(condition.level);
                            before = self.annotate(&mut condition.goals, before);
                        }
                        live.extend(before);
                    }
                }
                kind => live.extend(self.variables(kind)),
            }
            live.retain(|&var| self.first[var as usize] < self.position);
            self.position -= 1;
        }
        live
    }
}
