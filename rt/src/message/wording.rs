//! Puts a ball into plain words, by the error classes of ISO 7.12.2.

use hornlift_frontend::{Atom, atom};

use super::{abbreviate, indicator, suggest};
use crate::exception::Ball;
use crate::library;
use crate::machine::Machine;
use crate::program::Property;
use crate::term::Term;

/// What went wrong, without the place.
pub struct Account {
    pub summary: String,
    pub help: Option<String>,
}

impl From<String> for Account {
    fn from(summary: String) -> Account {
        Account { summary, help: None }
    }
}

fn with_help(summary: impl Into<String>, help: &str) -> Account {
    Account { summary: summary.into(), help: Some(help.to_owned()) }
}

pub fn explain(m: &mut Machine, ball: &Ball) -> Account {
    let account = m.tentatively(|m| {
        m.with_spare_heap(|m| {
            let explained = m.guarded(|m| {
                let term = m.instantiate(ball.term.words());
                Ok(explain_term(m, term))
            });
            explained.ok()
        })
    });
    account.unwrap_or_else(|| "uncaught exception, too large to show".to_owned().into())
}

fn explain_term(m: &mut Machine, ball: Term) -> Account {
    let error =
        ball.matches(atom::ERROR).and_then(|[formal, context]| Some((explain_formal(m, formal)?, context)));
    let Some((mut account, context)) = error else {
        return format!("uncaught exception {}", show(m, ball)).into();
    };
    let (raiser, detail) =
        context.matches(atom::CONTEXT).map_or((context, None), |[raiser, detail]| (raiser, Some(detail)));
    if let Some((name, arity)) = as_indicator(raiser) {
        let raiser = indicator(m, name, arity);
        let is_unknown = account.summary.starts_with("unknown procedure");
        if !is_unknown && !account.summary.contains(&format!("`{raiser}`")) {
            account.summary = format!("{raiser}: {}", account.summary);
        }
    }
    if let Some(detail) = detail.filter(|detail| !detail.is_var()) {
        let text = m.atomic_text(detail).map_or_else(|| abbreviate(m, detail), String::from);
        account.summary = format!("{}: {text}", account.summary);
    }
    account
}

fn explain_formal(m: &mut Machine, formal: Term) -> Option<Account> {
    let name = m.name(formal.functor()?.0);
    let args: Vec<Term> = formal.as_compound().iter().flat_map(|formal| formal.args().take(4)).collect();
    let kind = args.first().and_then(|kind| kind.as_atom()).map(|kind| m.name(kind));
    Some(match (name, kind, args.as_slice()) {
        ("instantiation_error", _, []) => "a variable is unbound where a value is needed".to_owned().into(),
        ("uninstantiation_error", _, &[culprit]) => {
            format!("expected an unbound variable, but found {}", show(m, culprit)).into()
        }
        ("type_error", Some("evaluable"), &[_, culprit]) => {
            format!("{} is not an arithmetic function", show_indicator(m, culprit)).into()
        }
        ("type_error" | "domain_error", _, &[expected, culprit]) => {
            format!("expected {}, but found {}", expectation(m, expected), show(m, culprit)).into()
        }
        ("existence_error", Some("procedure"), &[_, culprit]) => Account {
            summary: format!("unknown procedure {}", show_indicator(m, culprit)),
            help: as_indicator(culprit)
                .and_then(|(name, arity)| suggest(m, culprit.strip_module(atom::USER).0, name, arity)),
        },
        ("existence_error", Some("matching_rule"), &[_, goal]) => {
            format!("no rule matches {}", show(m, goal)).into()
        }
        ("existence_error", Some("source_sink"), &[_, culprit]) => match culprit.matches(m.intern("library"))
        {
            Some([name]) => format!("there is no library {}", show(m, name)).into(),
            None => format!("there is no file {}", show_file(m, culprit)).into(),
        },
        ("existence_error", _, &[kind, culprit, ..]) => {
            format!("there is no {} {}", words(m, kind), show(m, culprit)).into()
        }
        ("permission_error", _, &[action, kind, culprit]) => explain_permission(m, action, kind, culprit),
        ("representation_error", Some(limit), [_]) => match limit {
            "character" | "character_code" | "in_character_code" => {
                format!("not a valid {}", limit.trim_start_matches("in_").replace('_', " ")).into()
            }
            "acyclic_term" | "cyclic_term" => "the term is cyclic".to_owned().into(),
            _ => format!("the limit `{limit}` was exceeded").into(),
        },
        ("evaluation_error", Some(fault), [_]) => match fault {
            "zero_divisor" => "division by zero".to_owned().into(),
            "undefined" => "the result is undefined".to_owned().into(),
            "float_overflow" => "the result is too large for a float".to_owned().into(),
            "int_overflow" => "the result is too large for an integer".to_owned().into(),
            "underflow" => "the result is too close to zero for a float".to_owned().into(),
            _ => format!("arithmetic fault `{fault}`").into(),
        },
        ("resource_error", Some("memory" | "stack"), [_]) => with_help(
            "out of memory",
            "look for a recursion that never ends, or raise --stack-limit (HORNLIFT_STACK_LIMIT for an executable)",
        ),
        ("resource_error", Some("private_table_space"), [_]) => with_help(
            "out of table space",
            "look for calls or answers that grow without end, abolish tables, or raise the flag table_space",
        ),
        ("resource_error", _, &[resource]) => format!("out of a resource, {}", words(m, resource)).into(),
        ("syntax_error", _, &[fault]) => format!("syntax error: {}", words(m, fault)).into(),
        ("system_error", _, []) => "system error".to_owned().into(),
        ("system_error" | "format", _, &[fault]) => words(m, fault).into(),
        ("assertion_error", _, &[reason, goal]) => {
            let goal = show(m, goal.strip_module(atom::USER).1);
            match kind {
                Some("fail") => format!("the assertion {goal} failed").into(),
                _ => format!("the assertion {goal} raised {}", show(m, reason)).into(),
            }
        }
        ("deadlock", _, &[waits]) => crate::blackboard::explain_deadlock(m, waits).into(),
        ("board_error", Some(fault), [_]) => format!("board error, {}", fault.replace('_', " ")).into(),
        ("occurs_check", _, &[left, right]) => {
            let equation = m.compound(atom::EQUALS, &[left, right]);
            format!("{} would make a cyclic term", show(m, equation)).into()
        }
        _ => return None,
    })
}

