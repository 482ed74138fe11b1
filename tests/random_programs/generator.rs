//! Generates a whole program from a seed: predicates in layers, and queries on them.
//!
//! Every program terminates. A predicate calls only earlier ones, and itself on a smaller counter or
//! list; one whose worst case is too much work is drawn again.

use fastrand::Rng;

use crate::goals::{self, Parameter, Signature, compound};
use crate::program::{Clause, Cost, Goal, Predicate, Program};
use crate::terms::{Dialect, Scope};

const PREDICATES: usize = 5;
const QUERIES: usize = 8;
const MAX_STEPS: f64 = 5000.0;
const NESTING: u32 = 2;

pub fn generate(seed: u64, dialect: Dialect) -> Program {
    let mut generator = Generator { rng: Rng::with_seed(seed), dialect, signatures: Vec::new() };
    let mut costs: Vec<Cost> = Vec::new();
    let mut predicates = Vec::new();
    while predicates.len() < PREDICATES {
        let signature = generator.signature(format!("p{seed}_{}", predicates.len()));
        let predicate = generator.predicate(&signature);
        let cost = predicate.cost(&costs);
        if cost.steps <= MAX_STEPS {
            costs.push(cost);
            predicates.push(predicate);
            generator.signatures.push(signature);
        }
    }
    let query = |n| generator.query(format!("q{seed}_{n}"), PREDICATES - 1 - n % PREDICATES);
    Program { predicates, queries: (0..QUERIES).map(query).collect() }
}

struct Generator {
    rng: Rng,
    dialect: Dialect,
    signatures: Vec<Signature>,
}

impl Generator {
    fn scope(&mut self) -> Scope {
        Scope::new(self.rng.fork(), self.dialect)
    }

    fn signature(&mut self, name: String) -> Signature {
        let mut scope = self.scope();
        let mut parameters = match scope.rng.u32(..10) {
            0 => vec![Parameter::Counter],
            1 => vec![Parameter::Input],
            2 => vec![scope.pick(&[Parameter::Counter, Parameter::Input]), Parameter::Output],
            _ => Vec::new(),
        };
        let arity = scope.pick(&[0, 1, 1, 2, 2, 2, 3, 3, 3, 4, 5, 6, 7, 8, 10]).max(parameters.len());
        parameters.resize_with(arity, || Parameter::Term(scope.level()));
        scope.rng.shuffle(&mut parameters);
        Signature { name, parameters }
    }

    fn predicate(&mut self, signature: &Signature) -> Predicate {
        let recursive = signature.parameters.iter().any(|parameter| !matches!(parameter, Parameter::Term(_)));
        let mut clauses = Vec::new();
        if recursive {
            clauses.push(self.recursive_clause(signature));
        }
        for _ in 0..self.rng.usize(1..=if recursive { 2 } else { 4 }) {
            match self.rng.u32(..10) {
                0..=2 => clauses.extend(self.guarded_pair(signature)),
                3 if recursive => clauses.push(self.recursive_clause(signature)),
                _ => clauses.push(self.plain_clause(signature)),
            }
        }
        let lenient = self.rng.u32(..100) < 70;
        clauses.extend(lenient.then(|| self.lenient_fact(signature)));
        if recursive || self.rng.bool() {
            self.rng.shuffle(&mut clauses);
        }
        Predicate { name: signature.name.clone(), arity: signature.parameters.len(), clauses }
    }

    fn body(&self, scope: &mut Scope) -> Vec<Goal> {
        let length = scope.pick(&[0, 1, 1, 2, 2, 3, 4]);
        (0..length).map(|_| goals::goal(scope, &self.signatures, NESTING)).collect()
    }

    fn plain_clause(&mut self, signature: &Signature) -> Clause {
        let mut scope = self.scope();
        let head = compound(&signature.name, &head_arguments(&mut scope, signature));
        Clause { head, body: self.body(&mut scope) }
    }

