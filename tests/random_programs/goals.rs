//! Generates clause bodies: control constructs around built-in goals and calls.

use crate::program::{Goal, RECURSION_DEPTH};
use crate::terms::{Dialect, Level, Scope};
use crate::{arithmetic, closures, primitives};

/// What an argument position is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    Term(Level),
    /// A term that callers mostly leave to the predicate to give.
    Result(Level),
    /// A small integer, which recursion counts down.
    Counter,
    /// A short proper list of level-0 terms, which recursion walks.
    Input,
    /// A list of level-1 terms, which recursion builds.
    Output,
}

pub struct Signature {
    pub name: String,
    pub parameters: Vec<Parameter>,
}

impl Signature {
    pub fn is_recursive(&self) -> bool {
        self.parameters
            .iter()
            .any(|parameter| !matches!(parameter, Parameter::Term(_) | Parameter::Result(_)))
    }
}

pub fn compound(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) }
}

pub fn goal(scope: &mut Scope, callees: &[Signature], depth: u32) -> Goal {
    if depth > 0 && scope.chance(38) {
        control(scope, callees, depth - 1)
    } else if scope.is_full()
        && scope.chance(5)
        && let Some(goal) = closures::named(scope, callees)
    {
        goal
    } else if !callees.is_empty() && scope.chance(35) {
        call_of_any(scope, callees)
    } else {
        Goal::Simple(built_in(scope))
    }
}

pub fn call_of_any(scope: &mut Scope, callees: &[Signature]) -> Goal {
    let index = scope.rng.usize(..callees.len());
    let arguments = arguments(scope, &callees[index].parameters, argument);
    Goal::Call(index, call(scope, &callees[index].name, &arguments))
}

/// Results are chosen last, so that the other arguments seldom mention them.
pub fn arguments(
    scope: &mut Scope,
    parameters: &[Parameter],
    mut choose: impl FnMut(&mut Scope, Parameter) -> String,
) -> Vec<String> {
    let mut arguments = vec![String::new(); parameters.len()];
    for results in [false, true] {
        for (argument, &parameter) in arguments.iter_mut().zip(parameters) {
            if matches!(parameter, Parameter::Result(_)) == results {
                *argument = choose(scope, parameter);
            }
        }
    }
    arguments
}

fn control(scope: &mut Scope, callees: &[Signature], depth: u32) -> Goal {
    let owed = scope.owed.clone();
    let part = |scope: &mut Scope| {
        // Each arm of a branch may give the same results.
        if scope.chance(70) {
            scope.owed = owed.clone();
        }
        let length = scope.pick(&[1, 1, 2, 2, 3]);
        Goal::And((0..length).map(|_| goal(scope, callees, depth)).collect())
    };
    let meta = |before: &str, goal, after: &str| Goal::Meta(before.into(), Box::new(goal), after.into());
    match scope.rng.u32(..if scope.is_full() { 26 } else { 20 }) {
        20..=23 => closures::lambda(scope, part),
        24 => meta(scope.pick(&["ignore(", "pass(", "relay("]), part(scope), ")"),
        25 => {
            let before = format!("forall(between(1, 2, {}), ", scope.new_variable(0));
            Goal::Twice(Box::new(meta(&before, part(scope), ")")))
        }
        0..=3 => Goal::Or(Box::new([part(scope), part(scope)])),
        4..=10 => {
            let arrow = scope.pick(&["->", "->", "*->"]);
            let mut condition = if scope.chance(40) { Goal::Simple(test(scope)) } else { part(scope) };
            // gplc 1.4.5 can crash on a cut in a condition. Through `call/1` the meaning is the same.
            if scope.dialect == Dialect::Portable && condition.to_string().contains('!') {
                condition = meta("call(", condition, ")");
            }
            let mut parts = vec![condition, part(scope)];
            parts.extend(scope.chance(90).then(|| part(scope)));
            Goal::If(arrow, parts)
        }
        11..=12 => meta(scope.pick(&["\\+ ", "\\+ \\+ "]), part(scope), ""),
        13..=14 => meta(scope.pick(&["once(", "call("]), part(scope), ")"),
        15..=16 => {
            let (goal, level) = (part(scope), scope.level());
            let before = format!("findall({}, ", scope.operand(level));
            let list = scope.private_variable("L");
            let after = if scope.chance(60) {
                format!(", {list}), note({list})")
            } else {
                format!(", [{}|{list}])", scope.variable(level, 70))
            };
            meta(&before, goal, &after)
        }
        _ => {
            let goal = part(scope);
            let catcher = match scope.rng.u32(..6) {
                0..=1 => format!("ball({})", scope.term(1, 70, 70)),
                2..=3 => format!("error({}, _)", scope.new_variable(2)),
                4 => "error(instantiation_error, _)".into(),
                _ => "_".into(),
            };
            Goal::Catch(Box::new([goal, part(scope)]), catcher)
        }
    }
}

