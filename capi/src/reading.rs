//! Looking at terms.

use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::ptr;

use hornlift::{Term, View};

use super::boundary::{allocated, contained, text};
use super::status::{HORNLIFT_ERROR, HORNLIFT_MISMATCH, HORNLIFT_MISUSE, HORNLIFT_OK, Status};

/// The empty list is the atom [], and a list cell is a compound with the name "." and two arguments.
#[repr(C)]
pub enum Kind {
    Null,
    Variable,
    Atom,
    /// One that fits int64_t.
    Integer,
    /// Any other. hornlift_show() gives its digits.
    BigInteger,
    /// hornlift_show() gives it as in 1r3.
    Rational,
    Float,
    String,
    Compound,
}

fn get<T>(
    term: Option<&Term>,
    out: Option<&mut MaybeUninit<T>>,
    read: impl FnOnce(&Term) -> Option<T>,
) -> Status {
    let (Some(term), Some(out)) = (term, out) else { return HORNLIFT_MISUSE };
    let found = contained(|| read(term).map(|value| _ = out.write(value)));
    found.map_or(HORNLIFT_ERROR, |found| found.map_or(HORNLIFT_MISMATCH, |()| HORNLIFT_OK))
}

fn get_string(
    term: Option<&Term>,
    out: Option<&mut MaybeUninit<*mut c_char>>,
    length: Option<&mut MaybeUninit<usize>>,
    read: impl FnOnce(&Term) -> Option<String>,
) -> Status {
    get(term, out, |term| {
        // Without its length, a text would seem to end at a zero byte.
        let found = read(term).filter(|found| length.is_some() || !found.contains('\0'))?;
        length.map(|length| length.write(found.len()));
        Some(allocated(&found)).filter(|copy| !copy.is_null())
    })
}

/// The name and the arguments of an atom or a compound.
fn callable(term: &Term) -> Option<(&str, &[Term])> {
    match term.view() {
        View::Atom(name) => Some((name, &[])),
        View::Compound(name, args) => Some((name, args)),
        _ => None,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn hornlift_kind_of(term: Option<&Term>) -> Kind {
    match term.map(Term::view) {
        Some(View::Var(_)) => Kind::Variable,
        Some(View::Atom(_)) => Kind::Atom,
        Some(View::Integer(_)) => Kind::Integer,
        Some(View::BigInteger(_)) => Kind::BigInteger,
        Some(View::Rational(..)) => Kind::Rational,
        Some(View::Float(_)) => Kind::Float,
        Some(View::String(_)) => Kind::String,
        Some(View::Compound(..)) => Kind::Compound,
        _ => Kind::Null,
    }
}

/// Whether the term is a compound of this name and arity, or with an arity of 0 this atom.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hornlift_is(term: Option<&Term>, name: *const c_char, arity: usize) -> bool {
    // SAFETY: the caller gives a string.
    let name = unsafe { text(name, "name") }.ok();
    term.and_then(callable).is_some_and(|(own, args)| Some(own) == name && args.len() == arity)
}

/// 0 unless the term is a compound.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_arity(term: Option<&Term>) -> usize {
    term.and_then(callable).map_or(0, |(_, args)| args.len())
}

/// An argument of a compound, which lasts as long as that does. Null if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_arg(term: Option<&Term>, position: usize) -> Option<&Term> {
    callable(term?)?.1.get(position)
}

/// Each of the hornlift_get functions writes its result only if it gives HORNLIFT_OK.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_get_integer(term: Option<&Term>, value: Option<&mut MaybeUninit<i64>>) -> Status {
    get(term, value, |term| term.get().ok())
}

/// Any number, rounded.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_get_float(term: Option<&Term>, value: Option<&mut MaybeUninit<f64>>) -> Status {
    get(term, value, |term| term.get().ok())
}

/// The number of an unbound variable.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_get_variable(
    term: Option<&Term>,
    number: Option<&mut MaybeUninit<usize>>,
) -> Status {
    get(term, number, |term| if let View::Var(var) = term.view() { Some(var.index()) } else { None })
}

/// The text of an atom, a string, or a list of codes or characters; [] is empty. Free it with free().
/// length may be null, and then a text that holds a zero byte is a mismatch.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_get_text(
    term: Option<&Term>,
    text: Option<&mut MaybeUninit<*mut c_char>>,
    length: Option<&mut MaybeUninit<usize>>,
) -> Status {
    get_string(term, text, length, |term| term.get().ok())
}

/// The same, for the name of an atom or a compound.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_get_name(
    term: Option<&Term>,
    name: Option<&mut MaybeUninit<*mut c_char>>,
    length: Option<&mut MaybeUninit<usize>>,
) -> Status {
    get_string(term, name, length, |term| Some(callable(term)?.0.into()))
}

/// As ==/2. Null is equal to nothing.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_equal(left: Option<&Term>, right: Option<&Term>) -> bool {
    left.is_some() && contained(|| left == right) == Some(true)
}

/// The term with quotes and without operators, and variable N as _N. Free it with free(). Null for null.
#[unsafe(no_mangle)]
pub extern "C" fn hornlift_show(term: Option<&Term>) -> *mut c_char {
    term.and_then(|term| contained(|| allocated(&term.to_string()))).unwrap_or(ptr::null_mut())
}