fn explain_permission(m: &mut Machine, action: Term, kind: Term, culprit: Term) -> Account {
    let (action, kind, shown) = (words(m, action), words(m, kind), show_indicator(m, culprit));
    match (action.as_str(), kind.as_str(), as_indicator(culprit)) {
        ("modify" | "access", "static procedure" | "private procedure", Some((name, arity))) => {
            let verb = if action == "modify" { "change" } else { "read the clauses of" };
            let own = m
                .runtime
                .find(culprit.strip_module(atom::USER).0, name, arity)
                .filter(|own| own.is_defined());
            let is_system = m
                .runtime
                .find(atom::SYSTEM, name, arity)
                .is_some_and(|system| system.has(Property::Exported))
                || library::find(m.name(name), arity).is_some();
            if own.is_none() && is_system {
                return format!("cannot {verb} the built-in predicate {shown}").into();
            }
            let help = format!("declare it with `:- dynamic({}).`", indicator(m, name, arity));
            with_help(format!("cannot {verb} the static predicate {shown}"), &help)
        }
        ("share", "variable", _) => format!("parallel goals share an unbound variable in {shown}").into(),
        ("tnot", _, _) => format!("cannot negate {shown}, which is not tabled").into(),
        ("input", "past end of stream", _) => {
            format!("cannot read past the end of the stream {shown}").into()
        }
        ("input", _, _) => format!("cannot read in this way from the {kind} {shown}").into(),
        ("output", _, _) => format!("cannot write in this way to the {kind} {shown}").into(),
        (_, "source sink", _) => format!("cannot {action} {}", show_file(m, culprit)).into(),
        _ => format!("cannot {action} the {kind} {shown}").into(),
    }
}

/// A type or a domain, with its article.
fn expectation(m: &mut Machine, expected: Term) -> String {
    let Some(name) = expected.as_atom().map(|name| m.name(name)) else { return show(m, expected) };
    let phrase = match name {
        "atomic" => "an atomic term",
        "callable" => "a callable term",
        "compound" => "a compound term",
        "in_byte" => "a byte or -1",
        "in_character" => "a character or end_of_file",
        "not_less_than_zero" | "nonneg" => "an integer that is not negative",
        "order" => "one of <, = and >",
        "pair" => "a pair Key-Value",
        "predicate_indicator" => "a predicate indicator Name/Arity",
        "source_sink" => "a file name",
        "stream_or_alias" => "a stream or an alias",
        "text" => "text",
        "var" => "an unbound variable",
        _ => {
            let article = if name.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" };
            return format!("{article} {}", name.replace('_', " "));
        }
    };
    phrase.to_owned()
}

fn as_indicator(term: Term) -> Option<(Atom, usize)> {
    let [name, arity] = term.strip_module(atom::USER).1.matches(atom::SLASH)?;
    Some((name.as_atom()?, usize::try_from(arity.as_small()?).ok()?))
}

fn show(m: &mut Machine, term: Term) -> String {
    format!("`{}`", abbreviate(m, term))
}

fn show_indicator(m: &mut Machine, term: Term) -> String {
    match as_indicator(term) {
        Some((name, arity)) => match term.strip_module(atom::USER).0 {
            atom::USER => format!("`{}`", indicator(m, name, arity)),
            module => format!("`{}:{}`", m.name(module), indicator(m, name, arity)),
        },
        None => show(m, term),
    }
}

fn show_file(m: &mut Machine, term: Term) -> String {
    const LONGEST_PATH: usize = 4096;
    let text = m.expect_text(term).ok().filter(|text| text.len() <= LONGEST_PATH);
    text.map_or_else(|| show(m, term), |text| format!("`{text}`"))
}

/// An atom such as `text_stream` as words; a text that has spaces already is left alone.
fn words(m: &mut Machine, term: Term) -> String {
    match m.atomic_text(term) {
        Some(text) if text.contains(' ') => text.into(),
        Some(text) => text.replace('_', " "),
        None => abbreviate(m, term),
    }
}
