//! Reading, changing and creating flags (ISO 8.17).

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::flags::FlagType;
use crate::io::options::{Refusal, expect_bound};
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Gives Flag a new Value.
    iso det "set_prolog_flag"/2 "+Flag, +Value" => |m, [flag, value]| {
        expect_bound(Some(value))?;
        m.set_flag(flag.expect_atom()?, value).map(|()| true)
    };
    /// Flag has Value.
    iso nondet "current_prolog_flag"/2 "?Flag, ?Value" => current_prolog_flag;
    /// Makes a flag of the program's own. Options are type(Type), access(read_only) and keep(true).
    extra det "create_prolog_flag"/3 "+Flag, +Value, +Options" => create_prolog_flag;
}

fn current_prolog_flag(m: &mut Machine, [flag, value]: [Term; 2]) -> Result<Flow, Exception> {
    if flag.is_var() {
        return m.solutions([flag, value], m.flag_names(), |m, name, [flag, value]| {
            let Some(found) = m.flag(name) else { return Ok(false) };
            Ok(m.unify(flag, name.into())? && m.unify(value, found)?)
        });
    }
    match m.flag(flag.expect_atom()?) {
        Some(found) => m.unify(value, found).map(Flow::from),
        None if m.flags.is_lax() => Ok(Flow::Fail),
        None => Err(Exception::domain("prolog_flag", flag)),
    }
}

fn create_prolog_flag(m: &mut Machine, [flag, value, options]: [Term; 3]) -> Outcome {
    expect_bound(Some(value))?;
    let name = flag.expect_atom()?;
    let (mut kind, mut read_only, mut keep) = (FlagType::of(m, value), false, false);
    m.each_option(options, "prolog_flag_option", |name, value| {
        match name {
            "type" => kind = value.one_of(&FlagType::NAMES)?,
            "access" => read_only = value.one_of(&[("read_write", false), ("read_only", true)])?,
            "keep" => keep = value.boolean()?,
            _ => return Err(Refusal::Unknown),
        }
        Ok(())
    })?;
    if keep && m.flag(name).is_some() {
        return Ok(true);
    }
    m.create_flag(name, value, kind, read_only).map(|()| true)
}
