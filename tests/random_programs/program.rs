//! A generated program: its text, a bound on the work it can do, and its smaller variants.

use std::fmt;

/// The most times that a recursive predicate calls itself.
pub const RECURSION_DEPTH: usize = 3;

#[derive(Clone)]
pub struct Program {
    /// Each calls only itself and those before it.
    pub predicates: Vec<Predicate>,
    /// Predicates of one clause, whose one argument holds the bindings to print.
    pub queries: Vec<Predicate>,
}

#[derive(Clone)]
pub struct Predicate {
    pub name: String,
    pub arity: usize,
    pub clauses: Vec<Clause>,
}

#[derive(Clone)]
pub struct Clause {
    pub head: String,
    pub body: Vec<Goal>,
}

#[derive(Clone)]
pub enum Goal {
    /// Built-in goals with at most one solution.
    Simple(String),
    /// The guard that ends a recursion. Shrinking must keep it.
    Countdown(String),
    /// A call of the predicate with this index in the program.
    Call(usize, String),
    And(Vec<Goal>),
    Or(Box<[Goal; 2]>),
    /// `->` or `*->`, with the condition, the then-branch and perhaps an else-branch.
    If(&'static str, Vec<Goal>),
    /// A goal between two pieces of text, as in `once(` and `)`.
    Meta(String, Box<Goal>, String),
    /// A goal that runs its closure at most twice, one run after the other.
    Twice(Box<Goal>),
    /// The goal and the recovery, and the catcher.
    Catch(Box<[Goal; 2]>, String),
}

/// Upper bounds for running a goal to exhaustion.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub solutions: f64,
    pub steps: f64,
}

impl Cost {
    const UNIT: Cost = Cost { solutions: 1.0, steps: 1.0 };

    fn then(self, next: Cost) -> Cost {
        Cost { solutions: self.solutions * next.solutions, steps: self.steps + self.solutions * next.steps }
    }

    fn or(self, other: Cost) -> Cost {
        Cost { solutions: self.solutions + other.solutions, steps: self.steps + other.steps }
    }
}

impl Predicate {
    /// `earlier` has the costs of the predicates before this one.
    pub fn cost(&self, earlier: &[Cost]) -> Cost {
        (0..=RECURSION_DEPTH).fold(Cost::default(), |itself, _| {
            let costs = [earlier, &[itself]].concat();
            self.clauses
                .iter()
                .map(|clause| sequence_cost(&clause.body, &costs))
                .fold(Cost::default(), Cost::or)
        })
    }
}

fn sequence_cost(goals: &[Goal], costs: &[Cost]) -> Cost {
    goals.iter().map(|goal| goal.cost(costs)).fold(Cost::UNIT, Cost::then)
}

impl Goal {
    fn cost(&self, costs: &[Cost]) -> Cost {
        match self {
            Goal::Simple(_) | Goal::Countdown(_) => Cost::UNIT,
            Goal::Call(index, _) => costs[*index],
            Goal::And(goals) => sequence_cost(goals, costs),
            Goal::Or(pair) | Goal::Catch(pair, _) => pair[0].cost(costs).or(pair[1].cost(costs)),
            Goal::If(_, parts) => sequence_cost(&parts[..2], costs).or(sequence_cost(&parts[2..], costs)),
            Goal::Twice(goal) => goal.cost(costs).then(goal.cost(costs)),
            Goal::Meta(_, goal, _) => goal.cost(costs).or(Cost::UNIT),
        }
    }

    fn parts(&self) -> &[Goal] {
        match self {
            Goal::Simple(_) | Goal::Countdown(_) | Goal::Call(..) => &[],
            Goal::And(goals) | Goal::If(_, goals) => goals,
            Goal::Or(pair) | Goal::Catch(pair, _) => &pair[..],
            Goal::Meta(_, goal, _) | Goal::Twice(goal) => std::slice::from_ref(goal),
        }
    }

    fn mark_callees(&self, called: &mut [bool]) {
        if let Goal::Call(index, _) = self {
            called[*index] = true;
        }
        self.parts().iter().for_each(|part| part.mark_callees(called));
    }
}

