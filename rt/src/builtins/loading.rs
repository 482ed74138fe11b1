//! Loading programs from a program, term expansion and grammar rules.

use hornlift_frontend::{Atom, atom};

use crate::engine::Flow;
use crate::exception::Exception;
use crate::load::import::Importer;
use crate::load::{self, Reload, When, expansion, grammar};
use crate::machine::Machine;
use crate::term::Term;

// These run queries of their own and may redefine their caller's callees, so none is called in line.
builtins! {
    /// Loads a file or a list of files, in place of what they defined before.
    extra nondet "consult"/1 ":Files" => consult;
    /// The same as consult/1.
    extra nondet "reconsult"/1 ":Files" => consult;
    /// Consults the files of the list.
    extra nondet "."/2 "+File, +Files" => |m, cell| {
        let files = m.compound(atom::DOT, &cell);
        consult(m, [files]).map_err(|error| m.seal(error, Some((m.intern("consult"), 1))))
    };
    /// Loads a file or a list of files, but none that is loaded already.
    extra nondet "ensure_loaded"/1 ":Files" => |m, [files]| use_module(m, files, None, false);
    /// Loads modules that are not yet loaded, and imports all that they export.
    extra nondet "use_module"/1 ":Files" => |m, [files]| use_module(m, files, None, false);
    /// As use_module/1, for a list of indicators, `Indicator as Name` and operators, or `except(List)`.
    extra nondet "use_module"/2 ":File, +Imports" => |m, [file, imports]| use_module(m, file, Some(imports), false);
    /// As use_module/1, and exports what it imports.
    extra nondet "reexport"/1 ":Files" => |m, [files]| use_module(m, files, None, true);
    /// As use_module/2, and exports what it imports.
    extra nondet "reexport"/2 ":File, +Imports" => |m, [file, imports]| use_module(m, file, Some(imports), true);
    /// As use_module/1, if File exists.
    extra nondet "autoload"/1 ":File" => |m, [file]| proceed(load::autoload(m, file, Importer::of_all(m.context_module())));
    /// As use_module/2, when one of Imports is first called.
    extra nondet "autoload"/2 ":File, +Imports" => |m, [file, imports]| {
        proceed(load::autoload(m, file, Importer { selection: Some(imports), ..Importer::of_all(m.context_module()) }))
    };
    /// The same as consult/1.
    extra nondet "load_files"/1 ":Files" => consult;
    /// Loads files. Options are if(true), if(changed), if(not_loaded), if(exists), imports(I) and reexport(B).
    extra nondet "load_files"/2 ":Files, +Options" => load_files;
    /// File names a source file or a library that could be loaded.
    extra nondet "exists_source"/1 "+File" => |m, [file]| load::exists_source(m, file).map(Flow::from);
    /// Reads and runs what follows as `swi` or `iso`.
    extra det "expects_dialect"/1 "+Dialect" => |m, [dialect]| {
        dialect.expect_atom()?;
        m.set_flag(m.intern("dialect"), dialect).map(|()| true)
    };
    /// Runs Goal when the file that is being loaded has been read.
    extra nondet "initialization"/1 ":Goal" => |m, [goal]| {
        proceed(load::initialization(m, m.context_module(), goal, When::AfterLoad))
    };
    /// Runs Goal now, after_load, or as the program's main goal.
    extra nondet "initialization"/2 ":Goal, +When" => |m, [goal, when]| {
        proceed(load::initialization(m, m.context_module(), goal, When::of(m, when)?))
    };
    /// Runs Goal when the program halts or ends: the latest first, then those of directives in their order.
    extra nondet "at_halt"/1 ":Goal" => |m, [goal]| proceed(load::halting::at_halt(m, m.context_module(), goal));
    /// Expanded is Term after term_expansion/2, the translation of grammar rules and goal_expansion/2.
    extra nondet "expand_term"/2 "?Term, ?Expanded" => |m, [term, expanded]| {
        let result = expansion::expand_term(m, expanding_module(m), term)?;
        m.unify(expanded, result).map(Flow::from)
    };
    /// Expanded is Goal after goal_expansion/2, inside control constructs and meta arguments too.
    extra nondet "expand_goal"/2 "?Goal, ?Expanded" => |m, [goal, expanded]| {
        let result = expansion::expand_goal(m, expanding_module(m), goal)?;
        m.unify(expanded, result.unwrap_or(goal)).map(Flow::from)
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

/// Whose hooks apply: those of the module that is being loaded, or else the caller's.
fn expanding_module(m: &Machine) -> Atom {
    m.loading.source_module.unwrap_or(m.context_module())
}

fn proceed(result: Result<(), Exception>) -> Result<Flow, Exception> {
    result.map(|()| Flow::Proceed)
}

fn consult(m: &mut Machine, [files]: [Term; 1]) -> Result<Flow, Exception> {
    proceed(load::load_specification(m, files, Reload::Always, Importer::of_all(m.context_module())))
}

fn use_module(m: &mut Machine, files: Term, selection: Option<Term>, reexports: bool) -> Result<Flow, Exception> {
    let importer = Importer { module: m.context_module(), selection, reexports };
    proceed(load::load_specification(m, files, Reload::IfNew, importer))
}

fn load_files(m: &mut Machine, [files, options]: [Term; 2]) -> Result<Flow, Exception> {
    let (mut reload, mut importer) = (Reload::Always, Importer::of_all(m.context_module()));
    for option in options.expect_list()? {
        let name = option.expect_callable()?.0;
        let Some([value]) = option.matches(name) else { continue };
        match (m.name(name), value.as_atom().map(|value| m.name(value))) {
            ("if", Some("true")) => reload = Reload::Always,
            ("if", Some("exists")) if !load::exists_source(m, files.strip_module(atom::USER).1)? => {
                return Ok(Flow::Proceed);
            }
            ("if", Some("changed" | "not_loaded" | "exists")) => reload = Reload::IfNew,
            ("imports", _) => importer.selection = Some(value),
            ("reexport", value) => importer.reexports = value == Some("true"),
            ("if" | "stream", _) => return Err(Exception::domain("load_files_option", option)),
            _ => {}
        }
    }
    proceed(load::load_specification(m, files, reload, importer))
}

fn phrase(m: &mut Machine, [body, list, rest]: [Term; 3]) -> Result<Flow, Exception> {
    let (module, body) = body.strip_module(m.context_module());
    if body.is_var() {
        return Err(Exception::instantiation());
    }
    let goal = grammar::translate_body(m, body, list, rest)?;
    // Only the first cell is checked: a grammar may call phrase/3 at every place of a long list.
    let is_list = |term: &Term| term.is_var() || term.starts_list();
    match [list, rest].into_iter().find(|term| !is_list(term)) {
        Some(culprit) => Err(Exception::type_error("list", culprit)),
        None => m.call_goal(module, goal),
    }
}