    /// A fact that matches nearly every call, so that execution gets past calls and back into them.
    fn lenient_fact(&mut self, signature: &Signature) -> Clause {
        let mut scope = self.scope();
        let argument = |parameter: &Parameter| match parameter {
            Parameter::Term(level) => scope.term(*level, 92, 92),
            _ => "_".into(),
        };
        let arguments: Vec<String> = signature.parameters.iter().map(argument).collect();
        Clause { head: compound(&signature.name, &arguments), body: Vec::new() }
    }

    /// Two clauses with the same head, which open with opposite tests.
    fn guarded_pair(&mut self, signature: &Signature) -> [Clause; 2] {
        let mut scope = self.scope();
        let head = compound(&signature.name, &head_arguments(&mut scope, signature));
        goals::opposite_tests(&mut scope).map(|test| {
            let mut body = vec![Goal::Simple(test)];
            body.extend(scope.chance(25).then(|| Goal::Simple("!".into())));
            body.extend(self.body(&mut scope));
            Clause { head: head.clone(), body }
        })
    }

    fn recursive_clause(&mut self, signature: &Signature) -> Clause {
        let mut scope = self.scope();
        let mut head = head_arguments(&mut scope, signature);
        let mut body = Vec::new();
        for (argument, parameter) in head.iter_mut().zip(&signature.parameters) {
            match parameter {
                Parameter::Term(_) => {}
                Parameter::Counter => {
                    *argument = "N".into();
                    scope.declare(0, "N");
                    body.push(Goal::Countdown("N > 0, M is N - 1".into()));
                }
                Parameter::Input => *argument = format!("[{}|Input]", scope.term(0, 85, 85)),
                Parameter::Output => *argument = format!("[{}|Output]", scope.operand(1)),
            }
        }
        body.extend(self.body(&mut scope).into_iter().take(2));
        let smaller = |&parameter: &Parameter| match parameter {
            Parameter::Term(level) => scope.term(level, 85, 10),
            Parameter::Counter => "M".into(),
            Parameter::Input => "Input".into(),
            Parameter::Output => "Output".into(),
        };
        let arguments: Vec<String> = signature.parameters.iter().map(smaller).collect();
        body.push(Goal::Call(self.signatures.len(), goals::call(&mut scope, &signature.name, &arguments)));
        if scope.chance(35) {
            body.extend(self.body(&mut scope));
        }
        Clause { head: compound(&signature.name, &head), body }
    }

    fn query(&mut self, name: String, callee: usize) -> Predicate {
        let mut scope = self.scope();
        let signature = &self.signatures[callee];
        let mut shown = Vec::new();
        let argument = |&parameter: &Parameter| match parameter {
            Parameter::Term(level) => scope.term(level, if level == 0 { 25 } else { 50 }, 60),
            Parameter::Output => {
                shown.push("Output".to_string());
                "Output".into()
            }
            _ => goals::argument(&mut scope, parameter),
        };
        let arguments: Vec<String> = signature.parameters.iter().map(argument).collect();
        shown.extend(scope.all_variables());
        let head = format!("{name}({})", compound("bindings", &shown));
        let body = vec![Goal::Call(callee, compound(&signature.name, &arguments))];
        Predicate { name, arity: 1, clauses: vec![Clause { head, body }] }
    }
}

/// The more arguments a head has, the more of them are new variables, or it would seldom match.
fn head_arguments(scope: &mut Scope, signature: &Signature) -> Vec<String> {
    let percent = 100 - 100 / (signature.parameters.len() as u32 + 1).max(2);
    let argument = |parameter: &Parameter| match parameter {
        Parameter::Term(level) => scope.term(*level, percent, percent.max(75)),
        Parameter::Counter => scope.pick(&["0", "0", "_"]).into(),
        Parameter::Input => scope.pick(&["[]", "[]", "[_]", "_"]).into(),
        Parameter::Output => scope.pick(&["[]", "[]", "_"]).into(),
    };
    signature.parameters.iter().map(argument).collect()
}
