//! The directives of `format/2`, as SWI-Prolog has them.

mod columns;
mod numbers;
mod printf;

use std::fmt::Write;
use std::str::Chars;

use dashu_int::IBig;
use hornlift_frontend::{Atom, WriteOptions};

use super::{Stream, Style};
use crate::arithmetic::evaluate;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{ListItems, Number, Term, View, char_of_code};
use columns::Columns;
use numbers::Grouping;

/// The highest count, column or number of digits that a directive may ask for.
const MAX_COUNT: usize = 100_000_000;
/// Digits of a fraction take more than linear time.
const MAX_PRECISION: usize = 1_000_000;
const DEFAULT_COLUMN_WIDTH: usize = 8;

impl Machine {
    /// Writes formatted text. It fails if the goal of a `~@`, which runs in `module`, does.
    pub fn format(&mut self, stream: &Stream, module: Atom, template: Term, arguments: Term) -> Outcome {
        let template = self.expect_text(template)?;
        let (module, arguments) = match arguments.strip_module(module) {
            qualified @ (_, list) if list.skip_list().1.is_nil() => qualified,
            _ => (module, self.list(&[arguments])),
        };
        self.with_scratch(|m, text| {
            let out = Columns::new(text, stream.position().column);
            let (rest, arguments) = (template.chars(), arguments.items());
            let outcome = Formatter { m, stream, module, template: &template, rest, arguments, out }.run();
            m.put_text(stream, text).and(outcome)
        })
    }
}

struct Formatter<'a> {
    m: &'a mut Machine,
    stream: &'a Stream,
    module: Atom,
    template: &'a str,
    rest: Chars<'a>,
    arguments: ListItems,
    out: Columns<'a>,
}

