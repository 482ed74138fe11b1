//! Generates calls of built-ins that the compiler treats specially, in good modes and bad.

use crate::terms::{Level, Scope};

/// `functor/3`, `arg/3`, `compare/3` and their kin.
pub fn inspection(scope: &mut Scope, level: Level) -> String {
    let term = scope.term(level, 70, 10);
    // A variable would not do as an arity, because it may hold a huge number.
    let small = |scope: &mut Scope| match scope.rng.u32(..10) {
        0 => scope.pick(&["-1", "a", "f(1)", "_", "0", "18446744073709551616"]).to_string(),
        _ => scope.rng.u32(1..=3).to_string(),
    };
    match scope.rng.u32(..9) {
        0 => {
            format!("functor({term}, {}, {})", scope.pick(&["f", "g", "'.'", "1", "f(a)", "_"]), small(scope))
        }
        1 => format!("functor({term}, {}, {})", scope.term(0, 85, 70), scope.new_variable(0)),
        2 => {
            let (name, arity) = (scope.private_variable("F"), scope.private_variable("A"));
            format!("functor({term}, {name}, {arity}), functor({}, {name}, {arity})", scope.result(level))
        }
        3 => format!("arg({}, {term}, {})", small(scope), scope.result(level - 1)),
        4 => format!("arg({}, {term}, {})", scope.operand(0), scope.term(level - 1, 80, 60)),
        5 => format!("copy_term({term}, {})", scope.result(level)),
        6 => format!("{term} =.. [{}, {}|_]", scope.pick(&["f", "_"]), scope.result(level - 1)),
        _ => {
            let level = scope.level();
            let order = match scope.rng.u32(..10) {
                0..=2 => scope.pick(&["(<)", "(=)", "(>)", "less", "1"]).into(),
                3 => scope.variable(0, 20),
                _ => scope.result(0),
            };
            // The order of two unbound variables is left to the system, so one side is ground.
            let mut sides = [scope.operand(level), scope.operand(level)];
            let guard = format!("ground({})", sides[0]);
            scope.rng.shuffle(&mut sides);
            format!("( {guard} -> compare({order}, {}, {}) ; true )", sides[0], sides[1])
        }
    }
}

/// Delays a goal that prints, tests, binds or raises.
pub fn suspension(scope: &mut Scope) -> String {
    let level = scope.level();
    let variable = scope.variable(level, 25);
    let goal = match scope.rng.u32(..8) {
        0 => "fail".into(),
        1 => format!("{variable} \\== {}", scope.constant()),
        2 => format!("{} = {}", scope.variable(0, 20), scope.constant()),
        3 => format!("throw(ball({}))", scope.operand(1)),
        4 => format!("( {} = 1 ; note(again) )", scope.variable(0, 20)),
        _ => format!("note(woken({variable}, {}))", scope.operand(level)),
    };
    match scope.rng.u32(..6) {
        0..=2 => format!("freeze({variable}, {goal})"),
        3..=4 => format!("dif({variable}, {})", scope.operand(level)),
        _ => format!("when({}({variable}), {goal})", scope.pick(&["nonvar", "ground"])),
    }
}

/// Assigns to a structure that is at hand, or to a new one that has an alias.
///
/// Only `m(_, 1)` is changed, whose first argument is never unbound: whether a variable lives in the
/// cell that `setarg/3` overwrites, and so changes with it, is up to the compiler.
pub fn mutation(scope: &mut Scope) -> String {
    let level = scope.rng.usize(1..=2);
    let value = scope.term(level - 1, 0, 25);
    if scope.chance(60) {
        let (term, tag) = (scope.variable(level, 0), scope.private_variable("A"));
        return format!(
            "( nonvar({term}), {term} = m(_, {tag}), {tag} == 1 -> setarg(1, {term}, {value}) ; true )"
        );
    }
    let (initial, term) = (scope.constant(), scope.new_variable(level));
    let alias = scope.result(level);
    format!("{term} = m({initial}, 1), {alias} = {term}, note({term}), setarg(1, {term}, {value})")
}
