//! Calls to C.

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::load::foreign;
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// The same as foreign/2 with no options.
    extra nondet "foreign"/1 ":Template" => |m, [template]| declare(m, [template, Term::NIL]);
    /// Defines a predicate that calls a C function. Each argument of Template is `+Type`, `-Type`, `?Type` or, for
    /// the result, `[-Type]`. Options are fct_name(Name), return(boolean), return(none) and bip_name(Name, Arity).
    extra nondet "foreign"/2 ":Template, +Options" => declare;
    /// Loads a shared library for foreign/2 to find functions in. Library is a name, a path or `foreign(Name)`.
    extra nondet "use_foreign_library"/1 ":Library" => |m, [library]| {
        foreign::use_library(m, library).map(|()| Flow::Proceed)
    };
    /// The body of a foreign predicate, when that is run as a term.
    extra det "$foreign"/2 "+Function, +Arguments" => call;
    /// Warns of the missing functions among those with numbers from Start up to End.
    extra det "$foreign_check"/2 "+Start, +End" => |m, [start, end]| {
        foreign::check(m, start.expect_natural()?..end.expect_natural()?);
        Ok(true)
    };
    /// Declaration is the goal of foreign/2 that has defined the predicate of Head.
    extra nondet "$foreign_declaration"/2 ":Head, -Declaration" => |m, [head, declaration]| {
        let (module, head) = head.strip_module(m.context_module());
        let predicate = crate::database::predicate_of(m, module, head)?;
        let Some(function) = m.runtime.foreign.of(predicate) else { return Ok(Flow::Fail) };
        let term = m.instantiate(function.source.term.words());
        m.unify(declaration, term).map(Flow::from)
    };
}

fn declare(m: &mut Machine, [template, options]: [Term; 2]) -> Result<Flow, Exception> {
    foreign::declare(m, template, options).map(|()| Flow::Proceed)
}

fn call(m: &mut Machine, [number, list]: [Term; 2]) -> Outcome {
    let (args, function) = (list.expect_list()?, u32::try_from(number.expect_integer()?).ok());
    let function = (function.and_then(|function| m.runtime.foreign.get(function)))
        .filter(|function| function.signature.parameters.len() == args.len())
        .ok_or_else(|| Exception::existence("foreign_function", number))?;
    m.regs.args[..args.len()].copy_from_slice(&args);
    if !function.call(m)? {
        return Ok(false);
    }
    for (position, _) in function.signature.outputs() {
        if !m.unify(args[position], m.regs.args[position])? {
            return Ok(false);
        }
    }
    Ok(true)
}
