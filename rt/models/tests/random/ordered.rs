//! Ordered programs, against a literal and slow rendering of Leone and Rossi's definitions 1 to 3.

use fastrand::Rng;
use hornlift_models::ground::Options;
use hornlift_models::ordered::{Fate, Hierarchy, Model};
use hornlift_models::{NoHost, syntax};

use crate::{Atoms, seeds};

#[derive(Clone, PartialEq)]
struct Rule {
    object: usize,
    head: String,
    body: Vec<String>,
}

struct Ground {
    rules: Vec<Rule>,
    parents: Vec<Vec<u32>>,
}

fn complement(literal: &str) -> String {
    literal.strip_prefix('-').map_or(format!("-{literal}"), str::to_owned)
}

fn is_true(rule: &Rule, set: &Atoms) -> bool {
    rule.body.iter().all(|literal| set.contains(literal))
}

impl Ground {
    fn is_at_most(&self, lower: usize, upper: usize) -> bool {
        lower == upper || self.parents[lower].iter().any(|&parent| self.is_at_most(parent as usize, upper))
    }

    /// Definition 1.
    fn contradicting<'a>(&'a self, rule: &'a Rule) -> impl Iterator<Item = &'a Rule> {
        let head = complement(&rule.head);
        self.rules.iter().filter(move |other| {
            other.head == head
                && (self.is_at_most(other.object, rule.object) || !self.is_at_most(rule.object, other.object))
        })
    }

    /// Definition 2. A longer sequence only makes more bodies true and more literals false, so one that
    /// takes every rule that it can is enough.
    fn is_contradictory(&self, rule: &Rule, interpretation: &Atoms) -> bool {
        let mut set = interpretation.clone();
        set.insert(rule.head.clone());
        while !self.contradicting(rule).any(|last| is_true(last, &set)) {
            let has_false =
                |other: &Rule| other.body.iter().any(|literal| set.contains(&complement(literal)));
            let may_follow = |next: &&Rule| {
                !set.contains(&next.head) && is_true(next, &set) && self.contradicting(next).all(has_false)
            };
            let Some(next) = self.rules.iter().find(may_follow) else { return false };
            set.insert(next.head.clone());
        }
        true
    }

    /// Definition 3: the whole base, less each literal that keeps it from being unfounded.
    fn greatest_unfounded_set(&self, interpretation: &Atoms) -> Atoms {
        let mut set: Atoms =
            self.rules.iter().flat_map(|rule| rule.body.iter().chain([&rule.head])).cloned().collect();
        let sound: Vec<&Rule> =
            self.rules.iter().filter(|rule| !self.is_contradictory(rule, interpretation)).collect();
        while let Some(rule) = sound
            .iter()
            .find(|rule| set.contains(&rule.head) && !rule.body.iter().any(|literal| set.contains(literal)))
        {
            set.remove(&rule.head);
        }
        set
    }

    /// The operator W.
    fn step(&self, interpretation: &Atoms) -> Atoms {
        let unfounded = self.greatest_unfounded_set(interpretation);
        let is_blocked = |other: &Rule| other.body.iter().any(|literal| unfounded.contains(literal));
        let derives = |rule: &&Rule| {
            !unfounded.contains(&rule.head)
                && is_true(rule, interpretation)
                && self.contradicting(rule).all(is_blocked)
        };
        self.rules.iter().filter(derives).map(|rule| rule.head.clone()).collect()
    }

    fn model(&self) -> Atoms {
        let mut interpretation = Atoms::new();
        loop {
            let next = self.step(&interpretation);
            assert!(interpretation.is_subset(&next), "the sequence is monotonic");
            if next == std::mem::replace(&mut interpretation, next.clone()) {
                return next;
            }
        }
    }
}

/// Object 0 inherits from all the others.
fn random(seed: u64) -> (Vec<Rule>, Vec<Vec<u32>>) {
    let rng = &mut Rng::with_seed(seed);
    let count = rng.usize(1..6);
    let mut parents = vec![Vec::new(); count];
    for object in 1..count {
        (0..rng.usize(1..3)).for_each(|_| parents[rng.usize(..object)].push(object as u32));
    }
    let atoms: &[&str] = match seed % 3 {
        0 => &["p", "q", "r"],
        1 => &["p", "q", "r", "s", "t", "u"],
        _ => &["p(X)", "p(a)", "p(Y)", "q(X)", "q(b)", "r", "e(X,Y)", "e(a,X)"],
    };
    let literal =
        |rng: &mut Rng| [if rng.usize(..5) < 2 { "-" } else { "" }, atoms[rng.usize(..atoms.len())]].concat();
    let rule = |rng: &mut Rng| {
        let length = [0, 0, 1, 1, 1, 2][rng.usize(..6)];
        Rule {
            object: rng.usize(..count),
            head: literal(rng),
            body: (0..length).map(|_| literal(rng)).collect(),
        }
    };
    ((0..rng.usize(2..16)).map(|_| rule(rng)).collect(), parents)
}

fn instances(rules: &[Rule], universe: &[&str]) -> Vec<Rule> {
    let mut all = rules.to_vec();
    for variable in ["X", "Y"] {
        let expand = |rule: &Rule| {
            let with = |constant: &&str| Rule {
                object: rule.object,
                head: rule.head.replace(variable, constant),
                body: rule.body.iter().map(|literal| literal.replace(variable, constant)).collect(),
            };
            let has_variable = rule.head.contains(variable) || rule.body.concat().contains(variable);
            if has_variable { universe.iter().map(with).collect() } else { vec![rule.clone()] }
        };
        all = all.iter().flat_map(expand).collect();
    }
    all
}

#[test]
fn ordered_models_follow_the_definitions() {
    for seed in seeds(1500) {
        let (rules, parents) = random(seed);
        let line = |rule: &Rule| format!("{} :- {}. % {}\n", rule.head, rule.body.join(", "), rule.object);
        let text: String = rules.iter().map(line).collect();
        let objects: Vec<u32> = rules.iter().map(|rule| rule.object as u32).collect();
        let source = syntax::parse(&text).expect("a program");
        let model = Model::new(&source, &objects, Hierarchy::new(&parents), Options::default(), &mut NoHost)
            .expect("a model");
        let found: Atoms = model.literals().map(|literal| model.symbols().display(literal)).collect();

        let universe: Vec<&str> = ["a", "b"].into_iter().filter(|constant| text.contains(constant)).collect();
        let ground = Ground { rules: instances(&rules, &universe), parents };
        let context = format!("seed {seed}, parents {:?}:\n{text}", ground.parents);
        assert_eq!(found, ground.model(), "{context}");

        // Each literal with a rule that applies has its reason, and just the true ones are derived.
        let named = |is_derived: bool| -> Atoms {
            let fates = model.fates().into_iter().filter(|entry| (entry.2 == Fate::Derived) == is_derived);
            fates.map(|entry| model.symbols().display(entry.0)).collect()
        };
        let applicable: Atoms =
            ground.rules.iter().filter(|rule| is_true(rule, &found)).map(|rule| rule.head.clone()).collect();
        assert_eq!((named(false), named(true)), (&applicable - &found, found), "{context}");
    }
}
