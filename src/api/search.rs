//! A query that is open on a machine: from its text to its goal, and from the heap to its answers.

use std::sync::Arc;

use hornlift_frontend::{ReadTerm, SyntaxError, parse_term};
use hornlift_rt::{self as rt, Exception, Machine, host};

use super::answer::{Answer, no_variable};
use super::conversion::{Numbering, error, export, export_all, import};
use super::diagnostic::Diagnostic;
use super::error::Error;
use super::term::Term;

pub struct Search {
    query: host::Query,
    variables: Variables,
}

/// The named variables of a query. They were made before it began, so they do not move.
#[derive(Default)]
struct Variables {
    /// Of those that answers show.
    names: Arc<[String]>,
    /// For each name, the ground term that it was given. Answers share that, as a copy for each
    /// could take far longer than finding it.
    given: Vec<Option<Term>>,
    /// The rest of those that answers show.
    shown: Vec<rt::Term>,
    /// Those, and the hidden ones.
    all: Vec<rt::Term>,
}

impl Search {
    pub fn open(m: &mut Machine, text: &str, parameters: &[(String, Term)]) -> Result<Search, Error> {
        let runtime = m.runtime;
        let read = parse_term(text, &runtime.atoms, &runtime.operators.read(), &m.read_options());
        let read = read.map_err(|fault| syntax_error(&fault))?;
        if let Some((name, _)) =
            parameters.iter().find(|(name, _)| read.variables().all(|own| own.name != name))
        {
            return Err(no_variable(name, format!("the query has no variable `{name}` to bind")));
        }
        runtime.observe(&read.tree);
        let opened = host::Query::open(m, |m| build(m, &read, parameters));
        opened.map(|(query, variables)| Search { query, variables }).map_err(|exception| error(m, exception))
    }

    /// After anything but an answer, it must be closed.
    pub fn advance(&mut self, m: &mut Machine) -> Result<Option<Answer>, Exception> {
        if !self.query.advance(m)? {
            return Ok(None);
        }
        let Variables { names, given, shown, all } = &self.variables;
        self.query.answer(m, shown, all, |m, values, goals| {
            let (mut scope, mut found) = (Numbering::new(m, Vec::new()), values.iter());
            let mut values = Vec::with_capacity(given.len());
            for given in given {
                values.extend(given.clone());
                if let Some(&value) = given.is_none().then(|| found.next()).flatten() {
                    values.push(export(&mut scope, value)?);
                }
            }
            Ok(Some(Answer { names: names.clone(), values, residual: export_all(&mut scope, goals)? }))
        })
    }

    pub fn close(self, m: &mut Machine) -> Result<(), Exception> {
        self.query.close(m)
    }
}

fn build(
    m: &mut Machine,
    read: &ReadTerm,
    parameters: &[(String, Term)],
) -> Result<(rt::Term, Variables), Exception> {
    let mut terms: Vec<rt::Term> = (0..read.tree.variable_count()).map(|_| m.variable()).collect();
    let (mut variables, mut names) = (Variables::default(), Vec::new());
    let mut scope = Numbering::new(m, Vec::new()).observing();
    for variable in read.variables() {
        let term = &mut terms[variable.number as usize];
        let parameter = parameters.iter().rfind(|(name, _)| name == variable.name).map(|(_, value)| value);
        if let Some(parameter) = parameter {
            *term = import(&mut scope, parameter)?;
        }
        let given = parameter.filter(|_| term.is_ground());
        let open = given.is_none().then_some(*term);
        variables.all.extend(open);
        if !variable.name.starts_with('_') {
            names.push(variable.name.to_owned());
            variables.given.push(given.cloned());
            variables.shown.extend(open);
        }
    }
    Ok((m.query_term(read, &mut terms), Variables { names: names.into(), ..variables }))
}

fn syntax_error(fault: &SyntaxError) -> Error {
    let diagnostic = Diagnostic::of((&hornlift_frontend::Diagnostic::syntax_error(fault, "query")).into());
    let formal = Term::compound("syntax_error", [Term::atom(&fault.message)]);
    Error::of_engine(formal, &diagnostic).with_diagnostics(vec![diagnostic])
}
