//! Generates the variables and terms of one clause.
//!
//! No unification can build a cyclic term, because every variable and position has a level: a term
//! of level 0 is atomic, and the arguments of a structure are one level below it. Only terms of the
//! same level are ever unified.

use fastrand::Rng;

pub type Level = usize;
pub const LEVELS: usize = 3;

/// How much of the language the programs may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// Only what every ISO system with 61-bit integers must agree on.
    Portable,
    /// Also floats, big integers, and expressions with several faults.
    Full,
}

/// Numbers at the edges of tagged and machine integers, and floats, some equal to small integers.
pub const WIDE_NUMBERS: [&str; 12] = [
    "576460752303423487",
    "-576460752303423488",
    "1152921504606846975",
    "-1152921504606846976",
    "1152921504606846976",
    "4611686018427387904",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551616",
    "1.0",
    "2.5",
    "-0.5",
];

/// The variables of the clause being generated.
pub struct Scope {
    pub rng: Rng,
    pub dialect: Dialect,
    variables: [Vec<String>; LEVELS],
    named: usize,
}

impl Scope {
    pub fn new(rng: Rng, dialect: Dialect) -> Scope {
        Scope { rng, dialect, variables: Default::default(), named: 0 }
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    pub fn level(&mut self) -> Level {
        self.pick(&[0, 0, 0, 1, 1, 2])
    }

    /// A variable that no other generated term will mention.
    pub fn private_variable(&mut self, prefix: &str) -> String {
        self.named += 1;
        format!("{prefix}{}", self.named)
    }

    pub fn new_variable(&mut self, level: Level) -> String {
        let name = self.private_variable(["X", "S", "T"][level]);
        self.declare(level, &name);
        name
    }

    pub fn declare(&mut self, level: Level, name: &str) {
        self.variables[level].push(name.to_string());
    }

    pub fn old_variable(&mut self, level: Level) -> Option<String> {
        self.rng.choice(&self.variables[level]).cloned()
    }

    /// A variable that is new with the given chance, or when there is no other.
    pub fn variable(&mut self, level: Level, new_percent: u32) -> String {
        let old = self.old_variable(level).filter(|_| !self.chance(new_percent));
        old.unwrap_or_else(|| self.new_variable(level))
    }

    pub fn all_variables(&self) -> Vec<String> {
        self.variables.concat()
    }

    /// Few values are common, so that unifications often succeed.
    pub fn constant(&mut self) -> String {
        if self.dialect == Dialect::Full && self.chance(12) {
            return self.pick(&WIDE_NUMBERS).into();
        }
        self.pick(&["0", "0", "1", "1", "1", "1", "2", "2", "3", "-1", "a", "b"]).into()
    }

    pub fn term(&mut self, level: Level, variable_percent: u32, new_percent: u32) -> String {
        if self.chance(variable_percent) {
            return self.variable(level, new_percent);
        }
        if level == 0 {
            return self.constant();
        }
        if self.chance(15) {
            return self.pick(&["[]", "a", "1"]).into();
        }
        let shape = self.rng.u32(..10);
        let mut argument = || self.term(level - 1, variable_percent.max(40), new_percent);
        match shape {
            0..=2 => format!("f({})", argument()),
            3..=5 => format!("f({}, {})", argument(), argument()),
            6..=7 => format!("[{}|{}]", argument(), argument()),
            8 => format!("+({}, {})", argument(), argument()),
            _ => format!("g({}, {}, {})", argument(), argument(), argument()),
        }
    }

    /// A term for a clause body, made mostly of variables already met.
    pub fn operand(&mut self, level: Level) -> String {
        self.term(level, 60, 25)
    }
}
