//! Converts between the machine's terms and the public ones. Shared subterms stay shared, so the
//! work is linear in the memory that a term takes.

use std::collections::HashMap;

use dashu_int::IBig;
use dashu_ratio::RBig;
use hornlift_frontend::Atom;
use hornlift_rt::exception::{Ball, Cause as Raised};
use hornlift_rt::solvers::Call;
use hornlift_rt::term::MAX_ARITY;
use hornlift_rt::{self as rt, Exception, Machine, message};

use super::diagnostic::Diagnostic;
use super::error::{Cause, Error};
use super::term::{Term, Var, View};

/// A machine, and what the numbers of variables mean in it.
pub trait Scope {
    fn machine(&mut self) -> &mut Machine;
    fn number(&mut self, variable: rt::Term) -> Result<Var, Exception>;
    fn variable(&mut self, var: Var) -> Result<rt::Term, Exception>;

    fn intern(&mut self, name: &str) -> Atom {
        self.machine().intern(name)
    }
}

/// Numbers variables as they are met. Any other number stands for a new variable.
pub struct Numbering<'m> {
    m: &'m mut Machine,
    variables: Vec<rt::Term>,
    /// Of those that this has added to `variables`.
    numbers: HashMap<rt::Term, Var>,
    fresh: HashMap<Var, rt::Term>,
    is_observing: bool,
}

impl<'m> Numbering<'m> {
    pub fn new(m: &'m mut Machine, variables: Vec<rt::Term>) -> Numbering<'m> {
        Numbering { m, variables, numbers: HashMap::new(), fresh: HashMap::new(), is_observing: false }
    }

    /// For terms that are part of a goal: the compiler is told of their names, as of those in its text.
    pub fn observing(self) -> Numbering<'m> {
        Numbering { is_observing: true, ..self }
    }

    pub fn into_variables(self) -> Vec<rt::Term> {
        self.variables
    }
}

impl Scope for Numbering<'_> {
    fn machine(&mut self) -> &mut Machine {
        self.m
    }

    fn number(&mut self, variable: rt::Term) -> Result<Var, Exception> {
        Ok(*self.numbers.entry(variable).or_insert_with(|| {
            self.variables.push(variable);
            Var::new(self.variables.len() - 1)
        }))
    }

    fn variable(&mut self, var: Var) -> Result<rt::Term, Exception> {
        let known = self.variables.get(var.index()).copied();
        Ok(known.unwrap_or_else(|| *self.fresh.entry(var).or_insert_with(|| self.m.variable())))
    }

    fn intern(&mut self, name: &str) -> Atom {
        let atom = self.m.intern(name);
        if self.is_observing {
            self.m.runtime.observe_name(atom);
        }
        atom
    }
}

impl Scope for Call<'_> {
    fn machine(&mut self) -> &mut Machine {
        self.m
    }

    fn number(&mut self, variable: rt::Term) -> Result<Var, Exception> {
        self.number_of(variable).map(Var::new)
    }

    fn variable(&mut self, var: Var) -> Result<rt::Term, Exception> {
        self.stand_in(var.index())
    }
}

/// Copies an acyclic term off the heap. Its variables are met from left to right.
pub fn export(scope: &mut impl Scope, root: rt::Term) -> Result<Term, Exception> {
    let (mut made, mut known) = (Vec::new(), HashMap::<rt::Term, Term>::new());
    let mut pending = vec![(root, false)];
    while let Some((term, has_arguments)) = pending.pop() {
        let term = term.deref();
        let copy = match term.view() {
            rt::View::Var(variable) => Term::variable(scope.number(variable)?),
            rt::View::Int(value) => Term::integer(value),
            rt::View::Float(value) => Term::float(value),
            _ if let Some(copy) = known.get(&term) => copy.clone(),
            rt::View::Compound(compound) if !has_arguments => {
                pending.push((term, true));
                pending.extend(compound.args().rev().map(|arg| (arg, false)));
                continue;
            }
            view => {
                let copy = match view {
                    rt::View::Compound(compound) => {
                        let name = scope.machine().name(compound.name);
                        Term::compound(name, made.split_off(made.len() - compound.arity))
                    }
                    rt::View::Atom(name) => Term::atom(scope.machine().name(name)),
                    rt::View::String(text) => Term::string(text),
                    _ => {
                        let value = term.number().and_then(|number| number.to_rational());
                        Term::exact(&value.ok_or_else(|| term.mismatch("number"))?)
                    }
                };
                known.entry(term).or_insert(copy).clone()
            }
        };
        made.push(copy);
    }
    Ok(made.swap_remove(0))
}

