//! The numeric directives of `format/2`. Every digit is exact, whatever the size of the number.

use dashu_base::{Abs, BitTest, Signed, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::term::Number;

/// No float has more digits than this after the point, or in all.
const FLOAT_DIGITS: usize = 1100;

/// How the digits before the point are set apart.
#[derive(Clone, Copy)]
pub(super) struct Grouping {
    pub size: usize,
    pub separator: char,
}

/// An integer, given in decimal, with a point before its last `decimals` digits.
pub(super) fn push_scaled(out: &mut String, integer: &str, decimals: usize, grouping: Option<Grouping>) {
    let digits = integer.trim_start_matches('-');
    out.push_str(&integer[..integer.len() - digits.len()]);
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
    for (index, digit) in whole.char_indices() {
        let due =
            grouping.filter(|grouping| index > 0 && (whole.len() - index).is_multiple_of(grouping.size));
        out.extend(due.map(|grouping| grouping.separator));
        out.push(digit);
    }
    if decimals > 0 {
        out.push_str(if whole.is_empty() { "0." } else { "." });
        push_zeros(out, decimals - fraction.len());
        out.push_str(fraction);
    }
}

/// `~Nf`, `~Ne` or `~Ng`, as C's `printf` has them.
pub(super) fn push_real(out: &mut String, number: &Number, directive: char, precision: usize) {
    if let Number::Float(value) = *number
        && !value.is_finite()
    {
        return out.push_str(&value.to_string().to_lowercase());
    }
    match directive {
        'f' => push_fixed(out, number, precision),
        'e' => {
            let (mantissa, exponent) = scientific(number, precision);
            out.push_str(&mantissa);
            push_exponent(out, exponent);
        }
        _ => push_shortest(out, number, precision.max(1)),
    }
}

fn push_fixed(out: &mut String, number: &Number, decimals: usize) {
    match number {
        Number::Float(value) => {
            out.push_str(&format!("{value:.*}", decimals.min(FLOAT_DIGITS)));
            push_zeros(out, decimals.saturating_sub(FLOAT_DIGITS));
        }
        Number::Rational(value) => {
            let sign = if value.numerator().is_negative() { "-" } else { "" };
            push_scaled(out, &format!("{sign}{}", rounded(value, decimals as i64)), decimals, None);
        }
        Number::Int(_) | Number::Big(_) => {
            out.push_str(&number.to_string());
            out.extend((decimals > 0).then_some('.'));
            push_zeros(out, decimals);
        }
    }
}

fn push_shortest(out: &mut String, number: &Number, significant: usize) {
    let (mut text, exponent) = scientific(number, significant - 1);
    let positional = (-4..significant as i64).contains(&exponent);
    if positional {
        text.clear();
        push_fixed(&mut text, number, (significant as i64 - 1 - exponent) as usize);
    }
    out.push_str(if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text });
    if !positional {
        push_exponent(out, exponent);
    }
}

/// The mantissa, with `decimals` digits after its point, and the power of ten.
fn scientific(number: &Number, decimals: usize) -> (String, i64) {
    let exact = match *number {
        Number::Float(value) => return scientific_float(value, decimals),
        _ => number.to_rational().filter(|exact| !exact.is_zero()),
    };
    let Some(exact) = exact else { return scientific_float(0.0, decimals) };
    // The estimate is never too high, and rises until the digits fit.
    let bits = exact.numerator().unsigned_abs().bit_len() as f64 - exact.denominator().bit_len() as f64;
    let mut exponent = ((bits - 1.0) * std::f64::consts::LOG10_2).floor() as i64 - 1;
    loop {
        let digits = rounded(&exact, decimals as i64 - exponent).to_string();
        if digits.len() <= decimals + 1 {
            let mut mantissa = String::from(if exact.numerator().is_negative() { "-" } else { "" });
            push_scaled(&mut mantissa, &digits, decimals, None);
            return (mantissa, exponent);
        }
        exponent += 1;
    }
}

fn scientific_float(value: f64, decimals: usize) -> (String, i64) {
    let text = format!("{value:.*e}", decimals.min(FLOAT_DIGITS));
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let mut mantissa = mantissa.to_owned();
    push_zeros(&mut mantissa, decimals.saturating_sub(FLOAT_DIGITS));
    (mantissa, exponent.parse().unwrap_or(0))
}

/// The size of `value` times ten to the `power`, with halves rounded up.
fn rounded(value: &RBig, power: i64) -> IBig {
    let scale = RBig::from(UBig::from(10u8).pow(power.unsigned_abs() as usize));
    let size = value.clone().abs();
    (if power < 0 { size / scale } else { size * scale }).round()
}

fn push_exponent(out: &mut String, exponent: i64) {
    out.push_str(&format!("e{exponent:+03}"));
}

fn push_zeros(out: &mut String, count: usize) {
    out.extend(std::iter::repeat_n('0', count));
}
