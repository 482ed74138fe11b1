//! Reading terms (ISO 8.14.1), from streams and from text.

use hornlift_frontend::{Atom, Quotes, ReadOptions, WriteOptions, atom};

use crate::exception::{Cause, Exception, Outcome};
use crate::io::{Parsed, Style};
use crate::io::options::{Refusal, expect_bound};
use crate::machine::Machine;
use crate::term::Term;

builtins! {
    /// Reads the next term, or `end_of_file`.
    iso det "read"/1 "?Term" => |m, [term]| read_term(m, None, term, Term::NIL);
    /// As read/1, from Stream.
    iso det "read"/2 "+Stream, ?Term" => |m, [from, term]| read_term(m, Some(from), term, Term::NIL);
    /// Reads the next term as Options say.
    iso det "read_term"/2 "?Term, +Options" => |m, [term, options]| read_term(m, None, term, options);
    /// As read_term/2, from Stream.
    iso det "read_term"/3 "+Stream, ?Term, +Options" => |m, [from, term, options]| read_term(m, Some(from), term, options);
    /// As read_term/2, from a text whose full stop may be left out.
    extra det "read_term_from_atom"/3 "+Text, ?Term, +Options" => read_text;
    /// Reads Term from Text; Bindings pairs the names of its variables with them.
    extra det "atom_to_term"/3 "+Text, ?Term, ?Bindings" => |m, [text, term, bindings]| {
        let option = m.structure("variable_names", &[bindings]);
        let options = m.list(&[option]);
        read_text(m, [text, term, options])
    };
    /// Reads Term from Atom or, if that is unbound, writes it there with quotes.
    extra det "term_to_atom"/2 "?Term, ?Atom" => |m, [term, text]| convert(m, term, text, |m, text| m.atom(text));
    /// As term_to_atom/2, with a string.
    extra det "term_string"/2 "?Term, ?String" => |m, [term, text]| convert(m, term, text, Machine::string);
    /// As term_string/2, with the Options of read_term/2 or write_term/2. It quotes unless they say not to.
    extra det "term_string"/3 "?Term, ?String, +Options" => term_string;
}

/// What an option asks to be told.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Report {
    Variables,
    Names,
    Singletons,
    Position,
}

/// The values of `syntax_errors`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnError {
    Raise,
    ShowAndFail,
    Fail,
    ShowAndSkip,
}

const ON_ERROR: [(&str, OnError); 4] = [
    ("error", OnError::Raise),
    ("fail", OnError::ShowAndFail),
    ("quiet", OnError::Fail),
    ("dec10", OnError::ShowAndSkip),
];

struct Request {
    syntax: ReadOptions<'static>,
    reports: Vec<(Report, Term)>,
    on_error: OnError,
    cycles: bool,
    /// Whose operators to read with.
    module: Atom,
}

impl Request {
    fn from_list(m: &Machine, list: Term) -> Result<Request, Exception> {
        let (mut syntax, mut reports) = (m.read_options(), Vec::new());
        let (mut on_error, mut cycles, mut module) = (OnError::Raise, false, atom::USER);
        m.each_option(list, "read_option", |name, value| {
            match name {
                "variables" => reports.push((Report::Variables, value.term)),
                "variable_names" => reports.push((Report::Names, value.term)),
                "singletons" => reports.push((Report::Singletons, value.term)),
                "term_position" => reports.push((Report::Position, value.term)),
                "double_quotes" => syntax.double_quotes = value.named(Quotes::from_text)?,
                "back_quotes" => syntax.back_quotes = value.named(Quotes::from_text)?,
                "syntax_errors" => on_error = value.one_of(&ON_ERROR)?,
                "cycles" => cycles = value.boolean()?,
                "module" => module = value.to(Term::as_atom)?,
                // Letting these pass would leave their results unbound.
                "subterm_positions" | "comments" if m.flags.is_lax() => {
                    let is_named = |option: &Term| option.functor().is_some_and(|(own, _)| m.name(own) == name);
                    let error = Exception::domain("read_option", list.items().map(Term::deref).find(is_named).unwrap_or(list));
                    return Err(Refusal::Raised(error.with_detail(format_args!("`{name}` is not supported"))));
                }
                _ => return Err(Refusal::Unknown),
            }
            Ok(())
        })?;
        Ok(Request { syntax, reports, on_error, cycles, module })
    }

