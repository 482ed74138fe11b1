//! The classes of characters, by their Unicode properties and whatever the locale.

use hornlift_frontend::{atom, chars};

use super::text::{expect_code, to_lower, to_upper};
use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Term, View};

builtins! {
    /// Char is of Type, such as alpha, space, digit(Weight) or upper(Lower). It gives characters.
    extra nondet "char_type"/2 "?Char, ?Type" => |m, args| classify(m, args, Spelling::Char);
    /// As char_type/2, giving codes.
    extra nondet "code_type"/2 "?Code, ?Type" => |m, args| classify(m, args, Spelling::Code);
}

#[derive(Clone, Copy)]
enum Spelling {
    Char,
    Code,
}

impl Spelling {
    /// `None` is the end of a file.
    fn term(self, m: &Machine, c: Option<char>) -> Term {
        match self {
            Spelling::Char => c.map_or(atom::END_OF_FILE, |c| m.runtime.atoms.intern_char(c)).into(),
            Spelling::Code => Term::small(c.map_or(-1, |c| c as i64)),
        }
    }
}

#[derive(Clone, Copy)]
enum Rule {
    EndOfFile,
    Plain(fn(char) -> bool),
    /// The argument is the value of a digit in this base.
    Weight(u32),
    /// The argument is a character. The first function gives it, and the second goes back from it.
    Partner(fn(char) -> Option<char>, fn(char) -> Option<char>),
}

