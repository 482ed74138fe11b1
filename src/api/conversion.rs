//! Converts between the machine's terms and the public ones. Shared subterms stay shared, so the
//! work is linear in the memory that a term takes.

use std::collections::HashMap;

use dashu_int::IBig;
use dashu_ratio::RBig;
use hornlift_rt::solvers::Call;
use hornlift_rt::term::MAX_ARITY;
use hornlift_rt::{self as rt, Exception, Machine};

use super::error::Error;
use super::term::{Term, Var, View};

/// A machine, and what the numbers of variables mean in it.
pub trait Scope {
    fn machine(&mut self) -> &mut Machine;
    fn number(&mut self, variable: rt::Term) -> Result<Var, Exception>;
    fn variable(&mut self, var: Var) -> Result<rt::Term, Exception>;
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

/// Builds a term on the heap.
pub fn import(scope: &mut impl Scope, root: &Term) -> Result<rt::Term, Exception> {
    let (mut made, mut known) = (Vec::new(), HashMap::new());
    let mut pending = vec![(root, false)];
    while let Some((term, has_arguments)) = pending.pop() {
        let m = scope.machine();
        let built = match term.view() {
            View::Var(var) => scope.variable(var)?,
            View::Atom(name) => m.atom(name),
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
                let built = m.structure(name, &made.split_off(made.len() - args.len()));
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
    let raised = match error.formal().map(|formal| import(scope, formal)) {
        Some(Ok(formal)) => Exception::formal(formal),
        Some(Err(fault)) => return fault,
        None => Exception::error("system_error", &[], None),
    };
    error.message().into_iter().fold(raised, Exception::with_detail)
}
