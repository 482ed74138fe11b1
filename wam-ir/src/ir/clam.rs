//! The instructions of the Constraint Logic Arithmetic Machine, which make up one constraint.
//!
//! They work on a stack of linear forms. `{Owed = Sum * (1 + Rate) - 100}` with a new `Owed` is:
//!
//! ```text
//! initpf -100.0
//! initpf_0
//! addpf_val_+ Sum
//! initpf 1.0
//! addpf_val_+ Rate
//! mult 1.0
//! solve_no_fail_eq Owed
//! ```

use hornlift_frontend::{Atom, Node, atom};
pub use hornlift_linear::{Function, Relation as Sign};

use super::{ConstantId, Origin, Value};

/// Which solver a constraint is for, and how it treats terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    Real,
    Rational,
    /// The floats of the dialect `clpr`: whole values are integers, and an equation with a term
    /// that is no number fails.
    Classic,
}

impl Domain {
    pub const ALL: [Domain; 3] = [Domain::Real, Domain::Rational, Domain::Classic];

    pub fn name(self) -> &'static str {
        ["clpr", "clpq", "classic"][self as usize]
    }
}

/// A number stands for that operand of the [`Constraint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// `initpf`: starts a form, with the coefficient as its constant.
    Init,
    /// `addpf_val`: adds a multiple of any term.
    AddValue(u32),
    /// `addpf_var`: adds a multiple of a new variable.
    AddVariable(u32),
    /// Takes a form for each argument, and adds a multiple of the result to the form below them.
    Apply(Function),
    /// `solve_eq0`, `solve_ge0`, `solve_gt0`, `solve_ne0`.
    Solve(Sign),
    /// `get_lpf`: equates the form with a term, which is bound if it is a plain variable.
    Get(u32),
    /// `solve_no_fail_eq`: the form is the result.
    Define,
    /// `solve_no_fail_ge`, `solve_no_fail_gt`: adds a multiple of a new variable, and solves.
    Bound(Sign, u32),
}

impl Operation {
    /// The operation as a small integer, for the runtime.
    pub fn encode(self) -> i64 {
        let (kind, choice, operand) = match self {
            Operation::Init => (0, 0, 0),
            Operation::AddValue(operand) => (1, 0, operand),
            Operation::AddVariable(operand) => (2, 0, operand),
            Operation::Apply(function) => (3, function as i64, 0),
            Operation::Solve(sign) => (4, sign as i64, 0),
            Operation::Get(operand) => (5, 0, operand),
            Operation::Define => (6, 0, 0),
            Operation::Bound(sign, operand) => (7, sign as i64, operand),
        };
        kind | choice << 4 | i64::from(operand) << 8
    }

    #[inline]
    pub fn decode(code: i64) -> Operation {
        let (choice, operand) = ((code >> 4 & 15) as usize, (code >> 8) as u32);
        match code & 15 {
            0 => Operation::Init,
            1 => Operation::AddValue(operand),
            2 => Operation::AddVariable(operand),
            3 => Operation::Apply(Function::ALL[choice]),
            4 => Operation::Solve(Sign::ALL[choice]),
            5 => Operation::Get(operand),
            6 => Operation::Define,
            _ => Operation::Bound(Sign::ALL[choice], operand),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Constraint {
    pub domain: Domain,
    /// Each operation with its coefficient, which is a float unless the domain is the rationals.
    pub code: Vec<(Operation, Node)>,
    /// The same for the runtime: `{}(Domain, Operation, Coefficient, ...)`, with integers for names.
    pub encoded: ConstantId,
    /// Dereferenced.
    pub operands: Vec<Value>,
    pub origin: Origin,
}

impl Constraint {
    pub fn function_named(name: Atom, arity: usize) -> Option<Function> {
        let function = match name {
            atom::STAR => Function::Multiply,
            atom::SLASH | atom::RDIV => Function::Divide,
            atom::CARET | atom::POWER | atom::POW | atom::EXP => Function::Power,
            atom::MIN => Function::Min,
            atom::MAX => Function::Max,
            atom::ABS => Function::Abs,
            atom::SIN => Function::Sin,
            atom::COS => Function::Cos,
            atom::TAN => Function::Tan,
            atom::ASIN | atom::ARCSIN => Function::Asin,
            atom::ACOS | atom::ARCCOS => Function::Acos,
            _ => return None,
        };
        (function.arity() == arity).then_some(function)
    }

    pub fn name_of(function: Function) -> Atom {
        use atom::*;
        [STAR, SLASH, CARET, MIN, MAX, ABS, SIN, COS, TAN, ASIN, ACOS][function as usize]
    }

    /// The sign that a comparison gives `Left - Right`, or with `true`, `Right - Left`.
    pub fn sign_named(name: Atom) -> Option<(Sign, bool)> {
        Some(match name {
            atom::EQUALS | atom::EQUAL => (Sign::Zero, false),
            atom::NOT_EQUAL => (Sign::NonZero, false),
            atom::GREATER_EQUAL => (Sign::NonNegative, false),
            atom::GREATER => (Sign::Positive, false),
            atom::LESS_EQUAL | atom::AT_MOST => (Sign::NonNegative, true),
            atom::LESS => (Sign::Positive, true),
            _ => return None,
        })
    }

    /// One line for each instruction.
    pub(super) fn lines(
        &self,
        result: &str,
        number: impl Fn(usize) -> String,
        value: impl Fn(Value) -> String,
    ) -> Vec<String> {
        let sign = |sign: Sign| ["eq", "ge", "gt", "ne"][sign as usize];
        let operand = |operand: u32| value(self.operands[operand as usize]);
        let line = |(position, (operation, coefficient)): (usize, &(Operation, Node))| {
            let is =
                |whole: i64| *coefficient == Node::Int(whole) || *coefficient == Node::Float(whole as f64);
            let multiple = |name: &str, of: u32| match () {
                () if is(1) => format!("{name}_+ {}", operand(of)),
                () if is(-1) => format!("{name}_- {}", operand(of)),
                () => format!("{name} {}, {}", number(position), operand(of)),
            };
            match *operation {
                Operation::Init if is(0) => "initpf_0".into(),
                Operation::Init => format!("initpf {}", number(position)),
                Operation::AddValue(of) => multiple("addpf_val", of),
                Operation::AddVariable(of) => multiple("addpf_var", of),
                Operation::Apply(function) => {
                    let names =
                        ["mult", "div", "pow", "min", "max", "abs", "sin", "cos", "tan", "asin", "acos"];
                    format!("{} {}", names[function as usize], number(position))
                }
                Operation::Solve(wanted) => format!("solve_{}0", sign(wanted)),
                Operation::Get(of) => format!("get_lpf {}", operand(of)),
                Operation::Define => format!("solve_no_fail_eq {result}"),
                Operation::Bound(wanted, of) => multiple(&format!("solve_no_fail_{}", sign(wanted)), of),
            }
        };
        self.code.iter().enumerate().map(line).collect()
    }
}
