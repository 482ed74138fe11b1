//! Number tokens (ISO 6.4.4, 6.4.5), and the numbers that `number_codes/2` accepts.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::error::{Problem, SyntaxError};
use super::lexer::{Kind, Lexer};
use super::{Dialect, ReadOptions};
use crate::{Node, Position, Source, Span, StrSource, chars};

/// The number that a text spells (ISO 8.16.7): layout may lead, a sign may come before the digits,
/// and nothing may follow them.
pub fn parse_number(text: &str) -> Result<Node, SyntaxError> {
    let mut source = StrSource::new(text);
    let mut token_text = String::new();
    let mut lexer = Lexer::new(&mut source, &mut token_text, ReadOptions::default());
    let not_a_number = || Problem::NotANumber.at(Span { start: Position::START, end: text.len() });

    let mut token = lexer.next().map_err(|_| not_a_number())?;
    let negative = matches!(token.kind, Kind::Name | Kind::QuotedName) && lexer.text == "-";
    let positive = token.kind == Kind::Name && lexer.text == "+";
    if negative || positive {
        token = lexer.next().map_err(|_| not_a_number())?;
    }
    if token.kind != Kind::Number || token.span.end != text.len() || (positive && token.layout_before) {
        return Err(not_a_number());
    }
    Ok(if negative { negate(lexer.number) } else { lexer.number })
}

/// The negative of a number token's value.
pub(super) fn negate(number: Node) -> Node {
    match number {
        Node::Int(value) => Node::Int(-value),
        Node::Big(value) => integer(-*value),
        Node::Rational(value) => Node::Rational(Box::new(-*value)),
        Node::Float(value) => Node::Float(-value),
        other => other,
    }
}

fn integer(value: IBig) -> Node {
    i64::try_from(&value).map_or_else(|_| Node::Big(Box::new(value)), Node::Int)
}

/// The value of digits that are known to be valid.
fn natural(digits: &str, radix: u32) -> UBig {
    UBig::from_str_radix(digits, radix).unwrap_or_default()
}

impl<S: Source + ?Sized> Lexer<'_, S> {
    /// Reads a number. The next character is a digit and `self.text` is empty.
    #[inline]
    pub fn number_token(&mut self, start: Position) -> Result<Node, SyntaxError> {
        self.digits(10);
        let zero = self.text == "0";
        let value = match self.peek(0) {
            Some('\'') if zero => self.character_code(),
            Some('\'') if self.is_swi() => match self.text.parse() {
                Ok(radix @ 2..=36) => Ok(self.marked_integer(radix)),
                _ => Ok(self.integer_value(10)),
            },
            Some('x') if zero => Ok(self.marked_integer(16)),
            Some('o') if zero => Ok(self.marked_integer(8)),
            Some('b') if zero => Ok(self.marked_integer(2)),
            Some('r') if self.digit_at(1, 10) => self.rational(),
            Some('.') if self.digit_at(1, 10) => self.fraction(),
            Some('e' | 'E') if self.options.dialect != Dialect::Iso && self.exponent() => self.float_value(),
            _ => Ok(self.integer_value(10)),
        };
        value.map_err(|problem| problem.at(self.span_from(start)))
    }

    fn digit_at(&mut self, ahead: usize, radix: u32) -> bool {
        self.peek(ahead).is_some_and(|c| c.is_digit(radix))
    }

    /// Moves the next character to `self.text`.
    fn take(&mut self) {
        let next = self.peek(0);
        self.text.extend(next);
        self.source.advance();
    }

    #[inline]
    fn digits(&mut self, radix: u32) {
        loop {
            match self.peek(0) {
                Some(c) if c.is_digit(radix) => self.text.push(c),
                Some('_') if self.is_swi() && self.digit_at(1, radix) => {}
                Some('_') if self.is_swi() && self.peek(1) == Some('\n') => {
                    self.source.advance();
                    while self.peek(0).is_some_and(chars::is_layout) {
                        self.source.advance();
                    }
                    continue;
                }
                Some(' ') if self.is_swi() && self.digit_at(1, radix.min(10)) => {}
                _ => return,
            }
            self.source.advance();
        }
    }

    #[inline]
    fn integer_value(&self, radix: u32) -> Node {
        i64::from_str_radix(self.text, radix)
            .map_or_else(|_| integer(natural(self.text, radix).into()), Node::Int)
    }

    /// The digits after a radix mark. If there are none, the mark belongs to the next token.
    fn marked_integer(&mut self, radix: u32) -> Node {
        if !self.digit_at(1, radix) {
            return self.integer_value(10);
        }
        self.source.advance();
        self.text.clear();
        self.digits(radix);
        self.integer_value(radix)
    }

    /// Reads from the quote of `0'c`. Where no single character follows, the token is the integer
    /// 0 and the quote opens a name.
    fn character_code(&mut self) -> Result<Node, Problem<'static>> {
        let first = self.source.peek(1);
        let second = if matches!(first, Some('\'' | '\\')) { self.source.peek(2) } else { None };
        let doubled = first == Some('\'') && second == first;
        let opens_name = match first {
            Some('\'') => !doubled && !self.is_swi(),
            _ => second == Some('\n'),
        };
        if opens_name {
            return Ok(Node::Int(0));
        }
        self.source.advance();
        let first = first.ok_or(Problem::CharacterExpected)?;
        self.source.advance();
        if doubled {
            self.source.advance();
        }
        let c = match first {
            '\\' => self.escape()?.ok_or(Problem::CharacterExpected)?,
            '\n' if !self.is_swi() => return Err(Problem::CharacterExpected),
            c if c.is_ascii_control() && !self.is_swi() => return Err(Problem::ControlInQuotes(c)),
            c => c,
        };
        Ok(Node::Int(u32::from(c).into()))
    }

    fn rational(&mut self) -> Result<Node, Problem<'static>> {
        let numerator = natural(self.text, 10);
        self.source.advance();
        self.text.clear();
        self.digits(10);
        let denominator = natural(self.text, 10);
        if denominator.is_zero() {
            return Err(Problem::ZeroDenominator);
        }
        let value = RBig::from_parts(numerator.into(), denominator);
        Ok(if value.denominator().is_one() {
            integer(value.into_parts().0)
        } else {
            Node::Rational(Box::new(value))
        })
    }

    /// Reads from the decimal point.
    fn fraction(&mut self) -> Result<Node, Problem<'static>> {
        self.take();
        while self.digit_at(0, 10) {
            self.take();
        }
        if self.is_swi() {
            for (word, value) in [("Inf", f64::INFINITY), ("NaN", f64::NAN)] {
                if word.chars().enumerate().all(|(ahead, c)| self.peek(ahead) == Some(c)) {
                    word.chars().for_each(|_| self.source.advance());
                    return Ok(Node::Float(value));
                }
            }
        }
        self.exponent();
        self.float_value()
    }

    /// Reads an exponent if a whole one is next.
    fn exponent(&mut self) -> bool {
        if !matches!(self.peek(0), Some('e' | 'E')) {
            return false;
        }
        let marks = if matches!(self.peek(1), Some('+' | '-')) { 2 } else { 1 };
        if !self.digit_at(marks, 10) {
            return false;
        }
        (0..marks).for_each(|_| self.take());
        while self.digit_at(0, 10) {
            self.take();
        }
        true
    }

    fn float_value(&self) -> Result<Node, Problem<'static>> {
        self.text
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite())
            .map(Node::Float)
            .ok_or(Problem::FloatOverflow)
    }
}
