//! Rules as the grounder takes them: with no pools or intervals, no arithmetic in the atoms that bind
//! variables, and one atom in the head.

use crate::syntax::{Comparison, Sign, Term};
use crate::{Signature, Symbol, Symbols};

/// A position in [`Rules::relations`].
pub type Relation = u32;

/// The predicate whose arguments a model shows. No written name starts as this does.
pub const SHOW: &str = "\0show";

pub fn is_internal(name: &str) -> bool {
    name.starts_with('\0')
}

#[derive(Clone)]
pub enum Goal {
    Atom(Sign, Relation, Term),
    Compare(Comparison, Term, Term),
    /// The first term is a variable, and an integer between the others.
    Range(Box<[Term; 3]>),
    Call {
        goal: usize,
        inputs: Vec<Term>,
        output: Option<Term>,
    },
}

#[derive(Clone)]
pub struct Conclusion {
    pub relation: Relation,
    pub atom: Term,
    pub is_choice: bool,
}

/// A literal that is counted if some instance of `goals`, which include it, holds.
#[derive(Clone)]
pub struct Counted {
    pub sign: Sign,
    pub atom: Term,
    pub goals: Vec<Goal>,
}

#[derive(Clone)]
pub enum Aggregate {
    Count {
        sign: Sign,
        guards: Vec<(Comparison, Term)>,
        elements: Vec<Counted>,
    },
    /// For each instance of the condition, some instance of an alternative holds.
    Conditional {
        condition: Vec<Goal>,
        alternatives: Vec<Vec<Goal>>,
    },
}

pub struct Rule {
    /// A constraint has none.
    pub head: Option<Conclusion>,
    pub goals: Vec<Goal>,
    pub aggregates: Vec<Aggregate>,
    /// The variables that the aggregates share with the rest. Empty if there are none of those.
    pub globals: Vec<u32>,
    /// How many variables there are. The written ones come first.
    pub variables: usize,
    /// The position of the written rule.
    pub source: u32,
}

#[derive(Default)]
pub struct Rules {
    pub rules: Vec<Rule>,
    pub relations: Vec<Signature>,
}

impl Goal {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (first, second): (&[Term], _) = match self {
            Goal::Atom(_, _, atom) => (&[], Some(atom)),
            Goal::Compare(_, left, right) => (std::slice::from_ref(left), Some(right)),
            Goal::Range(terms) => (&terms[..], None),
            Goal::Call { inputs, output, .. } => (inputs, output.as_ref()),
        };
        first.iter().chain(second)
    }

    pub fn each_variable(&self, visit: &mut impl FnMut(u32)) {
        self.terms().for_each(|term| term.each_variable(visit));
    }

    pub fn relation(&self) -> Option<Relation> {
        if let Goal::Atom(_, relation, _) = self { Some(*relation) } else { None }
    }

    pub fn positive_relation(&self) -> Option<Relation> {
        if let Goal::Atom(Sign::Positive, relation, _) = self { Some(*relation) } else { None }
    }
}

impl Aggregate {
    pub fn goals(&self) -> impl Iterator<Item = &Goal> + Clone {
        let (elements, condition, alternatives): (&[Counted], &[Goal], &[Vec<Goal>]) = match self {
            Aggregate::Count { elements, .. } => (elements, &[], &[]),
            Aggregate::Conditional { condition, alternatives } => (&[], condition, alternatives),
        };
        elements
            .iter()
            .flat_map(|element| &element.goals)
            .chain(condition)
            .chain(alternatives.iter().flatten())
    }
}

impl Rule {
    pub fn all_goals(&self) -> impl Iterator<Item = &Goal> + Clone {
        self.goals.iter().chain(self.aggregates.iter().flat_map(Aggregate::goals))
    }

    /// Whether it is its own one instance, with nothing to compute.
    pub fn is_ground(&self) -> bool {
        self.aggregates.is_empty()
            && self.head.as_ref().is_none_or(|head| matches!(head.atom, Term::Symbol(_)))
            && self.goals.iter().all(|goal| matches!(goal, Goal::Atom(_, _, Term::Symbol(_))))
    }

    /// The variables that must have values once the goals have run.
    pub fn needed(&self) -> Vec<u32> {
        let mut needed = self.globals.clone();
        self.head.iter().for_each(|head| head.atom.each_variable(&mut |variable| needed.push(variable)));
        needed
    }
}

impl Rules {
    /// The largest ground terms among the arguments of atoms and comparisons.
    pub fn constants(&self, symbols: &Symbols) -> Vec<Symbol> {
        let (mut found, mut pending) = (Vec::new(), Vec::new());
        for rule in &self.rules {
            let mut atoms: Vec<&Term> = rule.head.iter().map(|head| &head.atom).collect();
            for goal in rule.all_goals() {
                if goal.relation().is_some() { &mut atoms } else { &mut pending }.extend(goal.terms());
            }
            for atom in atoms {
                match atom {
                    Term::Symbol(atom) => {
                        found.extend(symbols.as_function(*atom).map_or(&[][..], |parts| parts.1))
                    }
                    _ => pending.extend(atom.children()),
                }
            }
            while let Some(term) = pending.pop() {
                match term {
                    Term::Symbol(symbol) => found.push(*symbol),
                    _ => pending.extend(term.children()),
                }
            }
        }
        found
    }
}