type Class = (&'static str, Rule);

const CLASSES: &[Class] = &[
    ("alpha", Rule::Plain(char::is_alphabetic)),
    ("alnum", Rule::Plain(char::is_alphanumeric)),
    ("digit", Rule::Plain(|c| c.is_ascii_digit())),
    ("digit", Rule::Weight(10)),
    ("xdigit", Rule::Weight(16)),
    ("space", Rule::Plain(is_space)),
    ("white", Rule::Plain(|c| c == ' ' || c == '\t')),
    ("upper", Rule::Plain(char::is_uppercase)),
    ("lower", Rule::Plain(char::is_lowercase)),
    ("upper", Rule::Partner(lower_of_capital, capital_of_lower)),
    ("lower", Rule::Partner(capital_of_lower, lower_of_capital)),
    ("to_lower", Rule::Partner(|c| Some(to_upper(c)), |c| Some(to_lower(c)))),
    ("to_upper", Rule::Partner(|c| Some(to_lower(c)), |c| Some(to_upper(c)))),
    ("csym", Rule::Plain(|c| c.is_alphanumeric() || c == '_')),
    ("csymf", Rule::Plain(|c| c.is_alphabetic() || c == '_')),
    ("punct", Rule::Plain(|c| is_graphic(c) && !c.is_alphanumeric())),
    ("graph", Rule::Plain(is_graphic)),
    ("print", Rule::Plain(|c| !c.is_control())),
    ("cntrl", Rule::Plain(char::is_control)),
    ("ascii", Rule::Plain(|c| c.is_ascii())),
    ("end_of_line", Rule::Plain(|c| c == '\n' || c == '\r')),
    ("newline", Rule::Plain(|c| c == '\n')),
    ("period", Rule::Plain(|c| matches!(c, '.' | '!' | '?'))),
    ("quote", Rule::Plain(chars::is_quote)),
    ("paren", Rule::Plain(|c| matches!(c, '(' | ')' | '[' | ']' | '{' | '}'))),
    ("prolog_var_start", Rule::Plain(chars::is_variable_start)),
    ("prolog_atom_start", Rule::Plain(chars::is_atom_start)),
    ("prolog_identifier_continue", Rule::Plain(chars::is_alphanumeric)),
    ("prolog_symbol", Rule::Plain(chars::is_symbol)),
    ("end_of_file", Rule::EndOfFile),
];

/// No-break spaces do not separate words.
fn is_space(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\u{a0}' | '\u{2007}' | '\u{202f}')
}

fn is_graphic(c: char) -> bool {
    !c.is_control() && !is_space(c)
}

fn lower_of_capital(c: char) -> Option<char> {
    c.is_uppercase().then(|| to_lower(c))
}

fn capital_of_lower(c: char) -> Option<char> {
    c.is_lowercase().then(|| to_upper(c))
}

impl Rule {
    fn arity(self) -> usize {
        matches!(self, Rule::Weight(_) | Rule::Partner(..)).into()
    }

    fn admits(self, c: Option<char>) -> bool {
        match self {
            Rule::EndOfFile => c.is_none(),
            Rule::Plain(test) => c.is_some_and(test),
            Rule::Weight(base) => c.is_some_and(|c| c.is_digit(base)),
            Rule::Partner(partner, _) => c.and_then(partner).is_some(),
        }
    }

    /// The argument of the type, for a character that it admits.
    fn argument(self, m: &Machine, c: Option<char>, spelling: Spelling) -> Option<Term> {
        match self {
            Rule::EndOfFile | Rule::Plain(_) => None,
            Rule::Weight(base) => c?.to_digit(base).map(|weight| Term::small(weight.into())),
            Rule::Partner(partner, _) => Some(spelling.term(m, partner(c?))),
        }
    }
}

/// A character in any spelling; `None` is the end of a file.
fn character(m: &Machine, term: Term) -> Result<Option<char>, Exception> {
    match term.view() {
        View::Int(-1) | View::Atom(atom::END_OF_FILE) => Ok(None),
        View::Int(_) => expect_code(m, term).map(Some),
        View::String(text) if text.chars().count() == 1 => Ok(text.chars().next()),
        _ => m.as_char(term).map(Some).ok_or_else(|| term.mismatch("character")),
    }
}

fn classify(m: &mut Machine, args @ [subject, kind]: [Term; 2], spelling: Spelling) -> Result<Flow, Exception> {
    let attempt = move |m: &mut Machine, (c, class), args| unify_both(m, c, class, args, spelling);
    if kind.is_var() {
        let c = character(m, subject)?;
        return m.solutions(args, CLASSES.iter().filter(move |class| class.1.admits(c)).map(move |class| (c, class)), attempt);
    }
    let unknown = || Exception::domain("char_type", kind);
    let (name, arity) = kind.functor().map(|(name, arity)| (m.name(name), arity)).ok_or_else(unknown)?;
    let class @ &(_, rule) = CLASSES.iter().find(|class| class.0 == name && class.1.arity() == arity).ok_or_else(unknown)?;
    let given = if subject.is_var() { None } else { Some(character(m, subject)?) };

    let argument = kind.as_compound().map(|compound| compound.arg(0)).filter(|argument| !argument.is_var());
    let derived = match (rule, argument, given) {
        (Rule::Partner(partner, back), Some(argument), _) => {
            let Some(other) = character(m, argument)? else { return Ok(Flow::Fail) };
            if given.flatten().and_then(partner) == Some(other) {
                return Ok(Flow::Proceed);
            }
            back(other)
        }
        (Rule::Weight(base), Some(weight), None) => {
            u32::try_from(weight.expect_integer()?).ok().and_then(|weight| char::from_digit(weight, base))
        }
        (_, _, Some(c)) => return Ok((rule.admits(c) && attempt(m, (c, class), args)?).into()),
        (_, _, None) => {
            let all = ('\0'..=char::MAX).map(Some).chain([None]);
            return m.solutions(args, all.filter(move |&c| rule.admits(c)).map(move |c| (c, class)), attempt);
        }
    };
    match (derived, given) {
        (None, _) => Ok(Flow::Fail),
        (Some(_), Some(c)) => Ok((derived == c).into()),
        (Some(_), None) => m.unify(subject, spelling.term(m, derived)).map(Flow::from),
    }
}

/// Binds whatever is unbound of a character and a class that admits it.
fn unify_both(
    m: &mut Machine,
    c: Option<char>,
    &(name, rule): &Class,
    [subject, kind]: [Term; 2],
    spelling: Spelling,
) -> Outcome {
    if subject.is_var() {
        m.unify(subject, spelling.term(m, c))?;
    }
    let argument = rule.argument(m, c, spelling);
    if kind.is_var() {
        let made = m.structure(name, argument.as_slice());
        return m.unify(kind, made);
    }
    kind.as_compound().zip(argument).map_or(Ok(true), |(compound, argument)| m.unify(compound.arg(0), argument))
}
