//! Reads the terms of clingo's syntax, by precedence climbing.

use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::{Binary, MAX_DEPTH, Term, Unary, Variable};
use crate::Symbol;

/// A term and its height.
type Measured = (Term, usize);

/// Prefix operators bind tighter than any other, so `-2**2` is 4.
const PREFIX: u8 = 8;

/// How tightly an infix operator binds, and what it computes. An interval computes nothing.
fn infix(token: Token) -> Option<(u8, Option<Binary>)> {
    let Token::Mark(mark) = token else { return None };
    let (level, operator) = match mark {
        ".." => return Some((1, None)),
        "^" => (2, Binary::Xor),
        "?" => (3, Binary::Or),
        "&" => (4, Binary::And),
        "+" => (5, Binary::Add),
        "-" => (5, Binary::Subtract),
        "*" => (6, Binary::Multiply),
        "/" => (6, Binary::Divide),
        "\\" => (6, Binary::Remainder),
        "**" => (7, Binary::Power),
        _ => return None,
    };
    Some((level, Some(operator)))
}

pub(super) fn unescape(text: &str) -> String {
    let mut chars = text.chars();
    let next = || match chars.next()? {
        '\\' => chars.next().map(|c| if c == 'n' { '\n' } else { c }),
        c => Some(c),
    };
    std::iter::from_fn(next).collect()
}

fn pooled(mut terms: Vec<Term>) -> Term {
    if terms.len() == 1 { terms.swap_remove(0) } else { Term::Pool(terms) }
}

impl Parser<'_> {
    pub fn starts_term(&self) -> bool {
        matches!(
            self.token,
            Token::Identifier(_)
                | Token::Variable(_)
                | Token::Number(_)
                | Token::String(_)
                | Token::Keyword("#inf" | "#sup" | "#infimum" | "#supremum")
                | Token::Mark("(" | "-" | "~" | "|")
        )
    }

    pub fn term(&mut self) -> Parsed<Term> {
        self.expression(0, 0).map(|(term, _)| term)
    }

    fn check_depth(&self, depth: usize) -> Parsed<()> {
        match depth > MAX_DEPTH {
            true => Err(self.fault(format!("a term is nested more than {MAX_DEPTH} deep"), self.span)),
            false => Ok(()),
        }
    }

    /// A term whose operators bind at least as tightly as `lowest`, inside `depth` others.
    fn expression(&mut self, lowest: u8, depth: usize) -> Parsed<Measured> {
        self.check_depth(depth)?;
        let (mut term, mut height) = self.operand(depth)?;
        while let Some((level, operator)) = infix(self.token).filter(|&(level, _)| level >= lowest) {
            self.advance();
            let right_level = if operator == Some(Binary::Power) { level } else { level + 1 };
            let (right, right_height) = self.expression(right_level, depth + 1)?;
            height = height.max(right_height) + 1;
            self.check_depth(depth + height)?;
            let operands = Box::new([term, right]);
            term = match operator {
                Some(operator) => Term::Binary(operator, operands),
                None => Term::Interval(operands),
            };
        }
        Ok((term, height))
    }

    fn operand(&mut self, depth: usize) -> Parsed<Measured> {
        match self.token {
            Token::Mark(mark @ ("-" | "~")) => {
                self.advance();
                let (operand, height) = self.expression(PREFIX, depth + 1)?;
                let operator = if mark == "-" { Unary::Minus } else { Unary::Complement };
                Ok((Term::Unary(operator, Box::new(operand)), height + 1))
            }
            Token::Mark("|") => self.absolute(depth),
            Token::Mark("(") => self.arguments("", depth),
            Token::Identifier(name) => {
                self.advance();
                self.arguments(name, depth)
            }
            _ => self.leaf().map(|term| (term, 0)),
        }
    }

    fn absolute(&mut self, depth: usize) -> Parsed<Measured> {
        self.expect("|")?;
        let (mut terms, mut height) = (Vec::new(), 0);
        while terms.is_empty() || self.eat(";") {
            let (term, inner) = self.expression(0, depth + 1)?;
            terms.push(Term::Unary(Unary::Absolute, Box::new(term)));
            height = height.max(inner + 1);
        }
        self.expect("|").map(|()| (pooled(terms), height))
    }

    /// What follows a name, or with no name a tuple or a term in brackets.
    fn arguments(&mut self, text: &str, depth: usize) -> Parsed<Measured> {
        let name = self.program.symbols.name(text);
        if !self.eat("(") {
            return Ok((Term::Function { name, negative: false, args: Vec::new() }, 0));
        }
        let (mut alternatives, mut height) = (Vec::new(), 0);
        while alternatives.is_empty() || self.eat(";") {
            let (mut args, mut has_comma) = (Vec::new(), false);
            while !matches!(self.token, Token::Mark(")" | ";")) || has_comma && !text.is_empty() {
                let (arg, inner) = self.expression(0, depth + 1)?;
                args.push(arg);
                height = height.max(inner + 1);
                has_comma = self.eat(",");
                if !has_comma {
                    break;
                }
            }
            let is_bracketed = text.is_empty() && args.len() == 1 && !has_comma;
            alternatives.push(match is_bracketed {
                true => args.swap_remove(0),
                false => Term::Function { name, negative: false, args },
            });
        }
        if self.eat(")") { Ok((pooled(alternatives), height)) } else { Err(self.unexpected("`,` or `)`")) }
    }

    fn leaf(&mut self) -> Parsed<Term> {
        let term = match self.token {
            Token::Number(digits) => Term::Symbol(self.number(digits)?),
            Token::String(text) => Term::Symbol(self.program.symbols.string(&unescape(text))),
            Token::Keyword("#inf" | "#infimum") => Term::Symbol(Symbol::INFIMUM),
            Token::Keyword("#sup" | "#supremum") => Term::Symbol(Symbol::SUPREMUM),
            Token::Variable(name) => {
                let next = self.variables.len() as u32;
                let number = if name == "_" { next } else { *self.numbers.entry(name).or_insert(next) };
                if number == next {
                    self.variables.push(Variable { name: self.program.symbols.name(name), span: self.span });
                }
                Term::Variable(number)
            }
            _ => return Err(self.unexpected("a term")),
        };
        self.advance();
        Ok(term)
    }

    fn number(&self, text: &str) -> Parsed<Symbol> {
        let (radix, digits) = match text.split_at_checked(2) {
            Some(("0x", digits)) => (16, digits),
            Some(("0o", digits)) => (8, digits),
            Some(("0b", digits)) => (2, digits),
            _ => (10, text),
        };
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            return Err(self.fault("syntax error: this is no number", self.span));
        }
        let value = i64::from_str_radix(digits, radix).ok().and_then(Symbol::integer);
        value.ok_or_else(|| self.fault("this integer needs more than 63 bits", self.span))
    }
}