    fn wants_names(&self) -> bool {
        self.reports.iter().any(|(report, _)| matches!(report, Report::Names | Report::Singletons))
    }

    fn answer(&self, m: &mut Machine, parsed: &Parsed, term: Term) -> Outcome {
        for &(report, wanted) in &self.reports {
            let names = parsed.names.iter().filter(|(_, single)| *single || report == Report::Names);
            let found = match report {
                Report::Variables => m.list(&parsed.variables),
                Report::Position => parsed.start.to_term(m),
                Report::Names | Report::Singletons => {
                    m.list_with_tail(names.map(|(pair, _)| *pair), Term::NIL)
                }
            };
            if !m.unify(wanted, found)? {
                return Ok(false);
            }
        }
        let found = if self.cycles { tie_cycles(m, parsed.term) } else { None };
        m.unify(term, found.unwrap_or(parsed.term))
    }

    /// Raises a syntax error, shows it or drops it.
    fn meet(&self, m: &Machine, error: Exception) -> Result<(), Exception> {
        match (self.on_error, &*error.0) {
            (OnError::Fail, _) => {}
            (OnError::ShowAndFail | OnError::ShowAndSkip, Cause::Error(formal)) => {
                m.write_user_error(&format!("syntax error: {}\n", formal.detail().unwrap_or_default()));
            }
            _ => return Err(error),
        }
        Ok(())
    }
}

fn read_term(m: &mut Machine, stream: Option<Term>, term: Term, options: Term) -> Outcome {
    expect_bound(stream)?;
    let request = Request::from_list(m, options)?;
    loop {
        match m.read_from(request.module, stream, &request.syntax, request.wants_names())? {
            Ok(parsed) => return request.answer(m, &parsed, term),
            Err(error) => request.meet(m, error)?,
        }
        if request.on_error != OnError::ShowAndSkip {
            return Ok(false);
        }
    }
}

fn read_text(m: &mut Machine, [text, term, options]: [Term; 3]) -> Outcome {
    let text = m.atomic_text(text).map_or_else(|| m.expect_text(text), Ok)?;
    let request = Request::from_list(m, options)?;
    match m.read_text(request.module, &text, &request.syntax, request.wants_names()) {
        Ok(parsed) => request.answer(m, &parsed, term),
        Err(error) => request.meet(m, error).map(|()| false),
    }
}

fn convert(m: &mut Machine, term: Term, text: Term, make: fn(&mut Machine, &str) -> Term) -> Outcome {
    if !text.is_var() {
        return read_text(m, [text, term, Term::NIL]);
    }
    let mut written = String::new();
    m.append_term(&mut written, term, &WriteOptions::WRITEQ.into())?;
    let written = make(m, &written);
    m.unify(text, written)
}

fn term_string(m: &mut Machine, [term, string, options]: [Term; 3]) -> Outcome {
    if !string.is_var() {
        return read_text(m, [string, term, options]);
    }
    let quoted = m.structure("quoted", &[atom::TRUE.into()]);
    let options = m.compound(atom::DOT, &[quoted, options]);
    let mut written = String::new();
    m.append_term(&mut written, term, &Style::from_list(m, options)?)?;
    let written = m.string(&written);
    m.unify(string, written)
}

/// The cyclic term that `@(Template, [Var = Value, ...])` stands for.
fn tie_cycles(m: &mut Machine, term: Term) -> Option<Term> {
    let [template, list] = term.matches(m.intern("@"))?;
    let equation = |item: Term| item.matches(atom::EQUALS).filter(|[variable, _]| variable.is_var());
    let equations: Vec<[Term; 2]> =
        list.expect_list().ok()?.into_iter().map(equation).collect::<Option<_>>()?;
    equations.into_iter().all(|[variable, value]| m.unify_rational(variable, value)).then_some(template)
}
