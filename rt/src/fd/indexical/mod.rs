//! The propagators that users write as `X in Range`, whose code is an [`Indexical`] of the IR.
//!
//! The fields are the number of the code, its native function as far as that is known, the count
//! of variables to wait for, the code's arguments, and then those variables.

mod interpreter;
mod monotony;
#[expect(unsafe_code, reason = "it calls generated code")]
mod native;
#[expect(unsafe_code, reason = "it is given generated code")]
mod registry;

use hornlift_frontend::{Tree, atom};
use hornlift_wam_ir::fd::{Argument, Dialect, Fault, Indexical};
pub use native::{Routines, status};
pub use registry::IndexicalCode;
pub(crate) use registry::Indexicals;

use super::post::{self, range};
use super::propagators::Kind;
use super::residual::set_term;
use super::store::{Class, Event, Priority, Propagator, Set, Var};
use super::{Failed, Step, raise, too_large};
use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::{Compound, Term};

const CODE: usize = 0;
const NATIVE: usize = 1;
const AWAITED: usize = 2;
pub(super) const FIRST_ARGUMENT: usize = 3;

pub(super) static INDEXICAL: Class = Class { priority: Priority::Immediate, run, goal, is_arithmetic: false };

/// Posts compiled code with its arguments, the first of which is `X`.
#[inline]
pub(crate) fn post_code(m: &mut Machine, code: &'static IndexicalCode, arguments: Compound) -> Step {
    for (position, &kind) in code.ir.arguments.iter().enumerate() {
        if kind != Argument::Variable
            && arguments.arg(position).as_small().is_none()
            && !is_constant_range(kind, arguments.arg(position))
        {
            return post_again(m, code, arguments);
        }
    }
    install(m, code, |position| arguments.arg(position))
}

fn is_constant_range(kind: Argument, term: Term) -> bool {
    kind == Argument::Range && matches!(range::read(term), range::Range::Set(_))
}

#[cold]
fn post_again(m: &mut Machine, code: &IndexicalCode, arguments: Compound) -> Step {
    // A parameter has turned out to be a term of the range language, or is at fault.
    let range = range_term(m, &code.ir, &arguments.args().collect::<Vec<_>>());
    post_range(m, arguments.arg(0), range)
}

/// Posts a range that was not known while compiling.
pub(super) fn post_range(m: &mut Machine, target: Term, range: Term) -> Step {
    let (ir, arguments) = translate(m, target, range)?;
    if !ir.reads_variables() && !ir.multiplies_range() {
        let set = evaluate(m, &ir, &arguments)?;
        return range::restrict(m, target, &set, Dialect::Swi);
    }
    install(m, m.runtime.indexicals.intern(ir), |position| arguments[position])
}

pub(super) fn constant_range(m: &mut Machine, range: Term) -> Step<Set> {
    let (ir, arguments) = translate(m, Term::NIL, range)?;
    if ir.reads_variables() {
        return Err(raise(m, range::not_a_domain(range).with_detail("the range must be constant here")));
    }
    evaluate(m, &ir, &arguments)
}

/// Its integers become arguments, so that ranges of one shape share their code.
fn translate(m: &mut Machine, target: Term, range: Term) -> Step<(Indexical, Vec<Term>)> {
    if !range.is_acyclic() {
        return Err(raise(m, range::not_a_domain(range)));
    }
    let mut tree = Tree::new();
    let (root, mut variables) = range.to_tree(&mut tree);
    let (ir, nodes) = Indexical::translate(&mut tree, root, true).map_err(|fault| {
        let error = if fault == Fault::TooLarge { too_large() } else { range::not_a_domain(range) };
        raise(m, fault.advice().into_iter().fold(error, Exception::with_detail))
    })?;
    let arguments = nodes.into_iter().map(|node| m.from_tree(&tree, node, &mut variables));
    Ok((ir, [target].into_iter().chain(arguments).collect()))
}

fn evaluate(m: &mut Machine, ir: &Indexical, arguments: &[Term]) -> Step<Set> {
    let result = Var::unbounded(m);
    let mut fields = vec![Term::small(0); FIRST_ARGUMENT];
    fields.push(result.handle());
    for (&kind, &term) in ir.arguments.iter().zip(arguments).skip(1) {
        fields.push(field(m, kind, term)?);
    }
    let p = Propagator::new(m, Kind::Indexical, false, &fields);
    m.fd.is_approximate = false;
    match interpreter::run(m, ir, p) {
        Ok(()) if m.fd.is_approximate => Err(raise(m, interpreter::too_many_products())),
        Ok(()) => Ok(result.domain().to_set()),
        Err(Failed) if m.fd.error.is_none() => Ok(Set::default()),
        Err(failed) => Err(failed),
    }
}