impl Program {
    /// The text of the predicates that the queries can reach, and of the queries.
    pub fn text(&self, dynamic: bool) -> String {
        let reached = self.reached();
        let predicates =
            self.predicates.iter().zip(reached).filter_map(|(each, reached)| reached.then_some(each));
        let mut text = String::new();
        for predicate in predicates.chain(&self.queries) {
            if dynamic {
                text += &format!(":- dynamic({}/{}).\n", predicate.name, predicate.arity);
            }
            text.extend(predicate.clauses.iter().map(|clause| hide_singletons(&clause.to_string())));
        }
        text
    }

    fn reached(&self) -> Vec<bool> {
        let mark = |predicate: &Predicate, called: &mut [bool]| {
            predicate
                .clauses
                .iter()
                .flat_map(|clause| &clause.body)
                .for_each(|goal| goal.mark_callees(called));
        };
        let mut called = vec![false; self.predicates.len()];
        self.queries.iter().for_each(|query| mark(query, &mut called));
        for (index, predicate) in self.predicates.iter().enumerate().rev() {
            if called[index] {
                mark(predicate, &mut called);
            }
        }
        called
    }

    /// The programs with one clause less, one goal less, or a control construct replaced by a part.
    pub fn reductions(&self) -> Vec<Program> {
        let mut programs = Vec::new();
        let reached = self.reached();
        for (p, predicate) in self.predicates.iter().enumerate().filter(|&(p, _)| reached[p]) {
            let mut add = |edit: &dyn Fn(&mut Vec<Clause>)| {
                let mut program = self.clone();
                edit(&mut program.predicates[p].clauses);
                programs.push(program);
            };
            for (c, clause) in predicate.clauses.iter().enumerate() {
                if predicate.clauses.len() > 1 {
                    add(&|clauses| drop(clauses.remove(c)));
                }
                for (g, goal) in clause.body.iter().enumerate() {
                    if !matches!(goal, Goal::Countdown(_)) {
                        add(&|clauses| drop(clauses[c].body.remove(g)));
                    }
                    if let Goal::And(goals) = goal {
                        add(&|clauses| drop(clauses[c].body.splice(g..=g, goals.clone())));
                    }
                    for part in goal.parts() {
                        add(&|clauses| clauses[c].body[g] = part.clone());
                    }
                }
            }
        }
        programs
    }
}

/// Writes `_` for each variable that occurs once, so that loading gives no flood of warnings.
fn hide_singletons(clause: &str) -> String {
    let is_separator = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    let is_variable = |word: &&str| word.starts_with(|c: char| c.is_ascii_uppercase());
    let variables: Vec<&str> = clause.split(is_separator).filter(is_variable).collect();
    let hide = |piece: &str| {
        let word = piece.trim_end_matches(is_separator);
        let is_singleton =
            is_variable(&word) && variables.iter().filter(|&&other| other == word).count() == 1;
        if is_singleton { piece.replacen(word, "_", 1) } else { piece.to_string() }
    };
    clause.split_inclusive(is_separator).map(hide).collect()
}

fn join(goals: &[Goal], separator: &str) -> String {
    goals.iter().map(Goal::to_string).collect::<Vec<_>>().join(separator)
}

impl fmt::Display for Clause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let neck = if self.body.is_empty() { "" } else { " :-\n    " };
        writeln!(f, "{}{neck}{}.", self.head, join(&self.body, ",\n    "))
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Goal::Simple(text) | Goal::Countdown(text) | Goal::Call(_, text) => f.write_str(text),
            Goal::And(goals) => f.write_str(&join(goals, ", ")),
            Goal::Or(pair) => write!(f, "( {} )", join(&pair[..], " ; ")),
            Goal::If(arrow, parts) => write!(f, "( {} {arrow} {} )", parts[0], join(&parts[1..], " ; ")),
            Goal::Twice(goal) => goal.fmt(f),
            Goal::Meta(before, goal, after) => write!(f, "{before}({goal}){after}"),
            Goal::Catch(pair, catcher) => write!(f, "catch(({}), {catcher}, ({}))", pair[0], pair[1]),
        }
    }
}
