//! Orders the goals of a body: tests and equations as soon as their variables have values, and
//! otherwise the atom that is likely to have the fewest matches.

use std::cell::OnceCell;

use super::rules::{Goal, Relation};
use crate::syntax::{Binary, Comparison, Sign, Term, Unary};

/// The guess for an interval whose bounds are not known yet.
const INTERVAL_SIZE: f64 = 100.0;

/// The argument positions that lead from an atom to one of its subterms.
pub type Path = Vec<u32>;

/// Which of a relation's atoms a goal takes, in a round of semi-naive evaluation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Old,
    New,
    All,
}

pub enum Action<'r> {
    /// Goes through the atoms that agree with the subterms in `key`, which have values.
    Match {
        relation: Relation,
        atom: &'r Term,
        scope: Scope,
        paths: Vec<Path>,
        key: Vec<&'r Term>,
        index: OnceCell<usize>,
    },
    LookUp {
        relation: Relation,
        atom: &'r Term,
        scope: Scope,
    },
    Negate {
        sign: Sign,
        relation: Relation,
        atom: &'r Term,
    },
    Compare(Comparison, &'r Term, &'r Term),
    Solve {
        pattern: &'r Term,
        value: &'r Term,
    },
    /// Enumerates if the step binds the variable, and tests if not.
    Range(&'r [Term; 3]),
    Call {
        goal: usize,
        inputs: &'r [Term],
        output: Option<&'r Term>,
        is_guess: bool,
    },
    /// Gives the step's variable each constant of the universe.
    Guess,
}

pub struct Step<'r> {
    pub action: Action<'r>,
    /// The variables that get their values here.
    pub binds: Vec<u32>,
}

pub struct Planner<'r, 's> {
    goals: &'r [Goal],
    sizes: &'s dyn Fn(Relation) -> f64,
    /// The positions of the goals that have no step yet, in order.
    pub pending: Vec<usize>,
    pub bound: Vec<bool>,
    pub steps: Vec<Step<'r>>,
    /// The position of the goal that takes the new atoms.
    newest: Option<usize>,
    /// Whether some values may be arbitrary constants.
    pub has_guessed: bool,
}

impl<'r, 's> Planner<'r, 's> {
    pub fn new(goals: &'r [Goal], bound: Vec<bool>, sizes: &'s dyn Fn(Relation) -> f64) -> Self {
        let pending = (0..goals.len()).collect();
        Planner { goals, sizes, pending, bound, steps: Vec::new(), newest: None, has_guessed: false }
    }

    /// Starts with the new atoms of one goal. The goals before it take only old ones, so that no
    /// instance is found twice.
    pub fn start_with(&mut self, position: usize) {
        self.newest = Some(position);
        self.generate(position);
    }

    /// Plans all the goals, and gives `needed` values. What no goal binds ranges over the universe.
    pub fn complete(mut self, needed: &[u32]) -> (Vec<Step<'r>>, Vec<bool>) {
        self.advance();
        while !self.pending.is_empty() {
            let (mut open, mut outputs) = (Vec::new(), Vec::new());
            for goal in self.pending.iter().map(|&position| &self.goals[position]) {
                goal.each_variable(&mut |variable| {
                    open.extend((!self.bound[variable as usize]).then_some(variable))
                });
                let output = match goal {
                    Goal::Call { output, .. } => output.as_ref(),
                    Goal::Range(terms) => Some(&terms[0]),
                    Goal::Compare(Comparison::Equal, left @ Term::Variable(_), _) => Some(left),
                    _ => None,
                };
                output
                    .into_iter()
                    .for_each(|term| term.each_variable(&mut |variable| outputs.push(variable)));
            }
            let input = open.iter().find(|variable| !outputs.contains(variable)).or(open.first());
            self.guess(*input.expect("a goal whose variables have values can run"));
        }
        needed.iter().for_each(|&variable| self.guess(variable));
        (self.steps, self.bound)
    }

    /// Lets a variable that has no value range over the universe, and plans what can then run.
    pub fn guess(&mut self, variable: u32) {
        if !self.bound[variable as usize] {
            self.has_guessed = true;
            self.push(Step { action: Action::Guess, binds: vec![variable] });
            self.advance();
        }
    }

    /// Plans goals until none can run.
    pub fn advance(&mut self) {
        loop {
            while self.sweep(false) {}
            let costs = self.pending.iter().filter_map(|&position| Some((self.cost(position)?, position)));
            match costs.min_by(|one, other| one.0.total_cmp(&other.0)) {
                Some((_, position)) => self.generate(position),
                None if self.sweep(true) => {}
                None => return,
            }
        }
    }

    /// Plans the goals that have at most one answer, and says whether there were any. A call may raise an
    /// error that the goals before it guard against, so it waits for those unless nothing else can run.
    fn sweep(&mut self, is_stuck: bool) -> bool {
        let count = self.steps.len();
        for position in std::mem::take(&mut self.pending) {
            let may_call = self.pending.is_empty() || is_stuck && self.steps.len() == count;
            match self.test(position, may_call) {
                Some(step) => self.push(step),
                None => self.pending.push(position),
            }
        }
        self.steps.len() > count
    }

    fn push(&mut self, step: Step<'r>) {
        step.binds.iter().for_each(|&variable| self.bound[variable as usize] = true);
        self.steps.push(step);
    }