#[inline(always)]
fn field(m: &mut Machine, kind: Argument, term: Term) -> Step<Term> {
    match kind {
        Argument::Variable => post::variable(m, term, Dialect::Swi).map(Var::handle),
        Argument::Integer => post::integer(m, term).map(Term::small),
        Argument::Range => range_field(m, term),
    }
}

fn range_field(m: &mut Machine, term: Term) -> Step<Term> {
    let set = match range::read(term) {
        range::Range::Set(set) => set,
        _ => range::listed(m, term)?,
    };
    Ok(if set.bounds().is_some() { Var::in_set(m, &set).handle() } else { Term::NIL })
}

#[inline(always)]
fn install(m: &mut Machine, code: &'static IndexicalCode, argument: impl Fn(usize) -> Term) -> Step {
    let made;
    let plan = match code.plan.get() {
        Some(plan) => plan,
        None => {
            let kinds = code.ir.arguments.iter().enumerate();
            let fields = kinds
                .map(|(position, &kind)| field(m, kind, argument(position)))
                .collect::<Step<Vec<_>>>()?;
            made = monotony::plan(code, &fields);
            &made
        }
    };
    let first_awaited = FIRST_ARGUMENT + code.ir.arguments.len();
    let p = Propagator::open(m, Kind::Indexical, false, first_awaited + plan.awaited.len());
    p.put(CODE, Term::small(code.number.into()));
    p.put(NATIVE, Term::small(code.native()));
    p.put(AWAITED, Term::small(plan.awaited.len() as i64));
    for (position, &kind) in code.ir.arguments.iter().enumerate() {
        p.put(FIRST_ARGUMENT + position, field(m, kind, argument(position))?);
    }
    for (index, &position) in plan.awaited.iter().enumerate() {
        p.put(first_awaited + index, p.field(FIRST_ARGUMENT + position));
    }
    // In a search it often fails at once, and then need not have watched anything.
    run(m, p, None)?;
    for &(position, event) in &plan.watched {
        let var = p.var(FIRST_ARGUMENT + position);
        // Some narrowing of an infinite `X` may be put off until it has both its bounds.
        var.watch(
            m,
            if event == Event::Never && !var.domain().is_finite() { Event::Bounds } else { event },
            p,
        );
        if event != Event::Never && var == p.var(FIRST_ARGUMENT) {
            p.schedule(m);
        }
    }
    Ok(())
}

fn code_of(m: &Machine, p: Propagator) -> &'static IndexicalCode {
    m.runtime.indexicals.get(p.integer(CODE) as usize).expect("an indexical is never freed")
}

#[inline(always)]
pub(super) fn run(m: &mut Machine, p: Propagator, _: Option<Var>) -> Step {
    for back in 1..p.integer(AWAITED) as usize + 1 {
        if !p.var(p.fields() - back).is_fixed() {
            return Ok(());
        }
    }
    match native::run(m, p) {
        status::SUCCEEDED => Ok(()),
        status::FAILED => Err(Failed),
        _ => interpret(m, p),
    }
}

#[inline(never)]
fn interpret(m: &mut Machine, p: Propagator) -> Step {
    let code = code_of(m, p);
    if p.integer(NATIVE) == 0 && code.warm(m.runtime) {
        p.put(NATIVE, Term::small(code.native()));
        return run(m, p, None);
    }
    interpreter::run(m, &code.ir, p)
}

fn range_term(m: &mut Machine, ir: &Indexical, arguments: &[Term]) -> Term {
    let mut tree = Tree::new();
    let root = ir.range(&mut tree);
    m.from_tree(&tree, root, &mut arguments.to_vec())
}

fn reads_open_variable(ir: &Indexical, p: Propagator) -> bool {
    let mut read = ir.arguments.iter().zip(FIRST_ARGUMENT..).skip(1);
    read.any(|(kind, field)| *kind == Argument::Variable && !p.var(field).is_fixed())
}

fn goal(m: &mut Machine, p: Propagator) -> Option<Term> {
    let ir = &code_of(m, p).ir;
    m.fd.is_approximate = false;
    if !reads_open_variable(ir, p)
        && (!ir.multiplies_range() || interpreter::run(m, ir, p).is_ok() && !m.fd.is_approximate)
    {
        return None;
    }
    let argument = |(kind, field): (&Argument, usize)| match kind {
        Argument::Variable => p.var(field).term(m),
        Argument::Integer => p.field(field),
        Argument::Range => set_term(m, &interpreter::range_parameter(p.field(field))),
    };
    let arguments: Vec<Term> = ir.arguments.iter().zip(FIRST_ARGUMENT..).map(argument).collect();
    let range = range_term(m, ir, &arguments);
    Some(m.compound(atom::IN, &[arguments[0], range]))
}
