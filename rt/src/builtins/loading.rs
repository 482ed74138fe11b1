//! Loading programs from a program, term expansion and grammar rules.

use hornlift_frontend::atom;

use crate::engine::Flow;
use crate::exception::Exception;
use crate::load::{self, Reload, When, grammar};
use crate::machine::Machine;
use crate::term::Term;

// These run queries of their own and may redefine their caller's callees, so none is called in line.
builtins! {
    /// Loads a file or a list of files, in place of what they defined before.
    extra nondet "consult"/1 "+Files" => consult;
    /// The same as consult/1.
    extra nondet "reconsult"/1 "+Files" => consult;
    /// Consults the files of the list.
    extra nondet "."/2 "+File, +Files" => |m, cell| {
        let files = m.compound(atom::DOT, &cell);
        consult(m, [files]).map_err(|error| m.seal(error, Some((m.intern("consult"), 1))))
    };
    /// Loads a file or a list of files, but none that is loaded already.
    extra nondet "ensure_loaded"/1 "+Files" => |m, [files]| proceed(load::load_specification(m, files, Reload::IfNew));
    /// As ensure_loaded/1, and keeps the meaning of quotes as it was.
    extra nondet "use_module"/1 "+Files" => |m, [files]| proceed(load::use_module(m, files));
    /// As use_module/1; every predicate of File becomes visible, whatever Imports holds.
    extra nondet "use_module"/2 "+File, +Imports" => |m, [file, _]| proceed(load::use_module(m, file));
    /// Runs Goal when the file that is being loaded has been read.
    extra nondet "initialization"/1 ":Goal" => |m, [goal]| proceed(load::initialization(m, goal, When::AfterLoad));
    /// Runs Goal now, after_load, or as the program's main goal.
    extra nondet "initialization"/2 ":Goal, +When" => |m, [goal, when]| {
        proceed(load::initialization(m, goal, When::of(m, when)?))
    };
    /// Expanded is Term after term_expansion/2 and the translation of grammar rules.
    extra nondet "expand_term"/2 "?Term, ?Expanded" => |m, [term, expanded]| {
        let result = grammar::expand_term(m, term)?;
        m.unify(expanded, result).map(Flow::from)
    };
    /// Clause is the translation of a grammar rule.
    extra det "dcg_translate_rule"/2 "+Rule, ?Clause" => |m, [rule, clause]| {
        let result = grammar::translate_rule(m, rule)?;
        Ok(result != rule && m.unify(clause, result)?)
    };
    /// The grammar body derives List.
    extra nondet "phrase"/2 ":Body, ?List" => |m, [body, list]| phrase(m, [body, list, Term::NIL]);
    /// The grammar body derives the part of List before Rest.
    extra nondet "phrase"/3 ":Body, ?List, ?Rest" => phrase;
}

fn proceed(result: Result<(), Exception>) -> Result<Flow, Exception> {
    result.map(|()| Flow::Proceed)
}

fn consult(m: &mut Machine, [files]: [Term; 1]) -> Result<Flow, Exception> {
    proceed(load::load_specification(m, files, Reload::Always))
}

fn phrase(m: &mut Machine, [body, list, rest]: [Term; 3]) -> Result<Flow, Exception> {
    let (module, body) = body.strip_module(m.context_module());
    if body.is_var() {
        return Err(Exception::instantiation());
    }
    let goal = grammar::translate_body(m, body, list, rest)?;
    // Only the first cell is checked: a grammar may call phrase/3 at every place of a long list.
    let is_list = |term: &Term| term.is_var() || term.is_nil() || term.matches::<2>(atom::DOT).is_some();
    match [list, rest].into_iter().find(|term| !is_list(term)) {
        Some(culprit) => Err(Exception::type_error("list", culprit)),
        None => m.call_goal(module, goal),
    }
}
