//! Attributed variables, as SWI-Prolog has them.

use hornlift_frontend::atom;

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Term is an unbound variable with attributes.
    extra det "attvar"/1 "@Term" => |_, [term]| Ok(term.attributes().is_some());
    /// Sets the attribute of Var that belongs to Module, until backtracking.
    extra det "put_attr"/3 "-Var, +Module, ?Value" => |m, [var, module, value]| {
        var.expect_unbound()?;
        m.set_attribute(var, module.expect_atom()?, Some(value));
        Ok(true)
    };
    /// Var is a variable whose attribute for Module is Value.
    extra det "get_attr"/3 "@Var, +Module, ?Value" => |m, [var, module, value]| {
        if var.attributes().is_none() {
            return Ok(false);
        }
        var.attribute(module.expect_atom()?).map_or(Ok(false), |found| m.unify(value, found))
    };
    /// Removes the attribute of Var that belongs to Module, if it has one.
    extra det "del_attr"/2 "@Var, +Module" => |m, [var, module]| {
        let module = module.expect_atom()?;
        if var.attribute(module).is_some() {
            m.set_attribute(var, module, None);
        }
        Ok(true)
    };
    /// Sets all the attributes of Var, from a chain att(Module, Value, More) that ends in [].
    extra det "put_attrs"/2 "-Var, +Attributes" => put_attrs;
    /// Var is a variable with this chain att(Module, Value, More) of attributes.
    extra det "get_attrs"/2 "@Var, ?Attributes" => |m, [var, chain]| {
        var.attributes().map_or(Ok(false), |found| m.unify(chain, found))
    };
    /// Removes all the attributes of Var, if it has any.
    extra det "del_attrs"/1 "@Var" => |m, [var]| {
        m.set_attributes(var, Term::NIL);
        Ok(true)
    };
    /// Variables lists the attributed variables of Term, and those in their attributes.
    extra det "term_attvars"/2 "@Term, ?Variables" => |m, [term, variables]| {
        let found = m.list(&term.attributed_variables());
        m.unify(variables, found)
    };
    /// Copy is Term with fresh variables that have no attributes.
    extra det "copy_term_nat"/2 "?Term, ?Copy" => |m, [term, copy]| {
        let made = m.copy_without_attributes(term);
        m.unify(copy, made)
    };
    /// Unifier lists the bindings Var = Value that would unify Left and Right. No hook is run.
    extra det "unifiable"/3 "@Left, @Right, ?Unifier" => unifiable;
    /// Does nothing, so that calling it only runs the goals that have been woken.
    extra nondet "$wake"/0 "" => |_, []| Ok(Flow::Proceed);
    /// Runs the hooks for a list of Attributes-Value, the last first.
    extra nondet "$wake"/1 "+Bindings" => |m, [woken]| m.run_woken(woken);
    /// Starts to note the variables that get attributes.
    extra det "$residue_open"/1 "-Outer" => |m, [outer]| {
        let found = m.open_residue();
        m.unify(outer, found)
    };
    /// Variables lists those that were noted and still have attributes.
    extra det "$residue_close"/2 "+Outer, ?Variables" => |m, [outer, variables]| {
        let found = m.close_residue(outer);
        let found = m.list(&found);
        m.unify(variables, found)
    };
}

fn put_attrs(m: &mut Machine, [var, given]: [Term; 2]) -> Outcome {
    var.expect_unbound()?;
    let (mut attributes, mut rest, mut modules) = (Vec::new(), given, rustc_hash::FxHashSet::default());
    while !rest.is_nil() {
        let [module, value, more] = rest.matches(atom::ATT).ok_or_else(|| rest.mismatch("attributes"))?;
        // This also ends the walk of a cyclic chain.
        if !modules.insert(module.expect_atom()?) {
            return Err(Exception::domain("attributes", given).with_detail("a module occurs twice"));
        }
        attributes.push([module.deref(), value]);
        rest = more;
    }
    let link = |chain, &[module, value]: &[Term; 2]| m.compound(atom::ATT, &[module, value, chain]);
    let chain = attributes.iter().rev().fold(Term::NIL, link);
    m.set_attributes(var, chain);
    Ok(true)
}

fn unifiable(m: &mut Machine, [left, right, unifier]: [Term; 3]) -> Outcome {
    let Some(bindings) = m.unifier(left, right)? else { return Ok(false) };
    let list = bindings.iter().rev().fold(Term::NIL, |list, binding| {
        let equation = m.compound(atom::EQUALS, binding);
        m.compound(atom::DOT, &[equation, list])
    });
    m.unify(unifier, list)
}