/// A direct call, or the same through `call/N` with a closure that is written out or in a variable.
pub fn call(scope: &mut Scope, name: &str, arguments: &[String]) -> String {
    if scope.chance(82) {
        return compound(name, arguments);
    }
    let (first, extra) =
        arguments.split_at(scope.rng.usize(arguments.len().saturating_sub(7)..=arguments.len()));
    let caller = if extra.len() <= 3 { scope.pick(&["call", "pass", "relay"]) } else { "call" };
    let call = |closure: String| compound(caller, &[&[closure], extra].concat());
    if scope.chance(50) {
        return call(compound(name, first));
    }
    let closure = scope.private_variable("G");
    format!("{closure} = {}, {}", compound(name, first), call(closure.clone()))
}

pub fn argument(scope: &mut Scope, parameter: Parameter) -> String {
    match parameter {
        Parameter::Term(level) => scope.term(level, 65, 35),
        Parameter::Result(level) => scope.result(level),
        Parameter::Counter => scope.rng.usize(..=RECURSION_DEPTH).to_string(),
        Parameter::Input => {
            let length = scope.rng.usize(..=RECURSION_DEPTH);
            format!("[{}]", (0..length).map(|_| scope.term(0, 25, 30)).collect::<Vec<_>>().join(", "))
        }
        Parameter::Output if scope.chance(40) => format!("[{}|_]", scope.variable(1, 70)),
        Parameter::Output => "_".into(),
    }
}

pub fn built_in(scope: &mut Scope) -> String {
    let (level, features) = (scope.level(), scope.features());
    if features.coroutines && scope.chance(14) {
        return primitives::suspension(scope);
    }
    if features.mutation && scope.chance(14) {
        return primitives::mutation(scope);
    }
    if scope.is_full() && scope.chance(8) {
        return primitives::inspection(scope, level.max(1));
    }
    match scope.rng.u32(..100) {
        0..=13 => "!".into(),
        14..=21 => {
            let value = scope.operand(level);
            format!("{} = {value}", scope.result(level))
        }
        22..=35 => format!("{} = {}", scope.term(level, 90, 30), scope.term(level, 35, 25)),
        36..=51 => arithmetic::evaluation(scope),
        52..=67 => test(scope),
        68..=86 => format!("note({})", scope.term(level, 70, 5)),
        87..=93 => inspection(scope, level.max(1)),
        94..=96 => format!("throw(ball({}))", scope.operand(1)),
        _ => scope.pick(&["true", "fail"]).into(),
    }
}

fn inspection(scope: &mut Scope, level: Level) -> String {
    let term = scope.variable(level, 5);
    match scope.rng.u32(..4) {
        0 => format!("functor({term}, f, {})", scope.rng.u32(1..=2)),
        // Systems differ on an arity that is already bound to an atom.
        1 => format!("nonvar({term}), functor({term}, {}, {})", scope.variable(0, 90), scope.new_variable(0)),
        _ => {
            let guard = if scope.chance(80) { format!("compound({term}), ") } else { String::new() };
            format!("{guard}arg({}, {term}, {})", scope.rng.u32(1..=2), scope.term(level - 1, 80, 60))
        }
    }
}

pub fn test(scope: &mut Scope) -> String {
    let [first, second] = opposite_tests(scope);
    if scope.chance(50) { first } else { second }
}

/// Two tests that a compiler may take to exclude each other, rightly or not.
pub fn opposite_tests(scope: &mut Scope) -> [String; 2] {
    let level = scope.level();
    if scope.chance(45) {
        return arithmetic::comparisons(scope);
    }
    let left = scope.variable(level, 3);
    if scope.chance(45) {
        let floats = scope.features().floats;
        let tests = scope.pick(&[
            ["var", "nonvar"],
            ["nonvar", "var"],
            ["atom", "integer"],
            ["atomic", "compound"],
            ["number", "integer"],
            ["callable", "atom"],
            [if floats { "float" } else { "integer" }, "atomic"],
        ]);
        return tests.map(|test| format!("{test}({left})"));
    }
    let right = scope.operand(level);
    match scope.rng.u32(..5) {
        0..=1 => ["==", "\\=="].map(|test| format!("{left} {test} {right}")),
        2..=3 => ["\\=", "="].map(|test| format!("{left} {test} {right}")),
        // The order of unbound variables differs between systems.
        _ => ["@<", "@>="].map(|test| format!("ground({left}), ground({right}), {left} {test} {right}")),
    }
}
