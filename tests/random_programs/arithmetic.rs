//! Generates evaluations and comparisons.
//!
//! Which of two faults in an expression is reported is left open by the standard. So in the portable
//! dialect, `integer/1` guards leave each goal only one way to go wrong.

use crate::terms::{Dialect, Scope};

/// Each comparison beside its complement.
const COMPARISONS: [(&str, &str); 6] =
    [("<", ">="), (">=", "<"), (">", "=<"), ("=<", ">"), ("=:=", "=\\="), ("=\\=", "=:=")];

pub fn evaluation(scope: &mut Scope) -> String {
    let mut operands = Operands::new(scope);
    if operands.scope.is_full() && operands.scope.chance(30) {
        let depth = operands.scope.rng.u32(1..=2);
        let (value, shown) = (operands.expression(depth), operands.scope.private_variable("V"));
        return format!("{}{shown} is {value}, note({shown})", operands.guards());
    }
    // Results are reduced, or repeated squaring would overflow 61 bits, and in the end any memory.
    let value = match (operands.scope.chance(45), operands.scope.dialect) {
        (true, Dialect::Portable) => format!("{} {}", operands.leaf(), operands.scope.pick(&["+ 1", "- 2"])),
        (true, Dialect::Full(_)) => format!("{} {}", operands.leaf(), operands.by_constant()),
        (false, Dialect::Full(features)) if features.floats && operands.scope.chance(60) => {
            format!("{} * {}", operands.expression(1), operands.scope.pick(&["1.0", "0.5", "-2.0"]))
        }
        (false, Dialect::Portable) => format!("{} rem 101", operands.expression(2)),
        (false, Dialect::Full(_)) => format!("{} rem 1180591620717411303449", operands.expression(2)),
    };
    let guards = operands.guards();
    format!("{guards}{} is {value}", scope.result(0))
}

/// A comparison, and a second on the same operands that is its complement or only looks like it.
pub fn comparisons(scope: &mut Scope) -> [String; 2] {
    let mut operands = Operands::new(scope);
    let depth = operands.scope.pick(&[0, 0, 0, 1]);
    let (left, right) = (operands.expression(depth), operands.expression(depth));
    let guards = operands.guards();
    let (test, complement) = scope.pick(&COMPARISONS);
    let second = match scope.rng.u32(..10) {
        0..=5 => format!("{left} {complement} {right}"),
        6..=7 => format!("{right} {} {left}", scope.pick(&[test, complement])),
        _ => format!("{left} {} {right}", scope.pick(&COMPARISONS).0),
    };
    [format!("{guards}{left} {test} {right}"), format!("{guards}{second}")]
}

/// The variables that the expressions of one goal have used.
struct Operands<'a> {
    scope: &'a mut Scope,
    variables: Vec<String>,
    may_divide_by_zero: bool,
}

impl<'a> Operands<'a> {
    fn new(scope: &'a mut Scope) -> Self {
        Operands { scope, variables: Vec::new(), may_divide_by_zero: false }
    }

    fn leaf(&mut self) -> String {
        let full = self.scope.is_full();
        // A variable of level 1 may hold a sum, to be evaluated at run time.
        let level = usize::from(full && self.scope.chance(5));
        match self.scope.old_variable(level).filter(|_| self.scope.chance(70)) {
            Some(variable) => {
                if !self.variables.contains(&variable) {
                    self.variables.push(variable.clone());
                }
                variable
            }
            None if full && self.scope.chance(25) => format!("({})", self.scope.wide_number()),
            None => self.scope.pick(&["0", "1", "1", "2", "3", "7", "(-2)"]).into(),
        }
    }

    /// An operator and a constant, for which a compiler may have a short cut.
    fn by_constant(&mut self) -> String {
        let scope = &mut *self.scope;
        let (operators, constants): (&[&str], &[&str]) = match scope.rng.u32(..10) {
            0..=1 if scope.features().floats => {
                (&["+", "-", "*", "/", "/"], &["2", "0", "0.0", "-0.0", "0.5", "3.0", "1.0e308"])
            }
            0..=4 => (
                &["+", "-", "*"],
                &["1", "1", "2", "-1", "-3", "0", "8", "4294967296", "1152921504606846975"],
            ),
            5..=7 => (
                &["//", "mod", "rem", "div"],
                &[
                    "1",
                    "-1",
                    "2",
                    "-2",
                    "3",
                    "7",
                    "-7",
                    "8",
                    "0",
                    "1024",
                    "1000000007",
                    "4294967296",
                    "-1152921504606846976",
                ],
            ),
            _ => (&["<<", ">>"], &["0", "1", "3", "30", "59", "60", "61", "63", "64", "65", "-1"]),
        };
        format!("{} {}", scope.pick(operators), scope.pick(constants))
    }

    fn expression(&mut self, depth: u32) -> String {
        if depth == 0 {
            return self.leaf();
        }
        let left = self.expression(depth - 1);
        let floats = self.scope.features().floats;
        match self.scope.rng.u32(
            ..if floats {
                21
            } else if self.scope.is_full() {
                16
            } else {
                12
            },
        ) {
            12..=14 => format!("({left} {})", self.by_constant()),
            15 => match self.scope.pick(&["xor", "div", "<<", ">>"]) {
                shift @ ("<<" | ">>") => format!("({left} {shift} ({} rem 70))", self.leaf()),
                name => format!("{name}({left}, {})", self.leaf()),
            },
            16..=17 => format!("({left} / {})", self.expression(depth - 1)),
            18.. => {
                let functions = [
                    "float",
                    "sqrt",
                    "truncate",
                    "round",
                    "floor",
                    "ceiling",
                    "float_integer_part",
                    "exp",
                    "log",
                    "sin",
                ];
                format!("{}({left})", self.scope.pick(&functions))
            }
            0 => format!("{}({left})", self.scope.pick(&["-", "abs", "sign", "\\"])),
            1 => format!("{}({left}, {})", self.scope.pick(&["min", "max"]), self.expression(depth - 1)),
            2..=3 => {
                let operation =
                    self.scope.pick(&["// 2", "// -3", "mod 4", "mod -3", "rem 2", ">> 1", "<< 2"]);
                format!("({left} {operation})")
            }
            4 => {
                self.may_divide_by_zero = true;
                format!("({left} {} {})", self.scope.pick(&["//", "mod", "rem"]), self.leaf())
            }
            _ => {
                let operator = self.scope.pick(&["+", "+", "-", "-", "*", "*", "/\\", "\\/"]);
                format!("({left} {operator} {})", self.expression(depth - 1))
            }
        }
    }

    fn guards(self) -> String {
        let guard_all = self.scope.chance(35);
        let unguarded = match self.scope.dialect {
            _ if guard_all => 0,
            Dialect::Portable => usize::from(!self.may_divide_by_zero),
            Dialect::Full(_) => usize::MAX,
        };
        let test = if self.scope.features().floats {
            self.scope.pick(&["integer", "number", "number", "float"])
        } else {
            "integer"
        };
        self.variables.iter().skip(unguarded).map(|variable| format!("{test}({variable}), ")).collect()
    }
}
