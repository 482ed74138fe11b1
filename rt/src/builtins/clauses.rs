//! Reading, adding and removing clauses (ISO 8.8.1, 8.9), and clause references.

use hornlift_frontend::atom;

use crate::database::{self, End, Parts, Reference};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::program::{Predicate, Property};
use crate::term::Term;

builtins! {
    /// Adds Clause before the other clauses of its predicate.
    iso det "asserta"/1 ":Clause" => |m, [clause]| assert(m, clause, End::Front);
    /// Adds Clause after the other clauses of its predicate.
    iso det "assertz"/1 ":Clause" => |m, [clause]| assert(m, clause, End::Back);
    /// The same as assertz/1.
    extra det "assert"/1 ":Clause" => |m, [clause]| assert(m, clause, End::Back);
    /// As asserta/1; Reference names the new clause.
    extra det "asserta"/2 ":Clause, -Reference" => |m, args| assert_named(m, args, End::Front);
    /// As assertz/1; Reference names the new clause.
    extra det "assertz"/2 ":Clause, -Reference" => |m, args| assert_named(m, args, End::Back);
    /// The same as assertz/2.
    extra det "assert"/2 ":Clause, -Reference" => |m, args| assert_named(m, args, End::Back);
    /// Removes a clause that unifies with Clause, and on backtracking the next.
    iso nondet "retract"/1 ":Clause" => retract;
    /// Removes every clause whose head unifies with Head. An undefined predicate becomes dynamic.
    iso det "retractall"/1 ":Head" => retract_all;
    /// `Head :- Body` is a clause of a dynamic predicate.
    iso nondet "clause"/2 ":Head, ?Body" => |m, [head, body]| clause(m, head, body, None);
    /// As clause/2; Reference names the clause.
    extra nondet "clause"/3 ":Head, ?Body, ?Reference" => named_clause;
    /// As clause/2, for static predicates too.
    extra nondet "$clause"/2 ":Head, ?Body" => any_clause;
    /// Removes the clause or record that Reference names.
    extra det "erase"/1 "+Reference" => erase;
}

fn assert(m: &mut Machine, clause: Term, end: End) -> Outcome {
    database::assert(m, atom::USER, clause, end).map(|_| true)
}

pub(super) fn assert_named(m: &mut Machine, [clause, reference]: [Term; 2], end: End) -> Outcome {
    reference.expect_unbound()?;
    let made = database::assert(m, atom::USER, clause, end)?.to_term(m);
    m.unify(reference, made)
}

fn retract(m: &mut Machine, [clause]: [Term; 1]) -> Result<Flow, Exception> {
    let Parts { module, head, body, .. } = Parts::of(clause, m.context_module());
    let own = database::predicate_of(m, module, head)?;
    // A program may have its own version of a library predicate, which so far has no clauses.
    if !own.is_defined() && !database::is_reserved(m, own) {
        return Ok(Flow::Fail);
    }
    if !own.has(Property::Dynamic) {
        return Err(database::static_procedure(m, own));
    }
    database::retract(m, own, head, body)
}

fn retract_all(m: &mut Machine, [head]: [Term; 1]) -> Outcome {
    let (module, head) = head.strip_module(atom::USER);
    let predicate = database::predicate_of(m, module, head)?;
    database::make_dynamic(m, predicate)?;
    database::retract_all(m, predicate, head).map(|()| true)
}

fn private_procedure(m: &mut Machine, predicate: &Predicate) -> Exception {
    Exception::permission("access", "private_procedure", m.indicator_of(predicate))
}

/// SWI-Prolog lets a program read its static clauses too.
fn is_public(m: &Machine, predicate: &Predicate) -> bool {
    predicate.has(Property::Dynamic) || m.is_swi(predicate.module) && !m.flags.iso
}

fn clause(m: &mut Machine, head: Term, body: Term, reference: Option<Term>) -> Result<Flow, Exception> {
    let (module, head) = head.strip_module(m.context_module());
    let own = database::predicate_of(m, module, head)?;
    let predicate = m.visible(own)?;
    if predicate.is_some_and(|predicate| !is_public(m, predicate)) {
        return Err(private_procedure(m, own));
    }
    if !body.is_var() {
        body.expect_callable()?;
    }
    predicate.map_or(Ok(Flow::Fail), |predicate| database::inspect(m, predicate, head, body, reference))
}

fn any_clause(m: &mut Machine, [head, body]: [Term; 2]) -> Result<Flow, Exception> {
    let (module, head) = head.strip_module(m.context_module());
    let own = database::predicate_of(m, module, head)?;
    m.visible(own)?.map_or(Ok(Flow::Fail), |predicate| database::inspect(m, predicate, head, body, None))
}

fn named_clause(m: &mut Machine, [head, body, reference]: [Term; 3]) -> Result<Flow, Exception> {
    if reference.is_var() {
        return clause(m, head, body, Some(reference));
    }
    let reference = Reference::from_term(m, reference)?;
    if reference.predicate.is_defined() && !is_public(m, reference.predicate) {
        return Err(private_procedure(m, reference.predicate));
    }
    let Some([mut found, found_body]) = reference.clause(m) else { return Ok(Flow::Fail) };
    let (module, head) = head.strip_module(m.context_module());
    if module != reference.predicate.module {
        found = m.compound(atom::COLON, &[reference.predicate.module.into(), found]);
    }
    Ok((m.unify(head, found)? && m.unify(body, found_body)?).into())
}

fn erase(m: &mut Machine, [name]: [Term; 1]) -> Outcome {
    let reference = Reference::from_term(m, name)?;
    if reference.predicate.is_defined() && !reference.predicate.has(Property::Dynamic) {
        return Err(database::static_procedure(m, reference.predicate));
    }
    let erased = reference.erase(m);
    if erased || m.flags.is_lax() { Ok(erased) } else { Err(Exception::existence("db_reference", name)) }
}
