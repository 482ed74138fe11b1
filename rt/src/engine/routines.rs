//! The slow paths of instructions. The interpreter calls them as methods; generated code calls
//! them through [`Routines`], with its operands in the machine's `parameters`.

use hornlift_frontend::atom;
use hornlift_wam_ir::ir::{Relation, Trail};

use super::activity::Chore;
use super::stubs;
use crate::arithmetic::evaluate;
use crate::builtins::BuiltinCode;
use crate::exception::{Exception, Outcome};
use crate::foreign::Function;
use crate::machine::Machine;
use crate::machine::frames::ChoicePoint;
use crate::program::{Predicate, Site};
use crate::term::Term;

/// What a routine leaves in the first parameter. Any other value is a term.
pub mod status {
    pub const FAILED: u64 = 0;
    pub const SUCCEEDED: u64 = 8;
    /// Generated code must leave through the throw stub.
    pub const RAISED: u64 = 16;
}

macro_rules! routines {
    ($($(#[$doc:meta])* $variant:ident => $function:ident $(as $chore:ident)?,)*) => {
        /// A routine keeps every general register, so that a call of it costs the fast path nothing.
        /// It reads and updates the machine's copy of the heap top. One that can raise takes its site
        /// as the last of the four parameters.
        #[derive(Clone, Copy, Debug)]
        pub enum Routine { $($(#[$doc])* $variant,)* }

        /// The addresses by which generated code reaches the runtime.
        #[repr(C)]
        pub struct Routines {
            pub table: [usize; [$(Routine::$variant),*].len()],
            pub enter: usize,
            pub proceed: usize,
            pub throw: usize,
            pub escape: usize,
            pub keep_floats: usize,
            pub spent: u64,
        }

        impl Routines {
            pub(crate) fn new() -> Routines {
                Routines {
                    table: [$({
                        extern "C" fn body(m: &mut Machine) {
                            $(m.activity().set(Chore::$chore);)?
                            m.regs.parameters[0] = $function(m, m.regs.parameters);
                        }
                        stubs::preserving_registers!(body) as usize
                    },)*],
                    enter: stubs::ENTER as usize,
                    proceed: stubs::RETURN as usize,
                    throw: stubs::THROW as usize,
                    escape: stubs::ESCAPE as usize,
                    keep_floats: stubs::keep_floats as *const u8 as usize,
                    spent: super::labels::SPENT.address(),
                }
            }
        }
    };
}

routines! {
    /// Two terms, and 1 to trail always. Never raises: there is no occurs check.
    Unify => unify as Unifying,
    /// As `Unify`, under the `occurs_check` flag.
    UnifyChecked => unify_checked as Unifying,
    /// An attributed variable, a term, and 1 to trail always.
    Bind => bind as Unifying,
    /// Two terms.
    Identical => identical as Comparing,
    /// Two terms. Gives `<`, `=` or `>`.
    Order => order as Comparing,
    /// A pattern. Gives a term.
    Eval => eval as Evaluating,
    /// A pattern.
    Compare => compare as Evaluating,
    /// A predicate, and 1 to trail always.
    Builtin => builtin,
    /// The code of a constraint, and 1 to trail always. Gives a term, unless it fails.
    Constrain => constrain as Solving,
    /// The address and length of a record. Gives a term.
    Copy => copy as Control,
    /// A level with a cleanup handler above it.
    Cut => cut as Control,
    /// A trail top to undo to.
    Undo => undo as Control,
    /// A foreign function. Gives the address to call.
    PrepareForeign => prepare_foreign as Foreign,
    /// A foreign function that has been called.
    FinishForeign => finish_foreign as Foreign,
}

fn trail(always: u64) -> Trail {
    if always == 0 { Trail::IfOlder } else { Trail::Always }
}

fn report(succeeded: bool) -> u64 {
    if succeeded { status::SUCCEEDED } else { status::FAILED }
}

#[inline(always)]
fn fallible(m: &mut Machine, site: u64, action: impl FnOnce(&mut Machine) -> Result<u64, Exception>) -> u64 {
    m.guarded(action).unwrap_or_else(|exception| {
        m.engine.raised = Some((exception, Site(site)));
        status::RAISED
    })
}

#[inline(always)]
fn unify(m: &mut Machine, [left, right, always, _]: [u64; 4]) -> u64 {
    report(m.trailing(trail(always), |m| m.unify_in_place(Term::from_word(left), Term::from_word(right))))
}

fn unify_checked(m: &mut Machine, [left, right, always, site]: [u64; 4]) -> u64 {
    let (left, right) = (Term::from_word(left), Term::from_word(right));
    fallible(m, site, |m| m.trailing(trail(always), |m| m.unify(left, right)).map(report))
}

fn bind(m: &mut Machine, [var, value, always, _]: [u64; 4]) -> u64 {
    m.trailing(trail(always), |m| m.bind(Term::from_word(var), Term::from_word(value)));
    status::SUCCEEDED
}

fn identical(m: &mut Machine, [left, right, ..]: [u64; 4]) -> u64 {
    report(m.compare(Term::from_word(left), Term::from_word(right)).is_eq())
}

fn order(m: &mut Machine, [left, right, ..]: [u64; 4]) -> u64 {
    let order = m.compare(Term::from_word(left), Term::from_word(right));
    Term::atom([atom::LESS, atom::EQUALS, atom::GREATER][(order as i8 + 1) as usize]).word()
}

fn eval(m: &mut Machine, [pattern, _, _, site]: [u64; 4]) -> u64 {
    fallible(m, site, |m| m.eval_pattern(Term::from_word(pattern)).map(Term::word))
}

fn compare(m: &mut Machine, [pattern, _, _, site]: [u64; 4]) -> u64 {
    fallible(m, site, |m| m.compare_pattern(Term::from_word(pattern)).map(report))
}

#[inline(always)]
fn builtin(m: &mut Machine, [predicate, always, _, site]: [u64; 4]) -> u64 {
    // SAFETY: generated code passes the address of a predicate, which outlives every machine.
    let predicate = unsafe { &*(predicate as *const Predicate) };
    fallible(m, site, |m| m.run_builtin(predicate, trail(always)).map(report))
}

fn constrain(m: &mut Machine, [code, always, _, site]: [u64; 4]) -> u64 {
    fallible(m, site, |m| {
        let result = m.trailing(trail(always), |m| crate::clam::run(m, Term::from_word(code)))?;
        Ok(result.map_or(status::FAILED, Term::word))
    })
}

fn copy(m: &mut Machine, [address, length, _, site]: [u64; 4]) -> u64 {
    // SAFETY: generated code passes a record that lives as long as the code does.
    let words = unsafe { std::slice::from_raw_parts(address as *const u64, length as usize) };
    fallible(m, site, |m| Ok(m.instantiate(words).word()))
}

fn cut(m: &mut Machine, [level, _, _, site]: [u64; 4]) -> u64 {
    fallible(m, site, |m| {
        m.cut_to(ChoicePoint::from_level(Term::from_word(level))).map(|()| status::SUCCEEDED)
    })
}

fn undo(m: &mut Machine, [mark, ..]: [u64; 4]) -> u64 {
    m.undo_to(mark);
    status::SUCCEEDED
}

fn prepare_foreign(m: &mut Machine, [function, _, _, site]: [u64; 4]) -> u64 {
    // SAFETY: generated code passes the address of a function's record, which outlives every machine.
    let function = unsafe { &*(function as *const Function) };
    fallible(m, site, |m| Ok(function.prepare(m)? as u64))
}

fn finish_foreign(m: &mut Machine, [function, _, _, site]: [u64; 4]) -> u64 {
    // SAFETY: as for `prepare_foreign`.
    let function = unsafe { &*(function as *const Function) };
    fallible(m, site, |m| function.finish(m).map(report))
}

impl Machine {
    #[inline(always)]
    pub(super) fn trailing<T>(&mut self, trail: Trail, action: impl FnOnce(&mut Machine) -> T) -> T {
        let boundary = self.regs.heap_boundary;
        if trail == Trail::Always {
            self.regs.heap_boundary = self.regs.heap_top;
        }
        let result = action(self);
        if trail == Trail::Always {
            self.regs.heap_boundary = boundary.max(self.frozen_top());
        }
        result
    }

    #[inline]
    pub(super) fn eval_pattern(&mut self, pattern: Term) -> Result<Term, Exception> {
        match evaluate(self, pattern) {
            Ok(number) => Ok(self.number(&number)),
            Err(error) => Err(self.seal(error, Some((atom::IS, 2)))),
        }
    }

    #[inline]
    pub(super) fn compare_pattern(&mut self, pattern: Term) -> Outcome {
        let comparison = pattern.as_compound().expect("the pattern of a comparison is a compound");
        let relation = Relation::named(comparison.name).expect("the pattern is named for its relation");
        evaluate(self, comparison.arg(0))
            .and_then(|left| Ok(relation.holds(left.compare(&evaluate(self, comparison.arg(1))?))))
            .map_err(|error| self.seal(error, Some((comparison.name, 2))))
    }

    /// Runs a deterministic built-in on the argument registers.
    #[inline]
    pub(super) fn run_builtin(&mut self, predicate: &'static Predicate, trail: Trail) -> Outcome {
        let Some(BuiltinCode::Det(run)) = predicate.builtin().map(|builtin| builtin.code) else {
            unreachable!("only deterministic built-ins are called in line");
        };
        self.activity().set(predicate);
        self.trailing(trail, run).map_err(|error| self.seal(error, Some((predicate.name, predicate.arity))))
    }
}
