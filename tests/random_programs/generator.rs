//! Generates a whole program from a seed: predicates in layers, and queries on them.
//!
//! Every program terminates. A predicate calls only earlier ones, and itself on a smaller counter or
//! list; one whose worst case is too much work is drawn again.

use fastrand::Rng;

use crate::goals::{self, Parameter, Signature, compound};
use crate::primitives;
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
        let is_small = !signature.is_recursive() && generator.rng.u32(..100) < 35;
        let predicate =
            if is_small { generator.small_predicate(&signature) } else { generator.predicate(&signature) };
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
        let results = scope.pick(&[0, 35, 50, 85]);
        parameters.resize_with(arity, || {
            let level = scope.level();
            if scope.chance(results) { Parameter::Result(level) } else { Parameter::Term(level) }
        });
        scope.rng.shuffle(&mut parameters);
        Signature { name, parameters }
    }

    /// Guards with cuts and short bodies, as a compiler would put in place of a call.
    fn small_predicate(&mut self, signature: &Signature) -> Predicate {
        let count = self.rng.usize(1..=3);
        let clause = |index: usize| {
            let mut scope = self.scope();
            let head = head_arguments(&mut scope, signature);
            let mut body = Vec::new();
            if index + 1 < count || scope.chance(25) {
                body.extend(scope.chance(75).then(|| Goal::Simple(goals::test(&mut scope))));
                body.push(Goal::Simple("!".into()));
            }
            body.extend(scope.chance(50).then(|| Goal::Simple(goals::built_in(&mut scope))));
            self.finish(&mut scope, signature, head, body)
        };
        let clauses = (0..count).map(clause).collect();
        Predicate { name: signature.name.clone(), arity: signature.parameters.len(), clauses }
    }

    /// Gives the results that are still owed, and fills in those that the head itself builds.
    fn finish(
        &self,
        scope: &mut Scope,
        signature: &Signature,
        mut head: Vec<String>,
        mut body: Vec<Goal>,
    ) -> Clause {
        if !scope.owed.is_empty() && !self.signatures.is_empty() && scope.chance(45) {
            body.push(goals::call_of_any(scope, &self.signatures));
        }
        for (level, name) in std::mem::take(&mut scope.owed) {
            if scope.chance(75) {
                let binding = Goal::Simple(format!("{name} = {}", scope.operand(level)));
                body.insert(body.len().saturating_sub(scope.rng.usize(..2)), binding);
            }
        }
        for (argument, parameter) in head.iter_mut().zip(&signature.parameters) {
            if let (true, &Parameter::Result(level)) = (argument.is_empty(), parameter) {
                *argument = scope.term(level, 55, 15);
            }
        }
        Clause { head: compound(&signature.name, &head), body }
    }

    fn predicate(&mut self, signature: &Signature) -> Predicate {
        let recursive = signature.is_recursive();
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
        let head = head_arguments(&mut scope, signature);
        let body = self.body(&mut scope);
        self.finish(&mut scope, signature, head, body)
    }

    /// A fact that matches nearly every call, so that execution gets past calls and back into them.
    fn lenient_fact(&mut self, signature: &Signature) -> Clause {
        let mut scope = self.scope();
        let argument = |parameter: &Parameter| match parameter {
            Parameter::Term(level) => scope.term(*level, 92, 92),
            Parameter::Result(level) => scope.term(*level, 30, 60),
            _ => "_".into(),
        };
        let arguments: Vec<String> = signature.parameters.iter().map(argument).collect();
        Clause { head: compound(&signature.name, &arguments), body: Vec::new() }
    }

    /// Two clauses with the same head, which open with opposite tests.
    fn guarded_pair(&mut self, signature: &Signature) -> [Clause; 2] {
        let mut scope = self.scope();
        let head = head_arguments(&mut scope, signature);
        let owed = scope.owed.clone();
        goals::opposite_tests(&mut scope).map(|test| {
            scope.owed = owed.clone();
            let mut body = vec![Goal::Simple(test)];
            body.extend(scope.chance(25).then(|| Goal::Simple("!".into())));
            body.extend(self.body(&mut scope));
            self.finish(&mut scope, signature, head.clone(), body)
        })
    }

    fn recursive_clause(&mut self, signature: &Signature) -> Clause {
        let mut scope = self.scope();
        let mut head = head_arguments(&mut scope, signature);
        let mut body = Vec::new();
        for (argument, parameter) in head.iter_mut().zip(&signature.parameters) {
            match parameter {
                Parameter::Term(_) | Parameter::Result(_) => {}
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
        let smaller = |scope: &mut Scope, parameter| match parameter {
            Parameter::Result(level) => scope.result(level),
            Parameter::Term(level) => scope.term(level, 85, 10),
            Parameter::Counter => "M".into(),
            Parameter::Input => "Input".into(),
            Parameter::Output => "Output".into(),
        };
        let arguments = goals::arguments(&mut scope, &signature.parameters, smaller);
        body.push(Goal::Call(self.signatures.len(), goals::call(&mut scope, &signature.name, &arguments)));
        if scope.chance(35) {
            body.extend(self.body(&mut scope));
        }
        self.finish(&mut scope, signature, head, body)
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
        let mut body = Vec::new();
        while scope.features().coroutines && scope.chance(50) {
            body.push(Goal::Simple(primitives::suspension(&mut scope)));
        }
        body.push(Goal::Call(callee, compound(&signature.name, &arguments)));
        shown.extend(scope.all_variables());
        let bindings = compound("bindings", &shown);
        // Variables that the head does not mention are new at the call.
        let is_late = scope.chance(60);
        body.extend(is_late.then(|| Goal::Simple(format!("Bindings = {bindings}"))));
        let head = format!("{name}({})", if is_late { "Bindings" } else { &bindings });
        Predicate { name, arity: 1, clauses: vec![Clause { head, body }] }
    }
}

/// The more arguments a head has, the more of them are new variables, or it would seldom match.
/// A result may be left empty, for `Generator::finish` to make from the variables of the body.
fn head_arguments(scope: &mut Scope, signature: &Signature) -> Vec<String> {
    let percent = 100 - 100 / (signature.parameters.len() as u32 + 1).max(2);
    let argument = |parameter: &Parameter| match parameter {
        Parameter::Term(level) => scope.term(*level, percent, percent.max(75)),
        Parameter::Result(_) if scope.chance(45) => String::new(),
        Parameter::Result(level) => {
            let name = scope.private_variable("R");
            scope.owed.push((*level, name.clone()));
            name
        }
        Parameter::Counter => scope.pick(&["0", "0", "_"]).into(),
        Parameter::Input => scope.pick(&["[]", "[]", "[_]", "_"]).into(),
        Parameter::Output => scope.pick(&["[]", "[]", "_"]).into(),
    };
    signature.parameters.iter().map(argument).collect()
}
