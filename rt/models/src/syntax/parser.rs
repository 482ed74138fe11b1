//! Reads the statements of clingo's syntax, and names those that Hornlift lacks.

use hornlift_frontend::Span;
use rustc_hash::FxHashMap;

use super::lexer::{Lexer, Token};
use super::terms::unescape;
use super::{
    Binary, Comparison, Constant, Count, Element, File, Head, Literal, Premise, Program, Rule, Sign, Term,
    Unary, Variable,
};
use crate::{Fault, Message, Place, Signature};

/// Reading stops after this many errors.
const MAX_ERRORS: usize = 20;

/// `#include "name".`
pub struct Include {
    pub name: String,
    pub place: Place,
}

pub(super) type Parsed<T> = Result<T, Box<Message>>;

pub(super) struct Parser<'a> {
    pub program: &'a mut Program,
    text: &'a str,
    file: u32,
    lexer: Lexer<'a>,
    pub token: Token<'a>,
    pub span: Span,
    /// Where the token before this one ends.
    previous_end: usize,
    pub variables: Vec<Variable>,
    pub numbers: FxHashMap<&'a str, u32>,
    includes: Vec<Include>,
}

impl Program {
    /// Adds the statements of a file, and gives the files that it asks for.
    pub fn read(&mut self, name: &str, text: String) -> Result<Vec<Include>, Fault> {
        self.read_with(name, text, |parser| parser.statements())
    }

    /// Adds `name=value`, which takes the place of a `#const` of that name.
    pub fn define(&mut self, definition: &str) -> Result<(), Fault> {
        let read = |parser: &mut Parser| {
            let constant = parser.constant(true).and_then(|()| match parser.token {
                Token::End => Ok(()),
                _ => Err(parser.unexpected("the end")),
            });
            constant.err().map(|fault| *fault).into_iter().collect()
        };
        self.read_with("-c", definition.to_owned(), read).map(drop)
    }

    fn read_with(
        &mut self,
        name: &str,
        text: String,
        read: impl FnOnce(&mut Parser) -> Vec<Message>,
    ) -> Result<Vec<Include>, Fault> {
        let mut parser = Parser {
            file: self.files.len() as u32,
            program: self,
            text: &text,
            lexer: Lexer::new(&text),
            token: Token::End,
            span: Span::default(),
            previous_end: 0,
            variables: Vec::new(),
            numbers: FxHashMap::default(),
            includes: Vec::new(),
        };
        parser.advance();
        let errors = read(&mut parser);
        let includes = parser.includes;
        self.files.push(File { name: name.to_owned(), text });
        if errors.is_empty() { Ok(includes) } else { Err(Fault::Invalid(errors)) }
    }
}

