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
    /// Also big integers, the library, and goals with several faults.
    Full(Features),
}

/// What changes how a whole file is compiled, once the file mentions it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Features {
    pub floats: bool,
    pub coroutines: bool,
    pub mutation: bool,
}

/// Numbers at the edges of tagged and machine integers, and of those that a float can hold.
const WIDE_INTEGERS: [&str; 12] = [
    "1073741824",
    "9007199254740993",
    "1152921504606846974",
    "576460752303423487",
    "-576460752303423488",
    "1152921504606846975",
    "-1152921504606846976",
    "1152921504606846976",
    "4611686018427387904",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551616",
];

/// Some are equal to integers, and some are near overflow or underflow.
const FLOATS: [&str; 10] =
    ["1.0", "1.0", "2.5", "-0.5", "0.0", "-0.0", "9007199254740992.0", "1.0e308", "-1.0e308", "5.0e-324"];

/// The variables of the clause being generated.
pub struct Scope {
    pub rng: Rng,
    pub dialect: Dialect,
    pub variables: [Vec<String>; LEVELS],
    /// Results in the head that no goal has been given to bind.
    pub owed: Vec<(Level, String)>,
    named: usize,
}

impl Scope {
    pub fn new(rng: Rng, dialect: Dialect) -> Scope {
        Scope { rng, dialect, variables: Default::default(), owed: Vec::new(), named: 0 }
    }

    pub fn is_full(&self) -> bool {
        self.dialect != Dialect::Portable
    }

    pub fn features(&self) -> Features {
        match self.dialect {
            Dialect::Portable => Features::default(),
            Dialect::Full(features) => features,
        }
    }

    pub fn wide_number(&mut self) -> &'static str {
        if self.features().floats && self.chance(65) { self.pick(&FLOATS) } else { self.pick(&WIDE_INTEGERS) }
    }

    /// Where a goal puts a result: mostly in one that the clause owes, or in a new variable.
    pub fn result(&mut self, level: Level) -> String {
        let mut owed = (0..self.owed.len()).filter(|&index| self.owed[index].0 == level);
        let index = if self.rng.u32(..4) == 0 { owed.next_back() } else { owed.next() };
        match index.filter(|_| self.chance(70)) {
            Some(index) => {
                let (_, name) = self.owed.remove(index);
                self.declare(level, &name);
                name
            }
            None => self.term(level, 94, 92),
        }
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
        if self.is_full() && self.chance(if self.features().floats { 25 } else { 12 }) {
            return self.wide_number().into();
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