impl Formatter<'_> {
    fn run(&mut self) -> Outcome {
        let has_printf =
            self.template.contains('%') && printf::applies(self.template, self.arguments.clone().count());
        while let Some(start) =
            if has_printf { self.rest.as_str().find(['~', '%']) } else { self.rest.as_str().find('~') }
        {
            let (literal, rest) = self.rest.as_str().split_at(start);
            self.out.text.push_str(literal);
            self.rest = rest.chars();
            if self.rest.next() == Some('%') {
                self.printf()?;
                continue;
            }
            let count = self.count()?;
            let directive = match self.next_char()? {
                // The colon asks for the locale's conventions, and there is only the plain one.
                ':' => self.next_char()?,
                directive => directive,
            };
            if !self.directive(directive, count)? {
                return Ok(false);
            }
            self.m.check_room(self.out.text.len() as u64)?;
        }
        self.out.text.push_str(self.rest.as_str());
        match self.arguments.by_ref().count() {
            0 => Ok(true),
            unused => Err(self.fault("too many arguments", format_args!("leaves {unused} unused"))),
        }
    }

    /// The number between `~` and the directive: digits, `*`, or a back quote and a character.
    fn count(&mut self) -> Result<Option<usize>, Exception> {
        let rest = self.rest.as_str();
        let count = match rest.as_bytes().first() {
            Some(b'*') => {
                self.rest.next();
                self.argument()?.expect_natural().map_err(|error| match self.m.flags.is_lax() {
                    true => self.fault(
                        "no or negative integer for `*' argument",
                        "needs an integer that is not negative for its `*`",
                    ),
                    false => error,
                })?
            }
            Some(b'`') => {
                self.rest.next();
                self.next_char()? as usize
            }
            Some(b'0'..=b'9') => {
                let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
                self.rest = after.chars();
                rest[..rest.len() - after.len()].parse().unwrap_or(usize::MAX)
            }
            _ => return Ok(None),
        };
        self.within(count, MAX_COUNT).map(Some)
    }

    fn directive(&mut self, directive: char, count: Option<usize>) -> Outcome {
        match directive {
            'w' => self.term(&WriteOptions::WRITE.into())?,
            'q' => self.term(&WriteOptions::WRITEQ.into())?,
            'k' => {
                let term = self.argument()?;
                self.styled(term, &Style::canonical(self.m, term))?;
            }
            'p' => self.term(&Style::print())?,
            'W' => {
                let (term, options) = (self.argument()?, self.argument()?);
                self.styled(term, &Style::from_list(self.m, options)?)?;
            }
            'a' | 's' => {
                let term = self.argument()?;
                let atomic = self.m.atomic_text(term).filter(|_| directive == 'a');
                self.out.text.push_str(&atomic.map_or_else(|| self.m.expect_text(term), Ok)?);
            }
            'd' => self.decimal(count.unwrap_or(0), None)?,
            'D' => self.decimal(count.unwrap_or(0), Some(Grouping { size: 3, separator: ',' }))?,
            'I' => self.decimal(0, Some(Grouping { size: count.unwrap_or(3), separator: '_' }))?,
            'r' | 'R' => self.radix(count, directive == 'R')?,
            'f' | 'e' | 'g' => {
                let (term, precision) = (self.argument()?, self.within(count.unwrap_or(6), MAX_PRECISION)?);
                numbers::push_real(self.out.text, &evaluate(self.m, term)?, directive, precision);
            }
            'c' => {
                let c = character(self.argument()?.expect_integer()?)?;
                self.repeat(c, count.unwrap_or(1));
            }
            'n' => self.repeat('\n', count.unwrap_or(1)),
            'N' if self.out.column() > 0 => self.repeat('\n', 1),
            'N' => {}
            '~' => self.repeat('~', 1),
            'i' => _ = self.argument()?,
            't' => self.out.fill_with(count.map_or(Ok(' '), |code| character(code as i64))?),
            '|' => {
                let target = count.map_or_else(|| self.out.column(), |column| column as u64);
                self.out.stop_at(target);
            }
            '+' => {
                let target = self.out.last_stop() + count.unwrap_or(DEFAULT_COLUMN_WIDTH) as u64;
                self.out.stop_at(target);
            }
            '@' => return self.goal(),
            _ => return Err(self.fault("unknown directive", format_args!("has `~{directive}`"))),
        }
        Ok(true)
    }

    fn term(&mut self, style: &Style) -> Result<(), Exception> {
        let term = self.argument()?;
        self.styled(term, style)
    }

    fn styled(&mut self, term: Term, style: &Style) -> Result<(), Exception> {
        let fitted = style.fitted_to(self.m, self.stream);
        self.m.append_term(self.out.text, term, fitted.as_ref().unwrap_or(style))
    }

    /// An integer, or an expression that gives one.
    fn integer(&mut self) -> Result<Number, Exception> {
        let term = self.argument()?;
        let value =
            if let View::Compound(_) = term.view() { Some(evaluate(self.m, term)?) } else { term.number() };
        value
            .filter(|value| matches!(value, Number::Int(_) | Number::Big(_)))
            .ok_or_else(|| term.mismatch("integer"))
    }

    fn decimal(&mut self, decimals: usize, grouping: Option<Grouping>) -> Result<(), Exception> {
        let value = self.integer()?;
        match (decimals, grouping) {
            (0, None) => _ = write!(self.out.text, "{value}"),
            _ => numbers::push_scaled(self.out.text, &value.to_string(), decimals, grouping),
        }
        Ok(())
    }

    fn radix(&mut self, radix: Option<usize>, capitals: bool) -> Result<(), Exception> {
        let radix = radix.ok_or_else(|| self.fault("no radix", "needs one, as in `~16r`"))?;
        let valid = u8::try_from(radix).ok().filter(|radix| (2..=36).contains(radix));
        let radix = valid.ok_or_else(|| Exception::domain("radix", Term::small(radix as i64)))?;
        let value: IBig = self.integer()?.to_rational().unwrap_or_default().into_parts().0;
        let digits = value.in_radix(radix).to_string();
        self.out.text.push_str(&if capitals { digits.to_uppercase() } else { digits });
        Ok(())
    }

    fn goal(&mut self) -> Outcome {
        let (goal, module) = (self.argument()?, self.module);
        // The goal may write to the same stream by its name.
        self.m.put_text(self.stream, &self.out.take_settled())?;
        let column = self.out.column();
        let (succeeded, text) =
            self.m.tentatively(|m| m.capture(column, |m| m.solve_once_in(module, goal)))?;
        self.out.text.push_str(&text);
        Ok(succeeded)
    }

    fn repeat(&mut self, c: char, count: usize) {
        self.out.text.extend(std::iter::repeat_n(c, count));
    }

    fn next_char(&mut self) -> Result<char, Exception> {
        self.rest
            .next()
            .ok_or_else(|| self.fault("unfinished directive", "ends inside one; write `~~` for a tilde"))
    }

    fn argument(&mut self) -> Result<Term, Exception> {
        self.arguments.next().ok_or_else(|| self.fault("too few arguments", "needs more than it was given"))
    }

    fn within(&self, count: usize, limit: usize) -> Result<usize, Exception> {
        let refusal = || format!("{:?} asks for a count above {limit}", self.template);
        if count <= limit {
            Ok(count)
        } else {
            Err(Exception::resource("format_count").with_detail(refusal()))
        }
    }

    #[cold]
    fn fault(&self, kind: &'static str, explanation: impl std::fmt::Display) -> Exception {
        Exception::error("format", &[kind], None)
            .with_detail(format_args!("{:?} {explanation}", self.template))
    }
}

fn character(code: i64) -> Result<char, Exception> {
    char_of_code(code).ok_or_else(|| Exception::representation("character_code"))
}
