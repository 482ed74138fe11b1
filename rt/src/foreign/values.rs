//! Converts between terms and the values of C, with the errors that GNU Prolog gives for its types.

use dashu_int::IBig;
use hornlift_frontend::{Atom, atom};
use hornlift_wam_ir::ir::{CType, Direction, Meaning, Parameter, Signature, TextForm};
use smallvec::SmallVec;

use super::{Cell, call};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Number, SMALL_MAX, Term, View};

/// After a call with more text than this, the next gives the memory back.
const KEPT_TEXT_BYTES: usize = 1 << 16;
const END_OF_FILE: i64 = -1;

/// Fills the exchange from the argument registers.
pub(super) fn fill_exchange(m: &mut Machine, signature: &Signature) -> Result<(), Exception> {
    m.regs.exchange.text.clear();
    m.regs.exchange.text.shrink_to(KEPT_TEXT_BYTES);
    let mut texts = SmallVec::<[usize; 8]>::new();
    for (position, &parameter) in signature.parameters.iter().enumerate() {
        let term = m.regs.args[position].deref();
        let mut cell = Cell { is_var: term.is_var().into(), unify: term.is_var().into(), value: 0 };
        if !parameter.is_input() {
            check_output(m, parameter, term)?;
        } else if parameter.direction == Direction::In || !term.is_var() {
            cell.value = value_of(m, parameter, term)?;
            texts.extend(matches!(parameter.meaning, Meaning::Text { .. }).then_some(position));
        }
        m.regs.exchange.cells[position] = cell;
    }
    // Only now has the text stopped moving.
    let start = m.regs.exchange.text.as_mut_ptr().expose_provenance() as u64;
    texts.into_iter().for_each(|position| m.regs.exchange.cells[position].value += start);
    Ok(())
}

/// An output that is bound must be of its type. One that is only out of range fails to unify later.
fn check_output(m: &mut Machine, parameter: Parameter, term: Term) -> Result<(), Exception> {
    match (parameter.meaning, term.view()) {
        (_, View::Var(_)) | (Meaning::Float, View::Float(_)) => Ok(()),
        (Meaning::Float, _) => Err(Exception::type_error("float", term)),
        (Meaning::Integer, _) => term.expect_integer().map(drop),
        (Meaning::Positive, _) => term.expect_natural().map(drop),
        (Meaning::Text { form: TextForm::Atom, .. }, _) => term.expect_atom().map(drop),
        (Meaning::Text { .. }, _) => term.expect_partial_list(),
        _ => value_of(m, parameter, term).map(drop),
    }
}

/// For text, this is its offset in the exchange's text.
fn value_of(m: &mut Machine, parameter: Parameter, term: Term) -> Result<u64, Exception> {
    let named = |eof, plain, or_end| if eof { or_end } else { plain };
    Ok(match parameter.meaning {
        Meaning::Integer => integer_value(parameter, term)?,
        Meaning::Positive => term.expect_natural().and_then(|_| integer_value(parameter, term))?,
        Meaning::Float => float_value(parameter, term, "float")?,
        Meaning::Number => float_value(parameter, term, "number")?,
        Meaning::Atom => term.expect_atom()?.index().into(),
        Meaning::Boolean => match term.as_atom() {
            Some(name @ (atom::TRUE | atom::FALSE)) => (name == atom::TRUE).into(),
            _ => return Err(term.mismatch("boolean")),
        },
        Meaning::Char { eof: true } if term.as_atom() == Some(atom::END_OF_FILE) => END_OF_FILE as u64,
        Meaning::Char { eof } => {
            m.as_char(term).ok_or_else(|| term.mismatch(named(eof, "character", "in_character")))?.into()
        }
        Meaning::Code { eof } => match term.expect_integer()? {
            END_OF_FILE if eof => END_OF_FILE as u64,
            code => character(code.into(), eof)?.into(),
        },
        Meaning::Byte { eof } => {
            let byte = term.as_small().filter(|&byte| is_within(parameter, byte.into()));
            byte.ok_or_else(|| term.mismatch(named(eof, "byte", "in_byte")))? as u64
        }
        Meaning::Text { form, .. } => text_value(m, form, term)?,
    })
}

fn is_within(parameter: Parameter, value: i128) -> bool {
    parameter.bounds().is_none_or(|(least, greatest)| (least..=greatest).contains(&value))
}

fn out_of_range(parameter: Parameter, value: impl std::fmt::Display) -> Exception {
    let (least, greatest) = parameter.bounds().unwrap_or_default();
    Exception::representation(parameter.name)
        .with_detail(format_args!("{value} is outside {least}..{greatest}"))
}

fn integer_value(parameter: Parameter, term: Term) -> Result<u64, Exception> {
    let value = match term.view() {
        View::Int(value) => value.into(),
        View::Big(big) => {
            i128::try_from(big.big_integer()).map_err(|_| out_of_range(parameter, "the integer"))?
        }
        _ => return Err(term.mismatch("integer")),
    };
    if is_within(parameter, value) { Ok(value as u64) } else { Err(out_of_range(parameter, value)) }
}

