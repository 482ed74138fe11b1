//! Generates goals that pass closures and lambdas to the driver's and the library's meta-predicates.

use crate::goals::{self, Parameter, Signature, compound};
use crate::program::Goal;
use crate::terms::{Level, Scope};

/// A list has at most two elements, as the cost of `Goal::Twice` supposes.
const LENGTHS: [usize; 5] = [0, 1, 2, 2, 2];

/// Maps or filters lists with one of the earlier predicates.
pub fn named(scope: &mut Scope, callees: &[Signature]) -> Option<Goal> {
    let index = scope.rng.choice(0..callees.len())?;
    let parameters = &callees[index].parameters;
    let extra = scope.rng.choice(0..parameters.len().min(3))? + 1;
    let (own, extra) = parameters.split_at(parameters.len() - extra);
    let own: Vec<String> = own.iter().map(|&parameter| goals::argument(scope, parameter)).collect();
    let (before, after) = mapping(scope, extra);
    let text = format!("{before}{}{after}", compound(&callees[index].name, &own));
    Some(Goal::Twice(Box::new(Goal::Call(index, text))))
}

/// A lambda around `body`, whose variables may be parameters, free, local, or shared and so copied.
pub fn lambda(scope: &mut Scope, body: impl FnOnce(&mut Scope) -> Goal) -> Goal {
    let (level, other) = (scope.level(), scope.level());
    let folds = scope.chance(25);
    let levels: &[Level] =
        if folds { &[other, level, level] } else { &[other, level][..scope.rng.usize(1..=2)] };
    let (before, after) = if folds {
        let arguments = (list(scope, Parameter::Term(other), 2), scope.operand(level), scope.result(level));
        (
            format!("{}(", scope.pick(&["foldl", "fold"])),
            format!(", {}, {}, {})", arguments.0, arguments.1, arguments.2),
        )
    } else {
        let kinds = [Parameter::Term(other), Parameter::Result(level)];
        mapping(scope, &kinds[..levels.len()])
    };

    let mut free = scope.all_variables();
    let percent = scope.pick(&[0, 0, 50, 100]);
    free.retain(|_| scope.chance(percent));
    let free = if free.is_empty() { String::new() } else { format!("{{{}}}/", free.join(", ")) };
    let outer = scope.variables.clone();
    if scope.chance(35) {
        scope.variables = Default::default();
    }
    let parameters: Vec<String> = levels.iter().map(|&level| scope.term(level, 85, 90)).collect();
    let mut goals = vec![body(scope)];
    if let (Some(last), Some(&level), true) = (parameters.last(), levels.last(), scope.chance(60)) {
        goals.push(Goal::Simple(format!("{last} = {}", scope.operand(level))));
    }
    if scope.chance(80) {
        scope.variables = outer;
    }
    let before = format!("{before}{free}[{}]>>", parameters.join(", "));
    Goal::Twice(Box::new(Goal::Meta(before, Box::new(Goal::And(goals)), after)))
}

/// The text before and after a closure that takes the `extra` arguments.
fn mapping(scope: &mut Scope, extra: &[Parameter]) -> (String, String) {
    if scope.chance(25) {
        let arguments: Vec<String> =
            extra.iter().map(|&parameter| goals::argument(scope, parameter)).collect();
        return (
            format!("{}(", scope.pick(&["call", "pass", "relay"])),
            format!(", {})", arguments.join(", ")),
        );
    }
    let length = scope.pick(&LENGTHS);
    let first = list(scope, extra[0], length);
    if extra.len() == 1 && scope.chance(50) {
        let kept = scope.private_variable("L");
        let name = scope.pick(&["include", "exclude", "keep"]);
        return (format!("{name}("), format!(", {first}, {kept}), note({kept})"));
    }
    let (mut lists, mut notes) = (vec![first], String::new());
    for &parameter in &extra[1..] {
        if matches!(parameter, Parameter::Term(_) | Parameter::Result(_)) && scope.chance(60) {
            let built = scope.private_variable("L");
            notes += &format!(", note({built})");
            lists.push(built);
        } else {
            lists.push(list(scope, parameter, length));
        }
    }
    let name = if extra.len() == 2 { scope.pick(&["maplist", "map"]) } else { "maplist" };
    (format!("{name}("), format!(", {}){notes}", lists.join(", ")))
}

fn list(scope: &mut Scope, parameter: Parameter, length: usize) -> String {
    format!("[{}]", (0..length).map(|_| goals::argument(scope, parameter)).collect::<Vec<_>>().join(", "))
}