pub fn export_all(scope: &mut impl Scope, terms: &[rt::Term]) -> Result<Vec<Term>, Exception> {
    terms.iter().map(|&term| export(scope, term)).collect()
}

/// Builds a term on the heap.
pub fn import(scope: &mut impl Scope, root: &Term) -> Result<rt::Term, Exception> {
    let (mut made, mut known) = (Vec::new(), HashMap::new());
    let mut pending = vec![(root, false)];
    while let Some((term, has_arguments)) = pending.pop() {
        let m = scope.machine();
        let built = match term.view() {
            View::Var(var) => scope.variable(var)?,
            View::Atom(name) => scope.intern(name).into(),
            View::Integer(value) => m.integer(value),
            View::BigInteger(digits) => m.big_integer(&decimal(digits)?),
            View::Rational(above, below) => {
                m.rational(&RBig::from_parts_signed(decimal(above)?, decimal(below)?))
            }
            View::Float(value) => m.float(value),
            View::String(text) => m.string(text),
            View::Compound(_, args) if args.len() > MAX_ARITY => {
                return Err(Exception::representation("max_arity"));
            }
            View::Compound(_, args) if let Some(&built) = known.get(&args.as_ptr()) => built,
            View::Compound(name, args) if has_arguments => {
                let name = scope.intern(name);
                let built = scope.machine().compound(name, &made.split_off(made.len() - args.len()));
                *known.entry(args.as_ptr()).or_insert(built)
            }
            View::Compound(_, args) => {
                pending.push((term, true));
                pending.extend(args.iter().rev().map(|arg| (arg, false)));
                continue;
            }
        };
        made.push(built);
    }
    Ok(made[0])
}

fn decimal(digits: &str) -> Result<IBig, Exception> {
    digits.parse().map_err(Exception::system)
}

/// What Prolog is to raise for an error.
pub fn exception(scope: &mut impl Scope, error: &Error) -> Exception {
    let raised = match &error.cause {
        Cause::Formal(formal) => import(scope, formal).map(Exception::formal),
        Cause::Ball(ball) if matches!(ball.view(), View::Var(_)) => Err(Exception::instantiation()),
        Cause::Ball(ball) => import(scope, ball).map(|ball| Exception::ball(scope.machine().record(ball))),
        Cause::Halt(status) => Ok(Exception::halt(*status)),
        Cause::Interrupt => Ok(Exception::abort()),
    };
    raised
        .map_or_else(|fault| fault, |raised| error.message().into_iter().fold(raised, Exception::with_detail))
}

/// What a host is told of an exception.
pub fn error(m: &mut Machine, exception: Exception) -> Error {
    match *m.tentatively(|m| m.seal(exception, None)).0 {
        Raised::Ball(ball) => thrown(m, &ball),
        Raised::Halt(status) => {
            Error::of(Cause::Halt(status)).with_message(format_args!("halted with status {status}"))
        }
        Raised::Abort | Raised::Error(_) => Error::interruption(),
    }
}

fn thrown(m: &mut Machine, ball: &Ball) -> Error {
    let copy = |m: &mut Machine| {
        let mut term = m.instantiate(ball.term.words());
        if let Some((template, equations)) = m.cut_cycles(term) {
            // A cycle through the ball itself would leave nothing but a variable.
            let mut sides =
                equations.iter().filter_map(|equation| equation.matches(hornlift_frontend::atom::EQUALS));
            term = sides.find(|[knot, _]| *knot == template).map_or(template, |[_, value]| value);
        }
        export(&mut Numbering::new(m, Vec::new()), term)
    };
    let Some(term) = m.tentatively(|m| m.guarded(copy).ok()) else {
        let formal = Term::compound("resource_error", [Term::atom("memory")]);
        return Error::of_engine(formal, "the term that was thrown is too large to copy");
    };
    let message::Account { summary, help } = message::explain(m, ball);
    let mut origins = ball.backtrace.iter().map(|site| site.origin());
    let place = origins.find_map(|origin| Some((m.runtime.file_name(origin.file)?, origin.line)));
    let (file, line) = place.map(|(file, line)| (m.name(file).to_owned(), line)).unzip();
    let line = line.filter(|&line| line > 0);
    let diagnostic = Diagnostic { is_error: true, message: summary.clone(), help, file, line, column: None };
    Error::throw(term).with_message(summary).with_diagnostics(vec![diagnostic])
}