    fn is_known(&self, term: &Term) -> bool {
        self.is_known_with(term, &[])
    }

    fn is_known_with(&self, term: &Term, more: &[u32]) -> bool {
        !term.any(&|term| matches!(term, Term::Variable(variable) if !self.bound[*variable as usize] && !more.contains(variable)))
    }

    /// Whether a value for the pattern gives its variables theirs, from left to right. Adds those to `binds`.
    fn is_solvable(&self, pattern: &Term, binds: &mut Vec<u32>) -> bool {
        let is_factor = |term: &Term| matches!(term, Term::Symbol(factor) if factor.as_integer().is_some_and(|factor| factor != 0));
        match pattern {
            Term::Function { args, .. } => args.iter().all(|arg| self.is_solvable(arg, binds)),
            _ if self.is_known_with(pattern, binds) => true,
            Term::Variable(variable) => {
                binds.push(*variable);
                true
            }
            Term::Unary(Unary::Minus, operand) => self.is_solvable(operand, binds),
            Term::Binary(operator @ (Binary::Add | Binary::Subtract | Binary::Multiply), operands) => {
                let open = usize::from(self.is_known_with(&operands[0], binds));
                self.is_known_with(&operands[1 - open], binds)
                    && (*operator != Binary::Multiply || is_factor(&operands[1 - open]))
                    && self.is_solvable(&operands[open], binds)
            }
            _ => false,
        }
    }

    fn scope(&self, position: usize) -> Scope {
        match self.newest {
            Some(newest) if position < newest => Scope::Old,
            Some(newest) if position == newest => Scope::New,
            _ => Scope::All,
        }
    }

    fn test(&self, position: usize, may_call: bool) -> Option<Step<'r>> {
        let (goal, mut binds) = (&self.goals[position], Vec::new());
        let is_ready = goal.terms().all(|term| self.is_known(term));
        let action = match goal {
            &Goal::Atom(Sign::Positive, relation, ref atom) if is_ready => {
                Action::LookUp { relation, atom, scope: self.scope(position) }
            }
            &Goal::Atom(sign, relation, ref atom) if is_ready => Action::Negate { sign, relation, atom },
            Goal::Compare(comparison, left, right) if is_ready => Action::Compare(*comparison, left, right),
            Goal::Compare(Comparison::Equal, left, right) => {
                let (pattern, value) = if self.is_known(right) { (left, right) } else { (right, left) };
                (self.is_known(value) && self.is_solvable(pattern, &mut binds))
                    .then_some(Action::Solve { pattern, value })?
            }
            Goal::Range(terms) if is_ready => Action::Range(terms),
            Goal::Call { goal, inputs, output } if may_call => {
                let can_run = inputs.iter().all(|input| self.is_known(input))
                    && output.as_ref().is_none_or(|output| self.is_solvable(output, &mut binds));
                can_run.then_some(Action::Call {
                    goal: *goal,
                    inputs,
                    output: output.as_ref(),
                    is_guess: self.has_guessed,
                })?
            }
            _ => return None,
        };
        Some(Step { action, binds })
    }

    /// How many answers a goal that enumerates is likely to have.
    fn cost(&self, position: usize) -> Option<f64> {
        match &self.goals[position] {
            Goal::Atom(Sign::Positive, relation, atom) => {
                let (mut all, mut open) = (0.0, 0.0);
                atom.each_variable(&mut |variable| {
                    all += 1.0;
                    open += f64::from(!self.bound[variable as usize]);
                });
                all += atom.children().iter().filter(|arg| matches!(arg, Term::Symbol(_))).count() as f64;
                Some((self.sizes)(*relation).powf(open / all))
            }
            Goal::Range(terms) => match &**terms {
                [_, Term::Symbol(low), Term::Symbol(high)] => {
                    Some(high.as_integer().unwrap_or(0) as f64 - low.as_integer().unwrap_or(0) as f64 + 1.0)
                }
                [_, low, high] => (self.is_known(low) && self.is_known(high)).then_some(INTERVAL_SIZE),
            },
            _ => None,
        }
    }

    fn generate(&mut self, position: usize) {
        self.pending.retain(|&other| other != position);
        let (goal, mut binds) = (&self.goals[position], Vec::new());
        goal.each_variable(&mut |variable| {
            binds.extend((!self.bound[variable as usize]).then_some(variable))
        });
        let step = match goal {
            &Goal::Atom(_, relation, ref atom) if !binds.is_empty() => {
                let (mut paths, mut key, mut pending) = (Vec::new(), Vec::new(), vec![(Path::new(), atom)]);
                while let Some((path, term)) = pending.pop() {
                    if self.is_known(term) {
                        paths.push(path);
                        key.push(term);
                    } else {
                        pending.extend(
                            (0..)
                                .zip(term.children())
                                .map(|(arg, child)| ([&path[..], &[arg]].concat(), child)),
                        );
                    }
                }
                let (scope, index) = (self.scope(position), OnceCell::new());
                Some(Step { action: Action::Match { relation, atom, scope, paths, key, index }, binds })
            }
            Goal::Range(terms) => Some(Step { action: Action::Range(terms), binds }),
            _ => self.test(position, true),
        };
        self.push(step.expect("only atoms and intervals enumerate"));
    }
}