/// What a token starts, if that is part of clingo's language but not of Hornlift's, and what to do.
fn lacking(token: Token) -> Option<(String, Option<&'static str>)> {
    const COUNTING: &str = "bounds on a number of literals are written `1 { p(X) : q(X) } 2`";
    Some(match token {
        Token::Keyword(word @ ("#count" | "#sum" | "#min" | "#max")) => {
            (format!("the aggregate `{word}`"), (word == "#count").then_some(COUNTING))
        }
        Token::Keyword(word @ ("#minimize" | "#minimise" | "#maximize" | "#maximise")) => {
            (format!("optimisation (`{word}`)"), None)
        }
        Token::Mark(":~") => ("optimisation (a weak constraint)".into(), None),
        Token::Keyword(
            word @ ("#external" | "#heuristic" | "#edge" | "#project" | "#theory" | "#script" | "#disjoint"),
        ) => (format!("`{word}`"), None),
        Token::Mark("&") => ("a theory atom".into(), None),
        Token::Mark("@") => ("an external function".into(), None),
        Token::Mark("$") => ("a constraint variable".into(), None),
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    pub fn advance(&mut self) {
        self.previous_end = self.span.end;
        (self.token, self.span) = self.lexer.next_token();
    }

    pub fn eat(&mut self, mark: &'static str) -> bool {
        let is_there = self.token == Token::Mark(mark);
        if is_there {
            self.advance();
        }
        is_there
    }

    pub fn expect(&mut self, mark: &'static str) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.unexpected(&format!("`{mark}`"))) }
    }

    pub fn fault(&self, text: impl Into<String>, span: Span) -> Box<Message> {
        Box::new(Message::new(text, Place { file: self.file, span }))
    }

    fn unsupported(&self, what: &str, help: Option<&str>, span: Span) -> Box<Message> {
        let mut message = self.fault(format!("{what} is not supported"), span);
        message.help = help.map(str::to_owned);
        message
    }

    pub fn unexpected(&self, wanted: &str) -> Box<Message> {
        if let Some((what, help)) = lacking(self.token) {
            return self.unsupported(&what, help, self.span);
        }
        let found: String = self.text[self.span.start.offset..self.span.end].chars().take(40).collect();
        let text = match self.token {
            Token::Faulty(fault) => fault.to_owned(),
            Token::End => format!("expected {wanted}, but the text ends"),
            _ => format!("expected {wanted}, found `{found}`"),
        };
        self.fault(format!("syntax error: {text}"), self.span)
    }

    /// From the start of `first` to the last token that has been taken.
    fn since(&self, first: Span) -> Place {
        Place { file: self.file, span: Span { start: first.start, end: self.previous_end } }
    }

    fn statements(&mut self) -> Vec<Message> {
        let mut errors = Vec::new();
        while self.token != Token::End && errors.len() < MAX_ERRORS {
            self.variables.clear();
            if !self.numbers.is_empty() {
                self.numbers = FxHashMap::default();
            }
            let first = self.token;
            if let Err(error) = self.statement() {
                errors.push(*error);
                self.recover(first);
            }
        }
        errors
    }

    /// Skips the rest of the statement that has begun with `first`.
    fn recover(&mut self, first: Token) {
        if first == Token::Keyword("#script") {
            self.skip_past(Token::Keyword("#end"));
        }
        self.skip_past(Token::Mark("."));
        if self.token == Token::Mark("[") {
            self.skip_past(Token::Mark("]"));
        }
    }

    fn skip_past(&mut self, last: Token) {
        while self.token != last && self.token != Token::End {
            self.advance();
        }
        self.advance();
    }

    fn statement(&mut self) -> Parsed<()> {
        let first = self.span;
        let Token::Keyword(word @ ("#const" | "#show" | "#defined" | "#include" | "#program")) = self.token
        else {
            return self.rule();
        };
        self.advance();
        match (word, self.token) {
            ("#const", _) => return self.constant_statement(),
            ("#show", _) => return self.show(first),
            ("#defined", _) => {
                let term = self.term()?;
                let wrong = || self.fault("syntax error: expected `name/arity`", self.since(first).span);
                let signature = as_signature(&term).ok_or_else(wrong)?;
                self.program.declared.push(signature);
            }
            ("#include", Token::String(name)) => {
                self.advance();
                self.includes.push(Include { name: unescape(name), place: self.since(first) });
            }
            ("#include", Token::Mark("<")) => {
                return Err(self.unsupported("a built-in `#include`", None, first));
            }
            ("#include", _) => return Err(self.unexpected("a file name in double quotes")),
            (_, Token::Identifier("base")) => {
                self.advance();
                if self.eat("(") {
                    self.expect(")")?;
                }
            }
            _ => return Err(self.unsupported("a `#program` part other than `base`", None, first)),
        }
        self.expect(".")
    }

    fn constant(&mut self, overrides: bool) -> Parsed<()> {
        let first = self.span;
        let Token::Identifier(name) = self.token else {
            return Err(self.unexpected("the name of a constant"));
        };
        self.advance();
        self.expect("=")?;
        let (name, value) = (self.program.symbols.name(name), self.term()?);
        let place = self.since(first);
        if value.any(&|term| matches!(term, Term::Variable(_) | Term::Pool(_) | Term::Interval(_))) {
            return Err(
                self.fault("a constant has one value, with no variable, pool or interval", place.span)
            );
        }
        self.program.constants.push(Constant { name, value, overrides, place });
        Ok(())
    }

    fn constant_statement(&mut self) -> Parsed<()> {
        self.constant(false)?;
        self.expect(".")?;
        if self.eat("[") {
            let Token::Identifier(word @ ("default" | "override")) = self.token else {
                return Err(self.unexpected("`default` or `override`"));
            };
            if let Some(constant) = self.program.constants.last_mut() {
                constant.overrides = word == "override";
            }
            self.advance();
            self.expect("]")?;
        }
        Ok(())
    }

    fn show(&mut self, first: Span) -> Parsed<()> {
        if self.eat(".") {
            self.program.shown.get_or_insert_default();
            return Ok(());
        }
        let term = self.term()?;
        if let Some(signature) = as_signature(&term)
            && self.eat(".")
        {
            let place = self.since(first);
            self.program.shown.get_or_insert_default().push((signature, place));
            return Ok(());
        }
        let body = if self.eat(":") { self.body()? } else { Vec::new() };
        self.finish(Head::Show(term), body, first)
    }

    fn rule(&mut self) -> Parsed<()> {
        let first = self.span;
        let conclusion = if self.token == Token::Mark(":-") { None } else { Some(self.premise(false)?) };
        if matches!(self.token, Token::Mark(";" | "|" | "," | ":")) {
            let help = "`1 { a; b } 1` chooses exactly one";
            return Err(self.unsupported("disjunction in a head", Some(help), self.span));
        }
        // A head that derives nothing is a constraint on its opposite.
        let (head, opposite) = match conclusion {
            None => (Head::Constraint, None),
            Some(Premise::Literal(Literal::Atom(Sign::Positive, atom))) => (Head::Atom(atom), None),
            Some(Premise::Count(Sign::Positive, count)) => (Head::Choice(count), None),
            Some(Premise::Literal(literal)) => (Head::Constraint, Some(signed(Sign::Negative, literal))),
            Some(_) => return Err(self.fault("syntax error: a choice cannot be negated", first)),
        };
        let has_body = self.eat(":-");
        if !has_body && self.token != Token::Mark(".") {
            return Err(self.unexpected("`:-` or `.`"));
        }
        let mut body = if has_body { self.body()? } else { Vec::new() };
        body.extend(opposite.map(Premise::Literal));
        self.finish(head, body, first)
    }

    fn finish(&mut self, head: Head, body: Vec<Premise>, first: Span) -> Parsed<()> {
        if !self.eat(".") {
            return Err(self.unexpected("`,` or `.`"));
        }
        let rule =
            Rule { head, body, variables: std::mem::take(&mut self.variables), place: self.since(first) };
        self.program.rules.push(rule);
        Ok(())
    }

    fn body(&mut self) -> Parsed<Vec<Premise>> {
        let mut body = Vec::new();
        while body.is_empty() && self.token != Token::Mark(".") || self.eat(",") || self.eat(";") {
            body.push(match self.premise(false)? {
                Premise::Literal(literal) if self.token == Token::Mark(":") => {
                    Premise::Conditional(Element { literal, condition: self.condition()? })
                }
                premise => premise,
            });
        }
        Ok(body)
    }

    /// `: literal, literal`, if it is there.
    fn condition(&mut self) -> Parsed<Vec<Literal>> {
        let mut condition = Vec::new();
        if self.eat(":") && !matches!(self.token, Token::Mark("." | ";" | "}")) {
            while condition.is_empty() || self.eat(",") {
                condition.push(self.literal()?);
            }
        }
        Ok(condition)
    }

    fn literal(&mut self) -> Parsed<Literal> {
        match self.premise(true)? {
            Premise::Literal(literal) => Ok(literal),
            _ => Err(self.unexpected("a literal")),
        }
    }

    /// A literal or, unless it `is_inner`, braces with their bounds.
    fn premise(&mut self, is_inner: bool) -> Parsed<Premise> {
        let mut sign = Sign::Positive;
        while self.token == Token::Not && sign != Sign::Double {
            sign = sign.negated();
            self.advance();
        }
        let first = self.span;
        let opens = |parser: &Parser| !is_inner && parser.token == Token::Mark("{");
        if let Token::Keyword(word @ ("#true" | "#false")) = self.token {
            self.advance();
            return Ok(Premise::Literal(signed(sign, Literal::Truth(word == "#true"))));
        }
        if opens(self) {
            return Ok(Premise::Count(sign, self.count(None)?));
        }
        let left = self.term()?;
        let comparison = self.comparison();
        if opens(self) {
            let guard = (comparison.unwrap_or(Comparison::AtMost).mirrored(), left);
            return Ok(Premise::Count(sign, self.count(Some(guard))?));
        }
        let literal = match comparison {
            Some(comparison) => Literal::Compare(comparison, left, self.term()?),
            None if lacking(self.token).is_some() => return Err(self.unexpected("a literal")),
            None => {
                let span = self.since(first).span;
                let atom = self.as_atom(left, false);
                Literal::Atom(
                    Sign::Positive,
                    atom.ok_or_else(|| self.fault("syntax error: this is no atom", span))?,
                )
            }
        };
        if matches!(literal, Literal::Compare(..)) && self.comparison().is_some() {
            let help = "write `A < B, B < C`";
            return Err(self.unsupported("a chain of comparisons", Some(help), self.since(first).span));
        }
        Ok(Premise::Literal(signed(sign, literal)))
    }

    fn as_atom(&self, term: Term, is_negated: bool) -> Option<Term> {
        match term {
            Term::Function { name, args, .. } if !self.program.symbols.text(name).is_empty() => {
                Some(Term::Function { name, negative: is_negated, args })
            }
            Term::Unary(Unary::Minus, inner) if !is_negated => self.as_atom(*inner, true),
            Term::Pool(terms) => terms
                .into_iter()
                .map(|term| self.as_atom(term, is_negated))
                .collect::<Option<_>>()
                .map(Term::Pool),
            _ => None,
        }
    }

    fn comparison(&mut self) -> Option<Comparison> {
        let comparison = match self.token {
            Token::Mark("=" | "==") => Comparison::Equal,
            Token::Mark("!=" | "<>") => Comparison::Unequal,
            Token::Mark("<") => Comparison::Less,
            Token::Mark("<=") => Comparison::AtMost,
            Token::Mark(">") => Comparison::Greater,
            Token::Mark(">=") => Comparison::AtLeast,
            _ => return None,
        };
        self.advance();
        Some(comparison)
    }

    fn count(&mut self, left: Option<(Comparison, Term)>) -> Parsed<Count> {
        self.expect("{")?;
        let mut count = Count { guards: left.into_iter().collect(), elements: Vec::new() };
        while count.elements.is_empty() && self.token != Token::Mark("}") || self.eat(";") {
            let (first, literal) = (self.span, self.literal()?);
            if !matches!(literal, Literal::Atom(..)) {
                let span = self.since(first).span;
                return Err(self.unsupported("an aggregate that counts comparisons", None, span));
            }
            count.elements.push(Element { literal, condition: self.condition()? });
        }
        if !self.eat("}") {
            return Err(self.unexpected("`;` or `}`"));
        }
        let comparison = self.comparison();
        if comparison.is_some() || self.starts_term() {
            count.guards.push((comparison.unwrap_or(Comparison::AtMost), self.term()?));
        }
        Ok(count)
    }
}

fn signed(sign: Sign, literal: Literal) -> Literal {
    match (sign, literal) {
        (_, Literal::Atom(inner, atom)) => Literal::Atom(sign.over(inner), atom),
        (Sign::Negative, Literal::Compare(comparison, left, right)) => {
            Literal::Compare(comparison.negated(), left, right)
        }
        (Sign::Negative, Literal::Truth(truth)) => Literal::Truth(!truth),
        (_, literal) => literal,
    }
}

/// `name/arity` or `-name/arity`.
fn as_signature(term: &Term) -> Option<Signature> {
    let Term::Binary(Binary::Divide, operands) = term else { return None };
    let [name, Term::Symbol(arity)] = &**operands else { return None };
    let (negative, name) = match name {
        Term::Unary(Unary::Minus, name) => (true, &**name),
        name => (false, name),
    };
    let arity = u32::try_from(arity.as_integer()?).ok()?;
    match name {
        Term::Function { name, args, .. } if args.is_empty() => {
            Some(Signature { name: *name, arity, negative })
        }
        _ => None,
    }
}