fn float_value(parameter: Parameter, term: Term, expected: &'static str) -> Result<u64, Exception> {
    let value = crate::arithmetic::nearest_float(&term.number().ok_or_else(|| term.mismatch(expected))?)?;
    if parameter.held == CType::Double {
        return Ok(value.to_bits());
    }
    let narrow = value as f32;
    if value.is_finite() && !narrow.is_finite() {
        let detail = format!("{} is too large", Number::Float(value));
        return Err(Exception::representation(parameter.name).with_detail(detail));
    }
    Ok(narrow.to_bits().into())
}

fn text_value(m: &mut Machine, form: TextForm, term: Term) -> Result<u64, Exception> {
    let is_text =
        matches!(term.view(), View::Atom(_) | View::String(_)) || term.matches::<2>(atom::DOT).is_some();
    if !is_text {
        return Err(term.mismatch(if form == TextForm::Atom { "atom" } else { "list" }));
    }
    let text = m.expect_text(term)?;
    if text.contains('\0') {
        return Err(Exception::domain("c_string", term).with_detail("C would take its NUL for its end"));
    }
    let buffer = &mut m.regs.exchange.text;
    let offset = buffer.len();
    buffer.extend_from_slice(text.as_bytes());
    buffer.push(0);
    Ok(offset as u64)
}

fn character(code: i128, eof: bool) -> Result<char, Exception> {
    let limit = if eof { "in_character_code" } else { "character_code" };
    let found = u32::try_from(code).ok().and_then(char::from_u32);
    found.ok_or_else(|| Exception::representation(limit).with_detail(code))
}

/// Moves the outputs from the exchange to the argument registers. Fails for text that is null.
pub(super) fn empty_exchange(m: &mut Machine, signature: &Signature) -> Outcome {
    // Text is taken first, so that what is owned is freed whatever happens next.
    let mut texts = SmallVec::<[(usize, TextForm, Option<Vec<u8>>); 2]>::new();
    for (position, parameter) in signature.outputs() {
        if let (Some(value), Meaning::Text { form, owned }) =
            (given(m, position, parameter), parameter.meaning)
        {
            texts.push((position, form, call::take_text(value, owned)));
        }
    }
    for (position, parameter) in signature.outputs() {
        if let Some(value) = given(m, position, parameter)
            && let Some(term) = scalar_term(m, parameter, value)?
        {
            m.regs.args[position] = term;
        }
    }
    for (position, form, bytes) in texts {
        let Some(bytes) = bytes else { return Ok(false) };
        m.regs.args[position] = text_term(m, form, &bytes)?;
    }
    Ok(true)
}

/// The value of an output, unless C has said to leave the argument as it is.
fn given(m: &Machine, position: usize, parameter: Parameter) -> Option<u64> {
    let cell = m.regs.exchange.cells[position];
    (parameter.direction != Direction::Either || cell.unify != 0).then_some(cell.value)
}

/// `None` for text. Only the bits of its own type count: C leaves anything in the others.
fn scalar_term(m: &mut Machine, parameter: Parameter, bits: u64) -> Result<Option<Term>, Exception> {
    let value: i128 = match parameter.held {
        CType::Signed(width) => ((bits as i64) << (64 - width) >> (64 - width)).into(),
        CType::Unsigned(width) => (bits << (64 - width) >> (64 - width)).into(),
        CType::Float => return Ok(Some(float_term(m, parameter, f32::from_bits(bits as u32).into()))),
        CType::Double => return Ok(Some(float_term(m, parameter, f64::from_bits(bits)))),
    };
    let is_end = value == END_OF_FILE.into();
    Ok(Some(match parameter.meaning {
        Meaning::Text { .. } => return Ok(None),
        Meaning::Atom => {
            let index =
                u32::try_from(value).ok().filter(|&index| (index as usize) < m.runtime.atoms.iter().len());
            let unknown =
                || Exception::representation("atom").with_detail(format_args!("no atom has the key {value}"));
            Atom::from_index(index.ok_or_else(unknown)?).into()
        }
        Meaning::Boolean => if value == 0 { atom::FALSE } else { atom::TRUE }.into(),
        Meaning::Char { eof: true } if is_end => atom::END_OF_FILE.into(),
        Meaning::Char { eof } => m.runtime.atoms.intern_char(character(value, eof)?).into(),
        Meaning::Code { eof: true } if is_end => Term::small(END_OF_FILE),
        Meaning::Code { eof } => Term::small(u32::from(character(value, eof)?).into()),
        _ if !is_within(parameter, value) => return Err(out_of_range(parameter, value)),
        _ => match i64::try_from(value) {
            Ok(value) => m.integer(value),
            Err(_) => m.big_integer(&IBig::from(value)),
        },
    }))
}

fn float_term(m: &mut Machine, parameter: Parameter, value: f64) -> Term {
    if parameter.meaning == Meaning::Number && value.fract() == 0.0 && value.abs() < SMALL_MAX as f64 {
        return Term::small(value as i64);
    }
    // The sign and the payload of a NaN differ between processors, and unification would see them.
    m.float(if value.is_nan() { f64::NAN } else { value })
}

fn text_term(m: &mut Machine, form: TextForm, bytes: &[u8]) -> Result<Term, Exception> {
    let text = str::from_utf8(bytes).map_err(|error| {
        let detail = format!("the text from C is not UTF-8 at byte {}", error.valid_up_to());
        Exception::representation("character").with_detail(detail)
    })?;
    Ok(match form {
        TextForm::Atom => m.atom(text),
        TextForm::Chars => m.chars(text),
        TextForm::Codes => m.codes(text),
    })
}
