//! The directives that GNU Prolog's `format/2` takes over from C's `printf`, such as `%5d`.
//!
//! A `%` is plain text elsewhere, so it starts a directive only in a template that would otherwise
//! leave arguments unused, and only if it then uses them all.

use std::borrow::Cow;

use super::numbers::push_real;
use super::{Formatter, MAX_COUNT, MAX_PRECISION, character};
use crate::arithmetic::evaluate;
use crate::exception::Exception;

/// A directive, without its `%`.
struct Directive<'a> {
    flags: &'a str,
    width: &'a str,
    precision: Option<&'a str>,
    conversion: char,
}

fn split_while<'a>(text: &mut &'a str, is_part: impl Fn(char) -> bool) -> &'a str {
    let (part, rest) = text.split_at(text.find(|c| !is_part(c)).unwrap_or(text.len()));
    *text = rest;
    part
}

/// Reads the directive at the start of `text`, and moves past it.
fn directive<'a>(text: &mut &'a str) -> Option<Directive<'a>> {
    let is_count = |c: char| c.is_ascii_digit() || c == '*';
    let (flags, width) = (split_while(text, |c| "-+ 0".contains(c)), split_while(text, is_count));
    let precision = text.strip_prefix('.').map(|rest| {
        *text = rest;
        split_while(text, is_count)
    });
    split_while(text, |c| c == 'l');
    let conversion = text.chars().next().filter(|&c| "diuoxXeEfgGcs%".contains(c))?;
    *text = &text[1..];
    Some(Directive { flags, width, precision, conversion })
}

/// Whether the template takes just so many arguments if `%` starts a directive, and fewer if not.
pub(super) fn applies(mut template: &str, given: usize) -> bool {
    let (mut by_tilde, mut by_percent) = (0, 0);
    while let Some(start) = template.find(['~', '%']) {
        let is_tilde = template[start..].starts_with('~');
        template = &template[start + 1..];
        if is_tilde {
            let mut rest = template.trim_start_matches(|c: char| c.is_ascii_digit()).chars();
            let mut name = rest.next();
            if let Some(count @ ('*' | '`')) = name {
                by_tilde += usize::from(count == '*');
                name = rest.nth(usize::from(count == '`'));
            }
            by_tilde +=
                name.map_or(0, |name| if name == 'W' { 2 } else { usize::from(!"nNt|+~".contains(name)) });
            template = rest.as_str();
        } else {
            let Some(found) = directive(&mut template) else { return false };
            by_percent += [found.conversion != '%', found.width == "*", found.precision == Some("*")]
                .map(usize::from)
                .iter()
                .sum::<usize>();
        }
    }
    by_percent > 0 && by_tilde + by_percent == given
}

impl Formatter<'_> {
    /// Writes the directive that follows a `%`.
    pub(super) fn printf(&mut self) -> Result<(), Exception> {
        let mut rest = self.rest.as_str();
        let Directive { flags, width, precision, conversion } =
            directive(&mut rest).ok_or_else(|| self.fault("unknown directive", "has a bad `%`"))?;
        self.rest = rest.chars();
        let width = self.printf_count(width, MAX_COUNT)?;
        let precision = precision.map(|text| self.printf_count(text, MAX_PRECISION)).transpose()?;
        let text: Cow<str> = match conversion {
            '%' => "%".into(),
            'c' => character(self.argument()?.expect_integer()?)?.to_string().into(),
            's' => {
                let term = self.argument()?;
                self.m.expect_text(term)?.chars().take(precision.unwrap_or(usize::MAX)).collect()
            }
            _ => self.printf_number(conversion, precision)?.into(),
        };
        let is_number = !"%cs".contains(conversion);
        let (sign, digits) = match text.strip_prefix('-').filter(|_| is_number) {
            Some(digits) => ("-", digits),
            None => {
                (["+", " "].into_iter().find(|&sign| is_number && flags.contains(sign)).unwrap_or(""), &*text)
            }
        };
        let padding = width.saturating_sub(sign.len() + digits.chars().count());
        self.out.text.push_str(&match (flags.contains('-'), flags.contains('0') && is_number) {
            (true, _) => [sign, digits, &" ".repeat(padding)].concat(),
            (_, true) => [sign, &"0".repeat(padding), digits].concat(),
            _ => [&" ".repeat(padding), sign, digits].concat(),
        });
        Ok(())
    }

    fn printf_count(&mut self, text: &str, limit: usize) -> Result<usize, Exception> {
        let count = match text {
            "" => 0,
            "*" => self.argument()?.expect_natural()?,
            _ => text.parse().unwrap_or(usize::MAX),
        };
        self.within(count, limit)
    }

    fn printf_number(&mut self, conversion: char, precision: Option<usize>) -> Result<String, Exception> {
        let mut text = String::new();
        if "eEfgG".contains(conversion) {
            let term = self.argument()?;
            push_real(
                &mut text,
                &evaluate(self.m, term)?,
                conversion.to_ascii_lowercase(),
                precision.unwrap_or(6),
            );
        } else {
            let radix = match conversion {
                'o' => 8,
                'x' | 'X' => 16,
                _ => 10,
            };
            text =
                self.integer()?.to_rational().unwrap_or_default().into_parts().0.in_radix(radix).to_string();
            let start = usize::from(text.starts_with('-'));
            text.insert_str(start, &"0".repeat(precision.unwrap_or(0).saturating_sub(text.len() - start)));
        }
        Ok(if conversion.is_uppercase() { text.to_uppercase() } else { text })
    }
}
